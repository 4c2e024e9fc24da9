//! The direct and rejection chains, through the engine and the audit.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use perfectsim::audit::Audit;
use perfectsim::direct::{Direct, Proposal, Rejection};
use perfectsim::rand::RngExt;
use perfectsim::{Error, Fault, Sampler, Stream};

use crate::support::fit::{assert_cdf, assert_mean};
use crate::support::properties::assert_draws_are_fixed;

/// Uniform proposals for the density x^power on (0, 1), which are doubled once accepted.
struct Power {
    power: f64,
    wasted_words: usize,
    proposals: AtomicU64,
}

impl Proposal for Power {
    type State = f64;

    fn propose(&self, rng: &mut Stream) -> Result<(f64, f64), Fault> {
        self.proposals.fetch_add(1, Relaxed);
        let x: f64 = rng.random_iter().nth(self.wasted_words).unwrap();
        Ok((x, self.power * x.ln()))
    }

    fn complete(&self, x: f64, _: &mut Stream) -> Result<f64, Fault> {
        Ok(2.0 * x)
    }

    fn cost(&self) -> Option<u64> {
        Some(2)
    }
}

fn power(power: f64, log_bound: f64, wasted_words: usize) -> Rejection<Power> {
    let proposal = Power {
        power,
        wasted_words,
        proposals: AtomicU64::new(0),
    };
    Rejection::new(proposal, log_bound).unwrap()
}

#[test]
fn rejection_has_its_law_and_a_geometric_coupling_time() {
    for (exponent, log_bound) in [(0.5, 0.0), (4.0, 0.0), (2.0, 1.0)] {
        let chain = power(exponent, log_bound, 0);
        let cdf = |x: f64| (x / 2.0).powf(exponent + 1.0);
        let sampler = Sampler::new(&chain, 1);
        let timed = sampler.timed_batch(0..20_000).unwrap();
        assert_cdf(timed.iter().map(|draw| draw.0), cdf);
        let proposals = (exponent + 1.0) * log_bound.exp();
        assert_mean(timed.iter().map(|draw| draw.1 as f64), proposals);
        assert_cdf(sampler.read_once().batch(0..10_000).unwrap(), cdf);
        assert_draws_are_fixed(&chain, 2);
    }
    let chain = power(3.0, 0.0, 0);
    let inside = |x: f64| f64::from(x > 0.0 && x < 2.0);
    let audit = Audit::new(&chain).log_density(|&x| (inside(x) * x.powi(3)).ln());
    let report = audit.effort(0.1).run();
    assert!(report.passed(), "{report}");
}

#[test]
fn a_weight_that_is_not_within_its_bound_is_a_fault() {
    for chain in [power(1.0, -0.1, 0), power(f64::NAN, 0.0, 0)] {
        let error = Sampler::new(&chain, 1).batch(0..1000).unwrap_err();
        assert!(error.to_string().contains("not within its bound"));
    }
    assert!(Rejection::new(|_: &mut Stream| (0, 0.0), f64::INFINITY).is_err());
}

#[test]
fn long_proposals_are_made_once_however_many_passes_read_them() {
    // These proposals take more random numbers than the engine would store.
    let chain = power(1.0, 100.0, 2000);
    let sampler = Sampler::new(&chain, 1).max_steps(1000);
    assert!(matches!(sampler.draw(0), Err(Error::StepsExhausted { .. })));
    assert_eq!(chain.proposal().proposals.load(Relaxed), 1000);
}

#[test]
fn a_direct_draw_takes_one_step_and_is_never_nan() {
    let root_above =
        |floor: f64| Direct::new(move |rng: &mut Stream| (rng.random::<f64>() - floor).sqrt());
    let timed = Sampler::new(&root_above(0.0), 1).timed_batch(0..20_000);
    let (draws, times): (Vec<_>, Vec<_>) = timed.unwrap().into_iter().unzip();
    assert!(times.iter().all(|&steps| steps == 1));
    assert_cdf(draws, |x| x * x);
    let undefined = Sampler::new(&root_above(0.5), 1).batch(0..100);
    assert!(matches!(undefined, Err(Error::Fault { .. })));
}
