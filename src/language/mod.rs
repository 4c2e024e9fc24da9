//! Model files: from the BUGS language and data to exact draws.
//!
//! `compile` unrolls a text and its [`Data`] into a `Joint` law. A route then takes
//! `&Arc<Joint>` and hands back a `Route`, or an `Obstacle` that names the node and the reason.
//! Either is a function of the model alone. The audit judges every route by
//! `Joint::log_density`, which no route may use for its own draws.

mod choice;
mod columns;
mod coordinates;
mod data;
mod density;
mod distribution;
mod doubt;
mod envelope;
mod expression;
mod fine;
mod forward;
mod gibbs;
mod invalid;
mod joint;
mod mistake;
mod program;
mod range;
mod scale;
mod syntax;
mod terms;
mod terraces;
mod traits;
mod truncated;
mod unroll;
mod variates;

pub use data::{Data, Datum};
pub use mistake::Mistake;

pub(crate) use choice::{Chosen, Way, choose};
pub(crate) use columns::{Columns, Group};
#[cfg(feature = "io")]
pub(crate) use data::Uses;
pub(crate) use distribution::Distribution;
use doubt::{MOST_ROUNDING, SPOILT, doubt_in_choice};
pub(crate) use envelope::Enveloped;
pub(crate) use expression::{Expressions, Function, Id, Node, Operator};
pub(crate) use fine::Fine;
pub(crate) use gibbs::Sweeps;
pub(crate) use joint::{Joint, Law, Observation, Term, Unknown};
pub(crate) use mistake::suggestion;
pub(crate) use range::Range;
pub(crate) use scale::Scale;
pub(crate) use syntax::names_in;

/// A way to draw exactly from a joint law.
pub(crate) struct Route<C> {
    /// A chain whose draw is a `Vec<f64>`: the `coordinates` of [`Joint::unknowns`],
    /// or what [`Sweeps::append_unknowns`] turns into that.
    pub chain: C,
    /// For each unknown, how it follows from its coordinate.
    pub scales: Vec<Scale>,
    /// Phrases for the summary on what was done, such as "integrated out theta".
    pub account: Vec<String>,
    /// Numbers found on the way, such as the log marginal likelihood.
    pub findings: Vec<Finding>,
    /// What the user must be told, even on a quiet run.
    pub notes: Vec<String>,
}

/// A number that a route finds. It is computed only when asked for.
pub(crate) struct Finding {
    pub name: &'static str,
    /// Gives the value, and its standard error if it is an estimate.
    pub compute: Box<dyn Fn() -> (f64, Option<f64>) + Send + Sync>,
}

/// Why a route does not serve a model.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Obstacle {
    /// The [`Unknown::place`], [`Observation::place`] or [`Term::place`] of the node at fault.
    pub place: usize,
    /// A clause that names the node and the reason, such as "the bounds on tau stay wide".
    pub reason: String,
}

/// The obstacle whose reason is an unknown's name, and then this clause.
fn blame(joint: &Joint, unknown: usize, clause: &str) -> Obstacle {
    Obstacle {
        place: joint.unknowns[unknown].place,
        reason: format!("{} {clause}", joint.unknowns[unknown].name),
    }
}

/// What a model does with its names, or a mistake that needs no data.
#[cfg(feature = "io")]
pub(crate) fn uses(text: &str) -> Result<Uses<'_>, Mistake> {
    let statements = syntax::parse(text).map_err(|flaw| flaw.within(text))?;
    Ok(Uses::of(&statements))
}

/// Unrolls a model with its data, which `settings` override. The notes say what became of the data.
pub(crate) fn compile(
    text: &str,
    data: Data,
    settings: &[(String, f64)],
) -> Result<(Joint, Vec<String>), Mistake> {
    let compiled = syntax::parse(text).and_then(|statements| {
        let binding = data::Binding::new(text, &statements, data, settings)?;
        let (mut joint, idle) = unroll::unroll(text, &statements, &binding.data)
            .map_err(|flaw| binding.explain(flaw))?;
        let notes = binding.finish(&mut joint);
        Ok((joint, [idle, notes].concat()))
    });
    compiled.map_err(|flaw| flaw.within(text))
}

/// The joint law of a model with its data in JSON. It panics on a mistake.
#[cfg(test)]
pub(crate) fn compiled(text: &str, json: &str) -> std::sync::Arc<Joint> {
    let joint = Data::parse(json)
        .unwrap_or(Ok(Data::default()))
        .and_then(|data| Ok(compile(text, data, &[])?.0));
    joint.unwrap_or_else(|mistake| panic!("{mistake}")).into()
}

#[cfg(test)]
mod generated;
#[cfg(test)]
mod tests;
