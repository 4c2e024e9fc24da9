//! Every shipped model passes the audit, with every coupler, and with its law put to the test.

use perfectsim::audit::{Audit, Auditable, Check, Status};
use perfectsim::coupler::{Coupler, Multiscale, Multishift, NormalFold, ShiftPatch};
use perfectsim::gibbs::{Graph, family};
use perfectsim::models::*;
use perfectsim::nalgebra::dmatrix;
use perfectsim::point_process::Window;
use perfectsim::rand::RngExt;
use perfectsim::slice::{Bounded, MultiscaleSlice, Target, Unimodal, WSequence};
use perfectsim::{BoundingChain, Bounds, Error, Fault, Independent, Stream};

struct Conformance {
    seed: u64,
    effort: f64,
}

impl Conformance {
    #[track_caller]
    fn passes<C: Auditable>(&self, chain: &C, log_density: impl Fn(&C::State) -> f64) {
        let audit = Audit::new(chain).log_density(log_density);
        let audit = audit.time_limit(std::time::Duration::MAX);
        let report = audit.seed(self.seed).effort(self.effort).run();
        assert!(report.passed(), "{report}");
        for (check, status) in report.checks() {
            let has_passed = matches!(status, Status::Passed { .. });
            assert!(has_passed || check == Check::Domination, "{report}");
        }
    }

    fn every_model(&self) -> Result<(), Error> {
        self.continuous_fields()?;
        self.normals_and_posteriors()?;
        self.discrete_fields()?;
        self.spin_methods()?;
        self.bare_couplers()?;
        self.stores()?;
        self.slice_samplers()?;
        self.point_processes()?;
        self.finite_chains()
    }

    fn continuous_fields(&self) -> Result<(), Error> {
        let (pair, lattice) = (Graph::complete(2, 1.0)?, Graph::lattice(4, 4, 0.5)?);
        for coupler in [
            GammaCoupler::Multiscale,
            GammaCoupler::Shrinkage,
            GammaCoupler::Scaling,
        ] {
            for shapes in [[0.5, 0.5], [4.0, 0.001]] {
                let model = AutoGamma::new(&shapes, &[2.0, 3.0], &pair)?.with_coupler(coupler)?;
                self.passes(&model, |x| model.log_density(x));
            }
        }
        let model = AutoGamma::new(&[0.5; 16], &[1.0; 16], &lattice)?;
        self.passes(&model, |x| model.log_density(x));

        for coupler in [ExponentialCoupler::Fold, ExponentialCoupler::Shrinkage] {
            for graph in [&pair, &Graph::complete(2, -1.0)?] {
                let model = AutoExponential::new(&[2.0, 3.0], graph)?.with_coupler(coupler)?;
                self.passes(&model, |x| model.log_density(x));
            }
        }
        Ok(())
    }

    fn normals_and_posteriors(&self) -> Result<(), Error> {
        let precision = dmatrix![1.0, -0.6, 0.0; -0.6, 1.0, 0.3; 0.0, 0.3, 1.0];
        let open = f64::INFINITY;
        for (lower, upper) in [([0.0; 3], [6.0; 3]), ([-open, 0.0, 1.0], [open, open, 1.0])] {
            let model =
                MultivariateTruncatedNormal::from_precision(&[0.5; 3], &precision, &lower, &upper)?;
            self.passes(&model, |x| model.log_density(x));
            let model = TiltedNormal::from_precision(&[0.5; 3], &precision, &lower, &upper)?;
            self.passes(&model, |x| model.log_density(x));
        }
        let (rows, ends) = (dmatrix![1.0, -1.0, 0.0; 1.0, 1.0, 1.0], [open, 1.0]);
        let model = TiltedNormal::constrained_from_precision(
            &[0.5; 3], &precision, &rows, &[0.0; 2], &ends,
        )?;
        self.passes(&model, |x| model.log_density(x));
        let model = Probit::new(&rows.transpose(), &[true, false, true], 2.0)?;
        self.passes(&model, |x| model.log_density(x));
        let model = PoissonGamma::new(&[5, 1, 14, 0], &[94.3, 15.7, 126.0, 0.0], 1.802, 0.01, 1.0)?;
        self.passes(&model, |x| model.log_density(x));
        Ok(())
    }

