//! The user's side of a run in progress: the progress bar, and signals such as Ctrl-C.

use std::ffi::c_int;
use std::io::{self, IsTerminal, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::{consts, flag};

const BAR: &str = "{wide_bar} {human_pos}/{human_len} draws, {eta} left";

/// The signals by which people, `timeout` and job schedulers end a run.
const ENDING: &[c_int] = &[
    consts::SIGINT,
    consts::SIGTERM,
    #[cfg(unix)]
    consts::SIGHUP,
    #[cfg(unix)]
    consts::SIGALRM,
    #[cfg(unix)]
    consts::SIGUSR1,
    #[cfg(unix)]
    consts::SIGUSR2,
    #[cfg(unix)]
    consts::SIGXCPU,
];

/// The signal that asked the run to stop. Any number of them ask the same thing.
#[derive(Debug, Clone, Default)]
pub struct Signal(Arc<AtomicUsize>);

impl Signal {
    pub fn listen() -> io::Result<Self> {
        let (signal, ignored) = (Self::default(), ignored_signals());
        for &number in ENDING
            .iter()
            .filter(|&&number| ignored >> (number - 1) & 1 == 0)
        {
            flag::register_usize(number, Arc::clone(&signal.0), number as usize)?;
        }
        // With a handler, a write past the limit of size fails, and the file can be cut back.
        #[cfg(unix)]
        flag::register(consts::SIGXFSZ, Arc::default())?;
        Ok(signal)
    }

    pub fn number(&self) -> Option<u8> {
        u8::try_from(self.0.load(Relaxed))
            .ok()
            .filter(|&number| number != 0)
    }
}

/// Rust names an allocation that fails, and aborts. This makes that an exit with status 1.
///
/// The library asks ahead for its largest allocations. This is for the others.
pub fn exit_when_memory_runs_out() {
    let _ = flag::register_conditional_shutdown(consts::SIGABRT, 1, Arc::new(true.into()));
}

/// A bit for each signal that the parent had us ignore, as `nohup` and a shell's `&` do.
///
/// Only Linux tells that without unsafe code.
fn ignored_signals() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .unwrap_or(0)
}

/// Dropping the bar clears it.
pub fn progress_bar(draws: u64, quiet: bool, writes_to_stdout: bool) -> ProgressBar {
    // indicatif hides the bar where standard error is no terminal. Rows on one would garble it.
    if quiet || (writes_to_stdout && stdout().is_terminal()) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(draws)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear)
}
