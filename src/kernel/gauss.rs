//! Gauss's rules for integrals, and their like for sums over runs of whole numbers.

use std::sync::LazyLock;

const NODES: usize = 10;
/// A run up to this long is added term by term.
pub(super) const SHORT_RUN: f64 = 32.0;
/// From 2 to this power on, the rule for a run is that for an integral.
const LONGEST: usize = 32;
/// A block is halved until that changes the total by less than this share.
const TOLERANCE: f64 = 1e-11;

/// Places from −½ to ½, with weights that add up to 1.
type Rule = [(f64, f64); NODES];

/// By the logarithm to base 2 of the run's length.
static RULES: LazyLock<Vec<Rule>> =
    LazyLock::new(|| Vec::from_iter((0..=LONGEST).map(|log| rule(2_f64.powi(log.max(6) as i32)))));

/// The zeros of Gram's polynomial for a run, by Newton's method from near those of Legendre's.
fn rule(length: f64) -> Rule {
    let link = |k: f64| 0.5 * k * ((1.0 - (k / length).powi(2)) / (4.0 * k * k - 1.0).abs()).sqrt();
    let at = |x: f64| {
        let (mut values, mut slopes, mut squares) = ([0.0, 1.0], [0.0, 0.0], 0.0);
        for k in (0..NODES).map(|k| k as f64) {
            let next = |[before, last]: [f64; 2]| (x * last - link(k) * before) / link(k + 1.0);
            squares += values[1] * values[1];
            slopes = [slopes[1], next(slopes) + values[1] / link(k + 1.0)];
            values = [values[1], next(values)];
        }
        (values[1] / slopes[1], squares.recip())
    };
    std::array::from_fn(|node| {
        let angle = std::f64::consts::PI * (node as f64 + 0.75) / (NODES as f64 + 0.5);
        let place = (0..12).fold(0.5 * angle.cos(), |x, _| x - at(x).0);
        (place, at(place).1)
    })
}

/// A smooth function that is not negative, on the line or on the whole numbers.
pub(super) struct Summand<'a> {
    pub at: &'a dyn Fn(f64) -> f64,
    pub is_whole: bool,
}

impl Summand<'_> {
    /// The total over a block, whose length must be a power of 2 on the whole numbers.
    /// `earlier` is a total that it will be added to.
    pub fn total(&self, start: f64, length: f64, earlier: f64) -> f64 {
        self.refined(start, length, self.by_rule(start, length), earlier)
    }

    fn refined(&self, start: f64, length: f64, rough: f64, earlier: f64) -> f64 {
        let half = 0.5 * length;
        if self.is_whole && length <= SHORT_RUN || start + half == start {
            return rough;
        }
        let [first, second] = [start, start + half].map(|start| self.by_rule(start, half));
        if (first + second - rough).abs() > TOLERANCE * (earlier + first + second) {
            let first = self.refined(start, half, first, earlier + second);
            return first + self.refined(start + half, half, second, earlier + first);
        }
        first + second
    }

    fn by_rule(&self, start: f64, length: f64) -> f64 {
        let (centre, rule) = match self.is_whole {
            true if length <= SHORT_RUN => {
                let terms = (0..length as u32).map(|step| (self.at)(start + f64::from(step)));
                return terms.sum();
            }
            true => (0.5 * (length - 1.0), (length.log2() as usize).min(LONGEST)),
            false => (0.5 * length, LONGEST),
        };
        let mut total = 0.0;
        for &(place, weight) in &RULES[rule] {
            total += weight * (self.at)(start + centre + length * place);
        }
        length * total
    }
}