    fn discrete_fields(&self) -> Result<(), Error> {
        let mixed = Graph::from_matrix(&dmatrix![0.0, 0.3, -0.2; 0.3, 0.0, 0.1; -0.2, 0.1, 0.0])?;
        let model = Ising::new(&[0.1; 9], &Graph::lattice(3, 3, 0.3)?)?.with_fixed(&[(4, -1.0)])?;
        self.passes(&model, |x| model.log_density(x));
        let model = AutoBinomial::new(&[1, 4, 10], &[0.2, -0.5, 0.0], &mixed)?;
        self.passes(&model, |x| model.log_density(x));
        let model = AutoPoisson::new(&[0.0, 1.0, 3.0], &Graph::complete(3, -0.05)?)?;
        self.passes(&model, |x| model.log_density(x));
        for model in [
            LatticeIsing::new(3, 5, 0.3, 0.1)?,
            LatticeIsing::periodic(5, 4, -0.2, 0.1)?,
        ] {
            self.passes(&model, |spins| model.log_density(spins));
        }
        Ok(())
    }

    fn spin_methods(&self) -> Result<(), Error> {
        use SpinMethod::*;
        let (lattice, triangle) = (Graph::lattice(3, 3, 0.6)?, Graph::complete(3, -0.8)?);
        let potts = SpinSystem::potts(3, &[0.0, 0.3, 0.0], &lattice)?.with_fixed(&[(0, 2.0)])?;
        for (system, method) in [
            (SpinSystem::ising(&[0.0; 9], &lattice)?, Clusters),
            (SpinSystem::ising(&[0.2; 3], &triangle)?, Gibbs),
            (
                SpinSystem::auto_binomial(&[1, 4, 9], &[0.5; 3], &triangle)?,
                Elimination,
            ),
            (
                SpinSystem::potts(4, &[0.0, 0.5, -0.5, 0.2], &triangle)?,
                Gibbs,
            ),
            (potts.clone(), Gibbs),
            (potts, Clusters),
        ] {
            let chain = system.chain_by(method)?;
            self.passes(&chain, |x| chain.log_density(x));
        }
        Ok(())
    }

    /// The couplers that the models above do not put to the test by themselves.
    fn bare_couplers(&self) -> Result<(), Error> {
        let within = |width: f64, excess: f64| f64::from((0.0..=width).contains(&excess)).ln();
        self.couples(Multishift::uniform(2.0)?, |shift, x| within(2.0, x - shift));
        self.couples(Patched, |shift, x| within(2.0, x - shift));
        self.couples(Multishift::exponential(1.0)?, |shift, x| {
            shift - x + within(f64::MAX, x - shift)
        });
        self.couples(Multishift::normal(1.0)?, |mean, x| {
            -(x - mean).powi(2) / 2.0
        });
        self.couples(family::Normal::new(1.0)?, |mean, x| {
            -(x - mean).powi(2) / 2.0
        });
        self.couples(NormalFold::new(0.0, 3.0)?, |sd, x| {
            -(x / sd).powi(2) / 2.0 - sd.ln()
        });
        self.couples(Multiscale::new(1.0)?, |scale, x| {
            within(scale, x) - scale.ln()
        });
        self.couples(family::Exponential::new(), |rate, x| {
            rate.ln() - rate * x + within(f64::MAX, x)
        });
        self.couples(family::Bernoulli::new(), |chance, x| {
            (1.0 - x - chance).abs().ln()
        });
        Ok(())
    }

