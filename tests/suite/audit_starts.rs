//! Paths start only from states, although a box may hold other arrays.

#[allow(dead_code)]
#[path = "../../examples/lozenge_tilings.rs"]
mod lozenge_tilings;

use std::time::Duration;

use lozenge_tilings::Piles;
use perfectsim::audit::{Audit, Check, Report, Status};
use perfectsim::gibbs::{Conditional, Formula, Gibbs};
use perfectsim::rand::RngExt;
use perfectsim::{BoundingChain, Bounds, Fault, Independent, Monotone, Sampler, Stream, Sweep};

#[test]
fn the_example_draws_each_plane_partition_equally_often() {
    let arrays = (0..81).map(|code| [1, 3, 9, 27].map(|place| code / place % 3));
    let piles: Vec<_> = arrays
        .filter(|&[a, b, c, d]| a >= b.max(c) && b.min(c) >= d)
        .collect();
    assert_eq!(piles.len(), 20);
    let draws = Sampler::new(&Piles(2), 1).batch(0..20_000).unwrap();
    let which = |draw: &Vec<usize>| piles.iter().position(|pile| pile[..] == draw[..]).unwrap();
    crate::support::fit::assert_frequencies(draws.iter().map(which), &[1.0; 20]);
}

/// Its step overflows on an array that is no plane partition.
#[test]
fn a_plane_partition_heat_bath_passes_whatever_is_said_of_it() {
    for (seed, side) in [(1, 2), (2, 3), (3, 6)] {
        let piles = Piles(side);
        let audit = || {
            Audit::new(&piles)
                .seed(seed)
                .effort(0.02)
                .time_limit(Duration::MAX)
        };
        let is_pile = |heights: &Vec<usize>| piles.is_pile(heights);
        for report in [audit().run(), audit().support(is_pile).run()] {
            let checks = [
                Check::Step,
                Check::Sandwich,
                Check::SingleState,
                Check::Start,
            ];
            let has_passed = |&check: &Check| matches!(report.status(check), Status::Passed { .. });
            assert!(report.passed() && checks.iter().all(has_passed), "{report}");
        }
        let report = audit().support(is_pile).log_density(|_| 0.0).run();
        assert!(report.passed_and_tested_law(), "{report}");
    }
}

/// Two coins, each tossed in its turn. The corners of the box around the middle states are no states.
struct Diamond;

const STATES: [[u8; 2]; 4] = [[0, 0], [1, 2], [2, 1], [3, 3]];

impl Monotone for Diamond {
    type State = [u8; 2];
    type Noise = (usize, bool);

    fn update(&self, sweep: &mut Sweep<[u8; 2]>, &(coin, heads): &(usize, bool)) {
        sweep.monotone(|state| {
            let coins = STATES.iter().position(|other| other == state).unwrap();
            STATES[coins & !(1 << coin) | usize::from(heads) << coin]
        });
    }
}

impl Independent for Diamond {
    fn start(&self) -> Bounds<[u8; 2]> {
        Bounds::new(STATES[0], STATES[3])
    }

    fn noise(&self, rng: &mut Stream) -> (usize, bool) {
        (rng.random_range(0..2), rng.random())
    }
}

#[test]
fn narrow_bounds_never_end_in_what_is_no_state() {
    let audit = || Audit::new(&Diamond).effort(0.05);
    let is_state = |state: &[u8; 2]| STATES.contains(state);
    for audit in [
        audit(),
        audit().support(is_state),
        audit().log_density(|state| f64::from(is_state(state)).ln()),
    ] {
        let report = audit.run();
        assert!(report.passed(), "{report}");
    }
}

/// A walk that is pulled towards 0, and that leaps from one state to past the upper bound.
struct Leaper {
    from: i32,
}

impl BoundingChain for Leaper {
    type State = i32;
    type Noise = i32;
    type Bounds = Bounds<i32>;

