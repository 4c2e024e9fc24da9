//! The stationary law, by Grassmann, Taksar and Heyman's elimination.
//!
//! It never subtracts, so small probabilities keep their relative precision.

use super::kernel::Kernel;

/// The law over all states, given the closed class in order.
pub(super) fn stationary_law(kernel: &Kernel, class: &[usize]) -> Vec<f64> {
    let size = class.len();
    let mut rows = vec![vec![0.0; size]; size];
    for (row, &from) in rows.iter_mut().zip(class) {
        for (to, probability) in kernel.row(from) {
            row[class.partition_point(|&state| state < to)] = probability;
        }
    }

    // Remove the last state, and send what entered it on to where it would have left for.
    let mut exits = vec![0.0; size];
    for last in (1..size).rev() {
        let (kept, removed) = rows.split_at_mut(last);
        let leaving = &mut removed[0][..last];
        exits[last] = leaving.iter().sum();
        if exits[last] == 0.0 {
            continue;
        }
        leaving.iter_mut().for_each(|share| *share /= exits[last]);
        for row in kept.iter_mut().filter(|row| row[last] > 0.0) {
            let entering = row[last];
            for (entry, share) in row.iter_mut().zip(&*leaving) {
                *entry += entering * share;
            }
        }
    }

    // Put the states back, each with the mass that balances its flows. The largest is kept at 1.
    let mut masses = vec![1.0];
    for (state, &exit) in exits.iter().enumerate().skip(1) {
        let inflow: f64 = (masses.iter().zip(&rows))
            .map(|(mass, row)| mass * row[state])
            .sum();
        if inflow >= exit && inflow > 0.0 {
            masses.iter_mut().for_each(|mass| *mass *= exit / inflow);
            masses.push(1.0);
        } else {
            masses.push(if inflow > 0.0 { inflow / exit } else { 0.0 });
        }
    }

    let total: f64 = masses.iter().sum();
    let mut law = vec![0.0; kernel.states()];
    for (&state, mass) in class.iter().zip(masses) {
        law[state] = mass / total;
    }
    law
}
