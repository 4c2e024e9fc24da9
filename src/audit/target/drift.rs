//! The changes that runs make, summed, and the words for one that is too large.

use super::profile::Profile;
use super::walk::{Climb, Walker};
use crate::audit::Inspect;
use crate::audit::evidence::{SymmetricSum, limit};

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

pub(super) struct Misfit {
    pub(super) description: String,
    pub(super) coordinate: Option<usize>,
}

pub(super) struct Drifts<'a> {
    profiles: &'a [Profile],
    watched: Vec<(Watched, SymmetricSum)>,
    /// For the run in hand: the change of each thing watched, and each coordinate's two ranks.
    changes: Vec<f64>,
    ranks: Vec<[f64; 2]>,
    /// Where the summaries, the single coordinates and the pairs start in `watched`.
    sections: [usize; 3],
}

const POOLED: usize = 3;

impl<'a> Drifts<'a> {
    pub(super) fn new(profiles: &'a [Profile], example: &impl Inspect, in_detail: bool) -> Self {
        let up_to = |most| {
            if in_detail && (2..=most).contains(&profiles.len()) {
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
            sections: [summaries, coordinates, pairs],
        }
    }

    /// Adds one run. Every term would be negated if the run went backwards.
    pub(super) fn add<S: Inspect>(&mut self, walkers: &[Walker<S>], climb: Climb) {
        self.changes.fill(0.0);
        (self.changes[0], self.changes[1]) = (climb.by_moves, climb.by_swaps);
        for walker in walkers {
            self.measure([&walker.draw, &walker.state]);
        }
        for ((_, sum), &change) in self.watched.iter_mut().zip(&self.changes) {
            // A swap moves a value from one draw to the other, which cancels only up to rounding.
            if change.is_finite() && change.abs() > 1e-9 {
                sum.add(change);
            }
        }
    }

    fn measure<S: Inspect>(&mut self, ends: [&S; 2]) {
        let [summaries, coordinates, pairs] = self.sections;
        let [before, after] = ends.map(S::summaries);
        let slots = self.changes[summaries..coordinates].iter_mut();
        for (change, (before, after)) in slots.zip(before.iter().zip(&after)) {
            *change += after.1 - before.1;
        }

        self.ranks.clear();
        for (index, profile) in self.profiles.iter().enumerate() {
            let [old, new] = ends.map(|state| state.coordinate(index));
            let rank = profile.rank(old);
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

    /// The largest drift, if it is too large for chance. Of equals, it takes the most specific.
    pub(super) fn misfit(&self) -> Option<Misfit> {
        let scores = self.watched.iter().map(|&(what, sum)| (what, sum.score()));
        let (what, score) = scores.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let limit = limit(self.watched.len());
        (score.abs() > limit).then(|| Misfit {
            description: format!(
                "{}, by {:.1} standard errors where chance allows {limit:.1}",
                what.describe(usize::from(score < 0.0)),
                score.abs()
            ),
            coordinate: match what {
                Watched::Coordinate { index, .. } | Watched::Pair(index, _) => Some(index),
                _ => None,
            },
        })
    }
}

impl Watched {
    /// `fell` is 1 if the moves lowered it, which means that the draws had too much of it.
    fn describe(self, fell: usize) -> String {
        let amount = ["too little", "too much"][fell];
        match self {
            Self::Height => format!("{amount} weight lies where the density is high"),
            Self::HeightBySwaps => {
                let strength = ["more weakly", "more strongly"][fell];
                format!("the coordinates depend on each other {strength} than the density says")
            }
            Self::Neighbours => {
                format!("consecutive coordinates rise together {amount} for the density")
            }
            Self::Pooled { feature } => {
                format!("the values are {} for the density", FAULTS[feature][fell])
            }
            Self::Summary(name) => format!("the {name} is {} for the density", FAULTS[0][fell]),
            Self::Coordinate { index, feature } => {
                format!(
                    "coordinate {index} is {} for the density",
                    FAULTS[feature][fell]
                )
            }
            Self::Pair(first, second) => {
                format!("coordinates {first} and {second} rise together {amount} for the density")
            }
        }
    }
}
