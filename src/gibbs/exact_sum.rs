//! Sums of products that are rounded only once, by Shewchuk's expansions.

/// The float nearest to `first` + Σ a·b. So it never falls when a term rises.
///
/// An infinite product is the result. Finite ones must be too small for any sum to overflow.
pub(super) fn exact_sum(first: f64, products: impl Iterator<Item = (f64, f64)>) -> f64 {
    // They add up to the sum so far, rise in size, and share no binary place.
    let mut parts = vec![first];
    for (a, b) in products {
        let product = a * b;
        if !product.is_finite() {
            return product;
        }
        add(&mut parts, a.mul_add(b, -product));
        add(&mut parts, product);
    }
    rounded(parts)
}

fn add(parts: &mut Vec<f64>, mut carried: f64) {
    parts.retain_mut(|part| {
        (carried, *part) = sum_and_error(carried, *part);
        *part != 0.0
    });
    parts.push(carried);
}

fn sum_and_error(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

fn rounded(mut parts: Vec<f64>) -> f64 {
    let (mut sum, mut error) = (0.0, 0.0);
    while error == 0.0
        && let Some(part) = parts.pop()
    {
        (sum, error) = sum_and_error(sum, part);
    }
    // If that addition was a tie, the next part decides it.
    let other = sum + 2.0 * error;
    let leans_away = |next: &f64| next.signum() == error.signum();
    if other - sum == 2.0 * error && parts.last().is_some_and(leans_away) {
        other
    } else {
        sum
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::exact_sum;
    use crate::Stream;

    #[test]
    fn agrees_with_whole_number_arithmetic() {
        let mut rng = Stream::new(1);
        for index in 0..20_000 {
            // Few digits make ties common, and many make products inexact.
            let most = [2, 1 << 40][index % 2];
            let mut factor = || rng.random_range(-most..=most) << rng.random_range(0..20);
            let mut products: Vec<(i128, i128)> = (0..5).map(|_| (factor(), factor())).collect();
            products.extend([
                (1 << 60, 1 << (index % 30)),
                (-products[0].0, products[0].1),
            ]);
            let sum = 3 + products.iter().map(|(a, b)| a * b).sum::<i128>();
            let floats = products.iter().map(|&(a, b)| (a as f64, b as f64));
            assert_eq!(exact_sum(3.0, floats), sum as f64, "{products:?}");
        }
    }
}
