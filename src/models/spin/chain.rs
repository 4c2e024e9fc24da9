//! One type of chain for all three methods.

use std::fmt;

use super::binary::{Binary, Layout};
use super::clusters::{Clusters, Ferromagnet};
use super::elimination::{Elimination, Plan};
use super::reduced::Reduced;
use super::system::Kind;
use super::{Potts, SpinBounds, SpinState, SpinSystem, Summary, choice};
use crate::direct::AllOrOne;
use crate::models::{AutoBinomial, Ising};
use crate::{BoundingChain, Error, Fault, Independent, Seed, Stream, memory};

/// An exact way to draw from a [`SpinSystem`].
///
/// ```
/// use perfectsim::gibbs::Graph;
/// use perfectsim::models::{SpinMethod, SpinSystem};
///
/// let triangle = SpinSystem::ising(&[0.0; 3], &Graph::complete(3, -1.0)?)?;
/// let refusal = triangle.chain_by(SpinMethod::Clusters).unwrap_err();
/// assert!(refusal.to_string().contains("frustrated"));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SpinMethod {
    /// Bounds on updates of one node at a time. It takes any model, and its bounds meet while the
    /// interaction is weak.
    Gibbs,
    /// Random clusters, at any strength of interaction. It takes a model that is a ferromagnet
    /// once values are renamed, with fields and fixed nodes that all favour one value.
    Clusters,
    /// Variable elimination, whatever the signs and strengths. It takes a graph that is small or
    /// thin enough for its tables to fit in 512 MiB.
    Elimination,
}

/// Its name on the command line.
impl fmt::Display for SpinMethod {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Gibbs => "gibbs",
            Self::Clusters => "clusters",
            Self::Elimination => "elimination",
        })
    }
}

/// The chain that draws from a [`SpinSystem`] by one [`SpinMethod`].
///
/// ```
/// use perfectsim::gibbs::Graph;
/// use perfectsim::models::{SpinMethod, SpinSystem};
///
/// let pair = SpinSystem::ising(&[0.0; 2], &Graph::complete(2, 3.0)?)?;
/// let chain = pair.chain_by(SpinMethod::Elimination)?;
/// let normaliser = chain.log_normaliser().unwrap().exp();
/// assert!((normaliser - 4.0 * 3_f64.cosh()).abs() < 1e-12);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct SpinChain {
    system: SpinSystem,
    chain: Chain,
}

#[derive(Debug)]
enum Chain {
    Binary(Binary),
    Spins(Ising),
    Counts(AutoBinomial),
    Colours(Potts),
    Clusters(Clusters),
    Elimination(Elimination),
}

impl SpinChain {
    /// The method.
    pub fn method(&self) -> SpinMethod {
        match self.chain {
            Chain::Binary(_) | Chain::Spins(_) | Chain::Counts(_) | Chain::Colours(_) => {
                SpinMethod::Gibbs
            }
            Chain::Clusters(_) => SpinMethod::Clusters,
            Chain::Elimination(_) => SpinMethod::Elimination,
        }
    }

    /// The logarithm of the sum of all states' [weights](SpinSystem::log_density), if the method
    /// is elimination. With fixed nodes, the sum is over the states that agree with them.
    pub fn log_normaliser(&self) -> Option<f64> {
        match &self.chain {
            Chain::Elimination(elimination) => Some(elimination.log_normaliser),
            _ => None,
        }
    }

    /// As [`SpinSystem::log_density`].
    pub fn log_density(&self, x: &[f64]) -> f64 {
        self.system.log_density(x)
    }

    pub(crate) fn system(&self) -> &SpinSystem {
        &self.system
    }

    pub(super) fn gibbs(model: Reduced) -> Result<Self, Error> {
        // The fields again, and each node's place, values and terms.
        memory::room(model.nodes(), 40 * model.nodes())?;
        let system = model.system.clone();
        if let Some(layout) = Layout::new(&model)? {
            let chain = Chain::Binary(Binary::new(model, layout)?);
            return Ok(Self { system, chain });
        }
        let (fields, graph) = (&system.fields, &system.graph);
        let fixed = Vec::from_iter(system.fixed.iter().map(|(&node, &value)| (node, value)));
        let chain = match &system.kind {
            Kind::Spins => Chain::Spins(Ising::new(fields, graph)?.with_fixed(&fixed)?),
            Kind::Counts(trials) => {
                Chain::Counts(AutoBinomial::new(trials, fields, graph)?.with_fixed(&fixed)?)
            }
            &Kind::Colours(colours) => Chain::Colours(Potts::on(model, colours)?),
        };
        Ok(Self { system, chain })
    }

