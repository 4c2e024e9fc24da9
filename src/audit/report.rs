//! What an audit found.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::statistics::FALSE_ALARM_RATE;
use super::target::Power;
use super::{Check, Failure};
use crate::Error;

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
    /// No check failed, but a draw ran out of steps, memory or time, so the law was not tested.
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
    has_reversal: bool,
    /// What the draws were compared with, in words.
    target: String,
    /// What that comparison could have seen, if it passed.
    pub(super) power: Option<Power>,
    /// The checks that the clock stopped. `None` stands for the work that prepares them.
    cut: BTreeSet<Option<Check>>,
    is_cancelled: bool,
}

impl Report {
    /// Whether the verdict is [`Verdict::Passed`].
    pub fn passed(&self) -> bool {
        self.verdict() == Verdict::Passed
    }

    /// Whether the audit passed, and tested the draws against all that was stated of their law.
    ///
    /// Assert this in your tests. [`passed`](Self::passed) holds too when nothing was stated, when
    /// the test of the law or of a reversal that was asked for had to be skipped, or when the test
    /// could have missed a shift of 0.35 standard deviations in one coordinate. A large model needs
    /// much effort for that, so audit a smaller instance.
    ///
    /// ```
    /// let model = perfectsim::models::Storage::new(2.0, 2.0, 1.0, 10.0)?;
    /// let audit = perfectsim::audit::Audit::new(&model).effort(0.01);
    /// assert!(!audit.run().passed_and_tested_law());
    /// assert!(audit.log_density(|&x| model.log_density(x)).run().passed_and_tested_law());
    /// # Ok::<(), perfectsim::Error>(())
    /// ```
    pub fn passed_and_tested_law(&self) -> bool {
        let has_passed = |check| matches!(self.status(check), Status::Passed { .. });
        let reversal_holds = !self.has_reversal || has_passed(Check::Reversal);
        self.passed() && self.had_power() && reversal_holds
    }

    fn had_power(&self) -> bool {
        self.power.as_ref().is_some_and(|power| power.is_enough)
    }

