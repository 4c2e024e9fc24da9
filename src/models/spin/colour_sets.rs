//! A set of possible colours at each node.

use std::fmt;

use crate::{Error, Fault, StateSet, error};

const MAX_COLOURS: usize = 65_536;
const MAX_PAIRS: usize = 1 << 31;

/// Every colouring that gives each node one of its own set of colours (Huber 2004).
///
/// These are the bounds of a chain whose values have no order, such as [`Potts`](super::Potts).
/// Nodes count from 0 and colours from 1. A state is a `Vec<f64>` of colours.
///
/// ```
/// use perfectsim::{StateSet, models::ColourSets};
///
/// let mut sets = ColourSets::all(2, 5)?;
/// sets.set(0, [4])?;
/// assert!(sets.contains(&vec![4.0, 5.0]) && sets.single().is_none());
///
/// let lowest = sets.possible(1).next();
/// sets.set(1, lowest)?;
/// assert_eq!(sets.single(), Some(vec![4.0, 1.0]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(PartialEq, Eq)]
pub struct ColourSets {
    colours: usize,
    /// A row of words for each node, with bit c − 1 for colour c.
    words: Vec<u64>,
}

impl ColourSets {
    /// Every colouring. There may be 1 to 65,536 colours, and 2³¹ pairs of a node and a colour.
    pub fn all(nodes: usize, colours: usize) -> Result<Self, Error> {
        check_colours(nodes, colours)?;
        let mut row = vec![u64::MAX; colours.div_ceil(64)];
        row[(colours - 1) / 64] >>= colours.wrapping_neg() % 64;
        let words = row.repeat(nodes);
        Ok(Self { colours, words })
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.words.len() / self.row_length()
    }

    /// The number of colours.
    pub fn colours(&self) -> usize {
        self.colours
    }

    /// The colours that a node may have, in rising order. A node past the last has none.
    #[inline]
    pub fn possible(&self, node: usize) -> impl Iterator<Item = usize> {
        let words = self.row(node).iter().enumerate();
        words.flat_map(|(index, &word)| ones(word).map(move |bit| 64 * index + bit + 1))
    }

    /// Replaces the colours that a node may have. It needs at least one.
    #[inline]
    pub fn set(
        &mut self,
        node: usize,
        colours: impl IntoIterator<Item = usize>,
    ) -> Result<(), Fault> {
        let (length, most) = (self.row_length(), self.colours);
        let rest = self.words.get_mut(node.saturating_mul(length)..);
        let Some(row) = rest.and_then(|rest| rest.get_mut(..length)) else {
            return Err(fault(node, "is past the last node"));
        };
        row.fill(0);
        for colour in colours {
            if !(1..=most).contains(&colour) {
                return Err(fault(node, &format!("has colour {colour}, of 1 to {most}")));
            }
            row[(colour - 1) / 64] |= 1 << ((colour - 1) % 64);
        }
        match row.iter().all(|&word| word == 0) {
            true => Err(fault(node, "has no colour left")),
            false => Ok(()),
        }
    }

    /// A node's colour, if it has only one.
    #[inline]
    pub(super) fn only(&self, node: usize) -> Option<usize> {
        if let &[word] = self.row(node) {
            return (word.is_power_of_two()).then(|| word.trailing_zeros() as usize + 1);
        }
        let mut colours = self.possible(node);
        colours.next().filter(|_| colours.next().is_none())
    }

    #[inline]
    fn row_length(&self) -> usize {
        self.colours.div_ceil(64)
    }

    #[inline]
    fn row(&self, node: usize) -> &[u64] {
        let rest = self.words.get(node.saturating_mul(self.row_length())..);
        rest.and_then(|rest| rest.get(..self.row_length()))
            .unwrap_or_default()
    }
}

impl StateSet for ColourSets {
    type State = Vec<f64>;

    fn contains(&self, state: &Vec<f64>) -> bool {
        let holds = |(node, &value): (usize, &f64)| self.possible(node).any(|c| c as f64 == value);
        state.len() == self.nodes() && state.iter().enumerate().all(holds)
    }

    fn single(&self) -> Option<Vec<f64>> {
        let colours = (0..self.nodes()).map(|node| self.only(node).map(|colour| colour as f64));
        (colours.clone().all(|colour| colour.is_some())).then(|| colours.flatten().collect())
    }

    fn size(&self) -> usize {
        self.nodes() * self.colours
    }

    fn widths(&self) -> Vec<f64> {
        let surplus = |node| self.possible(node).skip(1).count() as f64;
        (0..self.nodes()).map(surplus).collect()
    }
}

// By hand, because the derived `clone_from` would not reuse the allocation.
impl Clone for ColourSets {
    fn clone(&self) -> Self {
        let (colours, words) = (self.colours, self.words.clone());
        Self { colours, words }
    }

    fn clone_from(&mut self, source: &Self) {
        self.colours = source.colours;
        self.words.clone_from(&source.words);
    }
}

impl fmt::Debug for ColourSets {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sets = (0..self.nodes()).map(|node| Vec::from_iter(self.possible(node)));
        formatter.debug_list().entries(sets).finish()
    }
}

/// The positions of a word's ones, in rising order.
#[inline]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

pub(crate) fn check_colours(nodes: usize, colours: usize) -> Result<(), Error> {
    let (name, cause) = ("number of colours", "it must be from 1 to 65536");
    error::require((1..=MAX_COLOURS).contains(&colours), name, colours, cause)?;
    if nodes <= MAX_PAIRS / colours {
        return Ok(());
    }
    let cause = format!("with {nodes} nodes there may be {}", MAX_PAIRS / nodes);
    Err(Error::parameter(name, colours, cause))
}

#[cold]
fn fault(node: usize, cause: &str) -> Fault {
    Fault::Other(format!("node {node} {cause}"))
}
