//! The variates of the inner loops: Marsaglia and Tsang's methods, and counts made from them.
//!
//! `rand_distr` has the same methods, but as calls that spend more on saving registers than on the
//! variate. Here the usual case is inlined and only the rare one is a call. Its Poisson variate is
//! approximate from mean 12 on.
//!
//! A function named `abreast` gives each lane the variate of its namesake, from the same words.

use std::ops::Range;
use std::sync::LazyLock;

use rand::{Rng, RngExt};

use crate::Stream;
use crate::lanes::{LANES, Marks, Row, Streams, each, upto};

const LAYERS: usize = 1024;
/// Placing this many points one by one is as quick as halving them.
pub(crate) const FEW_POINTS: f64 = 32.0;

/// Layers of equal area that cover a falling density. The lowest includes the tail.
struct Ziggurat {
    /// Layer i is `widths[i]` wide, and lies under the density up to `widths[i + 1]`.
    widths: [f64; LAYERS + 1],
    /// The density at each width.
    heights: [f64; LAYERS + 1],
    density: fn(f64) -> f64,
}

static EXPONENTIAL: LazyLock<Ziggurat> = LazyLock::new(|| {
    const TAIL: f64 = 9.256_164_544_265_545;
    Ziggurat::new(|x| (-x).exp(), |height| -height.ln(), TAIL, (-TAIL).exp())
});

static HALF_NORMAL: LazyLock<Ziggurat> = LazyLock::new(|| {
    use std::f64::consts::{FRAC_PI_2, SQRT_2};
    const TAIL: f64 = 4.038_849_846_109_504;
    let tail_area = FRAC_PI_2.sqrt() * libm::erfc(TAIL / SQRT_2);
    Ziggurat::new(
        |x| (-0.5 * x * x).exp(),
        |height| (-2.0 * height.ln()).sqrt(),
        TAIL,
        tail_area,
    )
});

impl Ziggurat {
    /// `tail` is the one start of the tail for which the layers end at the density's peak.
    fn new(density: fn(f64) -> f64, inverse: fn(f64) -> f64, tail: f64, tail_area: f64) -> Self {
        let area = tail * density(tail) + tail_area;
        let mut widths = [0.0; LAYERS + 1];
        (widths[0], widths[1]) = (area / density(tail), tail);
        for layer in 2..LAYERS {
            let below = widths[layer - 1];
            widths[layer] = inverse(density(below) + area / below);
        }
        Self {
            widths,
            heights: widths.map(density),
            density,
        }
    }

    /// A layer from the word's lowest 10 bits, and a point along it from the highest 52.
    #[inline(always)]
    fn place(&self, word: u64) -> (usize, f64) {
        let layer = word as usize % LAYERS;
        (layer, open_uniform(word) * self.widths[layer])
    }

    #[inline(always)]
    fn sample(&self, word: u64, tail: fn(f64, &mut Stream) -> f64, rng: &mut Stream) -> f64 {
        let (layer, x) = self.place(word);
        if x < self.widths[layer + 1] {
            return x;
        }
        // The call gets a copy, so that the caller's stream can stay in registers.
        rng.on_copy(|rng| self.settle(layer, x, tail, rng))
    }

    #[inline(always)]
    fn sample_abreast(
        &self,
        words: &[u64; LANES],
        tail: fn(f64, &mut Stream) -> f64,
        rng: &mut Streams,
    ) -> Row {
        let layer = |lane: usize| words[lane] as usize % LAYERS;
        let mut edges = [[0.0; 2]; LANES];
        for lane in upto(LANES) {
            edges[lane] = [self.widths[layer(lane)], self.widths[layer(lane) + 1]];
        }
        let mut row: Row = each(|lane| open_uniform(words[lane]) * edges[lane][0]);
        for lane in Marks::of(|lane| row[lane] >= edges[lane][1]) {
            row[lane] = rng.in_lane(lane, |rng| self.settle(layer(lane), row[lane], tail, rng));
        }
        row
    }

    /// Goes on from a point that may lie outside the density.
    #[cold]
    fn settle(
        &self,
        mut layer: usize,
        mut x: f64,
        tail: fn(f64, &mut Stream) -> f64,
        rng: &mut Stream,
    ) -> f64 {
        while x >= self.widths[layer + 1] {
            if layer == 0 {
                return tail(self.widths[1], rng);
            }
            let [bottom, top] = [self.heights[layer], self.heights[layer + 1]];
            if bottom + (top - bottom) * rng.random::<f64>() < (self.density)(x) {
                break;
            }
            (layer, x) = self.place(rng.next_u64());
        }
        x
    }
}

/// A uniform variate strictly between 0 and 1, from a word's highest 52 bits.
#[inline(always)]
pub(crate) fn open_uniform(word: u64) -> f64 {
    f64::from_bits(1_f64.to_bits() | word >> 12) - (1.0 - f64::EPSILON / 2.0)
}

