//! The stationary law, by Grassmann, Taksar and Heyman's elimination.
//!
//! A state is removed by sending what entered it on to where it would have left for. The states are
//! then put back in reverse, each with the mass that balances its flows. Nothing is subtracted and
//! nothing underflows, so every probability keeps its relative precision.

mod dense;
mod order;
mod scaled;
mod sparse;

use super::kernel::Kernel;
use crate::cancel;
use scaled::Scaled;

/// The most work that solving may take, where updating an entry of a dense matrix counts 1.
pub(super) const MOST_WORK: u64 = 1 << 35;

/// Why the law was not found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Unsolved {
    TooLarge,
    Cancelled,
}

/// The work that is left.
struct Allowance(u64);

impl Allowance {
    fn spend(&mut self, work: u64) -> Result<(), Unsolved> {
        self.0 = self.0.checked_sub(work).ok_or(Unsolved::TooLarge)?;
        checkpoint()
    }
}

fn checkpoint() -> Result<(), Unsolved> {
    cancel::checkpoint().map_err(|_| Unsolved::Cancelled)
}

/// The law over all states, given the closed class in order.
pub(super) fn stationary_law(
    kernel: &Kernel,
    class: &[usize],
    most_work: u64,
) -> Result<Vec<f64>, Unsolved> {
    let mut places = vec![0; kernel.states()];
    for (place, &state) in class.iter().enumerate() {
        places[state] = place;
    }
    let moves = |from: usize| {
        let others = kernel
            .row(class[from])
            .filter(move |&(to, _)| to != class[from]);
        others.map(|(to, probability)| (places[to], Scaled::from(probability)))
    };
    let (size, allowance) = (class.len(), &mut Allowance(most_work));
    let entries: usize = (0..size).map(|from| moves(from).count()).sum();
    let masses = if dense::suits(size, (entries / size).saturating_pow(2)) {
        dense::masses(size, moves, allowance)
    } else {
        sparse::masses(size, entries, moves, allowance)
    }?;

    let total: Scaled = masses.iter().copied().sum();
    let mut law = vec![0.0; kernel.states()];
    for (&state, mass) in class.iter().zip(masses) {
        law[state] = (mass / total).to_float();
    }
    Ok(law)
}
