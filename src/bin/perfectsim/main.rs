//! The `perfectsim` command: flags, files, progress and plots. The mathematics is in the library.

mod failure;
mod flags;
mod input;
mod job;
mod message;
mod models;
mod output;
mod plot;
mod run;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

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
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "perfectsim", &mut script);
            print(&script)
        }
    }
}

fn print(text: &[u8]) -> Result<(), Failure> {
    let written = std::io::stdout().write_all(text);
    written.map_err(|cause| Failure::writing("standard output", &cause))
}
