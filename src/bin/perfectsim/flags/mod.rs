//! The commands, and the flags that do not belong to one model.

pub mod values;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::models::Model;

const EXIT_STATUSES: &str = "Exit status: 0 done; 1 an audit failed, or an I/O error; \
    2 bad flags, parameters or input; 3 budget exhausted; 130 interrupted.";

/// Exact, independent draws from Markov chains, with no burn-in.
#[derive(Debug, Parser)]
#[command(name = "perfectsim", version, after_help = EXIT_STATUSES, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Draw from a model, as CSV on standard output or into a file
    #[command(subcommand_value_name = "MODEL", subcommand_help_heading = "Models")]
    #[command(disable_help_subcommand = true, after_help = EXIT_STATUSES)]
    Sample {
        #[command(subcommand)]
        model: Model,
        #[command(flatten)]
        run: RunFlags,
    },
    /// Test that a model keeps the promises that make its draws exact
    #[command(subcommand_value_name = "MODEL", subcommand_help_heading = "Models")]
    #[command(disable_help_subcommand = true, after_help = EXIT_STATUSES)]
    Audit {
        #[command(subcommand)]
        model: Model,
        #[command(flatten)]
        audit: AuditFlags,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Run")]
pub struct RunFlags {
    /// How many draws; 1e6 and 1_000_000 are fine
    #[arg(short = 'n', long, value_name = "N", default_value = "1000")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = values::count)]
    pub draws: u64,

    /// Without it, a fresh seed is drawn and printed
    #[arg(long, value_name = "S")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = values::count)]
    pub seed: Option<u64>,

    /// Index of the first draw, for shards and for resuming. Above 0, --out never replaces a file
    #[arg(long, value_name = "I", default_value = "0")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = values::count)]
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
    #[arg(global = true, allow_negative_numbers = true, value_parser = values::count)]
    pub max_steps: Option<u64>,

    /// MiB of noise that each thread may store for one draw [default: 256]
    #[arg(long, value_name = "MIB")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = values::count)]
    pub max_memory: Option<u64>,

    /// How to reach an exact draw
    #[arg(long, value_enum, default_value_t, global = true, ignore_case = true)]
    pub algorithm: Algorithm,

    /// No progress bar or summary
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Audit")]
pub struct AuditFlags {
    /// Without it, a fresh seed is drawn, which the report gives
    #[arg(long, value_name = "S")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = values::count)]
    pub seed: Option<u64>,

    /// Multiplies the work. Four times as much finds an error in the law of half the size
    #[arg(long, value_name = "E", default_value = "1")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = values::effort)]
    pub effort: f64,

    /// Give up at a draw whose coupling time exceeds M [default: about a second's work]
    #[arg(long, value_name = "M")]
    #[arg(global = true, allow_negative_numbers = true, value_parser = values::count)]
    pub max_steps: Option<u64>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Algorithm {
    /// Propp and Wilson's coupling from the past
    #[default]
    Cftp,
    /// Wilson's read-once coupling, for models with no dominating chain
    ReadOnce,
    /// Fill's interruptible algorithm, for markov-chain and beta-binomial
    Fill,
}

/// A seed of at most 15 digits, all of which R, JSON and spreadsheets keep.
pub fn fresh_seed() -> u64 {
    rand::random_range(0..1_000_000_000_000_000)
}
