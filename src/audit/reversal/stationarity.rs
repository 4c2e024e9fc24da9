//! The test that stepping the dominating process back keeps its law.

use crate::audit::erased::{Set, State};
use crate::audit::statistics::{Allowance, SymmetricSum};
use crate::audit::subject::{Purpose, Subject, fork};
use crate::audit::{Check, Failure, clock};

const WORK: f64 = 1e7;
const MOST_PAIRS: f64 = 40_000.0;

/// Compares the process at time 0 with an independent copy some steps back. Under one law, each
/// is as likely as the other to be the larger.
pub(crate) fn check(subject: &Subject<'_>) -> Option<Failure> {
    let (chain, mut signs) = (subject.chain, SymmetricSum::default());
    if !chain.has_dominator() {
        return None;
    }
    let planned = subject.afford(WORK, 10.0 * subject.state_work(), MOST_PAIRS);
    let mut done = 0;
    while done < planned && !clock::is_up() {
        let mut rng = subject.own_stream(Purpose::Stationarity, done);
        let [present, mut past] = [(); 2].map(|()| chain.stationary(&mut fork(&mut rng)));
        for _ in (0..2 << (done % 4)).take_while(|_| !clock::is_up()) {
            past.step_back(&mut fork(&mut rng));
        }
        let [present, past] = [present, past].map(|at| extent(&at.bounds_under()));
        if !clock::is_up() {
            signs.add(f64::from(present > past) - f64::from(present < past));
            done += 1;
        }
    }
    let score = signs.score();
    (score.abs() > Allowance::OTHER.after(done, planned).limit(1)).then(|| {
        let direction = if score > 0.0 { "larger" } else { "smaller" };
        let message = format!(
            "the dominating process is {direction} at time 0 than further back, by {:.1} standard \
             errors: stationary does not draw from the law that step_back keeps",
            score.abs()
        );
        Failure::new(Check::Domination, subject.seed, message)
    })
}

/// One number that grows with a set.
fn extent(bounds: &Set<'_>) -> f64 {
    let of_state = |state: &State<'_>| -> f64 {
        let values = state.values().into_iter();
        values.filter(|x| x.is_finite()).map(f64::abs).sum()
    };
    let of_ends = bounds
        .ends()
        .map_or(0.0, |ends| of_state(&ends.lower) + of_state(&ends.upper));
    bounds.size() as f64 + of_ends
}
