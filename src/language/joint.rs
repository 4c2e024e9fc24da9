//! A model with its loops unrolled and its data in place.

use std::sync::Arc;

use super::mistake::Flaw;
use super::{Distribution, Expressions, Fine, Id, Mistake, Range};

/// The joint law of a model's unknowns, given its data.
///
/// Its density is the product of each unknown's law, each observation's law, and the exponential
/// of each term. It is 0 wherever a parameter is invalid or an expression in it is NaN.
#[derive(Debug, Clone)]
pub(crate) struct Joint {
    pub expressions: Expressions,
    /// Each after those that its law reads. A missing datum is one of them.
    pub unknowns: Vec<Unknown>,
    pub observations: Vec<Observation>,
    /// The values of `target +=`, one for each turn of its loops.
    pub terms: Vec<Term>,
    /// What stands on the left of `~` or `<-`, in the order of the text.
    pub variables: Vec<Variable>,
    pub(super) text: String,
}

/// A distribution with its parameters, as on the right of `~`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Law {
    pub distribution: Distribution,
    /// In the order that [`Distribution`] gives. Those that are constant are valid.
    pub parameters: Arc<[Id]>,
    /// The ends of `T(lower, upper)`, both included. The density is divided by the probability
    /// between them, which depends on the unknowns if a parameter or an end does.
    pub lower: Option<Id>,
    pub upper: Option<Id>,
}

/// A scalar on the left of `~` that the data do not give.
#[derive(Debug, Clone)]
pub(crate) struct Unknown {
    /// Such as `theta[3]`.
    pub name: String,
    /// The position of its array in [`Joint::variables`].
    pub variable: usize,
    /// The expression that stands for it.
    pub id: Id,
    pub law: Law,
    /// Holds its support at all values of the other unknowns, truncation included. It is the
    /// support itself if the ends are constant. `is_whole` tells a discrete unknown.
    pub support: Range,
    /// The offset of its statement in the text.
    pub place: usize,
}

/// A datum on the left of `~`. It lies in its law's widest support.
#[derive(Debug, Clone)]
pub(crate) struct Observation {
    pub name: String,
    pub law: Law,
    /// One value, or the counts of a multinomial.
    pub values: Vec<f64>,
    pub place: usize,
}

/// A term of the log density.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Term {
    pub value: Id,
    pub place: usize,
}

/// A named scalar or array of unknowns, observations and results of `<-`.
#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub name: String,
    /// Empty for a scalar.
    pub shape: Vec<usize>,
    /// With the last index running fastest.
    pub cells: Vec<Cell>,
    /// For each axis, the levels of any text that is its index.
    pub levels: Vec<Option<super::data::Levels>>,
}

/// An element of a variable.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell {
    Undefined,
    Datum(f64),
    /// An unknown, or a result of `<-`.
    Drawn(Id),
}

impl Law {
    pub fn is_truncated(&self) -> bool {
        self.lower.is_some() || self.upper.is_some()
    }

    pub fn untruncated(&self) -> Self {
        Self {
            lower: None,
            upper: None,
            ..self.clone()
        }
    }

    /// The values of the ends of its truncation, which are infinite where it has none.
    pub fn ends(&self, of: impl Fn(Id) -> Fine) -> [Fine; 2] {
        let ends = [(self.lower, f64::NEG_INFINITY), (self.upper, f64::INFINITY)];
        ends.map(|(end, open)| end.map_or(open.into(), &of))
    }

    /// Its parameters and the ends of its truncation.
    pub fn inputs(&self) -> impl Iterator<Item = Id> + '_ {
        let parameters = self.parameters.iter().copied();
        parameters.chain(self.lower).chain(self.upper)
    }
}

impl Joint {
    /// What the results of `<-` read directly.
    pub fn operands_of_results(&self) -> impl Iterator<Item = Id> {
        let cells = self.variables.iter().flat_map(|variable| &variable.cells);
        let drawn = cells.filter_map(|cell| match *cell {
            Cell::Drawn(id) => Some(id),
            _ => None,
        });
        drawn.flat_map(|id| self.expressions[id].operands())
    }

    /// Whether every factor is a law. Then a refusal must not call the model improper.
    pub fn has_proper_prior(&self) -> bool {
        self.terms.is_empty()
    }

    /// Shows a reason with the line of the statement at `place`.
    pub fn mistake(&self, place: usize, reason: impl Into<String>) -> Mistake {
        Flaw::new(place, reason).within(&self.text)
    }
}

/// The name of the element at `offset` of an array, such as `y[2,3]`.
pub(crate) fn element_name(name: &str, shape: &[usize], mut offset: usize) -> String {
    if shape.is_empty() {
        return name.into();
    }
    let mut indices = vec![String::new(); shape.len()];
    for (index, &length) in indices.iter_mut().zip(shape).rev() {
        let length = length.max(1);
        *index = (offset % length + 1).to_string();
        offset /= length;
    }
    format!("{name}[{}]", indices.join(","))
}
