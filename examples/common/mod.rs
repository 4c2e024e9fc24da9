//! Prints estimates beside the probabilities that they estimate.

use std::ops::RangeInclusive;

/// A rectangle, and the probability that Corcoran and Schneider (2002) give it.
pub type Region = (RangeInclusive<f64>, RangeInclusive<f64>, f64);

pub fn print_table(regions: &[Region], draws: &[(Vec<f64>, u64)]) {
    let count = draws.len() as f64;
    println!(
        "  {:<24}{:>10}{:>10}{:>12}",
        "region", "integral", "estimate", "std. error"
    );
    for (first, second, integral) in regions {
        let inside = draws
            .iter()
            .filter(|(x, _)| first.contains(&x[0]) && second.contains(&x[1]));
        let share = inside.count() as f64 / count;
        let error = (share * (1.0 - share) / count).sqrt();
        let side = |range: &RangeInclusive<f64>| format!("[{}, {}]", range.start(), range.end());
        let region = format!("{} × {}", side(first), side(second));
        println!("  {region:<24}{integral:>10.6}{share:>10.6}{error:>12.6}");
    }
    let total: u64 = draws.iter().map(|(_, coupling_time)| coupling_time).sum();
    println!("  mean coupling time {:.2}\n", total as f64 / count);
}
