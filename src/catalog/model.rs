//! A built model.

use std::fmt;
use std::ops::Range;

use super::method::{Algorithm, Method};
use super::runner::{AnyChain, AuditSettings};
use super::schema::Schema;
use super::source::{Batch, Settings, Source};
use super::{Arguments, Refusal};
use crate::Error;
use crate::audit::Report;

/// Made only when asked for, since it can be costly.
type Lazy<T> = Box<dyn Fn() -> T + Send + Sync>;

/// A model from the catalogue. It can be sampled many times, from many threads.
///
/// ```
/// use perfectsim::catalog::Arguments;
///
/// let model = Arguments::new("beta-binomial")?.with("trials", 5)?.build()?;
/// assert_eq!(model.columns(), ["x", "theta"]);
/// assert_eq!(model.sample(7, 0..10)?[4..], model.sample(7, 4..10)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Model {
    method: Method,
    schema: Schema,
    chain: Box<dyn AnyChain>,
    advice: Lazy<String>,
    facts: Lazy<Vec<Fact>>,
    notes: Vec<String>,
    account: String,
    /// Those that it was built from, without their data.
    arguments: Option<Arguments>,
}

/// A number that a method finds on its way, such as a normalising constant.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
pub struct Fact {
    pub name: &'static str,
    pub value: f64,
    /// `None` where the value is computed, and not estimated.
    pub standard_error: Option<f64>,
}

impl Model {
    /// The method that makes its draws.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The names of the columns of the command's output.
    pub fn columns(&self) -> Vec<String> {
        self.schema.layout.column_names()
    }

    /// What the command would say of the input: what was skipped or assumed. A note that starts with
    /// `warning:` is about input that was probably not meant.
    ///
    /// ```
    /// use perfectsim::catalog::Arguments;
    ///
    /// let model = Arguments::new("model")?
    ///     .with("text", "model { rate ~ dexp(1); count ~ dpois(rate) }")?
    ///     .with("data", r#"{"events": 4}"#)?
    ///     .build()?;
    /// assert!(model.notes()[0].starts_with("warning: nothing is observed"));
    /// # Ok::<(), perfectsim::catalog::Refusal>(())
    /// ```
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The draws with these indices, made on rayon's threads: those of the command with this seed.
    ///
    /// A draw has a value for each column, with two exceptions. A state of `markov-chain` is its
    /// position from 0, and a point pattern is the x, the y and any type of each point in turn.
    pub fn sample(&self, seed: u64, indices: Range<u64>) -> Result<Vec<Vec<f64>>, Error> {
        let source = self.source(&Settings {
            seed,
            ..Settings::default()
        });
        crate::engine::collect(indices, |part| {
            let mut batch = Batch::default();
            let error = source.draw_into(part, &mut batch).err();
            let draws: Vec<_> = batch
                .iter()
                .map(|(values, _)| Ok(values.to_vec()))
                .collect();
            draws.into_iter().chain(error.map(Err))
        })
    }
}

/// What entries use.
impl Model {
    pub(super) fn new(method: Method, schema: Schema, chain: impl AnyChain + 'static) -> Self {
        Self {
            method,
            schema,
            chain: Box::new(chain),
            advice: Box::new(String::new),
            facts: Box::new(Vec::new),
            notes: Vec::new(),
            account: String::new(),
            arguments: None,
        }
    }

    /// Says why draws may not finish, and what to change. It never speaks of the budget, which the
    /// engine's error judges.
    pub(super) fn advising(self, advice: &'static str) -> Self {
        self.advising_with(move || advice.into())
    }

    pub(super) fn advising_with(self, advice: impl Fn() -> String + Send + Sync + 'static) -> Self {
        Self {
            advice: Box::new(advice),
            ..self
        }
    }

    pub(super) fn with_facts(self, facts: impl Fn() -> Vec<Fact> + Send + Sync + 'static) -> Self {
        Self {
            facts: Box::new(facts),
            ..self
        }
    }

    /// Says what the method made of the model, for the summary.
    pub(super) fn with_account(self, account: String) -> Self {
        Self { account, ..self }
    }

    /// Adds something that the user must be told, even on a quiet run.
    pub(super) fn with_note(mut self, note: impl Into<Option<String>>) -> Self {
        self.notes.extend(note.into());
        self
    }

    pub(super) fn described_by(mut self, mut arguments: Arguments) -> Result<Self, Refusal> {
        self.chain.select(arguments.algorithm())?;
        for parameter in arguments.entry().all_parameters() {
            if parameter.takes.is_data() {
                arguments.take(parameter.name);
            }
        }
        self.arguments = Some(arguments);
        Ok(self)
    }
}

/// What front ends use.
#[doc(hidden)]
impl Model {
    pub fn name(&self) -> &'static str {
        self.arguments
            .as_ref()
            .map_or("", |arguments| arguments.entry().name)
    }

    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    pub fn algorithm(&self) -> Algorithm {
        self.arguments
            .as_ref()
            .map_or(Algorithm::Cftp, Arguments::algorithm)
    }

    /// Each parameter in force with its value, defaults included, and then the method.
    pub fn parameters(&self) -> Vec<(&'static str, String)> {
        let own = self.arguments.iter().flat_map(Arguments::in_force);
        own.chain([("method", self.method.name().into())]).collect()
    }

    pub fn account(&self) -> &str {
        &self.account
    }

    pub fn facts(&self) -> Vec<Fact> {
        (self.facts)()
    }

    pub fn advice(&self) -> String {
        (self.advice)()
    }

    /// Says why a budget ran out and what to change, and whether a larger one can help.
    pub fn explain(&self, error: &Error, has_drawn: bool) -> (String, bool) {
        let error = self.restate(error, has_drawn);
        let can_help = error
            .diagnosis()
            .is_none_or(|diagnosis| !diagnosis.is_hopeless);
        (
            format!("{error}.\n{}", self.advice()).trim_end().into(),
            can_help,
        )
    }

    /// The error in the model's own names. A budget with which the run `has_drawn` is not hopeless.
    pub fn restate(&self, error: &Error, has_drawn: bool) -> Error {
        let mut error = error.clone();
        if let Error::StepsExhausted {
            diagnosis: Some(diagnosis),
            ..
        }
        | Error::MemoryExhausted {
            diagnosis: Some(diagnosis),
            ..
        } = &mut error
        {
            let names: Vec<String> = self
                .schema
                .layout
                .blocks()
                .flat_map(|(_, block)| block.column_names())
                .collect();
            if names.len() == diagnosis.coordinates {
                diagnosis.name = Some(names[diagnosis.widest].replace(char::is_control, " "));
            }
            diagnosis.is_hopeless &= !has_drawn;
        }
        error
    }

    pub fn source(&self, settings: &Settings) -> Box<dyn Source + '_> {
        self.chain.source(settings)
    }

    pub fn audit(&self, settings: &AuditSettings) -> Result<Report, Refusal> {
        self.chain.audit(settings)
    }

    /// The work of one step, where updating one number counts 1.
    pub fn step_cost(&self) -> u64 {
        self.chain.step_cost()
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple(self.name())
            .field(&self.parameters())
            .finish()
    }
}
