//! A model as the commands see it, whatever its type.

use std::ops::Range;
use std::path::PathBuf;

use perfectsim::{Dominated, Error, Independent, Sampler, TimeReversal};

use crate::audit::Auditor;
use crate::failure::Failure;
use crate::flags::Algorithm;
use crate::plot::Picture;

pub struct Job {
    pub layout: Layout,
    pub source: Box<MakeSource>,
    pub audit: Auditor,
    /// Made only for `--plot`, since a true law can be costly to find.
    pub picture: Box<dyn FnOnce() -> Picture>,
    /// Why the bounds may fail to meet, and what to change. Made only when they have failed.
    pub advice: Box<dyn FnOnce() -> String>,
    /// The files that the model was read from, which no output may replace.
    pub inputs: Vec<PathBuf>,
}

type MakeSource = dyn FnOnce(&Settings) -> Result<Box<dyn Source>, Failure>;

/// What the values of a draw are.
#[derive(Debug)]
pub enum Layout {
    /// A value for each column.
    Columns(Vec<Column>),
    /// One value, the number from 1 of a state, which may have a name.
    State { names: Option<Vec<String>> },
    /// The x and y of any number of points.
    Points,
}

#[derive(Debug)]
pub struct Column {
    pub name: String,
    pub kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Real,
    Whole,
}

impl Layout {
    pub fn columns(names: impl IntoIterator<Item: Into<String>>, kind: Kind) -> Self {
        Self::Columns(
            names
                .into_iter()
                .map(|name| Column {
                    name: name.into(),
                    kind,
                })
                .collect(),
        )
    }

    pub fn column_names(&self) -> Vec<String> {
        match self {
            Self::Columns(columns) => columns.iter().map(|column| column.name.clone()).collect(),
            Self::State { .. } => vec!["state".into()],
            Self::Points => ["draw", "x", "y"].map(String::from).into(),
        }
    }
}

/// Consecutive draws, as numbers.
#[derive(Debug, Default)]
pub struct Batch {
    pub first_index: u64,
    values: Vec<f64>,
    /// For each draw, where its values end and how far it looked back.
    draws: Vec<(usize, u64)>,
}

impl Batch {
    pub fn len(&self) -> u64 {
        self.draws.len() as u64
    }

    /// The values of all the draws, one draw after another.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Each draw's coupling time or look-back.
    pub fn steps(&self) -> impl Iterator<Item = u64> {
        self.draws.iter().map(|&(_, steps)| steps)
    }

    /// Each draw's values, and its coupling time or look-back.
    pub fn iter(&self) -> impl Iterator<Item = (&[f64], u64)> {
        self.draws.iter().scan(0, |start, &(end, steps)| {
            Some((&self.values[std::mem::replace(start, end)..end], steps))
        })
    }
}

/// A sampler whose draws come out as numbers.
pub trait Source: Send + Sync {
    /// Replaces `batch` by these draws, or by those before the first that fails.
    fn fill(&self, indices: Range<u64>, timed: bool, batch: &mut Batch) -> Result<(), Error>;
}

/// Makes a source of a sampler, given how to `append` a draw to a list of numbers.
pub fn source<C: Dominated + Sync>(
    sampler: Sampler<'static, C>,
    append: impl Fn(&C::State, &mut Vec<f64>) + Send + Sync + 'static,
) -> Result<Box<dyn Source>, Failure> {
    Ok(Box::new((sampler, append)))
}

pub fn append_all(state: &impl AsRef<[f64]>, values: &mut Vec<f64>) {
    values.extend_from_slice(state.as_ref());
}

pub fn append_one(&state: &f64, values: &mut Vec<f64>) {
    values.push(state);
}

impl<C, F> Source for (Sampler<'static, C>, F)
where
    C: Dominated + Sync,
    F: Fn(&C::State, &mut Vec<f64>) + Send + Sync,
{
    fn fill(&self, indices: Range<u64>, timed: bool, batch: &mut Batch) -> Result<(), Error> {
        let (sampler, append) = self;
        batch.first_index = indices.start;
        batch.values.clear();
        batch.draws.clear();
        let mut push = |state: &C::State, steps| {
            append(state, &mut batch.values);
            batch.draws.push((batch.values.len(), steps));
        };
        let mut draws = sampler.draws(indices);
        if timed {
            for draw in draws.timed() {
                let (state, coupling_time) = draw?;
                push(&state, coupling_time);
            }
        } else {
            while let Some(draw) = draws.next() {
                let state = draw?;
                push(&state, draws.look_back());
                draws.recycle(state);
            }
        }
        Ok(())
    }
}

/// Keeps a model for the rest of the process, so that threads and closures can share it freely.
pub fn keep<T>(model: T) -> &'static T {
    Box::leak(Box::new(model))
}

/// The run flags that shape a sampler.
#[derive(Debug)]
pub struct Settings {
    pub seed: u64,
    pub max_steps: Option<u64>,
    pub max_bytes: Option<usize>,
    pub algorithm: Algorithm,
}

impl Settings {
    /// A sampler for a model that only coupling from the past serves, for the reason given.
    pub fn cftp_only<C: Dominated>(
        &self,
        chain: &'static C,
        reason: &str,
    ) -> Result<Sampler<'static, C>, Failure> {
        match self.algorithm {
            Algorithm::Cftp => Ok(self.budgeted(chain)),
            Algorithm::ReadOnce => Err(refusal("read-once", reason)),
            Algorithm::Fill => Err(refusal("fill", reason)),
        }
    }

    pub fn independent<C: Independent<State: Clone>>(
        &self,
        chain: &'static C,
    ) -> Result<Sampler<'static, C>, Failure> {
        match self.algorithm {
            Algorithm::ReadOnce => Ok(self.budgeted(chain).read_once()),
            _ => self.cftp_only(
                chain,
                "it needs a chain that can be run backwards, such as markov-chain or beta-binomial",
            ),
        }
    }

    pub fn reversible<C: TimeReversal<State: Clone>>(
        &self,
        chain: &'static C,
    ) -> Result<Sampler<'static, C>, Failure> {
        match self.algorithm {
            Algorithm::Fill => Ok(self.budgeted(chain).fill()),
            _ => self.independent(chain),
        }
    }

    fn budgeted<C: Dominated>(&self, chain: &'static C) -> Sampler<'static, C> {
        let mut sampler = Sampler::new(chain, self.seed);
        if let Some(steps) = self.max_steps {
            sampler = sampler.max_steps(steps);
        }
        if let Some(bytes) = self.max_bytes {
            sampler = sampler.max_bytes(bytes);
        }
        sampler
    }
}

fn refusal(algorithm: &str, reason: &str) -> Failure {
    Failure::Input(format!(
        "--algorithm {algorithm} does not apply here: {reason}"
    ))
}
