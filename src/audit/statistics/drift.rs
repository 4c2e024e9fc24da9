//! The changes from one state to another, summed, and the words for a sum that is too large.
//!
//! The first state of each pair is the suspect. If all is well, the pair is as likely the other way
//! round.

use super::evidence::{Allowance, MARGIN, SymmetricSum};
use super::profile::Profile;
use super::sight::{Scatter, Sight, rounded_up, visible_shift, visible_shift_of_rank};
use crate::audit::erased::State;
use crate::audit::subject::Subject;
use crate::audit::{Check, Failure};

/// The work of adding up the drift of one coordinate in a pair.
pub(crate) const DRIFT_WORK: f64 = 4.0;
/// Up to these sizes, each coordinate and each pair is watched by itself.
const MOST_COORDINATES: usize = 1024;
const MOST_PAIRED: usize = 12;

/// What is wrong with draws if moves raise each feature, and if they lower it.
const FAULTS: [[&str; 2]; FEATURES] = [
    ["too low", "too high"],
    ["too low", "too high"],
    ["too concentrated", "too spread out"],
    ["of the wrong shape"; 2],
    ["of the wrong shape"; 2],
    ["too seldom at an atom", "too often at an atom"],
];
const FEATURES: usize = 6;
const RANK: usize = 1;

/// The value itself, Legendre's first polynomials of its rank, and whether the value is an atom.
fn features(profile: &Profile, x: f64, rank: f64) -> [f64; FEATURES] {
    let square = rank * rank;
    let (cubic, quartic) = (rank * (square - 0.6), square * (square - 6.0 / 7.0));
    let is_atom = f64::from(profile.is_atom(x));
    [
        profile.share_of_range(x),
        rank,
        square,
        cubic,
        quartic,
        is_atom,
    ]
}

/// A value without its last digits. Two routes to one law may round differently.
pub(crate) fn coarse(x: f64) -> f64 {
    f64::from_bits(x.to_bits().wrapping_add(1 << 19) & !0 << 20)
}

/// How far a run of Metropolis moves raised the log density, by each kind of move.
#[derive(Clone, Copy, Default)]
pub(crate) struct Climb {
    pub(crate) by_moves: f64,
    pub(crate) by_swaps: f64,
}

/// Something that a run changes.
#[derive(Clone, Copy)]
enum Watched {
    Height,
    HeightBySwaps,
    Neighbours,
    Pooled { feature: usize },
    Summary(&'static str),
    Coordinate { index: usize, feature: usize },
    Pair(usize, usize),
}

/// A sum that is too large for chance.
pub(crate) struct Misfit {
    what: Watched,
    score: f64,
    limit: f64,
}

impl Misfit {
    /// The message is `opening`, what is wrong, and then `beside`, which says compared with what.
    pub(crate) fn failure(
        &self,
        subject: &Subject<'_>,
        check: Check,
        [opening, beside]: [&str; 2],
    ) -> Failure {
        let message = format!(
            "{opening}{}, by {:.1} standard errors where chance allows {:.1}",
            self.what.describe(subject, self.score < 0.0, beside),
            self.score.abs(),
            self.limit
        );
        let mut failure = Failure::new(check, subject.seed, message);
        if let Watched::Coordinate { index, .. } | Watched::Pair(index, _) = self.what {
            failure.coordinate = Some(index);
        }
        failure
    }
}

pub(crate) struct Drifts<'a> {
    profiles: &'a [Profile],
    watched: Vec<(Watched, SymmetricSum)>,
    /// For the run in hand: the change of each thing watched, and each coordinate's two ranks.
    changes: Vec<f64>,
    ranks: Vec<[f64; 2]>,
    values: [Vec<f64>; 2],
    /// For each group of pairs, the sums of the pooled features in that group alone.
    groups: Vec<[SymmetricSum; FEATURES]>,
    /// Where the summaries, the single coordinates and the pairs start in `watched`.
    sections: [usize; 3],
    /// Of each summary, and then of each coordinate's rank.
    scatters: Vec<Scatter>,
}

const POOLED: usize = 3;

