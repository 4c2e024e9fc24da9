//! The exact methods, and the algorithms that run a method's chain.

use std::fmt;

use super::parameter::{Parameter, Type};

/// An exact way to draw from a model. All methods of one model give the same law.
///
/// ```
/// use perfectsim::catalog::{Arguments, Method};
///
/// assert_eq!(Arguments::new("auto-gamma")?.build()?.method(), Method::Gibbs);
/// # Ok::<(), perfectsim::catalog::Refusal>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Bounds on a sweep of single-site updates.
    Gibbs,
    /// Bounds on the bonds of the random-cluster model.
    Clusters,
    /// Variable elimination.
    Elimination,
    /// Rejection from a tilted proposal.
    Tilting,
    /// Rejection under a certified envelope.
    Envelope,
    /// A draw from the law itself, once that has been solved for.
    Direct,
    /// Bounds on the paths of any other chain.
    Paths,
}

impl Method {
    /// Its name as a value of the parameter `method`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gibbs => "gibbs",
            Self::Clusters => "clusters",
            Self::Elimination => "elimination",
            Self::Tilting => "tilting",
            Self::Envelope => "envelope",
            Self::Direct => "direct",
            Self::Paths => "paths",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// How the engine runs a chain.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Algorithm {
    #[default]
    Cftp,
    ReadOnce,
    Fill,
}

pub(super) const METHOD: Parameter = Parameter::new(
    "method",
    Type::Method,
    "The exact method. The law is the same for each, and auto chooses from the model alone",
)
.default("auto");

#[doc(hidden)]
pub const ALGORITHM: Parameter = Parameter::new(
    "algorithm",
    Type::Choice(&["cftp", "read-once", "fill"]),
    "How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once coupling, for \
     models with no dominating chain; or Fill's interruptible algorithm, for markov-chain and beta-binomial",
)
.default("cftp");
