//! The test that a dominating process's steps back give noise its forward law.
//!
//! Averaged over the stationary process, that noise is plain forward noise, independent from step
//! to step. So from one start, a few steps of either kind lead to states of one law.

use super::{enough, pass};
use crate::audit::erased::State;
use crate::audit::outcome::Outcome;
use crate::audit::statistics::{Allowance, DRIFT_WORK, Drifts, Profile};
use crate::audit::subject::{Purpose, Subject, fork};
use crate::audit::{Check, Failure, clock};
use crate::{Fault, Stream};

const WORK: f64 = 6e7;
const MOST_PAIRS: f64 = 400_000.0;
/// One step shows the law of its noise best. Several show how the steps depend on each other.
const LENGTHS: [usize; 8] = [1, 2, 1, 4, 1, 2, 1, 8];
/// Wrong noise may move only low states or only high ones, so starts are grouped by height.
const HEIGHTS: usize = 8;

pub(crate) fn check(subject: &Subject<'_>) -> Outcome {
    let Some(example) = subject.pilot.first() else {
        return Ok(0);
    };
    let work = 6.0 * subject.state_work() + DRIFT_WORK * example.coordinates() as f64;
    let planned = enough(subject.afford(WORK, work, MOST_PAIRS))?;
    let profiles = Profile::of_each_coordinate(subject);
    let mut drifts = Drifts::new(&profiles, example).in_groups(2 * HEIGHTS);
    let starts = subject.pilot.iter().take_while(|_| !clock::is_up());
    let starts: Vec<_> = starts.map(|one| (one, height(&profiles, one))).collect();

    let mut done = 0;
    while done < planned && !clock::is_up() {
        let (round, turn) = (done as usize / LENGTHS.len(), done as usize % LENGTHS.len());
        let ((start, height), length) = (starts[round % starts.len()], LENGTHS[turn]);
        let mut rng = subject.own_stream(Purpose::StepsBack, done);
        match both_ways(subject, start, length, &mut rng) {
            _ if clock::is_up() => break,
            Ok([back, forward]) => {
                drifts.add_pair(
                    [&back, &forward],
                    height + HEIGHTS * usize::from(length > 1),
                );
            }
            Err(fault) => {
                let message = format!("a step from a draw failed: {fault}");
                return Err(Failure::new(Check::Reversal, subject.seed, message).into());
            }
        }
        done += 1;
    }
    let Some(misfit) = drifts.misfit(Allowance::OTHER.after(done, planned)) else {
        return pass(done, drifts.has_terms());
    };
    let opening = format!(
        "the noise from step_back does not have the forward law: draw it given the move that the \
         dominating process made. After it, in {done} short paths, "
    );
    let words = [&opening, "beside forward noise"];
    Err(misfit.failure(subject, Check::Reversal, words).into())
}

/// Where noise from steps back takes `start`, and where forward noise does.
fn both_ways<'a>(
    subject: &Subject<'a>,
    start: &State<'a>,
    length: usize,
    rng: &mut Stream,
) -> Result<[State<'a>; 2], Fault> {
    let mut process = subject.chain.stationary(&mut fork(rng));
    let ages = (0..length).take_while(|_| !clock::is_up());
    let past: Vec<_> = ages.map(|_| process.step_back(&mut fork(rng))).collect();
    let [mut back, mut forward] = [start.clone(), start.clone()];
    for noise in past.iter().rev() {
        noise.step(&mut back)?;
        let plain = subject.chain.forward_noise(&mut fork(rng));
        plain.step(&mut forward)?;
    }
    Ok([back, forward])
}

fn height(profiles: &[Profile], state: &State<'_>) -> usize {
    let values = profiles.iter().zip(state.values());
    let total: f64 = values.map(|(profile, x)| profile.rank(x)).sum();
    // Scaled so that many coordinates spread over the groups about as one does.
    let rank = total / (profiles.len() as f64).sqrt();
    (((rank + 1.0) / 2.0 * HEIGHTS as f64) as usize).min(HEIGHTS - 1)
}
