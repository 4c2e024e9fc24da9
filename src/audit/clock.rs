//! The time limit, which stops each part of an audit as a [`Cancel`] stops a draw.
//!
//! A stop can cut any step or noise short, so whatever was under way is no evidence of a failure.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crate::{Cancel, cancel};

const TICK: Duration = Duration::from_millis(10);
/// The share of the limit that a part gets even when it starts late.
const LEAST_SHARE: f64 = 0.02;

/// Whether the part in hand must stop.
pub(super) fn is_up() -> bool {
    cancel::checkpoint().is_err()
}

pub(super) struct Clock {
    started: Instant,
    seconds: f64,
    /// The switch of whoever asked for the audit.
    caller: Cancel,
    /// Takes each part's switch to the thread that throws it, with the second at which to do so.
    alarms: Option<Sender<(Cancel, f64)>>,
}

impl Clock {
    /// A clock that stops nothing, unless the caller does.
    pub(super) fn unlimited() -> Self {
        Self {
            started: Instant::now(),
            seconds: f64::INFINITY,
            caller: cancel::current(),
            alarms: None,
        }
    }

    /// A draw looks at a switch and not at the time, so a thread watches the time for it.
    pub(super) fn running<T>(seconds: f64, work: impl FnOnce(&Self) -> T) -> T {
        thread::scope(|scope| {
            let (mut clock, mut watcher) = (Self::unlimited(), None);
            if seconds.is_finite() {
                let (alarms, parts) = mpsc::channel();
                let started = clock.started;
                let watch = move || watch(started, &parts);
                // Where there are no threads, the audit does all its work.
                watcher = thread::Builder::new().spawn_scoped(scope, watch).ok();
                if watcher.is_some() {
                    (clock.seconds, clock.alarms) = (seconds, Some(alarms));
                }
            }
            let outcome = work(&clock);
            drop(clock);
            watcher.map(thread::ScopedJoinHandle::join);
            outcome
        })
    }

    /// Runs one part until this share of the limit has passed. Says too whether it was stopped.
    pub(super) fn until<T>(&self, share: f64, part: impl FnOnce() -> T) -> (T, bool) {
        let stop = self.caller.for_part();
        if let Some(alarms) = &self.alarms {
            let now = self.started.elapsed().as_secs_f64();
            let deadline = (share * self.seconds).max(now + LEAST_SHARE * self.seconds);
            alarms.send((stop.clone(), deadline)).ok();
        }
        (stop.watching(part), stop.is_cancelled())
    }

    pub(super) fn is_past(&self, share: f64) -> bool {
        self.started.elapsed().as_secs_f64() > share * self.seconds
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.caller.is_cancelled()
    }
}

fn watch(started: Instant, parts: &Receiver<(Cancel, f64)>) {
    let (mut stop, mut deadline) = (Cancel::new(), f64::INFINITY);
    loop {
        match parts.recv_timeout(TICK) {
            Ok(part) => (stop, deadline) = part,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        if started.elapsed().as_secs_f64() >= deadline {
            stop.cancel();
        }
    }
}
