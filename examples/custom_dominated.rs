//! Your own unbounded model: a queue with balking, under an M/M/1 queue.
//!
//! A customer who finds n others joins with probability 1 / (n + 1). The queue has no longest
//! length to start from, but it is never longer than the one where everybody joins.

use perfectsim::rand::RngExt;
use perfectsim::{Bounds, Dominated, Error, Monotone, Sampler, Stream, Sweep};

/// The arrival rate over the service rate. The dominating queue needs it below 1.
const LOAD: f64 = 0.8;

struct Balking;

enum Event {
    /// A customer who joins if fewer than `patience` others are there.
    Arrival {
        patience: u64,
    },
    Service,
}

impl Monotone for Balking {
    type State = u64;
    type Noise = Event;

    fn update(&self, sweep: &mut Sweep<u64>, event: &Event) {
        sweep.monotone(|&length| match *event {
            Event::Arrival { patience } => length + u64::from(length < patience),
            Event::Service => length.saturating_sub(1),
        });
    }
}

impl Dominated for Balking {
    type Dominator = u64;

    // The M/M/1 queue's length is geometric.
    fn stationary(&self, rng: &mut Stream) -> u64 {
        (0..).take_while(|_| rng.random_bool(LOAD)).count() as u64
    }

    // It is reversible, and a move down on the way back is an arrival on the way forward.
    fn step_back(&self, length: &mut u64, rng: &mut Stream) -> Event {
        if rng.random_bool(LOAD / (1.0 + LOAD)) {
            *length += 1;
            Event::Service
        } else if *length == 0 {
            Event::Service
        } else {
            *length -= 1;
            let patience = (1.0 / rng.random::<f64>()) as u64;
            Event::Arrival { patience }
        }
    }

    fn bounds_under(&self, &length: &u64) -> Bounds<u64> {
        Bounds::new(0, length)
    }
}

fn main() -> Result<(), Error> {
    let lengths = Sampler::new(&Balking, 1).batch(0..100_000)?;
    println!("length  sampled  Poisson({LOAD})");
    let mut exact = (-LOAD).exp();
    for length in 0..6 {
        let share = lengths.iter().filter(|&&n| n == length).count() as f64 / lengths.len() as f64;
        println!("{length:6}  {share:7.4}  {exact:7.4}");
        exact *= LOAD / (length + 1) as f64;
    }
    Ok(())
}
