//! Each structural check fails on a chain that breaks its promise, and the report says so.

use std::cell::Cell;

use perfectsim::audit::{Audit, Check, Report, Status, Verdict};
use perfectsim::rand::RngExt;
use perfectsim::{
    BoundingChain, Bounds, Dominated, Error, Fault, Independent, Monotone, Stream, Sweep,
};

#[derive(Clone, Copy, PartialEq)]
enum Slip {
    Nothing,
    LowStart,
    CountingNoise,
    RemembersPath,
    LooseOnPoints,
    LooseWhenNarrow,
    NeverMeets,
    SometimesStuck,
    Refuses,
}

/// Walks between walls at 0 and 9, side by side. Only the last one slips.
struct Walks {
    count: usize,
    slip: Slip,
    memory: Cell<i32>,
}

impl Walks {
    fn new(count: usize, slip: Slip) -> Self {
        Self {
            count,
            slip,
            memory: Cell::new(0),
        }
    }

    fn audit(&self) -> Report {
        Audit::new(self).effort(0.02).max_steps(4000).run()
    }
}

impl BoundingChain for Walks {
    type State = Vec<i32>;
    type Noise = Vec<i32>;
    type Bounds = Bounds<Vec<i32>>;

    fn step(&self, state: &mut Vec<i32>, steps: &Vec<i32>) -> Result<(), Fault> {
        let last = self.count - 1;
        if self.slip == Slip::Refuses && state[last] == 4 {
            return Err(Fault::Other("4 is unlucky".into()));
        }
        if self.slip == Slip::RemembersPath {
            state[last] = state[last].max(self.memory.replace(state[last]));
        }
        for (x, step) in state.iter_mut().zip(steps) {
            *x = (*x + step).clamp(0, 9);
        }
        Ok(())
    }

    fn step_bounds(&self, bounds: &mut Self::Bounds, steps: &Vec<i32>) -> Result<(), Fault> {
        let last = self.count - 1;
        let width = bounds.upper[last] - bounds.lower[last];
        self.step(&mut bounds.lower, steps)?;
        self.step(&mut bounds.upper, steps)?;
        if matches!(
            (self.slip, width),
            (Slip::LooseOnPoints, 0) | (Slip::LooseWhenNarrow, 2)
        ) {
            bounds.upper[last] = 9;
        }
        Ok(())
    }
}

impl Independent for Walks {
    fn start(&self) -> Self::Bounds {
        let mut start = Bounds::new(vec![0; self.count], vec![9; self.count]);
        start.upper[self.count - 1] -= i32::from(self.slip == Slip::LowStart);
        start
    }

    fn noise(&self, rng: &mut Stream) -> Vec<i32> {
        let mut steps: Vec<i32> = (0..self.count).map(|_| rng.random_range(-4..=4)).collect();
        match self.slip {
            Slip::CountingNoise => steps[0] = self.memory.replace(self.memory.get() + 1) % 7 - 3,
            Slip::NeverMeets => steps[0] = 0,
            Slip::SometimesStuck => steps[0] = 9 * i32::from(rng.random_ratio(1, 20)),
            _ => {}
        }
        steps
    }
}

#[test]
fn each_broken_promise_fails_its_own_check() {
    assert!(Walks::new(2, Slip::Nothing).audit().passed());
    for (slip, check, words) in [
        (Slip::RemembersPath, Check::Step, "two results"),
        (Slip::CountingNoise, Check::Noise, "drawn twice"),
        (Slip::LowStart, Check::Start, "do not hold every state"),
        (Slip::LooseOnPoints, Check::SingleState, "disagree"),
        (Slip::LooseWhenNarrow, Check::Sandwich, "fewer states"),
        (Slip::Refuses, Check::Sandwich, "4 is unlucky"),
    ] {
        let report = Audit::new(&Walks::new(2, slip))
            .effort(0.2)
            .max_steps(4000)
            .run();
        assert_eq!(report.verdict(), Verdict::Failed);
        let says_so = report
            .failure(check)
            .is_some_and(|failure| failure.message().contains(words));
        assert!(says_so, "{report}");
    }
}

