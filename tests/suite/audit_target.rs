//! The test of the law: what it must put up with, and what it must see.

use perfectsim::audit::{Audit, Auditable, Check, Inspect, Report, Status};
use perfectsim::gibbs::{Gibbs, Graph, family::Gamma};
use perfectsim::models::{AutoGamma, LatticeIsing, Storage, Strauss};
use perfectsim::point_process::Window;
use perfectsim::rand::RngExt;
use perfectsim::rand_distr::{self, Exp1, Poisson, StandardNormal};
use perfectsim::{Bounds, Independent, Monotone, Ordered, Stream, Sweep};

const NEVER: f64 = f64::NEG_INFINITY;
const LINE: Bounds<f64> = Bounds::new(NEVER, f64::INFINITY);
const HALF_LINE: Bounds<f64> = Bounds::new(0.0, f64::INFINITY);

/// A chain that forgets its state, so that it has whatever law its noise has.
struct Direct<S>(Bounds<S>, fn(&mut Stream) -> S);

impl<S: Ordered> Monotone for Direct<S> {
    type State = S;
    type Noise = S;

    fn update(&self, sweep: &mut Sweep<S>, draw: &S) {
        sweep.monotone(|_| draw.clone());
    }
}

impl<S: Ordered> Independent for Direct<S> {
    fn start(&self) -> Bounds<S> {
        self.0.clone()
    }

    fn noise(&self, rng: &mut Stream) -> S {
        self.1(rng)
    }
}

#[derive(Clone, Copy)]
struct Run {
    seed: u64,
    effort: f64,
}

const QUICK: Run = Run {
    seed: 1,
    effort: 0.05,
};

impl Run {
    fn audit<C: Auditable>(self, chain: &C, log_density: impl Fn(&C::State) -> f64) -> Report {
        let audit = Audit::new(chain).log_density(log_density);
        let audit = audit.time_limit(std::time::Duration::MAX);
        audit.seed(self.seed).effort(self.effort).run()
    }

    /// The chain fits the density at the first value of its parameter, and not at the second.
    #[track_caller]
    fn tells<C: Auditable>(
        self,
        chain: &C,
        values: [f64; 2],
        family: impl Fn(f64, &C::State) -> f64,
    ) -> Report {
        let [right, wrong] = values.map(|value| self.audit(chain, |state| family(value, state)));
        let was_tested = matches!(right.status(Check::Target), Status::Passed { .. });
        assert!(right.passed() && was_tested, "{right}");
        assert!(wrong.failure(Check::Target).is_some(), "{wrong}");
        println!("{wrong}");
        wrong
    }

    #[track_caller]
    fn separates<C: Auditable>(
        self,
        chain: &C,
        values: [f64; 2],
        family: impl Fn(f64, &C::State) -> f64,
    ) {
        assert!(!self.tells(chain, values, family).passed());
    }

    fn awkward_laws(self) {
        let counts = Direct(HALF_LINE, |rng| rng.sample(Poisson::new(3.0).unwrap()));
        self.separates(&counts, [3.0, 4.0], |mean, &count| {
            count * mean.ln() - libm::lgamma(count + 1.0)
        });

        // These densities say nothing of their support, which is plain from the bounds.
        let spin = Direct(Bounds::new(-1_i8, 1), |rng| {
            if rng.random_bool(0.8) { 1 } else { -1 }
        });
        self.separates(&spin, [2.0, 1.5], |odds, &spin| odds.ln() * f64::from(spin));
        let coin = Direct(Bounds::new(0.0, 1.0), |rng| f64::from(rng.random_bool(0.2)));
        self.separates(&coin, [0.25, 0.5], |odds, heads| odds.ln() * heads);

        let halves = Direct(Bounds::new(0.5, 2.5), |rng| {
            [0.5, 1.5, 2.5][rng.random_range(0..3)]
        });
        self.separates(&halves, [0.0, 0.5], |slope, x| slope * x);

        let censored = Direct(Bounds::new(0.0, 1.0), |rng| {
            rng.random_range(-0.5..1.25_f64).clamp(0.0, 1.0)
        });
        self.separates(&censored, [0.25, 0.6], |top_mass, &x| match x {
            0.0 => 0.5_f64.ln(),
            1.0 => top_mass.ln(),
            0.0..1.0 => 0.0,
            _ => NEVER,
        });

        let far_away = Direct(LINE, |rng| {
            1e9 + 1e-3 * rng.sample::<f64, _>(StandardNormal)
        });
        self.separates(&far_away, [1e-3, 1.3e-3], |sd, x| {
            -((x - 1e9) / sd).powi(2) / 2.0
        });
        let huge = Direct(HALF_LINE, |rng| 1e100 * rng.sample::<f64, _>(Exp1));
        self.separates(&huge, [1e100, 1.5e100], |mean, &x| {
            if x < 0.0 { NEVER } else { -x / mean }
        });
        let cauchy = Direct(LINE, |rng| {
            (std::f64::consts::PI * rng.random::<f64>()).tan()
        });
        self.separates(&cauchy, [1.0, 1.4], |power, x| -power * (x * x).ln_1p());

        let underflowing = Direct(Bounds::new(0.0, f32::INFINITY), |rng| {
            rng.sample::<f64, _>(rand_distr::Gamma::new(0.02, 1.0).unwrap()) as f32
        });
        self.separates(&underflowing, [0.02, 0.04], |shape, &x| {
            (shape - 1.0) * f64::from(x).ln() - f64::from(x)
        });

        let observed = Gibbs::builder()
            .linear(
                [Gamma::new(2.0).unwrap(); 2],
                &[1.0; 2],
                &Graph::complete(2, 1.0).unwrap(),
            )
            .fix(1, 0.5);
        self.separates(&observed.build().unwrap(), [1.0, 2.0], |weight, x| {
            x[0].ln() + x[1].ln() - x[0] - x[1] - weight * x[0] * x[1]
        });

        let store = Storage::new(2.0, 2.0, 1.0, 1.5)
            .unwrap()
            .with_outflow(0.5)
            .unwrap();
        self.separates(&store, [0.0, 0.7], |excess, &x| {
            store.log_density(x) + if x == 0.0 { excess } else { 0.0 }
        });
    }
}

