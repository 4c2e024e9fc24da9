//! The test that Fill's algorithm and coupling from the past draw from one law.
//!
//! Fill's paths end in one fixed state, which reverse steps from draws may never meet.

use super::{enough, pass};
use crate::Error;
use crate::audit::erased::Algorithm;
use crate::audit::outcome::{Outcome, in_time};
use crate::audit::statistics::{Allowance, DRIFT_WORK, Drifts, Profile};
use crate::audit::subject::{MOST_PILOT_DRAWS, Subject};
use crate::audit::{Check, Failure};

const WORK: f64 = 1e8;
const MOST_PAIRS: f64 = 400_000.0;

pub(crate) fn check(subject: &Subject<'_>) -> Outcome {
    let (Some(example), None) = (subject.pilot.first(), &subject.interruption) else {
        return Ok(0);
    };
    let work = 3.0 * subject.draw_work(subject.mean_look_back(), example)
        + DRIFT_WORK * example.coordinates() as f64;
    let planned = enough(subject.afford(WORK, work, MOST_PAIRS))?;
    let profiles = Profile::of_each_coordinate(subject);
    let mut drifts = Drifts::new(&profiles, example);
    let [usual, fill] = [Algorithm::FromThePast, Algorithm::Fill]
        .map(|algorithm| (subject.chain).sampler(algorithm, subject.seed, subject.max_steps));
    // Fill reads a draw's stream of time 0, which coupling from the past leaves alone.
    let (mut next_usual, mut next_fill) = (usual.draws(MOST_PILOT_DRAWS), fill.draws(0));

    // The pilot says little of what Fill's draws cost, so they have a budget of their own.
    let (mut done, mut work_left) = (0, WORK * subject.effort);
    while done < planned && work_left > 0.0 {
        let (suspect, steps) = match next_fill() {
            Ok(found) => found,
            Err(Error::Fault { draw, fault, .. }) => {
                let message = format!("a draw of Fill's algorithm failed: {fault}");
                let mut failure = Failure::new(Check::Reversal, subject.seed, message);
                failure.draw = Some(draw);
                return Err(failure.into());
            }
            Err(_) => break,
        };
        let Some(state) = in_time(next_usual())? else {
            break;
        };
        drifts.add_pair([&suspect, &state], 0);
        work_left -= subject.draw_work(steps as f64, &suspect);
        done += 1;
    }
    let Some(misfit) = drifts.misfit(Allowance::OTHER.after(done, planned)) else {
        return pass(done, drifts.has_terms());
    };
    let opening = format!("in {done} draws of Fill's algorithm, ");
    let words = [&opening, "beside coupling from the past"];
    Err(misfit.failure(subject, Check::Reversal, words).into())
}