    fn step(&self, x: &mut i32, step: &i32) -> Result<(), Fault> {
        *x = if *x == self.from {
            99
        } else {
            (*x + step).clamp(0, 40)
        };
        Ok(())
    }

    fn step_bounds(&self, x: &mut Bounds<i32>, step: &i32) -> Result<(), Fault> {
        *x = x.map_monotone(|x| (x + step).clamp(0, 40));
        Ok(())
    }

    fn coordinate_name(&self, _: usize) -> Option<String> {
        Some("level".into())
    }
}

impl Independent for Leaper {
    fn start(&self) -> Bounds<i32> {
        Bounds::new(0, 40)
    }

    fn noise(&self, rng: &mut Stream) -> i32 {
        if rng.random_ratio(1, 4) { 1 } else { -2 }
    }
}

#[test]
fn a_state_that_draws_all_but_never_have_is_still_tried() {
    let report = Audit::new(&Leaper { from: 12 }).run();
    let failure = report
        .failure(Check::Sandwich)
        .expect("paths are steered to 12");
    let text = failure.to_string();
    assert!(text.contains("The value 99.0 is above the bound"), "{text}");
    assert!(text.contains("coordinate 0 (level)") && !text.contains("may be the cause"));

    let leaper = Leaper { from: 39 };
    let report = Audit::new(&leaper).support(|&x| x <= 40).run();
    assert!(report.failure(Check::Sandwich).is_some(), "{report}");
}

#[test]
fn with_no_draw_to_start_from_the_report_doubts_its_start() {
    let report = Audit::new(&Leaper { from: 40 }).max_steps(1).run();
    let message = report.failure(Check::Sandwich).unwrap().message();
    assert!(message.contains("The start may be the cause"), "{report}");
}

/// A rate with a Gamma(6, 5) law given the failures, and 12 lifetimes that were censored at 1.
fn audit_censored(bound: f64, seed: u64, has_density: bool) -> Report {
    let excesses = || (0..12).map(|unit| format!("excess {unit}"));
    let total: Formula = excesses().map(Formula::coordinate).sum();
    let builder = Gibbs::builder().conditional("rate", Conditional::gamma(18, 17.0 + total));
    let excess = || Conditional::gamma(1, Formula::coordinate("rate"));
    let builder = excesses().fold(builder, |all, name| all.conditional(name, excess()));
    let model = builder
        .bound_unbounded(Bounds::new(0.0, bound))
        .build()
        .unwrap();
    let audit = Audit::new(&model).seed(seed).effort(0.05);
    let audit = audit.time_limit(Duration::MAX);
    if !has_density {
        return audit.run();
    }
    let log_density = |x: &Vec<f64>| match x.iter().all(|&value| value >= 0.0) {
        true => 17.0 * x[0].ln() - x[0] * (17.0 + x[1..].iter().sum::<f64>()),
        false => f64::NEG_INFINITY,
    };
    audit.log_density(log_density).run()
}

#[test]
fn a_bound_on_trust_need_hold_only_likely_paths() {
    for (seed, bound) in (0..16).zip([1e4, 1e6, 1e9, 1e30].into_iter().cycle()) {
        let report = audit_censored(bound, seed, seed < 4 || seed % 3 == 0);
        let has_passed = matches!(report.status(Check::Start), Status::Passed { .. });
        assert!(report.passed() && has_passed, "{report}");
    }
    let report = audit_censored(15.0, 1, false);
    let failure = report.failure(Check::Start);
    assert!(
        failure.is_some_and(|one| one.message().contains("widen the bound")),
        "{report}"
    );
}

#[test]
#[ignore = "it runs 200 audits"]
fn the_censored_model_passes_at_two_hundred_seeds() {
    for (seed, bound) in (100..300).zip([1e4, 1e6, 1e9, 1e30].into_iter().cycle()) {
        let report = audit_censored(bound, seed, true);
        assert!(report.passed(), "{report}");
    }
}
