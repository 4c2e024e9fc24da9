//! Time reversals that bias Fill's algorithm, while coupling from the past stays exact.

use perfectsim::audit::{Auditable, Check, Report, Status};
use perfectsim::models::{BetaBinomial, MarkovChain};
use perfectsim::nalgebra::dmatrix;
use perfectsim::rand::RngExt;
use perfectsim::rand_distr::{Beta, Exp1};
use perfectsim::{Bounds, Independent, Monotone, Sampler, Seed, Stream, Sweep, TimeReversal};

use super::Run;

/// The Gibbs sampler of θ ~ Beta(2, 4) and x ~ Binomial(2, θ).
struct Urn {
    /// Whether the moves on the two sides of a given one share their variates. Each path by itself
    /// still has the right law, and the mean of Fill's draws of x is over 1% off.
    sides_share: bool,
}

/// The move from one x, and a seed for the others.
type Move = (u32, (u32, f64), Seed);

fn binomial(trials: u32, chance: f64, rng: &mut Stream) -> u32 {
    (0..trials)
        .map(|_| u32::from(rng.random_bool(chance)))
        .sum()
}

fn theta(x: u32, rng: &mut Stream) -> f64 {
    rng.sample(Beta::new(f64::from(2 + x), f64::from(6 - x)).unwrap())
}

impl Monotone for Urn {
    type State = (u32, f64);
    type Noise = Move;

    fn update(&self, sweep: &mut Sweep<(u32, f64)>, &(from, to, others): &Move) {
        sweep.monotone(|&(x, _)| {
            let mut rng = others
                .branch(u64::from(x < from && !self.sides_share))
                .stream();
            let mut thin = |(count, chance): (u32, f64), shape: u32| {
                let kept = (-rng.sample::<f64, _>(Exp1) / f64::from(shape)).exp();
                (binomial(count, kept, &mut rng), chance * kept)
            };
            if x <= from {
                return (x..from).rev().map(|count| 2 + count).fold(to, thin);
            }
            let shapes = (from..x).map(|count| 5 - count);
            let (failures, rest) = shapes.fold((2 - to.0, 1.0 - to.1), &mut thin);
            (2 - failures, 1.0 - rest)
        });
    }
}

impl Independent for Urn {
    fn start(&self) -> Bounds<(u32, f64)> {
        Bounds::new((0, 0.0), (2, 1.0))
    }

    fn noise(&self, rng: &mut Stream) -> Move {
        let theta = theta(0, rng);
        (0, (binomial(2, theta, rng), theta), Seed::new(rng))
    }
}

impl TimeReversal for Urn {
    fn end(&self) -> (u32, f64) {
        (1, 1.0 / 3.0)
    }

    fn reverse_step(&self, state: &mut (u32, f64), rng: &mut Stream) -> Move {
        let (to, x) = (*state, binomial(2, state.1, rng));
        *state = (x, theta(x, rng));
        (x, to, Seed::new(rng))
    }
}

/// A fair walk between walls at 0 and 3.
#[derive(Clone, Copy, PartialEq)]
enum Walk {
    Right,
    /// Steps back go up a little too often, which puts the mean of Fill's draws about 2% off.
    Leans,
    KeepsItsStep,
    EndsOutside,
}

impl Monotone for Walk {
    type State = i32;
    type Noise = i32;

    fn update(&self, sweep: &mut Sweep<i32>, step: &i32) {
        sweep.monotone(|x| (x + step).clamp(0, 3));
    }
}

impl Independent for Walk {
    fn start(&self) -> Bounds<i32> {
        Bounds::new(0, 3)
    }

    fn noise(&self, rng: &mut Stream) -> i32 {
        if rng.random() { 1 } else { -1 }
    }
}

impl TimeReversal for Walk {
    fn end(&self) -> i32 {
        if *self == Self::EndsOutside { 7 } else { 0 }
    }

