//! Threads claim runs of indices, draw and encode them, and hand them to the sink in index order.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::catalog::Model;
use crate::catalog::front::{Batch, Layout, Settings, Source};
use crate::{Error, memory};

/// A chunk grows until it takes this long or is this large: enough to make its overhead vanish.
const CHUNK_TIME: Duration = Duration::from_millis(5);
const CHUNK_BYTES: usize = 256 << 10;
/// Threads pause when this much output is waiting behind a slow draw.
const BACKLOG_BYTES: usize = 8 << 20;
/// How often the calling thread is told of the progress.
const TICK: Duration = Duration::from_millis(25);
/// The calling thread draws for this long before it starts others, which costs more than a few draws.
const HEAD_START: Duration = Duration::from_micros(500);
/// The most work in a pass of such a draw, since nobody can cancel it.
const HEAD_START_WORK: u64 = 1 << 17;
/// A thread seldom holds more than this for each value of a draw: its bounds, its state and its text.
const BYTES_A_VALUE: usize = 96;

const PANICKED: &str = "a thread panicked, which is a bug in perfectsim";

/// Which draws to make, and how.
#[derive(Debug)]
pub struct Request {
    pub indices: Range<u64>,
    /// `None` is all cores.
    pub threads: Option<NonZero<usize>>,
    /// Its switch stops the run, and is also thrown when a run on many threads ends.
    pub settings: Settings,
}

/// How a run ended. The sink has had every draw before that.
#[derive(Debug)]
pub enum Ending<E> {
    Done,
    Cancelled,
    NoDraw(Error),
    SinkFailed(E),
    /// A thread could not start, or panicked.
    Broken(String),
}

/// Draws as bytes.
#[derive(Debug, Default)]
pub struct Rows {
    pub bytes: Vec<u8>,
    /// Where each draw's bytes end, if the encoder says.
    pub ends: Vec<usize>,
}

type Encode<'a> = &'a (dyn Fn(&Batch, &mut Rows) + Sync);
type Sink<'a, E> = &'a mut (dyn FnMut(&Batch, &Rows) -> Result<(), E> + Send);

/// Makes the draws, and returns once no thread of its own is left.
///
/// Any thread may `encode` a batch into empty rows. `sink` takes them one at a time, in order.
/// `tick` is called on this thread, many times a second, with the number of draws delivered.
pub fn run<E: Send>(
    model: &Model,
    request: Request,
    encode: Encode<'_>,
    sink: Sink<'_, E>,
    tick: &mut dyn FnMut(u64),
) -> Ending<E> {
    let (Range { start, end }, width) = (request.indices.clone(), model.schema().layout.width());
    if let Err(error) = memory::room(width, width * size_of::<f64>()) {
        return Ending::NoDraw(error);
    }
    let next = match head_start(model, &request, encode, sink) {
        Ok(next) if next >= end => return Ending::Done,
        Ok(next) => next,
        Err(error) => return Ending::SinkFailed(error),
    };
    let threads = request
        .threads
        .or_else(|| thread::available_parallelism().ok());
    let mut threads = threads.map_or(1, NonZero::get);
    while threads > 1 && !memory::has_room(threads.saturating_mul(BYTES_A_VALUE * width)) {
        threads /= 2;
    }
    let source = model.source(&request.settings);
    let shared = Shared {
        indices: next..end,
        threads,
        // A pattern too dense to couple fills the memory budget, so let one thread find that out.
        first_draw_alone: matches!(model.schema().layout, Layout::Points { .. }),
        source: &*source,
        encode,
        state: Mutex::new(State {
            sink: Some(sink),
            ending: None,
            next_to_claim: next,
            next_to_write: next,
            waiting: BTreeMap::new(),
            waiting_bytes: 0,
            spare: Vec::new(),
        }),
        ended: Condvar::new(),
        backlog_shrank: Condvar::new(),
    };
    let cancel = &request.settings.cancel;
    thread::scope(|scope| {
        let mut workers = Vec::new();
        for _ in (next..end).take(shared.threads) {
            let spawned = thread::Builder::new().spawn_scoped(scope, || {
                if catch_unwind(AssertUnwindSafe(|| shared.work())).is_err() {
                    shared.end(Ending::Broken(PANICKED.into()));
                }
            });
            match spawned {
                Ok(worker) => workers.push(worker),
                Err(cause) => shared.end(Ending::Broken(format!("cannot start a thread: {cause}"))),
            }
        }
        while let Some(next) = shared.progress_after(TICK) {
            tick(next - start);
            if cancel.is_cancelled() {
                shared.end(Ending::Cancelled);
            }
        }
        cancel.cancel();
        // A scope waits for its threads' work, and not for the threads to end.
        workers.into_iter().for_each(|worker| drop(worker.join()));
    });
    shared.lock().ending.take().unwrap_or(Ending::Done)
}

