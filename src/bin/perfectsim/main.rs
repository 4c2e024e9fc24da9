//! The `perfectsim` command: flags, signals, progress and resuming. The models are the library's.

mod audit;
mod destination;
mod failure;
mod flags;
mod message;
mod model_flags;
mod resume;
mod sample;
mod watch;

use std::process::ExitCode;
use std::time::Instant;

use clap::{ArgMatches, FromArgMatches};
use clap_complete::Shell;

use failure::Failure;
use flags::{AuditFlags, RunFlags};

fn main() -> ExitCode {
    watch::exit_when_memory_runs_out();
    match execute(&flags::command().get_matches()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn execute(matches: &ArgMatches) -> Result<(), Failure> {
    match matches.subcommand() {
        Some(("sample", matches)) => {
            let flags = RunFlags::from_arg_matches(matches).map_err(Failure::input)?;
            let started = Instant::now();
            let (model, inputs) = model_flags::build(matches)?;
            sample::run(&model, &inputs, &flags, started.elapsed())
        }
        Some(("audit", matches)) => {
            let flags = AuditFlags::from_arg_matches(matches).map_err(Failure::input)?;
            audit::run(&model_flags::build(matches)?.0, &flags)
        }
        completions => {
            let shell = completions.and_then(|(_, matches)| matches.get_one::<Shell>("shell"));
            let shell = *shell.ok_or_else(|| Failure::input("name a shell"))?;
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut flags::command(), "perfectsim", &mut script);
            destination::print(&script)
        }
    }
}