    fn reverse_step(&self, x: &mut i32, rng: &mut Stream) -> i32 {
        let up = if *self == Self::Leans { 0.506 } else { 0.5 };
        let (later, step) = (*x, if rng.random_bool(up) { 1 } else { -1 });
        *x = (later + step).clamp(0, 3);
        if *x == later || *self == Self::KeepsItsStep {
            step
        } else {
            -step
        }
    }
}

const QUICK: Run = Run {
    seed: 1,
    effort: 0.25,
};

impl Run {
    fn reverses(self, chain: &(impl Auditable + TimeReversal)) -> Report {
        self.of(chain).time_reversal().run()
    }

    #[track_caller]
    fn accepts(self, chain: &(impl Auditable + TimeReversal)) {
        let report = self.reverses(chain);
        let was_tested = matches!(report.status(Check::Reversal), Status::Passed { .. });
        assert!(report.passed() && was_tested, "{report}");
    }

    #[track_caller]
    fn refuses(self, chain: &(impl Auditable + TimeReversal), words: &str) {
        let report = self.reverses(chain);
        let failures: Vec<_> = report.failures().collect();
        let is_it = matches!(failures[..], [one] if one.check() == Check::Reversal);
        assert!(is_it && failures[0].message().contains(words), "{report}");
        println!("{}", failures[0]);
    }

    fn tells_reversals_apart(self) {
        let slight = Self {
            effort: 0.03,
            ..self
        };
        slight.accepts(&Urn { sides_share: false });
        self.refuses(&Urn { sides_share: true }, "the law of a forward step");
        slight.accepts(&Walk::Right);
        slight.refuses(&Walk::KeepsItsStep, "does not lead back");
        slight.refuses(&Walk::EndsOutside, "Fill's algorithm");
    }

    fn accepts_the_library(self) {
        for (trials, alpha, beta) in [(2, 2.0, 4.0), (4, 0.01, 3.0), (3, 1e30, 1e30)] {
            self.accepts(&BetaBinomial::new(trials, alpha, beta).unwrap());
        }
        let cyclic = dmatrix![0.1, 0.9, 0.0; 0.0, 0.3, 0.7; 0.6, 0.0, 0.4];
        self.accepts(&MarkovChain::new(&cyclic).unwrap());
    }
}

#[test]
fn wrong_reversals_are_told_from_right_ones() {
    QUICK.tells_reversals_apart();
    Run {
        effort: 0.02,
        ..QUICK
    }
    .accepts_the_library();
}

#[test]
#[ignore = "it runs 250 audits"]
fn wrong_reversals_are_caught_at_fifty_seeds() {
    (100..150).for_each(|seed| Run { seed, ..QUICK }.tells_reversals_apart());
}

#[test]
#[ignore = "it runs 16 full audits"]
fn a_slight_lean_is_caught_at_the_default_effort() {
    let mean = |draws: Vec<f64>| draws.iter().sum::<f64>() / draws.len() as f64;
    let walk = Sampler::new(&Walk::Leans, 1)
        .fill()
        .batch(0..1_000_000)
        .unwrap();
    let walk = mean(walk.into_iter().map(f64::from).collect()) / 1.5;
    let urn = Urn { sides_share: true };
    let urn = Sampler::new(&urn, 1).fill().batch(0..1_000_000).unwrap();
    let urn = mean(urn.iter().map(|draw| f64::from(draw.0)).collect()) * 1.5;
    println!("over the true means: walk {walk:.4}, urn {urn:.4}");
    for seed in 100..110 {
        Run { seed, effort: 1.0 }.refuses(&Walk::Leans, "standard errors");
    }
    Run {
        seed: 2,
        effort: 1.0,
    }
    .accepts_the_library();
    Run {
        seed: 2,
        effort: 1.0,
    }
    .accepts(&Urn { sides_share: false });
    Run {
        seed: 2,
        effort: 1.0,
    }
    .accepts(&Walk::Right);
}