#[test]
fn a_start_that_is_too_low_changes_draws() {
    let report = Audit::new(&Walks::new(1, Slip::LowStart)).effort(0.5).run();
    assert!(report.failure(Check::LookBack).is_some(), "{report}");
}

#[test]
fn a_large_state_is_shown_around_the_coordinate_and_replayed_in_full() {
    let walks = Walks::new(300, Slip::LowStart);
    let audit = Audit::new(&walks).effort(0.1);
    let report = audit.run();
    let failure = report.failure(Check::Start).unwrap();
    assert_eq!(failure.coordinate(), Some(299));
    let text = failure.to_string();
    assert!(
        text.len() < 600 && text.contains("9.0] (coordinates 295 to 299 of 300)"),
        "{text}"
    );

    let case = audit.replay(failure).unwrap();
    let mut state = case.state.unwrap();
    walks.step(&mut state, &case.noise).unwrap();
    assert_eq!((state.len(), state[299]), (300, 9));
}

#[test]
fn bounds_that_never_meet_are_neither_a_pass_nor_a_failure() {
    let report = Walks::new(2, Slip::NeverMeets).audit();
    assert_eq!(report.verdict(), Verdict::NoCoalescence);
    assert!(!report.passed() && report.failures().next().is_none());
    assert!(matches!(
        report.exhausted(),
        Some(Error::StepsExhausted { draw: 0, .. })
    ));
    assert!(matches!(
        report.status(Check::Sandwich),
        Status::Passed { .. }
    ));
    for check in [Check::Domination, Check::LookBack, Check::Target] {
        assert!(matches!(report.status(check), Status::Skipped { .. }));
    }
}

#[test]
fn the_quick_draws_alone_are_not_taken_for_a_sample() {
    let walks = Walks::new(2, Slip::SometimesStuck);
    let report = Audit::new(&walks).log_density(|_| 0.0).max_steps(100).run();
    assert_eq!(report.verdict(), Verdict::NoCoalescence);
    assert!(matches!(
        report.status(Check::Target),
        Status::Skipped { .. }
    ));
}

#[test]
fn any_effort_is_taken() {
    let walks = Walks::new(1, Slip::Nothing);
    let [nan, negative, least] =
        [f64::NAN, -1.0, 1e-3].map(|effort| Audit::new(&walks).effort(effort).run());
    assert!(least.passed() && nan == least && negative == least);
}

/// A queue that loses two customers at a time, under one that loses one. The longer queue's law is
/// geometric with ratio 1/2, which `stationary` may have wrong.
struct Queue {
    ratio: f64,
}

impl Monotone for Queue {
    type State = u64;
    type Noise = bool;

    fn update(&self, sweep: &mut Sweep<u64>, &arrival: &bool) {
        sweep.monotone(|&n| if arrival { n + 1 } else { n.saturating_sub(2) });
    }
}

impl Dominated for Queue {
    type Dominator = u64;

    fn stationary(&self, rng: &mut Stream) -> u64 {
        (0..).take_while(|_| rng.random_bool(self.ratio)).count() as u64
    }

    fn step_back(&self, length: &mut u64, rng: &mut Stream) -> bool {
        let grows = rng.random_ratio(1, 3);
        let arrival = !grows && *length > 0;
        *length = *length + u64::from(grows) - u64::from(arrival);
        arrival
    }

    fn bounds_under(&self, &length: &u64) -> Bounds<u64> {
        Bounds::new(0, length)
    }
}

#[test]
fn a_dominating_process_that_starts_from_the_wrong_law_is_found() {
    let [right, wrong] = [0.5, 0.4].map(|ratio| Audit::new(&Queue { ratio }).run());
    assert!(
        matches!(right.status(Check::Domination), Status::Passed { .. }),
        "{right}"
    );
    let failure = wrong.failure(Check::Domination).unwrap();
    assert!(failure.message().contains("smaller at time 0"), "{wrong}");
}