#[test]
fn counts_spins_atoms_and_extreme_scales_are_told_from_their_neighbours() {
    QUICK.awkward_laws();
}

#[test]
#[ignore = "it runs 2,200 audits"]
fn awkward_laws_raise_no_false_alarm_at_a_hundred_seeds() {
    (100..200).for_each(|seed| Run { seed, ..QUICK }.awkward_laws());
}

#[test]
#[ignore = "it takes 22 million draws"]
fn awkward_laws_raise_no_false_alarm_in_a_million_draws() {
    Run {
        seed: 2,
        effort: 5.0,
    }
    .awkward_laws();
}

fn gamma_lattice(side: usize, weight: f64) -> AutoGamma {
    let (graph, nodes) = (Graph::lattice(side, side, weight).unwrap(), side * side);
    AutoGamma::new(&vec![2.0; nodes], &vec![2.0; nodes], &graph).unwrap()
}

fn names_the_wrong_coordinate(run: Run, excess_rate: f64) {
    let model = gamma_lattice(6, 0.1);
    let report = run.tells(&model, [0.0, excess_rate], |excess, x| {
        model.log_density(x) - excess * x[17]
    });
    assert_eq!(
        report.failure(Check::Target).unwrap().coordinate(),
        Some(17),
        "{report}"
    );
}

fn sees_the_wrong_interaction(run: Run, side: usize, weights: [f64; 2]) {
    let models = weights.map(|weight| gamma_lattice(side, weight));
    run.separates(&models[0], [0.0, 1.0], |which, x| {
        models[which as usize].log_density(x)
    });
}

fn sees_the_wrong_temperature(run: Run, side: usize, interactions: [f64; 2]) {
    let models =
        interactions.map(|interaction| LatticeIsing::new(side, side, interaction, 0.0).unwrap());
    run.separates(&models[0], [0.0, 1.0], |which, x| {
        models[which as usize].log_density(x)
    });
}

fn sees_the_wrong_repulsion(run: Run, intensity: f64, radius: f64, gammas: [f64; 2]) {
    let models = gammas.map(|gamma| Strauss::new(intensity, gamma, radius, Window::UNIT).unwrap());
    run.separates(&models[0], [0.0, 1.0], |which, x| {
        models[which as usize].log_density(x)
    });
}

#[test]
fn large_errors_in_large_states_show_at_a_small_effort() {
    names_the_wrong_coordinate(QUICK, 3.0);
    sees_the_wrong_interaction(QUICK, 12, [0.2, 0.4]);
    sees_the_wrong_temperature(QUICK, 8, [0.3, 0.4]);
    sees_the_wrong_repulsion(QUICK, 20.0, 0.15, [0.5, 0.2]);
}

#[test]
#[ignore = "it runs twelve full audits of large models"]
fn small_errors_in_large_states_show_at_the_default_effort() {
    let run = Run {
        seed: 1,
        effort: 1.0,
    };
    names_the_wrong_coordinate(run, 0.4);
    sees_the_wrong_interaction(run, 10, [0.2, 0.22]);
    sees_the_wrong_interaction(run, 100, [0.2, 0.22]);
    sees_the_wrong_temperature(run, 16, [0.3, 0.315]);
    sees_the_wrong_temperature(run, 100, [0.3, 0.39]);
    sees_the_wrong_repulsion(run, 100.0, 0.05, [0.5, 0.4]);
}

#[test]
fn weight_beyond_the_bounds_is_pointed_out() {
    let cut_short = Direct(Bounds::new(0.0, 1.0), |rng| rng.random::<f64>());
    let report = QUICK.audit(
        &cut_short,
        |x| if (0.0..1.2).contains(x) { 0.0 } else { NEVER },
    );
    let failure = report.failure(Check::Target).unwrap();
    assert!(failure.message().contains("outside the chain's bounds"));
    let (_, outside) = failure.details().next().unwrap();
    assert!(outside.parse::<f64>().unwrap() > 1.0);
}

/// A state that gives the audit no way in.
#[derive(Debug, Clone, PartialEq)]
struct Opaque(bool);

impl Ordered for Opaque {
    fn precedes(&self, other: &Self) -> bool {
        self.0 <= other.0
    }
}

impl Inspect for Opaque {}

#[test]
fn a_law_that_was_not_tested_is_skipped() {
    #[track_caller]
    fn is_skipped(report: Report, words: &str) {
        let status = report.status(Check::Target);
        let says_why = matches!(status, Status::Skipped { reason, .. } if reason.contains(words));
        assert!(
            says_why && report.to_string().contains("did not test the law"),
            "{report}"
        );
    }

    let opaque = Direct(Bounds::new(Opaque(false), Opaque(true)), |rng| {
        Opaque(rng.random())
    });
    is_skipped(Audit::new(&opaque).effort(0.01).run(), "no log density");
    is_skipped(QUICK.audit(&opaque, |_| 0.0), "Inspect::propose");
    is_skipped(
        QUICK.audit(&Direct(LINE, |rng| rng.random()), |_| f64::NAN),
        "NaN",
    );
    let large = gamma_lattice(30, 0.2);
    let slight = Run {
        effort: 0.001,
        ..QUICK
    };
    is_skipped(
        slight.audit(&large, |x| large.log_density(x)),
        "an effort of 1",
    );
}
