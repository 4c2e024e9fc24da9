//! The value of a written expression: a scalar or an array of expressions.

use std::sync::Arc;

use crate::language::Id;

#[derive(Debug, Clone)]
pub(super) enum Value {
    Scalar(Id),
    /// The last index runs fastest. As in JAGS, only a transposed vector keeps a length of 1.
    Array(Vec<usize>, Arc<[Id]>),
}

impl Value {
    pub fn new(mut shape: Vec<usize>, items: Vec<Id>) -> Self {
        shape.retain(|&length| length != 1);
        match items[..] {
            [only] => Self::Scalar(only),
            _ => Self::Array(shape, items.into()),
        }
    }

    pub fn vector(items: Vec<Id>) -> Self {
        Self::new(vec![items.len()], items)
    }

    pub fn shape(&self) -> &[usize] {
        match self {
            Self::Scalar(_) => &[],
            Self::Array(shape, _) => shape,
        }
    }

    pub fn items(&self) -> &[Id] {
        match self {
            Self::Scalar(id) => std::slice::from_ref(id),
            Self::Array(_, items) => items,
        }
    }

    /// The items in R's order, with the first index running fastest.
    pub fn by_columns(&self) -> Vec<Id> {
        crate::language::data::transposed(self.shape(), self.items())
    }
}

pub(super) fn size_in_words(shape: &[usize]) -> String {
    let lengths: Vec<_> = shape.iter().map(usize::to_string).collect();
    match shape {
        [] => "one number".into(),
        [length] => format!("a vector of {length}"),
        _ => format!("a {} array", lengths.join(" × ")),
    }
}
