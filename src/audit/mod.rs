//! Tests of a model's claims. A wrong perfect sampler gives plausible numbers and no error.
//!
//! Call [`Audit`] in a test of your own. Each [`Check`] passes, fails with a [`Failure`] that can be
//! replayed, or is skipped with a reason.
//!
//! States made of numbers, `bool`s, tuples, arrays, `Vec`s, nalgebra's vectors and `Reverse`, in
//! [`Bounds`](crate::Bounds), need nothing more. Any other state implements [`Inspect`], and any
//! other summary of states [`Explore`].

mod check;
mod claims;
mod clock;
mod erased;
mod excerpt;
mod explore;
mod failure;
mod fixed_past;
mod history;
mod inspect;
mod library_states;
mod look_back;
mod number;
mod outcome;
mod probe;
mod report;
mod reversal;
mod run;
mod sandwich;
mod spin_states;
mod starts;
mod statistics;
mod subject;
mod target;
mod trial;

use std::fmt;
use std::time::Duration;

pub use check::Check;
pub use explore::Explore;
pub use failure::{Case, Failure};
pub use inspect::Inspect;
pub use report::{Report, Status, Verdict};

use crate::engine::Key;
use crate::{Dominated, Sampler, Stream, TimeReversal};
use claims::{Claims, Options, Reversal};
use erased::Adapter;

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

/// Tests that a chain keeps the promises that make its draws exact.
///
/// The report depends on the chain and the options alone, unless the
/// [time limit](Self::time_limit) cuts it short. A correct chain fails with probability at most 10⁻⁶.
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
/// assert!(report.passed_and_tested_law(), "{report}");
///
/// let report = audit().log_density(|x| model.log_density(x) - x[0]).run();
/// assert!(report.failure(Check::Target).is_some());
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[must_use = "an audit does nothing until it is run"]
pub struct Audit<'a, C: Auditable> {
    chain: &'a C,
    claims: Claims<'a, C>,
    options: Options,
}

impl<'a, C: Auditable> Audit<'a, C> {
    /// An audit with seed 0 and effort 1.
    ///
    /// It skips [`Check::Target`] until it is told something of the law, by
    /// [`log_density`](Self::log_density), [`probability`](Self::probability) or
    /// [`forward_noise`](Self::forward_noise).
    pub fn new(chain: &'a C) -> Self {
        Self {
            chain,
            claims: Claims::none(),
            options: Options::DEFAULT,
        }
    }

    /// States the target, up to a constant.
    ///
    /// Write it from the formula, and not from the sampler's code. Unless you give the
    /// [`support`](Self::support), it is asked about states off that too, where it must give −∞ or
    /// NaN. For whole numbers, and at an atom, it is the log of the mass.
    pub fn log_density(mut self, log_density: impl Fn(&C::State) -> f64 + 'a) -> Self {
        self.claims.log_density = Some(Box::new(log_density));
        self
    }

    /// Says which values are states, and so where paths may start. A draw outside fails the audit.
    ///
    /// With this or a density, paths start from all over their bounds. With neither, they start
    /// from draws and from states that steps have reached, since a box may hold other arrays.
    ///
    /// ```
    /// let model = perfectsim::models::Storage::new(2.0, 2.0, 1.0, 10.0)?;
    /// let audit = || perfectsim::audit::Audit::new(&model).effort(0.01);
    /// assert!(audit().support(|x| (0.0..=10.0).contains(x)).run().passed());
    /// assert!(!audit().support(|&x| x < 1.0).run().passed());
    /// # Ok::<(), perfectsim::Error>(())
    /// ```
    pub fn support(mut self, is_state: impl Fn(&C::State) -> bool + 'a) -> Self {
        self.claims.support = Some(Box::new(is_state));
        self
    }

    /// States the probability of an event, to four digits or more. Each call adds an event.
    ///
    /// A `probability` that is not between 0 and 1 fails the audit.
    ///
    /// ```
    /// let model = perfectsim::models::UnboundedStorage::new(1.0, 1.0, 1.0)?;
    /// let audit = perfectsim::audit::Audit::new(&model).effort(0.05);
    /// let report = audit.probability("above 1", |&x| x > 1.0, (-1.0_f64).exp()).run();
    /// assert!(report.passed_and_tested_law(), "{report}");
    /// # Ok::<(), perfectsim::Error>(())
    /// ```
    pub fn probability(
        mut self,
        name: impl Into<String>,
        event: impl Fn(&C::State) -> bool + 'a,
        probability: f64,
    ) -> Self {
        self.claims.events.push(Box::new(event));
        self.options.probabilities.push((name.into(), probability));
        self
    }

