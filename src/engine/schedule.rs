//! The look-back to try first, learnt from earlier draws. It changes speed and never a draw.

/// How many recent draws are remembered.
pub(super) const MEMORY: usize = 64;
/// Once the memory is full, the choice is made again after this many draws.
const PERIOD: u64 = 512;

#[derive(Debug, Clone, Copy)]
pub(super) struct Schedule {
    first_look_back: u64,
    /// About how far back each recent draw had to look.
    needed: [u64; MEMORY],
    draws: u64,
}

impl Schedule {
    pub(super) fn new() -> Self {
        Self {
            first_look_back: 1,
            needed: [0; MEMORY],
            draws: 0,
        }
    }

    #[inline]
    pub(super) fn first_look_back(&self) -> u64 {
        self.first_look_back
    }

    /// Learns from a draw that needed a look-back of `at_least`, and whose bounds took
    /// `steps_to_meet` in its last pass. Meeting forwards has the law of the coupling time.
    #[inline]
    pub(super) fn learn(&mut self, at_least: u64, steps_to_meet: u64) {
        self.needed[self.draws as usize % MEMORY] = steps_to_meet.max(at_least + at_least / 4);
        self.draws += 1;
        if self.draws <= MEMORY as u64 || self.draws.is_multiple_of(PERIOD) {
            self.choose();
        }
    }

    /// Takes the first look-back that would have cost the recent draws the fewest steps.
    #[cold]
    fn choose(&mut self) {
        let mut needed = self.needed;
        let needed = &mut needed[..self.draws.min(MEMORY as u64) as usize];
        needed.sort_unstable();
        let total_steps = |first: u64| {
            let (mut look_back, mut unfinished, mut total) = (first, needed.len(), 0.0);
            while unfinished > 0 {
                total += look_back as f64 * unfinished as f64;
                unfinished = needed.len() - needed.partition_point(|&steps| steps <= look_back);
                look_back = next_look_back(look_back);
            }
            total
        };
        let candidates = needed
            .chunk_by(u64::eq)
            .map(|same| (same[0], total_steps(same[0])));
        if let Some((cheapest, _)) = candidates.min_by(|a, b| a.1.total_cmp(&b.1)) {
            self.first_look_back = cheapest;
        }
    }
}

/// The look-back to try after one that failed.
///
/// A short one has usually just missed. Long ones double, which bounds the cost of a hopeless draw.
#[inline]
pub(super) fn next_look_back(failed: u64) -> u64 {
    if failed < 64 {
        failed + failed / 2 + 1
    } else {
        failed.saturating_mul(2)
    }
}

#[cfg(test)]
mod tests {
    use super::Schedule;

    fn after(needed: impl Iterator<Item = u64>) -> u64 {
        let mut schedule = Schedule::new();
        needed.for_each(|steps| schedule.learn(0, steps));
        schedule.first_look_back()
    }

    #[test]
    fn covers_the_usual_draw_and_ignores_a_rare_slow_one() {
        assert_eq!(after((0..64).map(|i| 100 + i % 4)), 103);
        assert_eq!(after((0..64).map(|i| if i == 9 { 1000 } else { 2 })), 2);
    }
}