    #[track_caller]
    fn couples(&self, coupler: impl Coupler, log_density: impl Fn(f64, f64) -> f64) {
        self.passes(&Lagged(coupler), |&[next, parameter, x]| {
            let is_parameter = |value| PARAMETERS.contains(&value);
            if is_parameter(next) && is_parameter(parameter) {
                log_density(parameter, x)
            } else {
                f64::NEG_INFINITY
            }
        });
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
        let audit = Audit::new(&model).forward_noise(|rng| model.forward_noise(rng));
        let report = audit.seed(self.seed).effort(self.effort).run();
        assert!(report.passed_and_tested_law(), "{report}");
        let model = Storage::new(1e13, 1e-50, 1.0, 1e50)?;
        self.passes(&model, |&x| model.log_density(x));
        for (arrival_rate, capacity) in [(0.7, f64::INFINITY), (1.5, 3.0)] {
            let model = Workload::new(arrival_rate, 1.0, 1.0, capacity)?;
            self.passes(&model, |&x| model.log_density(x));
        }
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

        for (formula, lower, upper) in [
            ("1 + sin(3*x)^2", 0.0, 4.0),
            ("x^-0.9*exp(-x)", 0.0, f64::INFINITY),
            ("1/sqrt(1 - x^2)", -1.0, 1.0),
        ] {
            let model = Density::new(formula, Bounds::new(lower, upper))?;
            self.passes(&model, |&x| model.log_density(x));
        }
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
        self.passes(&model.solved()?, |&state| model.log_density(state));

        for (trials, alpha, beta) in [(16, 2.0, 4.0), (2, 0.5, 0.05)] {
            let model = BetaBinomial::new(trials, alpha, beta)?;
            self.passes(&model, |&state| model.log_density(state));
        }
        Ok(())
    }
}

const PARAMETERS: std::ops::RangeInclusive<f64> = 0.2..=0.9;

/// A coupler at a uniform parameter that was drawn a step before, so that its bounds are needed.
/// The state is the next parameter, the last, and the draw at the last.
struct Lagged<F>(F);

impl<F: Coupler> BoundingChain for Lagged<F> {
    type State = [f64; 3];
    type Noise = (f64, F::Noise);
    type Bounds = Bounds<[f64; 3]>;

    fn step(&self, x: &mut [f64; 3], (next, noise): &Self::Noise) -> Result<(), Fault> {
        *x = [*next, x[0], self.0.value(x[0], noise)];
        Ok(())
    }

    fn step_bounds(&self, x: &mut Self::Bounds, (next, noise): &Self::Noise) -> Result<(), Fault> {
        let draws = self.0.bounds(x.map_monotone(|x| x[0]), noise);
        *x = Bounds::new(
            [*next, x.lower[0], draws.lower],
            [*next, x.upper[0], draws.upper],
        );
        Ok(())
    }
}

impl<F: Coupler> Independent for Lagged<F> {
    fn start(&self) -> Self::Bounds {
        let ((least, most), support) = (PARAMETERS.into_inner(), self.0.support());
        Bounds::new([least, least, support.lower], [most, most, support.upper])
    }

    fn noise(&self, rng: &mut Stream) -> Self::Noise {
        (rng.random_range(PARAMETERS), self.0.noise(rng))
    }
}

/// Shifts of the uniform law on (0, 2), whose ends are known only roughly.
struct Patched;

impl Coupler for Patched {
    type Noise = ShiftPatch<fn(f64) -> bool>;

    fn noise(&self, rng: &mut Stream) -> Self::Noise {
        let (inner, outer) = (Bounds::new(0.1, 1.9), Bounds::new(-0.05, 2.1));
        let holds: fn(f64) -> bool = |x| (0.0..=2.0).contains(&x);
        ShiftPatch::new(inner, outer, holds, rng).expect("the ends lie around the interval")
    }

    fn value(&self, shift: f64, patch: &Self::Noise) -> f64 {
        patch.shifted(shift)
    }

    fn bounds(&self, shifts: Bounds<f64>, patch: &Self::Noise) -> Bounds<f64> {
        patch.hull(shifts)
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
#[ignore = "it runs dozens of full audits"]
fn every_model_passes_at_the_default_effort() -> Result<(), Error> {
    Conformance {
        seed: 2,
        effort: 1.0,
    }
    .every_model()
}

#[test]
#[ignore = "it runs thousands of audits"]
fn no_model_raises_a_false_alarm_at_fifty_seeds() -> Result<(), Error> {
    (100..150).try_for_each(|seed| Conformance { seed, effort: 0.02 }.every_model())
}