    /// Draws a step's noise from its plain forward law, with no thought of the dominating process.
    ///
    /// That tests a [`Dominated`] chain without a density. [`Check::Reversal`] compares it with the
    /// noise from `step_back`, and [`Check::Target`] tests that forward steps keep the draws' law.
    /// The steps of an [`Independent`](crate::Independent) chain keep its draws' law whatever that is,
    /// so for such a chain this tests only the noise.
    ///
    /// ```
    /// use perfectsim::audit::{Audit, Auditable, Report};
    /// use perfectsim::rand::RngExt;
    ///
    /// /// A queue whose noise says whether the next event is an arrival.
    /// fn audit(queue: &impl Auditable<Noise = bool>, load: f64) -> Report {
    ///     Audit::new(queue).forward_noise(|rng| rng.random_bool(load / (1.0 + load))).run()
    /// }
    /// ```
    pub fn forward_noise(mut self, noise: impl Fn(&mut Stream) -> C::Noise + 'a) -> Self {
        self.claims.forward_noise = Some(Box::new(noise));
        self
    }

    /// Tests the chain's [`TimeReversal`] and the draws of [Fill's algorithm](Sampler::fill) too,
    /// as [`Check::Reversal`].
    ///
    /// ```
    /// use perfectsim::audit::{Audit, Check, Status};
    ///
    /// let model = perfectsim::models::BetaBinomial::new(2, 2.0, 4.0)?;
    /// let report = Audit::new(&model).time_reversal().effort(0.01).run();
    /// assert!(matches!(report.status(Check::Reversal), Status::Passed { .. }));
    /// # Ok::<(), perfectsim::Error>(())
    /// ```
    pub fn time_reversal(mut self) -> Self
    where
        C: TimeReversal,
    {
        self.claims.reversal = Some(Reversal {
            reverse_step: C::reverse_step,
            fill: |chain, seed| Sampler::new(chain, seed).fill(),
        });
        self
    }

    /// Chooses the seed. The audit's draws are those of a [`Sampler`] with it.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// Multiplies the work, which at 1 takes at most a few seconds.
    ///
    /// Four times the effort finds an error in the law of half the size. It is held between 10⁻³
    /// and 10⁶, and NaN counts as the least. The test of the law takes up to 4 times its share, or
    /// 16 times at a small effort, if that lets it [vouch for the law](Report::passed_and_tested_law).
    pub fn effort(mut self, effort: f64) -> Self {
        self.options.effort = if effort > 1e-3 { effort.min(1e6) } else { 1e-3 };
        self
    }

    /// Gives up with [`Verdict::NoCoalescence`] when a draw's coupling time exceeds `steps`.
    ///
    /// The default is about a second's work, and more at an effort above 1. Setting it lifts the
    /// default [time limit](Self::time_limit).
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.options.max_steps = Some(steps);
        self
    }

    /// Cuts the checks short so that the audit ends about then, which the report
    /// [says](Report::was_cut_short). That never raises the chance of a false alarm.
    ///
    /// The default is five seconds, times the effort if that is above 1. With [`Duration::MAX`] the
    /// report is the same however slow the machine is.
    ///
    /// ```
    /// let model = perfectsim::models::Storage::new(2.0, 2.0, 1.0, 10.0)?;
    /// let audit = perfectsim::audit::Audit::new(&model).effort(1e6);
    /// let report = audit.time_limit(std::time::Duration::from_millis(200)).run();
    /// assert!(report.was_cut_short());
    /// # Ok::<(), perfectsim::Error>(())
    /// ```
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.options.time_limit = Some(limit);
        self
    }

    /// Runs every check.
    pub fn run(&self) -> Report {
        let chain = Adapter::new(self.chain, &self.claims);
        run::audit(&chain, self.claims.given(), &self.options)
    }

    /// Rebuilds the step that broke a promise, in full and in the chain's own types.
    ///
    /// The audit must have the options of the one that failed, apart from the seed. There is no
    /// case for a failure of a whole draw or of a law, or for one that does not happen again.
    pub fn replay(&self, failure: &Failure) -> Option<Case<C>> {
        let chain = Adapter::new(self.chain, &self.claims);
        let breach = run::replay(&chain, self.claims.given(), &self.options, failure)?;
        let key = Key::new(failure.seed(), failure.draw()?);
        let mut dominator = self.chain.stationary(&mut key.present());
        let step_back = |age| self.chain.step_back(&mut dominator, &mut key.step(age));
        Some(Case {
            state: breach.state.as_ref().map(|state| chain.state(state)),
            bounds: breach.bounds.as_ref().map(|bounds| chain.bounds(bounds)),
            noise: (0..failure.steps_back()?).map(step_back).last()?,
        })
    }
}

impl<C: Auditable> fmt::Debug for Audit<'_, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Audit")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
