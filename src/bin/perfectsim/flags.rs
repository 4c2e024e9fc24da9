//! The commands, and the flags that do not belong to one model.

use std::path::PathBuf;

use clap::{Arg, Args, Command};
use perfectsim::catalog::front::{count, fresh_seed_from, number};

use crate::model_flags;

const EXIT_STATUSES: &str = "Exit status: 0 done; 1 an audit failed, or an I/O error; \
    2 bad flags, parameters or input; 3 budget exhausted; 130 interrupted.";

pub fn command() -> Command {
    let sample = RunFlags::augment_args(model_flags::with_models(Command::new("sample")))
        .about("Draw from a model, as CSV on standard output or into a file")
        .arg(model_flags::algorithm().help_heading("Run"));
    let audit = AuditFlags::augment_args(model_flags::with_models(Command::new("audit")))
        .about("Test that a model keeps the promises that make its draws exact");
    let shell = Arg::new("shell").value_name("SHELL").required(true);
    let completions = Command::new("completions")
        .about("Print a completion script for a shell")
        .arg(shell.value_parser(clap::value_parser!(clap_complete::Shell)));
    Command::new("perfectsim")
        .about("Exact, independent draws from Markov chains, with no burn-in")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXIT_STATUSES)
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([sample, audit].map(|command| command.after_help(EXIT_STATUSES)))
        .subcommand(completions)
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Run")]
pub struct RunFlags {
    /// How many draws; 1e6 and 1_000_000 are fine
    #[arg(short = 'n', long, value_name = "N", default_value = "1000")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = count)]
    pub draws: u64,

    /// Without it, a fresh seed is drawn and printed
    #[arg(long, value_name = "S")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = count)]
    pub seed: Option<u64>,

    /// Index of the first draw, for shards and for resuming. Above 0, --out never replaces a file
    #[arg(long, value_name = "I", default_value = "0")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = count)]
    pub start: u64,

    /// Threads to draw on, which never changes the draws [default: all cores]
    #[arg(long, value_name = "T", global = true, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,

    /// A .csv or .npy file [default: CSV on standard output]
    #[arg(long, value_name = "FILE", global = true)]
    pub out: Option<PathBuf>,

    /// Draw a picture of the result
    #[arg(long, value_name = "FILE.svg", global = true)]
    pub plot: Option<PathBuf>,

    /// Add a last column, coupling_time: the smallest look-back that coalesces
    #[arg(long, global = true)]
    pub coupling_times: bool,

    /// Fail at a draw whose coupling time exceeds M [default: 1048576, or less for a large model]
    #[arg(long, value_name = "M")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = count)]
    pub max_steps: Option<u64>,

    /// MiB of noise that each thread may store for one draw [default: 256]
    #[arg(long, value_name = "MIB")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = count)]
    pub max_memory: Option<u64>,

    /// No progress bar or summary
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Audit")]
pub struct AuditFlags {
    /// Without it, a fresh seed is drawn, which the report gives
    #[arg(long, value_name = "S")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = count)]
    pub seed: Option<u64>,

    /// Multiplies the work. Four times as much finds an error in the law of half the size
    #[arg(long, value_name = "E", default_value = "1")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = effort)]
    pub effort: f64,

    /// Give up at a draw whose coupling time exceeds M [default: about a second's work]
    #[arg(long, value_name = "M")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = count)]
    pub max_steps: Option<u64>,
}

fn effort(text: &str) -> Result<f64, String> {
    let effort = Some(number(text)?).filter(|effort| (1e-3..=1e6).contains(effort));
    effort.ok_or_else(|| "expected a number from 0.001 to 1e6".into())
}

pub fn fresh_seed() -> u64 {
    fresh_seed_from(rand::random())
}
