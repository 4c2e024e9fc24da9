//! What `ising`, `auto-binomial` and `potts` share: their methods, and advice on them.

use super::prelude::*;
use crate::catalog::model::Fact;
use crate::models::{SpinChain, SpinMethod, SpinSystem};

pub(super) const METHODS: &[Method] = &[Method::Gibbs, Method::Clusters, Method::Elimination];

const SPIN_METHODS: [SpinMethod; 3] = [
    SpinMethod::Gibbs,
    SpinMethod::Clusters,
    SpinMethod::Elimination,
];

/// The model by the method that was asked for, or else by the one that the system chooses.
pub(super) fn by_method(
    system: SpinSystem,
    method: Option<Method>,
    schema: Schema,
) -> Result<Model, Refusal> {
    let mut pairs = METHODS.iter().zip(SPIN_METHODS);
    let chain = match pairs.find(|pair| Some(*pair.0) == method) {
        Some((_, method)) => system.chain_by(method)?,
        None => system.chain()?,
    };
    Ok(of_chain(chain, schema))
}

pub(super) fn of_chain(chain: SpinChain, schema: Schema) -> Model {
    let (chain, mut pairs) = (Arc::new(chain), METHODS.iter().zip(SPIN_METHODS));
    let method = pairs.find(|pair| pair.1 == chain.method());
    let fact = chain.log_normaliser().map(|value| Fact {
        name: "log normaliser",
        value,
        standard_error: None,
    });
    let runner = Runner::independent(&chain, |chain, x| chain.log_density(x), append_all);
    Model::new(method.map_or(Method::Gibbs, |pair| *pair.0), schema, runner)
        .with_facts(move || Vec::from_iter(fact.clone()))
        .advising_with(move || advice(chain.method(), chain.system(), &SPIN_METHODS))
}

/// What can help when `used` gives no draw: those of the `candidates` that apply, or else a
/// change of model.
pub(super) fn advice(used: SpinMethod, system: &SpinSystem, candidates: &[SpinMethod]) -> String {
    let (cause, change) = match used {
        SpinMethod::Gibbs => (
            "Gibbs bounds stay apart once the interaction is strong enough to order the graph.",
            "They meet sooner with a weaker --interaction, or with a --field that favours one value \
             more strongly.",
        ),
        SpinMethod::Clusters => (
            "Bounds on clusters meet most slowly at a phase transition, above all with many \
             colours or on a dense graph.",
            "They meet sooner with an --interaction on either side of it.",
        ),
        SpinMethod::Elimination => return "A draw by elimination takes one step.".into(),
    };
    let others = candidates.iter().copied();
    let others = others.filter(|&other| other != used && other != SpinMethod::Gibbs);
    let obstacles = Vec::from_iter(others.map(|other| (other, system.obstacle_to(other))));
    let applies = |method| obstacles.contains(&(method, None));
    // `--algorithm` selects Gibbs bounds, and cannot be given with another method.
    if applies(SpinMethod::Elimination) {
        return format!(
            "{cause} Use --method elimination, with no --algorithm: it needs no bounds."
        );
    } else if applies(SpinMethod::Clusters) {
        return format!(
            "{cause} Try --method clusters, with no --algorithm: it is slow only at a phase \
             transition with many colours, or on a dense graph."
        );
    }
    let reasons = obstacles.iter().filter_map(|(other, obstacle)| {
        let obstacle = obstacle.as_ref()?;
        Some(format!("\nThe method {other} does not apply: {obstacle}."))
    });
    format!("{cause} {change}{}", String::from_iter(reasons))
}