    /// Whether the [time limit](super::Audit::time_limit) stopped any check early. The audit then
    /// saw less, and the same seed may give another report.
    ///
    /// ```
    /// let model = perfectsim::models::Storage::new(2.0, 2.0, 1.0, 10.0)?;
    /// let audit = perfectsim::audit::Audit::new(&model).effort(0.01);
    /// assert!(!audit.time_limit(std::time::Duration::MAX).run().was_cut_short());
    /// # Ok::<(), perfectsim::Error>(())
    /// ```
    pub fn was_cut_short(&self) -> bool {
        !self.cut.is_empty()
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

    /// Every check with its status, causes before their effects.
    pub fn checks(&self) -> impl Iterator<Item = (Check, &Status)> {
        let is_listed = |&check: &Check| check != Check::Reversal || self.has_reversal;
        let listed = Check::ALL.into_iter().filter(is_listed);
        listed.filter_map(|check| Some((check, self.statuses.get(&check)?)))
    }

    /// The failure of one check, if it failed.
    pub fn failure(&self, check: Check) -> Option<&Failure> {
        self.failures().find(|failure| failure.check() == check)
    }

    /// Every failure. Mend the first one first, since it may cause the others.
    pub fn failures(&self) -> impl Iterator<Item = &Failure> {
        self.checks().filter_map(|(_, status)| match status {
            Status::Failed(failure) => Some(failure),
            _ => None,
        })
    }

    /// The error of the draw that ran out of steps or memory, if one did. For one that ran out
    /// of time it is [`Error::Cancelled`].
    pub fn exhausted(&self) -> Option<&Error> {
        self.exhausted.as_ref()
    }

    pub(super) fn new(seed: u64, has_reversal: bool, target: String) -> Self {
        let mut report = Self {
            seed,
            statuses: BTreeMap::new(),
            exhausted: None,
            has_reversal,
            target,
            power: None,
            cut: BTreeSet::new(),
            is_cancelled: false,
        };
        if !has_reversal {
            let reason = "neither forward noise nor a time reversal was given";
            report.skip(Check::Reversal, reason);
        }
        report
    }

    /// Passes a check that tried a case and skips one that did not, unless it has a status.
    pub(super) fn count(&mut self, check: Check, new: u64, reason_for_none: &str) {
        if new == 0 {
            let is_cut = self.cut.contains(&Some(check));
            return self.skip(check, if is_cut { OUT_OF_TIME } else { reason_for_none });
        }
        let status = self.statuses.entry(check);
        if let Status::Passed { cases } = status.or_insert(Status::Passed { cases: 0 }) {
            *cases += new;
        }
    }

    pub(super) fn skip(&mut self, check: Check, reason: impl Into<String>) {
        let reason = reason.into();
        self.statuses
            .entry(check)
            .or_insert(Status::Skipped { reason });
    }

    pub(super) fn skip_the_rest(&mut self, reason: &str) {
        for check in Check::ALL {
            self.skip(check, reason);
        }
    }

    /// Keeps the first failure of each check.
    pub(super) fn fail(&mut self, failure: Failure) {
        if self.failure(failure.check()).is_none() {
            self.fail_instead(failure);
        }
    }

    pub(super) fn fail_instead(&mut self, failure: Failure) {
        self.statuses
            .insert(failure.check(), Status::Failed(failure));
    }

    pub(super) fn exhaust(&mut self, error: Error) {
        self.skip(Check::Target, why_no_draw(&error));
        self.exhausted.get_or_insert(error);
    }

    pub(super) fn cut_short(&mut self, check: Option<Check>) {
        self.cut.insert(check);
    }

    /// An audit that its caller stopped is no pass.
    pub(super) fn cancel(&mut self, draw: u64) {
        self.is_cancelled = true;
        self.exhausted = Some(Error::Cancelled { draw });
    }

    pub(super) fn name_coordinates(&mut self, name: &dyn Fn(usize) -> Option<String>) {
        for status in self.statuses.values_mut() {
            if let Status::Failed(failure) = status {
                failure.coordinate_name = failure.coordinate.and_then(name);
            }
        }
    }

    fn write_check(&self, formatter: &mut fmt::Formatter<'_>, check: Check) -> fmt::Result {
        write!(formatter, "{check:<14}")?;
        match self.status(check) {
            Status::Passed { cases } => {
                write!(formatter, "passed   {}", check.name_and_promise().1)?;
                if check == Check::Target {
                    write!(formatter, " {}", self.target)?;
                }
                let plural = if *cases == 1 { "" } else { "s" };
                let is_cut = self.cut.contains(&Some(check));
                let cut = if is_cut { ", cut short" } else { "" };
                writeln!(formatter, " ({cases} case{plural}{cut})")?;
                let power = self.power.iter().filter(|_| check == Check::Target);
                let mut sentences = power.flat_map(|power| &power.sentences);
                sentences.try_for_each(|sentence| writeln!(formatter, "    {sentence}"))
            }
            Status::Failed(failure) => writeln!(formatter, "FAILED   {failure}"),
            Status::Skipped { reason } => writeln!(formatter, "skipped  {reason}"),
        }
    }
}

const OUT_OF_TIME: &str = "the time ran out";

fn why_no_draw(error: &Error) -> String {
    match error {
        Error::Cancelled { draw, .. } => {
            format!("draw {draw} did not coalesce before {OUT_OF_TIME}")
        }
        _ => error.to_string(),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seed = self.seed;
        if self.is_cancelled {
            return write!(formatter, "The audit with seed {seed} was cancelled.");
        }
        for (check, _) in self.checks() {
            self.write_check(formatter, check)?;
        }
        if self.was_cut_short() {
            writeln!(
                formatter,
                "The clock cut this audit short, so it saw less than its effort asks for and may \
                 not repeat. A step budget of your own (max steps) turns the default clock off."
            )?;
        }
        match (self.verdict(), &self.exhausted) {
            (Verdict::NoCoalescence, Some(error)) => write!(
                formatter,
                "The audit with seed {seed} neither passed nor failed: {}.",
                why_no_draw(error)
            ),
            (Verdict::Passed, _) => {
                let untested = match self.status(Check::Target) {
                    Status::Passed { .. } if self.passed_and_tested_law() => "",
                    Status::Passed { .. } if self.had_power() => ", but did not test the reversal",
                    Status::Passed { .. } => ", but had too little power to vouch for the law",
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
