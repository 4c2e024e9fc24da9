//! Tests of a model's claims. A wrong perfect sampler gives plausible numbers and no error.
//!
//! Call [`Audit`] in a test of your own. Each [`Check`] passes, fails with a [`Failure`] that can be
//! replayed, or is skipped with a reason.
//!
//! States made of numbers, `bool`s, tuples, arrays, `Vec`s, nalgebra's vectors and `Reverse`, in
//! [`Bounds`](crate::Bounds), need nothing more. Any other state implements [`Inspect`], and any
//! other summary of states [`Explore`].

mod evidence;
mod excerpt;
mod explore;
mod failure;
mod fixed_past;
mod inspect;
mod library_states;
mod number;
mod report;
mod sandwich;
mod spin_states;
mod subject;
mod target;
mod trial;

use std::fmt;

pub use explore::Explore;
pub use failure::{Case, Failure};
pub use inspect::Inspect;
pub use report::{Check, Report, Status, Verdict};

use crate::Dominated;
use subject::Subject;
use trial::{History, Probe};

/// A chain that can be audited. It is implemented for you.
///
/// ```
/// use perfectsim::audit::{Audit, Auditable};
///
/// fn keeps_its_promises(chain: &impl Auditable) -> bool {
///     Audit::new(chain).run().passed()
/// }
/// ```
pub trait Auditable: Dominated<State: Inspect, Bounds: Explore> {}

impl<C: Dominated<State: Inspect, Bounds: Explore>> Auditable for C {}

type LogDensity<'a, S> = dyn Fn(&S) -> f64 + 'a;

/// Tests that a chain keeps the promises that make its draws exact.
///
/// The report depends on the chain and the options alone. A correct chain fails with probability
/// at most 10⁻⁶.
///
/// ```
/// use perfectsim::audit::{Audit, Check};
/// use perfectsim::gibbs::Graph;
/// use perfectsim::models::AutoGamma;
///
/// let model = AutoGamma::new(&[2.0, 2.0], &[2.0, 3.0], &Graph::complete(2, 1.0)?)?;
/// let audit = || Audit::new(&model).effort(0.1);
///
/// let report = audit().log_density(|x| model.log_density(x)).run();
/// assert!(report.passed(), "{report}");
///
/// let report = audit().log_density(|x| model.log_density(x) - x[0]).run();
/// assert!(report.failure(Check::Target).is_some());
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[must_use = "an audit does nothing until it is run"]
pub struct Audit<'a, C: Auditable> {
    chain: &'a C,
    log_density: Option<Box<LogDensity<'a, C::State>>>,
    seed: u64,
    effort: f64,
    max_steps: Option<u64>,
}

impl<'a, C: Auditable> Audit<'a, C> {
    /// An audit with seed 0, effort 1 and no density.
    pub fn new(chain: &'a C) -> Self {
        Self {
            chain,
            log_density: None,
            seed: 0,
            effort: 1.0,
            max_steps: None,
        }
    }

    /// States the target, up to a constant. Without it, [`Check::Target`] is skipped.
    ///
    /// Write it from the formula, and not from the sampler's code. It is asked about states off the
    /// support too, where it must give −∞ or NaN. For whole numbers, and at an atom, it is the log
    /// of the mass.
    pub fn log_density(mut self, log_density: impl Fn(&C::State) -> f64 + 'a) -> Self {
        self.log_density = Some(Box::new(log_density));
        self
    }

    /// Chooses the seed. The audit's draws are those of a [`Sampler`](crate::Sampler) with it.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Multiplies the work, which at 1 takes at most a few seconds for all but the largest models.
    ///
    /// Four times the effort finds an error in the law of half the size. It is held between 10⁻³
    /// and 10⁶, and NaN counts as the least.
    pub fn effort(mut self, effort: f64) -> Self {
        self.effort = if effort > 1e-3 { effort.min(1e6) } else { 1e-3 };
        self
    }

    /// Gives up with [`Verdict::NoCoalescence`] when a draw's coupling time exceeds `steps`.
    ///
    /// The default is about a second's work, and more at an effort above 1.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.max_steps = Some(steps);
        self
    }

    /// Runs every check.
    pub fn run(&self) -> Report {
        let mut report = Report::new(self.seed);
        let subject = Subject::new(self, self.seed);
        for probe in Probe::ALL {
            let (cases, breaches) = subject.run_trials(&probe);
            report.count(probe.check, cases, probe.reason_for_no_case());
            for breach in breaches {
                report.fail(breach.failure);
            }
            if report
                .failure(Check::Step)
                .or(report.failure(Check::Noise))
                .is_some()
            {
                return report.skip_the_rest("it needs steps and noise that can be repeated");
            }
        }
        sandwich::check_stationarity(&subject, &mut report);
        if let Some(error) = &subject.interruption {
            report.interrupt(error.clone());
        }
        fixed_past::check_look_back(&subject, &mut report);
        target::check(&subject, &mut report);
        report
    }

    /// Rebuilds the step that broke a promise, in full and in the chain's own types.
    ///
    /// The audit must have the options of the one that failed, apart from the seed. There is no
    /// case for a failure of a whole draw or of a law, or for one that does not happen again.
    pub fn replay(&self, failure: &Failure) -> Option<Case<C>> {
        let (draw, age) = (failure.draw()?, failure.steps_back()? - 1);
        let subject = Subject::new(self, failure.seed());
        let breach = Probe::ALL
            .iter()
            .flat_map(|probe| subject.run_trials(probe).1)
            .find(|breach| breach.failure.is_at(failure))?;
        Some(Case {
            state: breach.state,
            bounds: breach.bounds,
            noise: History::new(&subject, draw, age + 1).into_oldest_noise()?,
        })
    }
}

impl<C: Auditable> fmt::Debug for Audit<'_, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Audit")
            .field("seed", &self.seed)
            .field("effort", &self.effort)
            .field("max_steps", &self.max_steps)
            .finish_non_exhaustive()
    }
}
