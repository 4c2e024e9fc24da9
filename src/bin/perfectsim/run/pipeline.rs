//! Threads claim runs of indices, draw and format them, and hand them to the sink in index order.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use perfectsim::Error;

use super::sink::Sink;
use super::watch::Watch;
use crate::failure::Failure;
use crate::job::{Batch, Source};
use crate::output::Encoder;

/// A chunk grows until it takes this long or is this large: enough to make its overhead vanish.
const CHUNK_TIME: Duration = Duration::from_millis(5);
const CHUNK_BYTES: usize = 256 << 10;
/// Threads pause when this much output is waiting behind a slow draw.
const BACKLOG_BYTES: usize = 8 << 20;
/// How often the main thread looks for a signal and redraws the progress bar.
const TICK: Duration = Duration::from_millis(50);

const PANICKED: &str = "a thread panicked, which is a bug in perfectsim";

#[derive(Debug)]
pub struct Plan {
    pub indices: Range<u64>,
    pub threads: usize,
    /// Whether to find each draw's coupling time.
    pub timed: bool,
    pub first_draw_alone: bool,
}

#[derive(Debug)]
pub enum End {
    Done,
    Interrupted { signal: u8 },
    NoDraw(Error),
    Failed(Failure),
}

#[derive(Default)]
struct Chunk {
    batch: Batch,
    bytes: Vec<u8>,
    /// Why the draw after the batch's last could not be made.
    error: Option<Error>,
}

struct Shared {
    plan: Plan,
    source: Box<dyn Source>,
    encoder: Encoder,
    state: Mutex<State>,
    ended: Condvar,
    backlog_shrank: Condvar,
}

struct State {
    /// Out while a thread writes, so that the others need not wait, and for good when the run ends.
    sink: Option<Sink>,
    end: Option<End>,
    next_to_claim: u64,
    next_to_write: u64,
    waiting: BTreeMap<u64, Chunk>,
    waiting_bytes: usize,
    spare: Vec<Chunk>,
}

/// Returns as soon as the run has ended. Threads in the middle of a draw die with the process.
pub fn run(
    plan: Plan,
    source: Box<dyn Source>,
    encoder: Encoder,
    sink: Sink,
    watch: Watch,
) -> (End, Sink) {
    let Range { start, end } = plan.indices;
    let shared = Arc::new(Shared {
        state: Mutex::new(State {
            sink: Some(sink),
            end: (start == end).then_some(End::Done),
            next_to_claim: start,
            next_to_write: start,
            waiting: BTreeMap::new(),
            waiting_bytes: 0,
            spare: Vec::new(),
        }),
        plan,
        source,
        encoder,
        ended: Condvar::new(),
        backlog_shrank: Condvar::new(),
    });
    for _ in (start..end).take(shared.plan.threads) {
        let worker = Arc::clone(&shared);
        let spawned = thread::Builder::new().spawn(move || {
            if catch_unwind(AssertUnwindSafe(|| worker.work())).is_err() {
                worker.fail(PANICKED.into());
            }
        });
        if let Err(cause) = spawned {
            shared.fail(format!("cannot start a thread: {cause}"));
        }
    }

    let mut state = shared.lock();
    loop {
        if let Some(signal) = watch.signal() {
            state.end.get_or_insert(End::Interrupted { signal });
        }
        if state.end.is_some()
            && let Some(sink) = state.sink.take()
        {
            state.next_to_claim = end;
            return (state.end.take().unwrap_or(End::Done), sink);
        }
        watch.show_progress(state.next_to_write - start);
        state = shared
            .ended
            .wait_timeout(state, TICK)
            .unwrap_or_else(PoisonError::into_inner)
            .0;
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fail(&self, cause: String) {
        self.lock()
            .end
            .get_or_insert(End::Failed(Failure::Io(cause)));
        self.ended.notify_one();
    }

    fn work(&self) {
        let mut size = 1;
        while let Some((indices, mut chunk)) = self.claim(size) {
            let started = Instant::now();
            chunk.error = self
                .source
                .fill(indices, self.plan.timed, &mut chunk.batch)
                .err();
            self.encoder.encode(&chunk.batch, &mut chunk.bytes);
            let took = started.elapsed();
            size = chunk.batch.len().max(1);
            if took < CHUNK_TIME && chunk.bytes.len() < CHUNK_BYTES {
                size *= 2;
            } else if took > 4 * CHUNK_TIME {
                size = size.div_ceil(2);
            }
            self.deliver(chunk);
        }
    }

    fn claim(&self, size: u64) -> Option<(Range<u64>, Chunk)> {
        let Plan {
            indices,
            threads,
            first_draw_alone,
            ..
        } = &self.plan;
        let must_wait = |state: &mut State| {
            let first_is_out =
                state.next_to_write == indices.start && state.next_to_claim > indices.start;
            let is_backed_up =
                state.waiting_bytes > BACKLOG_BYTES && state.waiting.len() > *threads;
            is_backed_up || (*first_draw_alone && first_is_out)
        };
        let mut state = self
            .backlog_shrank
            .wait_while(self.lock(), must_wait)
            .unwrap_or_else(PoisonError::into_inner);
        let remaining = indices.end - state.next_to_claim;
        if remaining == 0 || state.end.is_some() {
            return None;
        }
        let first = state.next_to_claim;
        state.next_to_claim += size.min(remaining.div_ceil(*threads as u64));
        Some((
            first..state.next_to_claim,
            state.spare.pop().unwrap_or_default(),
        ))
    }

    /// Queues a chunk, and writes all that are next in order, unless another thread is writing.
    fn deliver(&self, chunk: Chunk) {
        let mut state = self.lock();
        if chunk.error.is_some() {
            // No later draw will be written, so none is worth starting.
            state.next_to_claim = self.plan.indices.end;
        }
        state.waiting_bytes += chunk.bytes.len();
        state.waiting.insert(chunk.batch.first_index, chunk);
        while let Some((mut chunk, mut sink)) = state.next_write() {
            drop(state);
            // The sink must come back whatever happens, since the main thread waits for it.
            let written = catch_unwind(AssertUnwindSafe(|| sink.take(&chunk.batch, &chunk.bytes)));
            state = self.lock();
            state.sink = Some(sink);
            state.waiting_bytes -= chunk.bytes.len();
            state.next_to_write += chunk.batch.len();
            let is_last = state.next_to_write == self.plan.indices.end;
            let end = match written.unwrap_or_else(|_| Err(Failure::Io(PANICKED.into()))) {
                Err(failure) => Some(End::Failed(failure)),
                Ok(()) => chunk
                    .error
                    .take()
                    .map(End::NoDraw)
                    .or(is_last.then_some(End::Done)),
            };
            state.end = end.or(state.end.take());
            state.spare.push(chunk);
            self.backlog_shrank.notify_all();
        }
        if state.end.is_some() {
            self.ended.notify_one();
        }
    }
}

impl State {
    fn next_write(&mut self) -> Option<(Chunk, Sink)> {
        if self.end.is_some() || self.sink.is_none() {
            return None;
        }
        Some((self.waiting.remove(&self.next_to_write)?, self.sink.take()?))
    }
}