/// A standard exponential variate, which is above 0.
#[inline(always)]
pub(crate) fn exponential(rng: &mut Stream) -> f64 {
    EXPONENTIAL.sample(rng.next_u64(), exponential_tail, rng)
}

#[inline(always)]
pub(crate) fn exponential_abreast(rng: &mut Streams) -> Row {
    EXPONENTIAL.sample_abreast(&rng.next_words(), exponential_tail, rng)
}

fn exponential_tail(start: f64, rng: &mut Stream) -> f64 {
    start + exponential(rng)
}

/// A standard normal variate.
#[inline(always)]
pub(crate) fn normal(rng: &mut Stream) -> f64 {
    let word = rng.next_u64();
    signed(HALF_NORMAL.sample(word, normal_tail, rng), word)
}

#[inline(always)]
fn normal_abreast(rng: &mut Streams) -> Row {
    let words = rng.next_words();
    let sizes = HALF_NORMAL.sample_abreast(&words, normal_tail, rng);
    each(|lane| signed(sizes[lane], words[lane]))
}

/// The sign is a bit of the word that neither the layer nor the point has read.
#[inline(always)]
fn signed(size: f64, word: u64) -> f64 {
    f64::from_bits(size.to_bits() | word >> LAYERS.ilog2() << 63)
}

fn normal_tail(start: f64, rng: &mut Stream) -> f64 {
    loop {
        let excess = exponential(rng) / start;
        if excess * excess < 2.0 * exponential(rng) {
            return start + excess;
        }
    }
}

/// The gamma law with rate 1 and a shape of at least 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StandardGamma {
    /// The shape less 1/3.
    centre: f64,
    /// The spread of the variate's cube root, which is nearly normal.
    spread: f64,
}

impl StandardGamma {
    pub(crate) fn new(shape: f64) -> Self {
        let centre = shape - 1.0 / 3.0;
        Self {
            centre,
            spread: (9.0 * centre).sqrt().recip(),
        }
    }

