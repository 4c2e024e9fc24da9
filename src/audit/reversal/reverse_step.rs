//! The test of one step of a time reversal.
//!
//! From a draw, a reverse step gives an earlier state and noise. They should be like a fresh draw
//! and fresh noise, also in what the noise does to other paths *together*: Fill's algorithm accepts
//! when all paths meet, so it is biased even if each path by itself moves rightly.

use super::{enough, pass};
use crate::Fault;
use crate::audit::erased::{Algorithm, Noise, Set, State};
use crate::audit::outcome::{Outcome, in_time};
use crate::audit::statistics::{Allowance, DRIFT_WORK, Profile, SymmetricSum, coarse};
use crate::audit::subject::{MOST_PILOT_DRAWS, Purpose, Subject, fork};
use crate::audit::{Check, Failure, clock, excerpt};

const WORK: f64 = 4e7;
const MOST_PAIRS: f64 = 60_000.0;
/// A step may miss the state that it was reversed from by this much, relatively.
const ROUNDING: f64 = 1e-6;
/// Coordinates are watched in this many classes, so that each of a few is watched by itself.
const CLASSES: usize = 4;

/// The states that one step involves. Bounds that have no ends are left out.
const ROLES: [&str; 6] = [
    "the earlier state",
    "the later state",
    "another path",
    "a third path",
    "the lower bound",
    "the upper bound",
];
/// Each class has two features for each ordered pair of roles, and then five of closing paths.
const PAIRED: usize = 2 * ROLES.len() * ROLES.len();
const FEATURES: usize = PAIRED + 5;

pub(crate) fn check(subject: &Subject<'_>) -> Outcome {
    let (Some(example), None) = (subject.pilot.first(), &subject.interruption) else {
        return Ok(0);
    };
    let (chain, start) = (subject.chain, subject.present_bounds(0));
    let work = 2.0 * subject.draw_work(subject.mean_look_back(), example)
        + 10.0 * subject.state_work()
        + 10.0 * DRIFT_WORK * example.coordinates() as f64
        + 4.0 * start.size() as f64;
    let planned = enough(subject.afford(WORK, work, MOST_PAIRS))?;
    let mut contrast = Contrast::new(Profile::of_each_coordinate(subject), start);
    let sampler = chain.sampler(Algorithm::FromThePast, subject.seed, subject.max_steps);
    let mut next_draw = sampler.draws(MOST_PILOT_DRAWS);

    let mut done = 0;
    while done < planned {
        let Some(later) = in_time(next_draw())? else {
            break;
        };
        let Some(fresh) = in_time(next_draw())? else {
            break;
        };
        let mut rng = subject.own_stream(Purpose::ReverseStep, done);
        let others = [(); 2].map(|()| subject.typical(&mut rng).unwrap_or(example));
        let mut earlier = later.clone();
        let Some(noise) = chain.reverse_step(&mut earlier, &mut fork(&mut rng)) else {
            break;
        };
        let plain = chain.forward_noise(&mut fork(&mut rng));
        let reversed = contrast.observe(&earlier, &noise, others, 1.0);
        let forward = contrast.observe(&fresh, &plain, others, -1.0);
        match forward.and(reversed) {
            _ if clock::is_up() => break,
            Ok(again) if is_near(&again, &later, &earlier) => contrast.close(),
            Ok(again) => return Err(astray(subject, [&later, &earlier, &again]).into()),
            Err(fault) => {
                let message = format!("a reversed step could not be taken forward: {fault}");
                return Err(Failure::new(Check::Reversal, subject.seed, message).into());
            }
        }
        done += 1;
    }
    match contrast.misfit(Allowance::OTHER.after(done, planned)) {
        None => pass(done, contrast.sums.iter().any(|sum| sum.has_terms())),
        Some(misfit) => {
            let message = format!(
                "reverse_step does not give a state and noise the law of a forward step. In {done} \
                 steps of each kind, {misfit}"
            );
            Err(Failure::new(Check::Reversal, subject.seed, message).into())
        }
    }
}

fn is_near(again: &State<'_>, later: &State<'_>, earlier: &State<'_>) -> bool {
    if again == later {
        return true;
    }
    let [again, later, earlier] = [again, later, earlier].map(State::values);
    let sizes = later.iter().chain(&earlier).map(|x| x.abs());
    let tolerance = ROUNDING * sizes.fold(0.0, f64::max);
    let mut values = again.iter().zip(&later);
    !later.is_empty()
        && again.len() == later.len()
        && values.all(|(a, b)| (a - b).abs() <= tolerance)
}