impl<'a> Drifts<'a> {
    pub(crate) fn new(profiles: &'a [Profile], example: &State<'_>) -> Self {
        let up_to = |most| {
            if (2..=most).contains(&profiles.len()) {
                profiles.len()
            } else {
                0
            }
        };
        let mut watched = vec![Watched::Height, Watched::HeightBySwaps, Watched::Neighbours];
        watched.extend((0..FEATURES).map(|feature| Watched::Pooled { feature }));
        let summaries = watched.len();
        watched.extend(
            example
                .summaries()
                .iter()
                .map(|&(name, _)| Watched::Summary(name)),
        );
        let coordinates = watched.len();
        for index in 0..up_to(MOST_COORDINATES) {
            watched.extend((0..FEATURES).map(|feature| Watched::Coordinate { index, feature }));
        }
        let pairs = watched.len();
        for second in 0..up_to(MOST_PAIRED) {
            watched.extend((0..second).map(|first| Watched::Pair(first, second)));
        }
        Self {
            profiles,
            changes: vec![0.0; watched.len()],
            watched: watched
                .into_iter()
                .map(|what| (what, SymmetricSum::default()))
                .collect(),
            ranks: Vec::new(),
            values: Default::default(),
            groups: Vec::new(),
            sections: [summaries, coordinates, pairs],
            scatters: vec![Scatter::default(); coordinates - summaries + profiles.len()],
        }
    }

    /// Also watches this many groups of pairs, each by itself.
    pub(crate) fn in_groups(mut self, groups: usize) -> Self {
        self.groups = vec![Default::default(); groups];
        self
    }

