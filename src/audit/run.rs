//! The order of the checks, and the time that each may take.

use super::claims::{Given, Options};
use super::clock::Clock;
use super::erased::Chain;
use super::outcome::{Halt, Outcome};
use super::probe::{self, Probe};
use super::subject::{MOST_PILOT_DRAWS, Subject};
use super::trial::Breach;
use super::{Check, Failure, Report, look_back, reversal, target};
use crate::Error;

// The share of the time limit by which each part must end. A quick part leaves its time to the next.
const EXCURSIONS_END: f64 = 0.22;
/// Each probe then has this much more for each unit of its weight.
const PROBE_TIME: f64 = 0.03;
const STATIONARITY_END: f64 = 0.46;
const LOOK_BACK_END: f64 = 0.5;
/// The tests of laws have this much more each, and the last has all that is left.
const LAW_TIME: f64 = 0.15;

const DOUBT: &str = "The start may be the cause: if it is no state of the chain, say which are \
                     with `support`";

type Test = fn(&Subject<'_>) -> Outcome;

pub(super) fn audit(chain: &dyn Chain, given: Given, options: &Options) -> Report {
    Clock::running(options.seconds(), |clock| {
        let mut subject = Subject::new(chain, given, options, options.seed);
        subject.draw_pilot(MOST_PILOT_DRAWS as usize, clock);
        let ((), is_cut) = clock.until(EXCURSIONS_END, || subject.reach_out());
        let has_reversal = given.forward_noise || given.time_reversal;
        let mut report = Report::new(options.seed, has_reversal, target::promise(&subject));
        if is_cut || subject.is_pilot_cut {
            report.cut_short(None);
        }
        let mut run = Run {
            subject: &subject,
            clock,
            report,
        };
        run.every_check();
        let mut report = run.report;
        report.name_coordinates(&|coordinate| chain.coordinate_name(coordinate));
        if clock.is_cancelled() {
            report.cancel(subject.pilot.len() as u64);
        }
        report
    })
}

/// Comes upon a failure again, by the way that found it.
pub(super) fn replay<'a>(
    chain: &'a dyn Chain,
    given: Given,
    options: &'a Options,
    failure: &Failure,
) -> Option<Breach<'a>> {
    let origin = failure.origin?;
    let mut subject = Subject::new(chain, given, options, failure.seed());
    subject.draw_pilot(origin.pilot, &Clock::unlimited());
    subject.reach_out();
    subject.reached.truncate(origin.reached);
    let probe = Probe::ALL
        .iter()
        .find(|one| Some(one.check) == origin.probe);
    let breaches = match probe {
        Some(probe) => probe.run_trials(&subject).1,
        None => Vec::from_iter(probe::retrace(&subject, failure.draw()?)),
    };
    breaches.into_iter().find(|one| one.failure.is_at(failure))
}

struct Run<'s, 'a> {
    subject: &'s Subject<'a>,
    clock: &'s Clock,
    report: Report,
}

impl Run<'_, '_> {
    fn every_check(&mut self) {
        let (subject, mut end) = (self.subject, EXCURSIONS_END);
        for probe in &Probe::ALL {
            end += PROBE_TIME * probe.weight;
            self.probe(probe, end);
            if self.has_failed(Check::Step) || self.has_failed(Check::Noise) {
                let reason = "it needs steps and noise that can be repeated";
                return self.report.skip_the_rest(reason);
            }
        }
        self.stationarity();
        if let Some(error) = &subject.interruption {
            self.interrupt(error.clone());
        }
        self.test(Check::LookBack, look_back::check, LOOK_BACK_END);

        let mut tests: Vec<(Check, Test)> = Vec::new();
        if subject.given.forward_noise {
            tests.push((Check::Reversal, reversal::check_steps_back));
        }
        // Inexact draws would make a right reversal look wrong.
        if subject.given.time_reversal && self.report.failures().next().is_none() {
            tests.push((Check::Reversal, reversal::check_reverse_step));
            tests.push((Check::Reversal, reversal::check_fill));
        }
        let last = tests.len() + usize::from(target::is_stated(subject));
        for (count, (check, test)) in (1..).zip(tests) {
            let end = LOOK_BACK_END + LAW_TIME * count as f64;
            if !self.has_failed(check) {
                self.test(check, test, if count < last { end } else { 1.0 });
            }
        }
        let mut power = None;
        let test = |subject: &Subject<'_>| {
            let cases;
            (cases, power) = target::check(subject)?;
            Ok(cases)
        };
        self.test(Check::Target, test, 1.0);
        self.report.power = power;
        self.report.skip_the_rest("it needs exact draws");
    }

    fn has_failed(&self, check: Check) -> bool {
        self.report.failure(check).is_some()
    }

    fn probe(&mut self, probe: &Probe, end: f64) {
        let subject = self.subject;
        let ((cases, breaches), is_cut) = self.clock.until(end, || probe.run_trials(subject));
        if is_cut {
            self.report.cut_short(Some(probe.check));
        }
        let reason = probe.reason_for_no_case(subject);
        self.report.count(probe.check, cases, reason);
        for Breach {
            mut failure, state, ..
        } in breaches
        {
            let is_repetition = matches!(failure.check(), Check::Step | Check::Noise);
            if state.is_some() && !is_repetition && subject.starts_are_in_doubt() {
                failure.add_sentence(DOUBT);
            }
            self.report.fail(failure);
        }
    }

    /// A process that runs back wrongly may be why paths escape it, so this failure is the one shown.
    fn stationarity(&mut self) {
        let part = || reversal::check_stationarity(self.subject);
        let (failure, is_cut) = self.clock.until(STATIONARITY_END, part);
        if is_cut {
            self.report.cut_short(Some(Check::Domination));
        }
        if let Some(failure) = failure {
            self.report.fail_instead(failure);
        }
    }

    fn test(&mut self, check: Check, test: impl FnOnce(&Subject<'_>) -> Outcome, end: f64) {
        let (outcome, is_cut) = self.clock.until(end, || test(self.subject));
        if is_cut {
            self.report.cut_short(Some(check));
        }
        match outcome {
            Ok(cases) => self.report.count(check, cases, "there were no draws"),
            Err(Halt::Skipped(reason)) => self.report.skip(check, reason),
            Err(Halt::Failed(failure)) => {
                self.report.fail(*failure);
                self.report.skip(check, "a step could not be taken");
            }
            Err(Halt::NoDraw(error)) => self.interrupt(error),
        }
    }

    /// Records a draw that could not be made. The draws before it are the quick ones, and so are
    /// no sample of the target.
    fn interrupt(&mut self, error: Error) {
        let Error::Fault { draw, fault, .. } = &error else {
            return self.report.exhaust(error);
        };
        if !self.has_failed(Check::Sandwich) {
            let part = || probe::explain(self.subject, *draw, fault);
            self.report.fail(self.clock.until(LOOK_BACK_END, part).0);
        }
        let reason = format!("draw {draw} could not be made");
        self.report.skip(Check::Target, reason);
    }
}