fn astray(subject: &Subject<'_>, [later, earlier, again]: [&State<'_>; 3]) -> Failure {
    let message = "the noise from reverse_step does not lead back to the state that it left";
    let mut failure = Failure::new(Check::Reversal, subject.seed, message);
    failure.coordinate = later.first_difference(again);
    let shown = [
        ("left", later),
        ("went back to", earlier),
        ("came to", again),
    ];
    let text = |(label, state)| (label, excerpt::state(state, failure.coordinate));
    failure.states = shown.map(text).into();
    failure
}

/// The differences between reversed and forward steps.
struct Contrast<'a> {
    profiles: Vec<Profile>,
    start: Set<'a>,
    sums: Vec<SymmetricSum>,
    /// For the pair in hand: the difference in each feature, and each role's coordinates.
    changes: Vec<f64>,
    values: [Vec<f64>; ROLES.len()],
}

impl<'a> Contrast<'a> {
    fn new(profiles: Vec<Profile>, start: Set<'a>) -> Self {
        let count = FEATURES * profiles.len().clamp(1, CLASSES);
        Self {
            profiles,
            start,
            sums: vec![SymmetricSum::default(); count],
            changes: vec![0.0; count],
            values: Default::default(),
        }
    }

    /// Adds one step's features with this sign, and returns where it takes `earlier`.
    fn observe(
        &mut self,
        earlier: &State<'a>,
        noise: &Noise<'a>,
        others: [&State<'a>; 2],
        sign: f64,
    ) -> Result<State<'a>, Fault> {
        let mut paths = [earlier, others[0], others[1]].map(State::clone);
        paths.iter_mut().try_for_each(|path| noise.step(path))?;
        let mut bounds = self.start.clone();
        noise.step_bounds(&mut bounds)?;
        let ends = bounds.ends();
        let ends = ends.iter().flat_map(|ends| [&ends.lower, &ends.upper]);
        let mut roles = 0;
        for state in [earlier].into_iter().chain(&paths).chain(ends) {
            state.read(&mut self.values[roles]);
            self.values[roles].resize(self.profiles.len(), f64::NAN);
            roles += 1;
        }

        let have_met = f64::from(bounds.single().is_some());
        self.changes[PAIRED] += sign * bounds.size() as f64;
        self.changes[PAIRED + 1] += sign * have_met;
        for (index, profile) in self.profiles.iter().enumerate() {
            let changes = &mut self.changes[index % CLASSES * FEATURES..][..FEATURES];
            let mut seen = [(0.0, 0.0); ROLES.len()];
            for role in 0..roles {
                let value = coarse(self.values[role][index]);
                let rank = profile.rank(value);
                seen[role] = (value, rank);
                for (other, &(other_value, other_rank)) in seen[..role].iter().enumerate() {
                    let order = f64::from(value > other_value) - f64::from(value < other_value);
                    changes[place(role, other)] += sign * rank * other_rank;
                    changes[place(role, other) + 1] += sign * (rank - other_rank).abs();
                    changes[place(other, role)] += sign * order;
                    changes[place(other, role) + 1] += sign * order.abs();
                }
                changes[place(role, role)] += sign * rank;
                changes[place(role, role) + 1] += sign * rank * rank;
            }
            let [earlier, later, others @ ..] = seen.map(|(_, rank)| rank);
            let gaps = others.map(|rank| (rank - later).abs());
            changes[PAIRED + 2] += sign * have_met * earlier;
            changes[PAIRED + 3] += sign * gaps[0] * gaps[1];
            changes[PAIRED + 4] += sign * gaps[2] * gaps[3];
        }
        let [later, ..] = paths;
        Ok(later)
    }

    fn close(&mut self) {
        for (sum, change) in self.sums.iter_mut().zip(&mut self.changes) {
            sum.add_change(std::mem::take(change));
        }
    }

    /// The largest difference in words, if it is too large for chance.
    fn misfit(&self, allowance: Allowance) -> Option<String> {
        let scores = self.sums.iter().map(|sum| sum.score().abs()).enumerate();
        let (feature, score) = scores.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let limit = allowance.limit(self.sums.len());
        let pair = feature % FEATURES / 2;
        let what = match (ROLES.get(pair / ROLES.len()), ROLES[pair % ROLES.len()]) {
            (None, _) => "how paths close in on each other".into(),
            (Some(&first), second) if first == second => format!("the law of {first}"),
            (Some(first), second) => format!("the joint law of {first} and {second}"),
        };
        (score > limit).then(|| {
            format!("{what} differs by {score:.1} standard errors where chance allows {limit:.1}")
        })
    }
}

/// Where the two features of an ordered pair of roles lie.
fn place(first: usize, second: usize) -> usize {
    2 * (first * ROLES.len() + second)
}
