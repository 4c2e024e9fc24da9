//! The end of a slice, found with `roots`.
//!
//! That crate has one absolute tolerance for both axes, a sign test that underflows, and no notion
//! of NaN. So its Brent iteration only proposes points here: the bracket, the signs and the
//! stopping rule are ours.

use std::cell::Cell;

use roots::{Convergency, find_root_brent};

/// Once Brent's steps are this small, relatively, its latest point is right to nearly every digit.
const SETTLED: f64 = 1e-9;

/// Where `excess` falls through 0, to a few units in the last place.
///
/// `excess` is a log density minus the slice's level: at least 0 at `inside`, and monotone from
/// there to `outside`. Both ends are finite. The result is `outside` if that is in the slice too,
/// and NaN if `excess` gives one.
pub(crate) fn slice_end(excess: impl Fn(f64) -> f64, inside: f64, outside: f64) -> f64 {
    let mut bracket = Bracket {
        inside: (inside, excess(inside)),
        outside: (outside, excess(outside)),
        excess,
    };
    if bracket.is_undefined() {
        return f64::NAN;
    }
    if bracket.outside.1 >= 0.0 {
        return outside;
    }
    if bracket.inside.1 < 0.0 {
        return inside;
    }
    // Whether or not Brent's method converges, bisection finishes from the bracket that it left.
    let (mut latest, has_settled) = (inside, Cell::new(false));
    let probe = |x: f64| {
        if bracket.holds(x) {
            has_settled.set((x - latest).abs() <= SETTLED * x.abs());
            latest = x;
        }
        bracket.probe(x)
    };
    let _ = find_root_brent(inside, outside, probe, &mut Relative(&has_settled));
    // Its points may all fall on one side, so step over the end in growing strides.
    let ahead = if latest == bracket.inside.0 {
        outside
    } else {
        inside
    };
    let mut stride = (2.0 * f64::EPSILON * latest).copysign(ahead - latest);
    while has_settled.get() && !bracket.is_undefined() && bracket.holds(latest + stride) {
        bracket.probe(latest + stride);
        stride *= 8.0;
    }
    while !bracket.is_undefined() && !close(bracket.inside.0, bracket.outside.0) {
        bracket.probe(halfway_by_rank(bracket.inside.0, bracket.outside.0));
    }
    if bracket.is_undefined() {
        f64::NAN
    } else {
        bracket.inside.0
    }
}

/// The nearest points known on each side of the end, with their excess.
struct Bracket<F> {
    inside: (f64, f64),
    outside: (f64, f64),
    excess: F,
}

impl<F: Fn(f64) -> f64> Bracket<F> {
    fn is_undefined(&self) -> bool {
        self.inside.1.is_nan() || self.outside.1.is_nan()
    }

    fn holds(&self, x: f64) -> bool {
        let (inside, outside) = (self.inside.0, self.outside.0);
        inside.min(outside) < x && x < inside.max(outside)
    }

    /// Narrows the bracket at `x`. The value returned is one whose products keep their sign.
    fn probe(&mut self, x: f64) -> f64 {
        let (inside, outside) = (self.inside.0, self.outside.0);
        let value = if self.holds(x) && !self.is_undefined() {
            let value = (self.excess)(x);
            *(if value >= 0.0 {
                &mut self.inside
            } else {
                &mut self.outside
            }) = (x, value);
            value
        } else if (x - inside).abs() < (x - outside).abs() {
            self.inside.1
        } else {
            self.outside.1
        };
        let size = value.abs().clamp(1e-100, 1e100);
        if value >= 0.0 { size } else { -size }
    }
}

/// Stops the iteration when told that it has settled.
struct Relative<'a>(&'a Cell<bool>);

impl Convergency<f64> for Relative<'_> {
    fn is_root_found(&mut self, value: f64) -> bool {
        value.is_nan() || self.0.get()
    }

    fn is_converged(&mut self, a: f64, b: f64) -> bool {
        close(a, b)
    }

    fn is_iteration_limit_reached(&mut self, iterations: usize) -> bool {
        iterations > 40
    }
}

/// A float's place in the order of all floats. The map is its own inverse on the bits.
fn rank(bits: i64) -> i64 {
    if bits < 0 { i64::MIN - bits } else { bits }
}

fn close(a: f64, b: f64) -> bool {
    rank(a.to_bits() as i64).abs_diff(rank(b.to_bits() as i64)) <= 4
}

/// Halving by rank takes at most 64 steps, however many orders of magnitude the bracket spans.
fn halfway_by_rank(a: f64, b: f64) -> f64 {
    let middle = rank(a.to_bits() as i64).midpoint(rank(b.to_bits() as i64));
    f64::from_bits(rank(middle) as u64)
}

#[cfg(test)]
mod tests {
    use super::slice_end;

    fn assert_close(found: f64, expected: f64) {
        let error = (found / expected - 1.0).abs();
        assert!(error < 1e-14, "{found} is not {expected}");
    }

    #[test]
    fn finds_ends_of_any_size_on_either_side() {
        assert_close(
            slice_end(|x| (-x).exp() - 1e-20, 0.0, 100.0),
            20.0 * 10f64.ln(),
        );
        assert_close(slice_end(|x| 1e-250 - x, 0.0, 1.0), 1e-250);
        assert_close(slice_end(|x| 2.0 - x * x, 0.0, -1e300), -(2f64.sqrt()));
        assert_close(slice_end(|x| x.ln() + 3.0, 1.0, 0.0), (-3f64).exp());
        assert_close(
            slice_end(|x| if x < 0.3 { 0.0 } else { -1.0 }, 0.0, 1.0),
            0.3,
        );
    }

    #[test]
    fn stops_at_the_support_and_reports_nan() {
        assert_eq!(slice_end(|x| 5.0 - x, 0.0, 1.0), 1.0);
        let holed = |x: f64| (0.5 - x) * (x - 0.5).abs().mul_add(1.0, -0.1).sqrt();
        assert!(slice_end(holed, 0.0, 1.0).is_nan());
    }
}
