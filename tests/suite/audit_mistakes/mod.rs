//! The audit catches known mistakes, and passes each one's correct twin.

mod auto_exponential;
mod auto_gamma;
mod dominated;
mod reversal;
mod slice;
mod storage;

use std::time::Duration;

use perfectsim::audit::{Audit, Auditable, Check, Report};
use perfectsim::gibbs::{Gibbs, Parameter, family::Gamma};
use perfectsim::{BoundingChain, StateSet};

use auto_exponential::{CornerPaths, FoldHull};
use auto_gamma::{Pair, Slip, UnderOwnNoise};
use slice::{Algorithm2, Algorithm3};
use storage::PathAgainstPath;

#[derive(Clone, Copy)]
struct Run {
    seed: u64,
    /// The effort of every audit but those that must find a wrong law, which take the default.
    effort: f64,
}

impl Run {
    fn audit<C: Auditable>(self, chain: &C, log_density: fn(&C::State) -> f64) -> Report {
        self.of(chain).log_density(log_density).run()
    }

    /// An audit that a busy machine cannot cut short.
    fn of<C: Auditable>(self, chain: &C) -> Audit<'_, C> {
        let audit = Audit::new(chain).time_limit(Duration::MAX);
        audit.seed(self.seed).effort(self.effort)
    }

    /// The wrong chain fails `check`, and the right one passes with its law tested. Returns every
    /// check that failed.
    #[track_caller]
    fn tells_apart<W: Auditable, R: Auditable<State = W::State>>(
        self,
        (wrong, right): (W, R),
        log_density: fn(&W::State) -> f64,
        check: Check,
    ) -> Vec<Check> {
        let twin = self.audit(&right, log_density);
        assert!(twin.passed_and_tested_law(), "{twin}");
        let effort = if check == Check::Target {
            1.0
        } else {
            self.effort
        };
        let report = Self { effort, ..self }.audit(&wrong, log_density);
        assert!(
            report.failure(check).is_some() && !report.passed(),
            "{report}"
        );
        println!("{report}");
        if check != Check::Target {
            let bare = self.of(&wrong).run();
            assert!(bare.failure(check).is_some(), "with no density: {bare}");
        }
        report.failures().map(|failure| failure.check()).collect()
    }

    #[track_caller]
    fn finds_slip(self, slip: Slip, check: Check) -> Vec<Check> {
        let chains = (Pair::new(Some(slip)), Pair::new(None));
        self.tells_apart(chains, auto_gamma::log_density, check)
    }
}

fn fold_declared_monotone(run: Run) {
    run.tells_apart(
        (CornerPaths, FoldHull),
        auto_exponential::log_density,
        Check::Sandwich,
    );
}

fn hormann_and_leydolds_algorithm_2(run: Run) {
    run.tells_apart(
        (Algorithm2, Algorithm3),
        slice::log_density,
        Check::Sandwich,
    );
}

fn one_store_folded_against_the_other(run: Run) {
    let chains = (PathAgainstPath, storage::correct());
    run.tells_apart(chains, storage::log_density, Check::Sandwich);
}

fn no_crossover(run: Run) {
    run.finds_slip(Slip::NoCrossover, Check::Sandwich);
}

fn dominating_start_too_low(run: Run) {
    let chains = (UnderOwnNoise::new(0.9), UnderOwnNoise::new(1.0));
    let failed = run.tells_apart(chains, auto_gamma::log_density, Check::Domination);
    assert!(failed.contains(&Check::Start));
}

fn fresh_randomness(run: Run) {
    let failed = run.finds_slip(Slip::FreshRandomness, Check::Step);
    assert_eq!(failed, [Check::Step]);
}

fn rate_off_by_a_tenth(run: Run) {
    let failed = run.finds_slip(Slip::WrongRate, Check::Target);
    assert_eq!(failed, [Check::Target]);
}

fn simultaneous_updates(run: Run) {
    let failed = run.finds_slip(Slip::Simultaneous, Check::Target);
    assert_eq!(failed, [Check::Target]);
}

macro_rules! mistakes {
    ($($mistake:ident)*) => {
        mod catches {
            $(#[test]
            fn $mistake() {
                super::$mistake(super::Run { seed: 1, effort: 0.05 });
            })*
        }

        #[test]
        #[ignore = "it runs 800 full audits"]
        fn every_mistake_is_caught_at_fifty_seeds() {
            for seed in 100..150 {
                $($mistake(Run { seed, effort: 1.0 });)*
            }
        }
    };
}

mistakes! {
    fold_declared_monotone
    hormann_and_leydolds_algorithm_2
    one_store_folded_against_the_other
    no_crossover
    dominating_start_too_low
    fresh_randomness
    rate_off_by_a_tenth
    simultaneous_updates
}

#[test]
fn a_failure_replays_outside_the_audit() {
    let audit = || Audit::new(&Algorithm2).effort(0.05);
    let mut escapes = 0;
    for seed in 0..20 {
        let report = audit().seed(seed).run();
        assert_eq!(report, audit().seed(seed).run());
        let failure = report.failure(Check::Sandwich).unwrap();
        let case = audit().replay(failure).unwrap();
        let mut bounds = case.bounds.unwrap();
        let was_inside = case.state.is_none_or(|state| bounds.contains(&state));
        Algorithm2.step_bounds(&mut bounds, &case.noise).unwrap();
        let shown = |label, x: f64| {
            failure
                .details()
                .any(|pair| pair == (label, &format!("{x:?}")))
        };
        assert!(
            was_inside && shown("upper after", bounds.upper),
            "{failure}"
        );
        if let Some(mut state) = case.state {
            Algorithm2.step(&mut state, &case.noise).unwrap();
            assert!(
                !bounds.contains(&state) && shown("path after", state),
                "{failure}"
            );
            escapes += 1;
        }
    }
    assert!(escapes > 0);
}

#[test]
fn a_report_gives_the_two_values_that_crossed() {
    let run = Run {
        seed: 1,
        effort: 0.05,
    };
    let report = run.of(&Pair::new(Some(Slip::NoCrossover))).run();
    let failure = report.failure(Check::Sandwich).unwrap();
    let (_, values) = failure.message().split_once("The lower bound is ").unwrap();
    let (lower, upper) = values.split_once(" and the upper is ").unwrap();
    assert!(
        lower.parse::<f64>().unwrap() > upper.parse().unwrap(),
        "{report}"
    );
}

#[test]
fn a_false_direction_in_the_builder_shows_the_parameters_that_crossed() {
    let rate = |other: usize| Parameter::new(move |x| 1.0 + x[other].min(5.0)).falls_with([other]);
    let gamma = Gamma::new(2.0).unwrap();
    let builder = Gibbs::builder().coordinate(gamma, rate(1));
    let model = builder.coordinate(gamma, rate(0)).build().unwrap();
    let audit = Audit::new(&model).effort(0.05);
    let report = audit.run();
    let failure = report.failures().next().unwrap();
    let values = "the lower bound is 6.0 and the upper is 1.0";
    assert!(failure.message().contains(values), "{report}");
    assert!(audit.replay(failure).unwrap().bounds.is_some());
}