    pub(super) fn clusters(model: Reduced, ferromagnet: Ferromagnet) -> Result<Self, Error> {
        Ok(Self {
            chain: Chain::Clusters(Clusters::new(&model, ferromagnet)?),
            system: model.system,
        })
    }

    pub(super) fn elimination(model: Reduced, plan: &Plan) -> Result<Self, Error> {
        Ok(Self {
            chain: Chain::Elimination(Elimination::new(&model, plan)?),
            system: model.system,
        })
    }
}

impl SpinSystem {
    /// The chain of the method that should make a run of draws soonest.
    ///
    /// The choice depends on the law alone: never on a seed, the threads or a clock.
    pub fn chain(self) -> Result<SpinChain, Error> {
        choice::quickest(Reduced::new(self))
    }

    /// The chain of this method, or the reason why the method does not apply.
    pub fn chain_by(self, method: SpinMethod) -> Result<SpinChain, Error> {
        match method {
            SpinMethod::Gibbs => SpinChain::gibbs(Reduced::new(self)),
            SpinMethod::Clusters => {
                let model = Reduced::new(self);
                let ferromagnet = Ferromagnet::find(&model)?;
                SpinChain::clusters(model, ferromagnet)
            }
            SpinMethod::Elimination => {
                let model = Reduced::new(self);
                let plan = Elimination::any_plan(&model)?;
                SpinChain::elimination(model, &plan)
            }
        }
    }

    /// Why a method does not apply, found without setting it up.
    pub(crate) fn obstacle_to(&self, method: SpinMethod) -> Option<String> {
        let model = Reduced::new(self.clone());
        let error = match method {
            SpinMethod::Gibbs => None,
            SpinMethod::Clusters => Ferromagnet::find(&model).err(),
            SpinMethod::Elimination => Elimination::any_plan(&model).err(),
        };
        error.map(|error| match error {
            Error::Parameter { cause, .. } => cause,
            other => other.to_string(),
        })
    }
}

impl BoundingChain for SpinChain {
    type State = SpinState;
    type Noise = Seed;
    type Bounds = SpinBounds;

    fn step(&self, state: &mut SpinState, seed: &Seed) -> Result<(), Fault> {
        let x = &mut state.values;
        match &self.chain {
            Chain::Binary(model) => model.step(x, seed),
            Chain::Spins(model) => model.step(x, seed),
            Chain::Counts(model) => model.step(x, seed),
            Chain::Colours(model) => model.step(x, seed),
            Chain::Clusters(clusters) => clusters.step(state, seed),
            Chain::Elimination(elimination) => elimination.draw(x, &mut seed.stream()),
        }
    }

    fn step_bounds(&self, bounds: &mut SpinBounds, seed: &Seed) -> Result<(), Fault> {
        match (&self.chain, &mut bounds.0) {
            (Chain::Binary(model), Summary::Binary(bounds)) => model.step_bounds(bounds, seed),
            (Chain::Spins(model), Summary::Between(bounds)) => model.step_bounds(bounds, seed),
            (Chain::Counts(model), Summary::Between(bounds)) => model.step_bounds(bounds, seed),
            (Chain::Colours(model), Summary::Colours(sets)) => model.step_bounds(sets, seed),
            (Chain::Clusters(clusters), Summary::Bonds(bonds)) => clusters.step_bounds(bonds, seed),
            (Chain::Elimination(elimination), Summary::Direct(set)) => {
                let mut x = Vec::new();
                elimination.draw(&mut x, &mut seed.stream())?;
                *set = AllOrOne::One(x);
                Ok(())
            }
            _ => Err(Fault::Other("the bounds are another method's".into())),
        }
    }

    fn prefers_bounds(&self) -> bool {
        matches!(self.chain, Chain::Binary(_))
    }

    fn step_cost(&self) -> Option<u64> {
        match &self.chain {
            Chain::Binary(model) => Some(model.step_cost()),
            Chain::Spins(model) => model.step_cost(),
            Chain::Counts(model) => model.step_cost(),
            Chain::Colours(model) => model.step_cost(),
            Chain::Clusters(clusters) => Some(clusters.step_cost()),
            Chain::Elimination(elimination) => Some(elimination.step_cost()),
        }
    }
}

impl Independent for SpinChain {
    fn start(&self) -> SpinBounds {
        SpinBounds(match &self.chain {
            Chain::Binary(model) => Summary::Binary(model.start()),
            Chain::Spins(model) => Summary::Between(model.start()),
            Chain::Counts(model) => Summary::Between(model.start()),
            Chain::Colours(model) => Summary::Colours(model.start()),
            Chain::Clusters(clusters) => Summary::Bonds(clusters.start()),
            Chain::Elimination(_) => Summary::Direct(AllOrOne::All),
        })
    }

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }
}