    #[inline(always)]
    pub(crate) fn sample(&self, rng: &mut Stream) -> f64 {
        loop {
            let (normal, uniform) = (normal(rng), open_uniform(rng.next_u64()));
            if self.surely_accepts(normal, uniform) || self.accepts(normal, uniform) {
                return self.centre * self.cube(normal);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn sample_abreast(&self, rng: &mut Streams) -> Row {
        let (normals, words) = (normal_abreast(rng), rng.next_words());
        let uniform = |lane: usize| open_uniform(words[lane]);
        let mut row: Row = each(|lane| self.centre * self.cube(normals[lane]));
        for lane in Marks::of(|lane| !self.surely_accepts(normals[lane], uniform(lane))) {
            if !self.accepts(normals[lane], uniform(lane)) {
                row[lane] = rng.in_lane(lane, |rng| self.sample(rng));
            }
        }
        row
    }

    #[inline(always)]
    fn cube(&self, normal: f64) -> f64 {
        let root = 1.0 + self.spread * normal;
        root * root * root
    }

    /// Spares nearly all logarithms. With t = spread·normal, the right side of `accepts` is
    /// −3·centre·∫₀ᵗ s³/(1 + s) ds, which is at least −¾·centre·t⁴/min(1, 1 + t). The left side is at
    /// most uniform − 1. Neither test passes where 1 + t is below 0.
    #[inline(always)]
    fn surely_accepts(&self, normal: f64, uniform: f64) -> bool {
        let t = self.spread * normal;
        let least = if t < 0.0 { 1.0 + t } else { 1.0 };
        (1.0 - uniform) * least > 0.75 * self.centre * (t * t) * (t * t)
    }

    #[cold]
    fn accepts(&self, normal: f64, uniform: f64) -> bool {
        let cube = self.cube(normal);
        uniform.ln() < 0.5 * normal * normal + self.centre * (1.0 - cube + cube.ln())
    }
}

/// The sum of one or more standard exponential variates, in constant time.
pub(crate) fn sum_of_gaps(gaps: f64, rng: &mut Stream) -> f64 {
    StandardGamma::new(gaps).sample(rng)
}

/// The shares of an interval before and after the point of this `rank`, from 1, among uniform `points`.
#[inline]
pub(crate) fn split_at_rank(rank: f64, points: f64, rng: &mut Stream) -> [f64; 2] {
    let before = sum_of_gaps(rank, rng);
    let after = sum_of_gaps(points - rank + 1.0, rng);
    [before / (before + after), after / (before + after)]
}

/// How many of `points` uniform points in `range` lie below `level`.
///
/// It places the median point and turns to the half that holds `level`. Two levels read the same
/// random numbers until a point parts them, so no rounding can put their counts out of order.
#[inline]
pub(crate) fn count_below(level: f64, mut points: f64, range: Range<f64>, rng: &mut Stream) -> f64 {
    let (mut count, Range { mut start, mut end }) = (0.0, range);
    while points > FEW_POINTS {
        let rank = (points / 2.0).ceil();
        let median = start + (end - start) * split_at_rank(rank, points, rng)[0];
        if median < level {
            (count, points, start) = (count + rank, points - rank, median);
        } else {
            (points, end) = (rank - 1.0, median);
        }
    }
    let rest = (0..points as u32).map(|_| start + (end - start) * rng.random::<f64>());
    count + rest.filter(|&point| point < level).count() as f64
}

/// A Poisson variate with a `mean` from 0 to 10¹⁵: the arrivals of a unit process before that time.
pub(crate) fn poisson(mean: f64, rng: &mut Stream) -> usize {
    let (mut count, mut time_left) = (0, mean);
    while time_left > 12.0 {
        // Leap to an arrival that is very likely still in time.
        let leap = (time_left - 2.0 * time_left.sqrt()) as usize;
        let arrival = sum_of_gaps(leap as f64, rng);
        if arrival >= time_left {
            // Given that arrival, the earlier ones are uniform.
            return count + count_below(time_left, (leap - 1) as f64, 0.0..arrival, rng) as usize;
        }
        (count, time_left) = (count + leap, time_left - arrival);
    }
    loop {
        time_left -= exponential(rng);
        if time_left <= 0.0 {
            return count;
        }
        count += 1;
    }
}

#[cfg(test)]
mod tests {
    use spec_math::cephes64::igamc;

    use super::*;

    #[test]
    fn the_top_layer_has_the_area_of_the_rest() {
        for Ziggurat {
            widths, density, ..
        } in [&*EXPONENTIAL, &*HALF_NORMAL]
        {
            let top = widths[LAYERS - 1] * (1.0 - density(widths[LAYERS - 1]));
            assert!((top / (widths[0] * density(widths[1])) - 1.0).abs() < 1e-10);
        }
    }

    #[test]
    fn the_quick_test_accepts_only_what_the_full_one_does() {
        for gamma in [1.0, 1.5, 7.0, 500.0].map(StandardGamma::new) {
            for (normal, uniform) in (-600..600).flat_map(|i| (1..200).map(move |j| (i, j))) {
                let (normal, uniform) = (f64::from(normal) / 100.0, f64::from(uniform) / 200.0);
                assert!(!gamma.surely_accepts(normal, uniform) || gamma.accepts(normal, uniform));
            }
        }
    }

    /// Pearson's test on 1024 equally likely cells, and a count of the outermost 1/8192.
    fn assert_uniform(draws: u32, mut probability_beyond: impl FnMut(&mut Stream) -> f64) {
        let (mut rng, mut cells, mut outermost) = (Stream::new(1), [0.0; 1024], 0.0);
        for _ in 0..draws {
            let probability = probability_beyond(&mut rng);
            cells[(probability * 1024.0) as usize] += 1.0;
            outermost += f64::from(probability < 1.0 / 8192.0);
        }
        let (each, rare) = (f64::from(draws) / 1024.0, f64::from(draws) / 8192.0);
        let statistic: f64 = cells
            .iter()
            .map(|count: &f64| (count - each).powi(2) / each)
            .sum();
        assert!(statistic < 1255.0, "chi-square {statistic}");
        assert!(
            (outermost - rare).abs() < 5.0 * rare.sqrt(),
            "{outermost} in the tail"
        );
    }

    fn assert_laws(draws: u32) {
        assert_uniform(draws, |rng| (-exponential(rng)).exp());
        assert_uniform(draws, |rng| {
            0.5 * libm::erfc(normal(rng) / std::f64::consts::SQRT_2)
        });
        for shape in [1.0, 1.5, 40.0] {
            assert_uniform(draws / 8, |rng| {
                igamc(shape, StandardGamma::new(shape).sample(rng))
            });
        }
        for mean in [0.3_f64, 12.5, 220.0, 4e6] {
            // From 8 deviations below the mean, each count's weight and the sum of those before it.
            let reach = 8.0 * mean.sqrt();
            let first = (mean - reach).max(0.0) as usize;
            let (mut weight, mut below) = (1.0, vec![0.0]);
            for count in first..(mean + reach) as usize + 20 {
                below.push(below[count - first] + weight);
                weight *= mean / (count + 1) as f64;
            }
            assert_uniform(draws / 16, |rng| {
                let place = poisson(mean, rng) - first;
                1.0 - rng.random_range(below[place]..below[place + 1]) / below[below.len() - 1]
            });
        }
        assert_eq!(poisson(0.0, &mut Stream::new(1)), 0);
    }

    #[test]
    fn each_variate_has_its_law() {
        assert_laws(4_000_000);
    }

    #[test]
    #[ignore = "takes 10⁹ variates"]
    fn each_variate_has_its_law_in_a_long_run() {
        assert_laws(400_000_000);
    }
}