/// Makes the first draws on this thread while they are quick, and returns the index of the next.
///
/// A budget never changes a draw, so one that fails here is the same draw when it is made again.
fn head_start<E>(
    model: &Model,
    request: &Request,
    encode: Encode<'_>,
    sink: Sink<'_, E>,
) -> Result<u64, E> {
    let Range {
        start: mut next,
        end,
    } = request.indices;
    let quick = HEAD_START_WORK / model.step_cost().max(1);
    if quick == 0 {
        return Ok(next);
    }
    let max_steps = Some(request.settings.max_steps.unwrap_or(quick).min(quick));
    let source = model.source(&Settings {
        max_steps,
        ..request.settings.clone()
    });
    let (started, mut size, mut chunk) = (Instant::now(), 1, Chunk::default());
    while next < end && chunk.error.is_none() && started.elapsed() < HEAD_START {
        chunk.make(&*source, next..next + size.min(end - next), encode);
        sink(&chunk.batch, &chunk.rows)?;
        next += chunk.batch.len();
        size *= 2;
    }
    Ok(next)
}

#[derive(Default)]
struct Chunk {
    batch: Batch,
    rows: Rows,
    /// Why the draw after the batch's last could not be made.
    error: Option<Error>,
}

impl Chunk {
    fn make(&mut self, source: &dyn Source, indices: Range<u64>, encode: Encode<'_>) {
        self.error = source.draw_into(indices, &mut self.batch).err();
        self.rows.bytes.clear();
        self.rows.ends.clear();
        encode(&self.batch, &mut self.rows);
    }

    /// The memory that it holds, near enough, whether or not it has rows.
    fn bytes(&self) -> usize {
        self.rows.bytes.len().max(size_of_val(self.batch.values()))
    }
}

struct Shared<'a, E> {
    indices: Range<u64>,
    threads: usize,
    first_draw_alone: bool,
    source: &'a dyn Source,
    encode: Encode<'a>,
    state: Mutex<State<'a, E>>,
    ended: Condvar,
    backlog_shrank: Condvar,
}

struct State<'a, E> {
    /// Out while a thread writes, so that the others need not wait.
    sink: Option<Sink<'a, E>>,
    ending: Option<Ending<E>>,
    next_to_claim: u64,
    next_to_write: u64,
    waiting: BTreeMap<u64, Chunk>,
    waiting_bytes: usize,
    spare: Vec<Chunk>,
}

impl<'a, E> Shared<'a, E> {
    fn lock(&self) -> MutexGuard<'_, State<'a, E>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn end(&self, ending: Ending<E>) {
        self.lock().ending.get_or_insert(ending);
        self.ended.notify_one();
        self.backlog_shrank.notify_all();
    }

    /// Waits, and gives the index of the next draw to be written, unless the run has ended.
    fn progress_after(&self, wait: Duration) -> Option<u64> {
        let waited = self
            .ended
            .wait_timeout_while(self.lock(), wait, |state| state.ending.is_none());
        let state = waited.unwrap_or_else(PoisonError::into_inner).0;
        state.ending.is_none().then_some(state.next_to_write)
    }

    fn work(&self) {
        let mut size = 1;
        while let Some((indices, mut chunk)) = self.claim(size) {
            let started = Instant::now();
            chunk.make(self.source, indices, self.encode);
            let took = started.elapsed();
            size = chunk.batch.len().max(1);
            if took < CHUNK_TIME && chunk.bytes() < CHUNK_BYTES {
                size *= 2;
            } else if took > 4 * CHUNK_TIME {
                size = size.div_ceil(2);
            }
            self.deliver(chunk);
        }
    }

    fn claim(&self, size: u64) -> Option<(Range<u64>, Chunk)> {
        let Range { start, end } = self.indices;
        let must_wait = |state: &mut State<'a, E>| {
            let first_is_out = state.next_to_write == start && state.next_to_claim > start;
            let is_backed_up =
                state.waiting_bytes > BACKLOG_BYTES && state.waiting.len() > self.threads;
            state.ending.is_none() && (is_backed_up || (self.first_draw_alone && first_is_out))
        };
        let mut state = self
            .backlog_shrank
            .wait_while(self.lock(), must_wait)
            .unwrap_or_else(PoisonError::into_inner);
        let remaining = end - state.next_to_claim;
        if remaining == 0 || state.ending.is_some() {
            return None;
        }
        let first = state.next_to_claim;
        state.next_to_claim += size.min(remaining.div_ceil(self.threads as u64));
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
            state.next_to_claim = self.indices.end;
        }
        state.waiting_bytes += chunk.bytes();
        state.waiting.insert(chunk.batch.first_index, chunk);
        while let Some((mut chunk, sink)) = state.next_write() {
            drop(state);
            let written = sink(&chunk.batch, &chunk.rows);
            state = self.lock();
            state.sink = Some(sink);
            state.waiting_bytes -= chunk.bytes();
            state.next_to_write += chunk.batch.len();
            let ending = match (written, chunk.error.take()) {
                (Err(error), _) => Some(Ending::SinkFailed(error)),
                (_, Some(Error::Cancelled { .. })) => Some(Ending::Cancelled),
                (_, Some(error)) => Some(Ending::NoDraw(error)),
                _ => (state.next_to_write == self.indices.end).then_some(Ending::Done),
            };
            state.ending = ending.or(state.ending.take());
            state.spare.push(chunk);
            self.backlog_shrank.notify_all();
        }
        if state.ending.is_some() {
            self.ended.notify_one();
        }
    }
}

impl<'a, E> State<'a, E> {
    fn next_write(&mut self) -> Option<(Chunk, Sink<'a, E>)> {
        if self.ending.is_some() || self.sink.is_none() {
            return None;
        }
        Some((self.waiting.remove(&self.next_to_write)?, self.sink.take()?))
    }
}
