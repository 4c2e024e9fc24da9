//! Every shipped model passes the audit, with every coupler, and with its law put to the test.

use perfectsim::audit::{Audit, Auditable, Check, Status};
use perfectsim::gibbs::Graph;
use perfectsim::models::*;
use perfectsim::nalgebra::dmatrix;
use perfectsim::point_process::Window;
use perfectsim::rand::RngExt;
use perfectsim::slice::{Bounded, MultiscaleSlice, Target, Unimodal, WSequence};
use perfectsim::{Bounds, Error};

struct Conformance {
    seed: u64,
    effort: f64,
}

impl Conformance {
    #[track_caller]
    fn passes<C: Auditable>(&self, chain: &C, log_density: impl Fn(&C::State) -> f64) {
        let audit = Audit::new(chain).log_density(log_density);
        let report = audit.seed(self.seed).effort(self.effort).run();
        assert!(report.passed(), "{report}");
        for (check, status) in report.checks() {
            let has_passed = matches!(status, Status::Passed { .. });
            assert!(has_passed || check == Check::Domination, "{report}");
        }
    }

    fn every_model(&self) -> Result<(), Error> {
        self.continuous_fields()?;
        self.stores()?;
        self.slice_samplers()?;
        self.point_processes()?;
        self.finite_chains()
    }

    fn continuous_fields(&self) -> Result<(), Error> {
        let (pair, lattice) = (Graph::complete(2, 1.0)?, Graph::lattice(3, 3, 0.5)?);
        for coupler in [
            GammaCoupler::Multiscale,
            GammaCoupler::Shrink,
            GammaCoupler::Scaling,
        ] {
            for shapes in [[0.5, 0.5], [4.0, 0.001]] {
                let model = AutoGamma::with_coupler(&shapes, &[2.0, 3.0], &pair, coupler)?;
                self.passes(&model, |x| model.log_density(x));
            }
        }
        let model = AutoGamma::new(&[2.0; 9], &[1.0; 9], &lattice)?;
        self.passes(&model, |x| model.log_density(x));

        for coupler in [ExponentialCoupler::Fold, ExponentialCoupler::Shrink] {
            for graph in [&pair, &Graph::complete(2, -1.0)?] {
                let model = AutoExponential::with_coupler(&[2.0, 3.0], graph, coupler)?;
                self.passes(&model, |x| model.log_density(x));
            }
        }
        Ok(())
    }

    fn stores(&self) -> Result<(), Error> {
        for coupler in [StorageCoupler::Multiscale, StorageCoupler::ShiftFold] {
            for (capacity, outflow) in [(10.0, 0.0), (1.5, 0.5)] {
                let model = Storage::new(2.0, 2.0, 1.0, capacity)?.with_outflow(outflow)?;
                let model = model.with_coupler(coupler)?;
                self.passes(&model, |&x| model.log_density(x));
            }
        }
        let model = UnboundedStorage::new(2.0, 2.0, 1.0)?.with_outflow(0.5)?;
        self.passes(&model, |&x| model.log_density(x));
        Ok(())
    }

    fn slice_samplers(&self) -> Result<(), Error> {
        let gamma = Unimodal::new(|x| 2.0 * x.ln() - x, Bounds::new(0.0, 20.0), 2.0)?;
        let cut = |&x: &f64| {
            if x > 20.0 {
                f64::NEG_INFINITY
            } else {
                gamma.log_density(&x)
            }
        };
        self.passes(&MultiscaleSlice::new(gamma.clone()), cut);
        self.passes(&WSequence::new(gamma.clone()), cut);

        let ridge = |&[x, y]: &[f64; 2]| match y {
            0.0..=1.0 => y * (x * (1.0 - x)).ln(),
            _ => f64::NEG_INFINITY,
        };
        self.passes(
            &WSequence::new(Bounded::new(ridge, 0.0, |_, rng| rng.random())?),
            ridge,
        );

        let model = Density::new("1 + sin(3*x)^2", Bounds::new(0.0, 4.0))?;
        self.passes(&model, |&x| model.log_density(x));
        Ok(())
    }

    fn point_processes(&self) -> Result<(), Error> {
        let strip = Window::new(10.0, 12.0, -1.0, -0.9)?;
        for (gamma, window) in [(0.5, Window::UNIT), (0.0, strip)] {
            let model = Strauss::new(20.0, gamma, 0.1, window)?;
            self.passes(&model, |pattern| model.log_density(pattern));
        }
        Ok(())
    }

    fn finite_chains(&self) -> Result<(), Error> {
        let cyclic = dmatrix![0.1, 0.9, 0.0; 0.0, 0.3, 0.7; 0.6, 0.0, 0.4];
        let model = MarkovChain::new(&cyclic).expect("its rows sum to 1");
        self.passes(&model, |&state| model.log_density(state));

        for (trials, alpha, beta) in [(16, 2.0, 4.0), (2, 0.5, 0.05)] {
            let model = BetaBinomial::new(trials, alpha, beta)?;
            self.passes(&model, |&state| model.log_density(state));
        }
        Ok(())
    }
}

#[test]
fn every_model_passes() -> Result<(), Error> {
    Conformance {
        seed: 1,
        effort: 0.02,
    }
    .every_model()
}

#[test]
#[ignore = "it takes a minute"]
fn every_model_passes_at_the_default_effort() -> Result<(), Error> {
    Conformance {
        seed: 2,
        effort: 1.0,
    }
    .every_model()
}

#[test]
#[ignore = "it takes minutes"]
fn no_model_raises_a_false_alarm_at_fifty_seeds() -> Result<(), Error> {
    (100..150).try_for_each(|seed| Conformance { seed, effort: 0.02 }.every_model())
}
