//! The `perfectsim` command: flags, files, progress and plots. The mathematics is in the library.

mod audit;
mod failure;
mod flags;
mod job;
mod message;
mod models;
mod output;
mod plot;
mod run;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use perfectsim::io::read as input;

use failure::Failure;
use flags::{Cli, Command};

fn main() -> ExitCode {
    match execute(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn execute(command: Command) -> Result<(), Failure> {
    match command {
        Command::Sample { model, run } => run::sample(model.name(), model.job()?, &run),
        Command::Audit { model, audit } => audit::run(model.job()?, &audit),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "perfectsim", &mut script);
            message::print(&script)
        }
    }
}
