//! What an audit found.

use std::collections::BTreeMap;
use std::fmt;

use super::Failure;
use super::evidence::FALSE_ALARM_RATE;
use crate::Error;

/// One promise that an audit tests. `Display` gives its short name.
///
/// ```
/// assert_eq!(perfectsim::audit::Check::LookBack.to_string(), "look-back");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Check {
    /// A step is a function of the state and the noise, whatever was stepped in between.
    Step,
    /// Noise, and a dominating process, come from the given stream alone.
    Noise,
    /// Paths stay inside their bounds, narrow bounds stay inside wide ones, and no step is a
    /// [`Fault`](crate::Fault). This is where a false claim of monotonicity shows.
    Sandwich,
    /// Bounds on a single state step exactly as that state does.
    SingleState,
    /// The bounds that a look-back starts from hold the paths that started earlier.
    Start,
    /// Paths stay under the dominating process, and stepping it back keeps its law.
    Domination,
    /// Starting further back never changes a coalesced draw.
    LookBack,
    /// The draws fit the log density.
    Target,
}

impl Check {
    const ALL: [Self; 8] = [
        Self::Step,
        Self::Noise,
        Self::Sandwich,
        Self::SingleState,
        Self::Start,
        Self::Domination,
        Self::LookBack,
        Self::Target,
    ];

    fn name_and_promise(self) -> (&'static str, &'static str) {
        match self {
            Self::Step => ("step", "a step depends on its state and noise alone"),
            Self::Noise => ("noise", "noise depends on its stream alone"),
            Self::Sandwich => ("sandwich", "paths stay inside their bounds"),
            Self::SingleState => ("single state", "bounds on one state step as it does"),
            Self::Start => ("start", "each start holds the paths from earlier ones"),
            Self::Domination => ("domination", "paths stay under a stationary process"),
            Self::LookBack => ("look-back", "starting further back gives the same draw"),
            Self::Target => ("target", "the draws fit the density"),
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name_and_promise().0)
    }
}

/// How one check came out.
///
/// ```
/// use perfectsim::audit::{Audit, Check, Status};
///
/// let model = perfectsim::models::Storage::new(2.0, 2.0, 1.0, 10.0)?;
/// let report = Audit::new(&model).effort(0.01).run();
/// assert!(matches!(report.status(Check::Target), Status::Skipped { .. }));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Status {
    /// The promise held in every case tried.
    #[non_exhaustive]
    Passed {
        /// How many steps or draws put it to the test. It is never 0.
        cases: u64,
    },
    /// The promise broke.
    Failed(Failure),
    /// The promise was not put to the test.
    #[non_exhaustive]
    Skipped {
        /// Why not.
        reason: String,
    },
}

/// How a whole audit came out.
///
/// ```
/// use perfectsim::audit::{Audit, Verdict};
///
/// let model = perfectsim::models::Storage::new(2.0, 2.0, 1.0, 10.0)?;
/// let report = Audit::new(&model).max_steps(1).effort(0.01).run();
/// assert_eq!(report.verdict(), Verdict::NoCoalescence);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// No check failed, and every draw coalesced. Some checks may have been skipped.
    Passed,
    /// A check failed.
    Failed,
    /// No check failed, but a draw ran out of steps or memory, so the law was not tested.
    NoCoalescence,
}

/// The status of every check. `Display` gives a line for each, and then the verdict.
///
/// ```
/// let model = perfectsim::models::Storage::new(2.0, 2.0, 1.0, 10.0)?;
/// let report = perfectsim::audit::Audit::new(&model).effort(0.01).run();
/// assert!(report.passed(), "{report}");
/// assert!(report.to_string().contains("evidence, not proof"));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[must_use = "a failed audit does not panic: ask whether it passed"]
pub struct Report {
    seed: u64,
    statuses: BTreeMap<Check, Status>,
    exhausted: Option<Error>,
}

impl Report {
    /// Whether the verdict is [`Verdict::Passed`].
    pub fn passed(&self) -> bool {
        self.verdict() == Verdict::Passed
    }

