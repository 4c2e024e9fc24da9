//! A chain with its type hidden: how it is sampled, and how it is audited.

use std::ops::Range;
use std::sync::Arc;

use super::Refusal;
use super::method::Algorithm;
use super::source::{Batch, Settings, Source};
use crate::audit::{Audit, Auditable, Report};
use crate::{Error, Independent, Sampler, TimeReversal, engine};

/// What shapes an audit, beside the model.
#[derive(Debug, Clone, Copy)]
pub struct AuditSettings {
    pub seed: u64,
    pub effort: f64,
    pub max_steps: Option<u64>,
}

pub(super) trait AnyChain: Send + Sync {
    /// Makes `algorithm` the one that its sources use, or says why it cannot be.
    fn select(&mut self, algorithm: Algorithm) -> Result<(), Refusal>;
    fn source(&self, settings: &Settings) -> Box<dyn Source + '_>;
    fn audit(&self, settings: &AuditSettings) -> Result<Report, Refusal>;
    fn step_cost(&self) -> u64;
}

/// Turns a sampler to another algorithm, or says why the chain has none such.
type Switch<C> = Result<for<'a> fn(Sampler<'a, C>) -> Sampler<'a, C>, &'static str>;
type Approximation<C> = for<'a> fn(Sampler<'a, C>, f64) -> Result<Sampler<'a, C>, Error>;
type LogDensity<C, S> = Box<dyn Fn(&C, &S) -> f64 + Send + Sync>;
type Checks<C> = for<'a> fn(&'a C, Audit<'a, C>) -> Audit<'a, C>;

/// A chain, with what the catalogue must know of its type.
pub(super) struct Runner<C: Auditable, F> {
    chain: Arc<C>,
    /// Appends a draw's values to a list.
    append: F,
    appends_coordinates: bool,
    log_density: LogDensity<C, C::State>,
    more_checks: Checks<C>,
    read_once: Switch<C>,
    fill: Switch<C>,
    selected: Option<for<'a> fn(Sampler<'a, C>) -> Sampler<'a, C>>,
    approximation: Option<(Approximation<C>, f64)>,
}

impl<C: Auditable, F: Fn(&C::State, &mut Vec<f64>)> Runner<C, F> {
    /// A chain that only coupling from the past can run, for the reason given.
    pub(super) fn dominated(
        chain: &Arc<C>,
        log_density: impl Fn(&C, &C::State) -> f64 + Send + Sync + 'static,
        append: F,
        reason: &'static str,
    ) -> Self {
        Self {
            chain: Arc::clone(chain),
            append,
            appends_coordinates: false,
            log_density: Box::new(log_density),
            more_checks: |_, audit| audit,
            read_once: Err(reason),
            fill: Err(reason),
            selected: None,
            approximation: None,
        }
    }

    pub(super) fn independent(
        chain: &Arc<C>,
        log_density: impl Fn(&C, &C::State) -> f64 + Send + Sync + 'static,
        append: F,
    ) -> Self
    where
        C: Independent,
    {
        let reason =
            "it needs a chain that can be run backwards, such as markov-chain or beta-binomial";
        Self {
            read_once: Ok(|sampler| sampler.read_once()),
            ..Self::dominated(chain, log_density, append, reason)
        }
    }

    pub(super) fn reversible(
        chain: &Arc<C>,
        log_density: impl Fn(&C, &C::State) -> f64 + Send + Sync + 'static,
        append: F,
    ) -> Self
    where
        C: TimeReversal,
    {
        Self {
            fill: Ok(|sampler| sampler.fill()),
            ..Self::independent(chain, log_density, append)
        }
    }

    /// Says that a draw's values are just the chain's coordinates, so those made ahead may be copied in bulk.
    pub(super) fn of_coordinates(self) -> Self {
        Self {
            appends_coordinates: true,
            ..self
        }
    }

    /// Tells the audit more than the density.
    pub(super) fn audited_with(self, more_checks: Checks<C>) -> Self {
        Self {
            more_checks,
            ..self
        }
    }

