//! The user's side of a run in progress: the progress bar, and Ctrl-C.

use std::io::{IsTerminal, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::Failure;

const BAR: &str = "{wide_bar} {human_pos}/{human_len} draws, {eta} left";

/// Dropping it clears the bar.
pub struct Watch {
    bar: ProgressBar,
    signal: Arc<AtomicUsize>,
}

impl Watch {
    pub fn start(draws: u64, quiet: bool, writes_to_stdout: bool) -> Result<Self, Failure> {
        let (signal, signalled) = (Arc::<AtomicUsize>::default(), Arc::<AtomicBool>::default());
        for number in [SIGINT, SIGTERM] {
            // A second signal ends the process at once, in case a write is blocked.
            flag::register_conditional_shutdown(number, 128 + number, Arc::clone(&signalled))
                .and_then(|_| flag::register(number, Arc::clone(&signalled)))
                .and_then(|_| flag::register_usize(number, Arc::clone(&signal), number as usize))
                .map_err(|cause| Failure::Io(format!("cannot listen for Ctrl-C: {cause}")))?;
        }
        // indicatif hides the bar where standard error is no terminal. Rows on one would garble it.
        let bar = if quiet || (writes_to_stdout && stdout().is_terminal()) {
            ProgressBar::hidden()
        } else {
            let style =
                ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(draws)
                .with_style(style)
                .with_finish(ProgressFinish::AndClear)
        };
        Ok(Self { bar, signal })
    }

    pub fn show_progress(&self, draws: u64) {
        self.bar.set_position(draws);
    }

    /// The signal that asked the run to stop, if one has.
    pub fn signal(&self) -> Option<u8> {
        u8::try_from(self.signal.load(Relaxed))
            .ok()
            .filter(|&number| number != 0)
    }
}