    /// How the audit came out as a whole.
    pub fn verdict(&self) -> Verdict {
        if self.failures().next().is_some() {
            Verdict::Failed
        } else if self.exhausted.is_some() {
            Verdict::NoCoalescence
        } else {
            Verdict::Passed
        }
    }

    /// How one check came out.
    pub fn status(&self, check: Check) -> &Status {
        &self.statuses[&check]
    }

    /// Every check, with its status.
    pub fn checks(&self) -> impl Iterator<Item = (Check, &Status)> {
        self.statuses.iter().map(|(&check, status)| (check, status))
    }

    /// The failure of one check, if it failed.
    pub fn failure(&self, check: Check) -> Option<&Failure> {
        self.failures().find(|failure| failure.check() == check)
    }

    /// Every failure. Mend the first one first, since it may cause the others.
    pub fn failures(&self) -> impl Iterator<Item = &Failure> {
        self.statuses.values().filter_map(|status| match status {
            Status::Failed(failure) => Some(failure),
            _ => None,
        })
    }

    /// The error of the draw that ran out of steps or memory, if one did.
    pub fn exhausted(&self) -> Option<&Error> {
        self.exhausted.as_ref()
    }

    pub(super) fn new(seed: u64) -> Self {
        Self {
            seed,
            statuses: BTreeMap::new(),
            exhausted: None,
        }
    }

    /// Passes a check that tried a case and skips one that did not, unless it has failed.
    pub(super) fn count(&mut self, check: Check, cases: u64, reason_for_none: &str) {
        if cases == 0 {
            self.skip(check, reason_for_none);
        } else {
            self.statuses
                .entry(check)
                .or_insert(Status::Passed { cases });
        }
    }

    pub(super) fn skip(&mut self, check: Check, reason: impl Into<String>) {
        let reason = reason.into();
        self.statuses
            .entry(check)
            .or_insert(Status::Skipped { reason });
    }

    pub(super) fn skip_the_rest(mut self, reason: &str) -> Self {
        for check in Check::ALL {
            self.skip(check, reason);
        }
        self
    }

    /// Keeps the first failure of each check.
    pub(super) fn fail(&mut self, failure: Failure) {
        if self.failure(failure.check()).is_none() {
            self.statuses
                .insert(failure.check(), Status::Failed(failure));
        }
    }

    /// Records a draw that could not be made. The draws before it are the quick ones, and so are
    /// no sample of the target.
    pub(super) fn interrupt(&mut self, error: Error) {
        if let Error::Fault { draw, fault } = &error {
            self.fail(Failure::from_fault(self.seed, *draw, fault));
            self.skip(Check::Target, format!("draw {draw} could not be made"));
        } else {
            self.skip(Check::Target, error.to_string());
            self.exhausted = Some(error);
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (check, status) in self.checks() {
            write!(formatter, "{check:<14}")?;
            match status {
                Status::Passed { cases } => {
                    let promise = check.name_and_promise().1;
                    let plural = if *cases == 1 { "" } else { "s" };
                    writeln!(formatter, "passed   {promise} ({cases} case{plural})")
                }
                Status::Failed(failure) => writeln!(formatter, "FAILED   {failure}"),
                Status::Skipped { reason } => writeln!(formatter, "skipped  {reason}"),
            }?;
        }
        let seed = self.seed;
        match (self.verdict(), &self.exhausted) {
            (Verdict::NoCoalescence, Some(error)) => write!(
                formatter,
                "The audit with seed {seed} neither passed nor failed: {error}."
            ),
            (Verdict::Passed, _) => {
                let untested = match self.status(Check::Target) {
                    Status::Passed { .. } => "",
                    _ => ", but did not test the law of the draws",
                };
                write!(
                    formatter,
                    "The audit with seed {seed} passed{untested}. That is evidence, not proof."
                )
            }
            _ => write!(
                formatter,
                "The audit with seed {seed} failed. A correct model fails with probability at \
                 most {FALSE_ALARM_RATE:e}."
            ),
        }
    }
}