    /// Makes the draws approximate, to within `epsilon`.
    pub(super) fn approximate(
        self,
        approximation: Approximation<C>,
        epsilon: f64,
    ) -> Result<Self, Error> {
        const REASON: &str = "--epsilon is an algorithm of its own";
        approximation(Sampler::new(&self.chain, 0), epsilon)?;
        Ok(Self {
            approximation: Some((approximation, epsilon)),
            read_once: Err(REASON),
            fill: Err(REASON),
            ..self
        })
    }

    fn sampler(&self, settings: &Settings) -> Result<Sampler<'_, C>, Error> {
        let mut sampler = Sampler::new(&*self.chain, settings.seed).cancel_by(&settings.cancel);
        if let Some(steps) = settings.max_steps {
            sampler = sampler.max_steps(steps);
        }
        if let Some(bytes) = settings.max_bytes {
            sampler = sampler.max_bytes(bytes);
        }
        match (self.selected, self.approximation) {
            (Some(switch), _) => Ok(switch(sampler)),
            (_, Some((approximation, epsilon))) => approximation(sampler, epsilon),
            _ => Ok(sampler),
        }
    }
}

impl<C, F> AnyChain for Runner<C, F>
where
    C: Auditable + Send + Sync,
    F: Fn(&C::State, &mut Vec<f64>) + Send + Sync,
{
    fn select(&mut self, algorithm: Algorithm) -> Result<(), Refusal> {
        let (name, switch) = match algorithm {
            Algorithm::Cftp => return Ok(()),
            Algorithm::ReadOnce => ("read-once", self.read_once),
            Algorithm::Fill => ("fill", self.fill),
        };
        let refuse = |reason| {
            Refusal::of(
                "algorithm",
                format!("--algorithm {name} does not apply here: {reason}"),
            )
        };
        self.selected = Some(switch.map_err(refuse)?);
        Ok(())
    }

    fn source(&self, settings: &Settings) -> Box<dyn Source + '_> {
        Box::new(Numbers {
            sampler: self.sampler(settings),
            append: &self.append,
            appends_coordinates: self.appends_coordinates,
            timed: settings.timed,
        })
    }

    fn audit(&self, settings: &AuditSettings) -> Result<Report, Refusal> {
        if self.approximation.is_some() {
            let cause = "an audit tests exact draws, and --epsilon gives approximate ones";
            return Err(Refusal::of("epsilon", cause));
        }
        let (chain, log_density) = (&*self.chain, &self.log_density);
        let mut audit = Audit::new(chain)
            .log_density(move |state| log_density(chain, state))
            .seed(settings.seed)
            .effort(settings.effort);
        if let Some(steps) = settings.max_steps {
            audit = audit.max_steps(steps);
        }
        Ok((self.more_checks)(chain, audit).run())
    }

    fn step_cost(&self) -> u64 {
        engine::step_cost(&*self.chain)
    }
}

struct Numbers<'a, C: Auditable, F> {
    sampler: Result<Sampler<'a, C>, Error>,
    append: &'a F,
    appends_coordinates: bool,
    timed: bool,
}

impl<C, F> Source for Numbers<'_, C, F>
where
    C: Auditable + Sync,
    F: Fn(&C::State, &mut Vec<f64>) + Sync,
{
    fn draw_into(&self, indices: Range<u64>, batch: &mut Batch) -> Result<(), Error> {
        batch.restart(indices.start);
        let mut draws = self.sampler.as_ref().map_err(Error::clone)?.draws(indices);
        while let Some(draw) = draws.advance(self.timed) {
            let state = draw?;
            batch.push(draws.look_back(), |values| (self.append)(&state, values));
            draws.recycle(state);
            if self.appends_coordinates
                && let Some((values, look_backs)) = draws.take_made_ahead()
            {
                batch.extend(values, look_backs);
            }
        }
        Ok(())
    }
}

pub(super) fn append_all(state: &impl AsRef<[f64]>, values: &mut Vec<f64>) {
    values.extend_from_slice(state.as_ref());
}

pub(super) fn append_one(&state: &f64, values: &mut Vec<f64>) {
    values.push(state);
}