    /// Adds one run of moves, by the two ends of each of its paths.
    pub(crate) fn add_run<'s>(
        &mut self,
        paths: impl Iterator<Item = [&'s State<'s>; 2]>,
        climb: Climb,
    ) {
        self.changes.fill(0.0);
        (self.changes[0], self.changes[1]) = (climb.by_moves, climb.by_swaps);
        for ends in paths {
            self.measure(ends, |x| x);
        }
        self.add_changes();
    }

    /// Adds two states that should have one law. The group must be chosen without sight of them.
    pub(crate) fn add_pair(&mut self, states: [&State<'_>; 2], group: usize) {
        self.changes.fill(0.0);
        self.measure(states, coarse);
        self.add_changes();
        if let Some(sums) = self.groups.get_mut(group) {
            for (sum, &change) in sums.iter_mut().zip(&self.changes[POOLED..]) {
                sum.add_change(change);
            }
        }
    }

    fn add_changes(&mut self) {
        for ((_, sum), &change) in self.watched.iter_mut().zip(&self.changes) {
            sum.add_change(change);
        }
    }

    fn measure(&mut self, ends: [&State<'_>; 2], round: impl Fn(f64) -> f64) {
        let [summaries, coordinates, pairs] = self.sections;
        let [before, after] = ends.map(State::summaries);
        let slots = self.changes[summaries..coordinates].iter_mut();
        for (change, (before, after)) in slots.zip(before.iter().zip(&after)) {
            *change += after.1 - before.1;
        }

        let (of_summaries, of_ranks) = self.scatters.split_at_mut(coordinates - summaries);
        for (scatter, (_, value)) in of_summaries.iter_mut().zip(before) {
            scatter.add(value);
        }

        self.ranks.clear();
        for (state, values) in ends.into_iter().zip(&mut self.values) {
            state.read(values);
            values.resize(self.profiles.len(), f64::NAN);
        }
        for (index, profile) in self.profiles.iter().enumerate() {
            let (old, new) = (round(self.values[0][index]), round(self.values[1][index]));
            let rank = profile.rank(old);
            of_ranks[index].add(rank);
            if old == new {
                self.ranks.push([rank; 2]);
                continue;
            }
            let new_rank = profile.rank(new);
            self.ranks.push([rank, new_rank]);
            let (before, after) = (
                features(profile, old, rank),
                features(profile, new, new_rank),
            );
            for feature in 0..FEATURES {
                let change = after[feature] - before[feature];
                self.changes[POOLED + feature] += change;
                if coordinates < pairs {
                    self.changes[coordinates + index * FEATURES + feature] += change;
                }
            }
        }

        let of_product = |a: [f64; 2], b: [f64; 2]| a[1] * b[1] - a[0] * b[0];
        self.changes[2] += self
            .ranks
            .windows(2)
            .map(|two| of_product(two[0], two[1]))
            .sum::<f64>();
        for (change, (what, _)) in self.changes.iter_mut().zip(&self.watched).skip(pairs) {
            if let Watched::Pair(first, second) = *what {
                *change += of_product(self.ranks[first], self.ranks[second]);
            }
        }
    }

    /// Whether any pair differed in anything that is watched.
    pub(crate) fn has_terms(&self) -> bool {
        self.watched.iter().any(|(_, sum)| sum.has_terms())
    }

    /// The limits for the few sums over whole states, and for the many over their parts.
    fn limits(&self, allowance: Allowance) -> [f64; 2] {
        let of_wholes = self.sections[1] + FEATURES * self.groups.len();
        match self.watched.len() - self.sections[1] {
            0 => [allowance.limit(of_wholes); 2],
            of_parts => [of_wholes, of_parts].map(|sums| allowance.halved(1).limit(sums)),
        }
    }

    /// The largest drift that is too large for chance. Of equals, it takes the most specific.
    pub(crate) fn misfit(&self, allowance: Allowance) -> Option<Misfit> {
        let limits = self.limits(allowance);
        let in_groups = self.groups.iter().flat_map(|sums| sums.iter().enumerate());
        let in_groups = in_groups.map(|(feature, &sum)| (Watched::Pooled { feature }, sum));
        let sums = in_groups.chain(self.watched.iter().copied());
        let drifts = sums.map(|(what, sum)| {
            let is_part = matches!(what, Watched::Coordinate { .. } | Watched::Pair(..));
            let (score, limit) = (sum.score(), limits[usize::from(is_part)]);
            Misfit { what, score, limit }
        });
        let misfits = drifts.filter(|drift| drift.score.abs() > drift.limit);
        misfits.max_by(|a, b| a.score.abs().total_cmp(&b.score.abs()))
    }

    /// What [`misfit`](Self::misfit) would have found in so many `draws` that were moved or paired.
    pub(crate) fn sight(&self, subject: &Subject<'_>, draws: u64, allowance: Allowance) -> Sight {
        let [summaries, coordinates, pairs] = self.sections;
        let [of_wholes, of_parts] = self.limits(allowance);
        let (of_summaries, of_ranks) = self.scatters.split_at(coordinates - summaries);
        // No run tells more than a fresh draw would.
        let least = (of_wholes + MARGIN) * (2.0 / draws as f64).sqrt();
        let sight = |size: f64, place: &str| {
            let size = size.max(least);
            let words = format!(
                "a shift of {} standard deviations in {place}",
                rounded_up(size)
            );
            Sight { size, words }
        };
        let variances = || of_ranks.iter().map(|scatter| scatter.variance());
        let mean_variance = variances().sum::<f64>() / of_ranks.len() as f64;
        let shared = visible_shift_of_rank(mean_variance, self.watched[POOLED + RANK].1, of_wholes);

        if coordinates < pairs {
            let sums = self.watched[coordinates + RANK..pairs]
                .iter()
                .step_by(FEATURES);
            let sizes = (variances().zip(sums))
                .map(|(variance, (_, sum))| visible_shift_of_rank(variance, *sum, of_parts));
            let worst = sizes.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            let (index, size) = worst.unwrap_or_default();
            let name = subject.name(index);
            return sight(size, &format!("any one coordinate; the hardest is {name}"));
        }
        match of_ranks.len() {
            0 => {}
            1 => return sight(shared, "the value"),
            _ => {
                let words = format!(
                    "a shift of {} standard deviations in all coordinates at once, but past \
                     {MOST_COORDINATES} coordinates it watches none alone",
                    rounded_up(shared.max(least / (of_ranks.len() as f64).sqrt()))
                );
                let size = f64::INFINITY;
                return Sight { size, words };
            }
        }
        let watched = self.watched[summaries..].iter().zip(of_summaries);
        let sizes = watched.filter_map(|(&(what, sum), scatter)| match what {
            Watched::Summary(name) if sum.has_terms() && scatter.variance() > 0.0 => {
                Some((visible_shift(scatter.variance(), sum, of_wholes), name))
            }
            _ => None,
        });
        let worst = sizes.max_by(|a, b| a.0.total_cmp(&b.0));
        let (size, name) = worst.unwrap_or((least, "log density, at best"));
        sight(size, &format!("the {name}"))
    }
}

impl Watched {
    /// If it `fell` from the suspects to the other states, the suspects had too much of it.
    fn describe(self, subject: &Subject<'_>, fell: bool, beside: &str) -> String {
        let fell = usize::from(fell);
        let amount = ["too little", "too much"][fell];
        match self {
            Self::Height => format!("{amount} weight lies where the density is high"),
            Self::HeightBySwaps => {
                let strength = ["more weakly", "more strongly"][fell];
                format!("the coordinates depend on each other {strength} than the density says")
            }
            Self::Neighbours => format!("consecutive coordinates rise together {amount} {beside}"),
            Self::Pooled { feature } => {
                format!("the values are {} {beside}", FAULTS[feature][fell])
            }
            Self::Summary(name) => format!("the {name} is {} {beside}", FAULTS[0][fell]),
            Self::Coordinate { index, feature } => {
                let name = subject.name(index);
                format!("{name} is {} {beside}", FAULTS[feature][fell])
            }
            Self::Pair(first, second) => {
                let (first, second) = (subject.name(first), subject.name(second));
                format!("{first} and {second} rise together {amount} {beside}")
            }
        }
    }
}
