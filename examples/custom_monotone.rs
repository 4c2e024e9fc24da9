//! A model of your own: two queues in series, where a customer waits for room in the second.

use perfectsim::rand::RngExt;
use perfectsim::{Bounds, Error, Independent, Monotone, Sampler, Stream, Sweep};

const ROOM: u32 = 10;

struct Tandem;

impl Monotone for Tandem {
    type State = [u32; 2];
    /// Which event comes next: an arrival, or a service at either queue.
    type Noise = f64;

    fn update(&self, sweep: &mut Sweep<[u32; 2]>, &event: &f64) {
        sweep.monotone(|&[first, second]| match event {
            ..0.25 => [(first + 1).min(ROOM), second],
            ..0.65 if first > 0 && second < ROOM => [first - 1, second + 1],
            ..0.65 => [first, second],
            _ => [first, second.saturating_sub(1)],
        });
    }
}

impl Independent for Tandem {
    fn start(&self) -> Bounds<[u32; 2]> {
        Bounds::new([0, 0], [ROOM, ROOM])
    }

    fn noise(&self, rng: &mut Stream) -> f64 {
        rng.random()
    }
}

fn main() -> Result<(), Error> {
    let draws = Sampler::new(&Tandem, 1).batch(0..100_000)?;
    let customers: u32 = draws.iter().flatten().sum();
    println!(
        "mean number in the system: {:.3}",
        f64::from(customers) / draws.len() as f64
    );
    Ok(())
}
