//! Dominated chains whose steps back give noise the wrong law, audited with no density.

use perfectsim::audit::{Check, Report};
use perfectsim::rand::RngExt;
use perfectsim::{Bounds, Dominated, Monotone, Stream, Sweep};

use super::Run;

/// The perpetuity X = U(1 + X), under Fill and Huber's walk.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Perpetuity {
    Right,
    /// The uniform that chose the step back is scaled into the range of the forward noise.
    ReusesScaled,
    /// It is the forward noise as it stands, so paths can pass the walk.
    ReusesAsItIs,
    /// On the floor, U is drawn from all that keeps paths under the walk.
    WrongOnTheFloor,
}

const FLOOR: u32 = 4;

impl Monotone for Perpetuity {
    type State = f64;
    type Noise = (f64, f64);

    fn update(&self, sweep: &mut Sweep<f64>, &(u, fresh): &(f64, f64)) {
        sweep.monotone(|x| {
            if u * (1.0 + x) <= 1.0 {
                fresh
            } else {
                u * (1.0 + x)
            }
        });
    }
}

impl Dominated for Perpetuity {
    type Dominator = u32;

    fn stationary(&self, rng: &mut Stream) -> u32 {
        FLOOR + (0..).take_while(|_| rng.random()).count() as u32
    }

    fn step_back(&self, walk: &mut u32, rng: &mut Stream) -> (f64, f64) {
        let (later, chooser) = (*walk, rng.random::<f64>());
        *walk = if chooser > 2.0 / 3.0 {
            later + 1
        } else {
            (later - 1).max(FLOOR)
        };
        let along = if *self == Self::ReusesScaled {
            chooser
        } else {
            rng.random()
        };
        let u = match self {
            Self::ReusesAsItIs => chooser,
            Self::WrongOnTheFloor if *walk == later => 0.8 * along,
            _ if *walk < later => (2.0 + along) / 3.0,
            _ => 2.0 / 3.0 * along,
        };
        (u, rng.random())
    }

    fn bounds_under(&self, &walk: &u32) -> Bounds<f64> {
        Bounds::new(0.0, f64::from(walk))
    }
}

/// An M/M/2 queue, which is at most one longer than the M/M/1 queue with both servers' speed.
struct TwoServers {
    /// Whether a service that finds the dominating queue idle always goes to server 1.
    favours_first: bool,
}

const LOAD: f64 = 0.7;
const ARRIVAL: f64 = LOAD / (1.0 + LOAD);

impl Monotone for TwoServers {
    type State = u64;
    /// An arrival, or the number of the server that finishes.
    type Noise = Option<u64>;

    fn update(&self, sweep: &mut Sweep<u64>, event: &Option<u64>) {
        sweep.monotone(|&n| event.map_or(n + 1, |server| n - u64::from(n >= server)));
    }
}

impl Dominated for TwoServers {
    type Dominator = u64;

    fn stationary(&self, rng: &mut Stream) -> u64 {
        (0..).take_while(|_| rng.random_bool(LOAD)).count() as u64
    }

    fn step_back(&self, length: &mut u64, rng: &mut Stream) -> Option<u64> {
        if rng.random_bool(ARRIVAL) {
            *length += 1;
        } else if *length > 0 {
            *length -= 1;
            return None;
        } else if self.favours_first {
            return Some(1);
        }
        Some(rng.random_range(1..=2))
    }

    fn bounds_under(&self, &length: &u64) -> Bounds<u64> {
        Bounds::new(0, length + 1)
    }
}

const QUICK: Run = Run {
    seed: 1,
    effort: 0.2,
};

impl Run {
    fn perpetuity(self, chain: Perpetuity) -> Report {
        self.of(&chain).forward_noise(|rng| rng.random()).run()
    }

    fn two_servers(self, favours_first: bool) -> Report {
        let event = |rng: &mut Stream| (!rng.random_bool(ARRIVAL)).then(|| rng.random_range(1..=2));
        self.of(&TwoServers { favours_first })
            .forward_noise(event)
            .run()
    }

    fn tells_wrong_steps_back_from_right(self) {
        for right in [self.perpetuity(Perpetuity::Right), self.two_servers(false)] {
            assert!(right.passed_and_tested_law(), "{right}");
        }
        for (wrong, cause) in [
            (self.perpetuity(Perpetuity::ReusesScaled), Check::Reversal),
            (self.perpetuity(Perpetuity::ReusesAsItIs), Check::Domination),
            (
                self.perpetuity(Perpetuity::WrongOnTheFloor),
                Check::Reversal,
            ),
            (self.two_servers(true), Check::Reversal),
        ] {
            println!("{wrong}");
            let first = wrong.failures().next().map(|failure| failure.check());
            assert_eq!(first, Some(cause), "{wrong}");
        }
    }
}

#[test]
fn wrong_steps_back_are_caught_and_listed_before_their_effects() {
    QUICK.tells_wrong_steps_back_from_right();
}

#[test]
#[ignore = "it runs 300 audits"]
fn wrong_steps_back_are_caught_at_fifty_seeds() {
    (100..150).for_each(|seed| Run { seed, ..QUICK }.tells_wrong_steps_back_from_right());
}

#[test]
fn forward_steps_show_that_the_draws_are_wrong() {
    let report = QUICK.perpetuity(Perpetuity::ReusesScaled);
    let message = report.failure(Check::Target).unwrap().message();
    assert!(
        message.contains("too high for the forward chain"),
        "{report}"
    );
}

#[test]
fn a_known_probability_tests_the_law() {
    let audit = |favours_first, probability| {
        let queue = TwoServers { favours_first };
        let audit = QUICK.of(&queue).probability("any", |_| true, 1.0);
        audit.probability("empty", |&n| n == 0, probability).run()
    };
    let empty = (1.0 - LOAD) / (1.0 + LOAD);
    assert!(audit(false, empty).passed_and_tested_law());
    for (report, words) in [
        (audit(true, empty), "\"empty\" happened in"),
        (audit(false, 0.0), "\"empty\" happened in"),
        (audit(false, 1.5), "not between 0 and 1"),
        (audit(false, f64::NAN), "not between 0 and 1"),
    ] {
        let failure = report.failure(Check::Target);
        assert!(
            failure.is_some_and(|one| one.message().contains(words)),
            "{report}"
        );
    }
}

#[test]
fn a_pass_with_nothing_stated_has_not_tested_the_law() {
    let report = QUICK.of(&Perpetuity::ReusesScaled).run();
    assert!(
        report.passed() && !report.passed_and_tested_law(),
        "{report}"
    );
    assert!(report.checks().all(|(check, _)| check != Check::Reversal));
}
