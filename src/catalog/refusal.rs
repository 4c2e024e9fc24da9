//! Why a model cannot be built.

use std::fmt;

use crate::Error;
use crate::language::Mistake;

/// Why some [`Arguments`](super::Arguments) describe no model that can be sampled.
///
/// ```
/// use perfectsim::catalog::Arguments;
///
/// let refusal = Arguments::new("auto-gamma")?.with("rate", [1.0, -2.0])?.build().unwrap_err();
/// assert_eq!(refusal.parameter(), Some("rate"));
/// assert!(refusal.to_string().contains("node 1"));
/// # Ok::<(), perfectsim::catalog::Refusal>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Refusal {
    pub(super) parameter: Option<&'static str>,
    place: Option<Place>,
    cause: String,
    cannot_couple: bool,
}

/// Where in a parameter's value the fault lies.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
pub enum Place {
    /// The line of the file that it was read from.
    Line(usize),
    /// A node, as the user knows it.
    Node(String),
}

impl Refusal {
    /// A fault of no single parameter.
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self {
            parameter: None,
            place: None,
            cause: cause.into(),
            cannot_couple: false,
        }
    }

    /// A sound law, whose every draw would exhaust its budget.
    pub(crate) fn of_coupling(cause: String) -> Self {
        Self {
            cannot_couple: true,
            ..Self::new(cause)
        }
    }

    /// Whether the arguments are sound, and only the bounds would never meet.
    #[doc(hidden)]
    pub fn cannot_couple(&self) -> bool {
        self.cannot_couple
    }

    pub(crate) fn of(parameter: &'static str, cause: impl Into<String>) -> Self {
        Self {
            parameter: Some(parameter),
            ..Self::new(cause)
        }
    }

    /// Blames a line of the parameter's file, if it came from one.
    pub(crate) fn on_line(self, line: Option<usize>) -> Self {
        Self {
            place: line.map(Place::Line).or(self.place),
            ..self
        }
    }

    /// A mistake in the text of a model.
    pub(crate) fn in_text(parameter: &'static str, mistake: &Mistake) -> Self {
        Self::of(parameter, mistake.cause()).on_line(Some(mistake.line()))
    }

    pub(crate) fn at_node(self, node: String) -> Self {
        Self {
            place: Some(Place::Node(node)),
            ..self
        }
    }

    /// The parameter at fault, if it is one alone.
    pub fn parameter(&self) -> Option<&'static str> {
        self.parameter
    }

    #[doc(hidden)]
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// The value and what is wrong with it, with parameters written as `--name`.
    #[doc(hidden)]
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::new(error.to_string())
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut places = Vec::from_iter(self.parameter.map(String::from));
        places.extend(self.place.as_ref().map(Place::to_string));
        match places.join(", ") {
            place if place.is_empty() => formatter.write_str(&self.cause),
            place => write!(formatter, "{place}: {}", self.cause),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(formatter, "line {line}"),
            Self::Node(node) => write!(formatter, "node {node}"),
        }
    }
}

impl std::error::Error for Refusal {}
