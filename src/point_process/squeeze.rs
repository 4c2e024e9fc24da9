//! Tabulated bounds on a pair's factor, which decide nearly every birth without the factor itself.
//!
//! The factor never falls as the distance grows, so over a bin of squared distances it lies between
//! its values at the bin's ends. Products of those values hold the intensity between them. A birth
//! whose mark falls outside is decided as the intensity would decide it, and any other is left open.

use std::hint::select_unpredictable;

const BINS: usize = 256;
/// The last bin, which is for every point that is out of range or dead.
pub(super) const NO_EFFECT: u8 = u8::MAX;
/// Far above the rounding of a factor, of a distance, and of a product in single precision.
const SLACK: f64 = 1e-6;

/// The least and the greatest factor on the intensity given the lower pattern, and given the upper.
pub(super) type Factors = [f32; 4];
pub(super) const UNTOUCHED: Factors = [1.0; 4];

#[derive(Debug)]
pub(super) struct Squeeze {
    bins_per_square: f64,
    /// For a point of the upper pattern alone, and for one of both.
    tables: [[Factors; BINS]; 2],
}

impl Squeeze {
    /// For a factor that never falls, is given distances below `range`, and is 1 from there on.
    pub(super) fn new(range: f64, factor: impl Fn(f64) -> f64) -> Option<Self> {
        // Bin k holds what rounds to k, so the range lies just within the last but one.
        let bins_per_square = (BINS as f64 - 1.51) / (range * range);
        if !(1e-300..1e300).contains(&bins_per_square) {
            return None;
        }
        let at = |place: f64| match (place.max(0.0) / bins_per_square).sqrt() {
            distance if distance < range => factor(distance),
            _ => 1.0,
        };
        let of_both = std::array::from_fn(|bin| {
            if bin == BINS - 1 {
                return UNTOUCHED;
            }
            let least = (at(bin as f64 - 0.5 - SLACK) * (1.0 - SLACK)) as f32;
            let greatest = (at(bin as f64 + 0.5 + SLACK) * (1.0 + SLACK)) as f32;
            [least, greatest, least, greatest]
        });
        let of_upper = of_both.map(|[_, _, least, greatest]| [1.0, 1.0, least, greatest]);
        Some(Self {
            bins_per_square,
            tables: [of_upper, of_both],
        })
    }

    /// The bin of a point at this squared distance from a birth.
    #[inline(always)]
    pub(super) fn bin(&self, squared: f64, is_alive: bool) -> u8 {
        let (place, last) = (squared * self.bins_per_square, f64::from(NO_EFFECT));
        // From 2⁵² on floats are whole numbers. Reading their bits is quicker than a cast.
        let bin = (if place < last { place } else { last } + (1_u64 << 52) as f64).to_bits() as u8;
        select_unpredictable(is_alive, bin, NO_EFFECT)
    }

    /// Takes one more point into account.
    #[inline(always)]
    pub(super) fn multiply(&self, products: &mut Factors, bin: u8, certain: bool) {
        let factors = &self.tables[usize::from(certain)][usize::from(bin)];
        *products = std::array::from_fn(|i| products[i] * factors[i]);
    }

    /// Whether the lower pattern takes a birth and whether the upper does, if the products can tell.
    ///
    /// `uniform` is its mark over the bound. A product that underflows is still below any but 0.
    #[inline(always)]
    pub(super) fn takers(products: Factors, uniform: f64) -> Option<[bool; 2]> {
        let [lower_least, lower_most, upper_least, upper_most] = products.map(f64::from);
        // Under repulsion, each pattern is judged by the other's points.
        let (certain, possible) = (uniform < upper_least, uniform < lower_least);
        let is_decided = (certain | (uniform > upper_most)) & (possible | (uniform > lower_most));
        is_decided.then_some([certain, possible])
    }
}
