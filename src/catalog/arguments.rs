//! The values given for one model's parameters.

use super::entries::ENTRIES;
use super::entry::Entry;
use super::method::{Algorithm, Method};
use super::parameter::{MatrixUse, Parameter, Type};
use super::value::Value;
use super::{Model, Refusal};
use crate::data::{EdgeList, Labels, Matrix};

/// Parameters that say how a model's first method runs, and so select that method.
const CHAIN_OPTIONS: [&str; 2] = ["coupler", "epsilon"];

/// A model's name and its parameters' values, from which it is built.
///
/// ```
/// use perfectsim::{catalog::Arguments, gibbs::Graph};
///
/// let path = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, -1.0)])?;
/// let model = Arguments::new("ising")?.with("edges", &path)?.with("fix", "0=1")?.build()?;
/// assert!(model.sample(1, 0..100)?.iter().all(|spins| spins[0] == 1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Arguments {
    entry: &'static Entry,
    slots: Vec<Slot>,
    /// The number of the first node where nothing names the nodes.
    first_node: usize,
}

#[derive(Debug)]
struct Slot {
    parameter: &'static Parameter,
    /// What was given, or else the default. Data leave once the entry has taken them.
    value: Option<Value>,
    is_given: bool,
    /// Where the value came from, if that is not the caller: a file, or another parameter.
    origin: Option<String>,
}

impl Arguments {
    /// The defaults of the model with this name.
    pub fn new(model: &str) -> Result<Self, Refusal> {
        let entry = ENTRIES
            .iter()
            .find(|entry| entry.name == model)
            .ok_or_else(|| {
                let names: Vec<&str> = ENTRIES.iter().map(|entry| entry.name).collect();
                Refusal::new(format!(
                    "there is no model {model:?}; the models are {}",
                    names.join(", ")
                ))
            })?;
        Ok(Self::of(entry, 0))
    }

    /// Gives a parameter its value, which may be:
    ///
    /// - a number, a `bool`, or a list of `f64`;
    /// - text, as it would be typed after the flag;
    /// - a [`&Graph`](crate::gibbs::Graph) for `edges`, and a [`&Region`](crate::point_process::Region) for `region`;
    /// - the text itself for the `file` of `model`, and JSON or the text of R's `dump` or `dput` for its `data`;
    /// - a [`&DMatrix`](nalgebra::DMatrix) or [`&CsrMatrix`](nalgebra_sparse::CsrMatrix) for a matrix.
    ///
    /// A second value adds to the first where the flag may be repeated, as `data` may, and otherwise replaces it.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Result<Self, Refusal> {
        self.set(name, value.into()).map(|()| self)
    }

    /// Checks the values together, chooses a method unless `method` names one, and sets it up.
    pub fn build(mut self) -> Result<Model, Refusal> {
        self.check_presence()?;
        let method = self.method()?;
        let built = (self.entry.build)(&mut self, method);
        built
            .map_err(|refusal| self.blame(refusal))?
            .described_by(self)
    }

    /// A library error names a parameter in words, as in "invalid hyper shape 0".
    fn blame(&self, mut refusal: Refusal) -> Refusal {
        let words = refusal.cause().strip_prefix("invalid ").unwrap_or_default();
        let words = words
            .split(':')
            .next()
            .unwrap_or_default()
            .replace('-', " ");
        let names = self.slots.iter().map(|slot| slot.parameter.name);
        let named = names.filter(|name| words.starts_with(&name.replace('-', " ")));
        refusal.parameter = refusal.parameter.or(named.max_by_key(|name| name.len()));
        refusal
    }

    fn check_presence(&self) -> Result<(), Refusal> {
        for slot in &self.slots {
            let Parameter {
                name,
                is_required,
                group,
                ..
            } = *slot.parameter;
            if is_required && !slot.is_given {
                return Err(Refusal::of(name, format!("--{name} is needed")));
            }
            let Some(group) = group else { continue };
            let members = || {
                self.slots
                    .iter()
                    .filter(|other| other.parameter.group == Some(group))
            };
            let given = members().filter(|other| other.is_given).count();
            if given > 1 || (given == 0 && group.is_required) {
                let names: Vec<String> = members()
                    .filter(|other| other.is_given || given == 0)
                    .map(|other| format!("--{}", other.parameter.name))
                    .collect();
                let only = if given > 1 { "only " } else { "" };
                return Err(Refusal::new(format!(
                    "give {only}one of {}",
                    names.join(" and ")
                )));
            }
        }
        Ok(())
    }

    /// The method that was asked for, by name or by an option of its chain.
    fn method(&self) -> Result<Option<Method>, Refusal> {
        let (name, methods) = (self.text("method").unwrap_or("auto"), self.entry.methods);
        let asked = methods.iter().copied().find(|method| method.name() == name);
        if asked.is_none() && name != "auto" {
            let names: Vec<&str> = self.entry.method_names().collect();
            return Err(Refusal::of(
                "method",
                format!("{name:?} is not one of {}", names.join(", ")),
            ));
        }
        let option = CHAIN_OPTIONS.into_iter().find(|name| self.is_given(name));
        let option = option.or((self.algorithm() != Algorithm::Cftp).then_some("algorithm"));
        match (option, asked) {
            (None, _) => Ok(asked),
            (Some(option), Some(other)) if other != methods[0] => Err(Refusal::of(
                option,
                format!(
                    "--{option} selects the method {}, so it cannot stand beside --method {other}",
                    methods[0]
                ),
            )),
            (Some(_), _) => Ok(Some(methods[0])),
        }
    }

    fn slot(&self, name: &str) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.parameter.name == name)
    }

    fn slot_mut(&mut self, name: &str) -> Option<&mut Slot> {
        self.slots
            .iter_mut()
            .find(|slot| slot.parameter.name == name)
    }
}

/// What front ends and entries use. A name that is not the entry's has no value.
#[doc(hidden)]
impl Arguments {
    pub fn of(entry: &'static Entry, first_node: usize) -> Self {
        let slot = |parameter: &'static Parameter| Slot {
            parameter,
            value: parameter
                .default
                .and_then(|text| Value::parse(parameter.takes, text).ok()),
            is_given: false,
            origin: None,
        };
        Self {
            entry,
            slots: entry.all_parameters().map(slot).collect(),
            first_node,
        }
    }

    pub fn entry(&self) -> &'static Entry {
        self.entry
    }

    pub fn set(&mut self, name: &str, value: Value) -> Result<(), Refusal> {
        let entry = self.entry;
        let slot = entry
            .parameter(name)
            .and_then(|parameter| self.slot_mut(parameter.name));
        let Some(slot) = slot else {
            let names: Vec<&str> = entry
                .all_parameters()
                .map(|parameter| parameter.name)
                .collect();
            let cause = format!(
                "{} has no parameter {name:?}; it has {}",
                entry.name,
                names.join(", ")
            );
            return Err(Refusal::new(cause));
        };
        let value = value.conform(slot.parameter.takes);
        let value = value.map_err(|cause| Refusal::of(slot.parameter.name, cause))?;
        slot.value = Some(match slot.value.take().filter(|_| slot.is_given) {
            Some(earlier) => earlier.followed_by(value, slot.parameter.takes),
            None => value,
        });
        slot.is_given = !matches!(slot.value, Some(Value::Switch(false)));
        Ok(())
    }

    /// Records the file, or the other parameter, that a value came from.
    pub fn set_origin(&mut self, name: &str, origin: String) {
        if let Some(slot) = self.slot_mut(name) {
            slot.origin = Some(origin);
        }
    }

    pub fn origin(&self, name: &str) -> Option<&str> {
        self.slot(name)?.origin.as_deref()
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.slot(name).is_some_and(|slot| slot.is_given)
    }

    pub fn value(&self, name: &str) -> Option<&Value> {
        self.slot(name)?.value.as_ref()
    }

    pub fn value_mut(&mut self, name: &str) -> Option<&mut Value> {
        self.slot_mut(name)?.value.as_mut()
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        match self.value(name)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn first_node(&self) -> usize {
        self.first_node
    }

    /// Labels for nodes that have only their positions.
    pub fn positions(&self, count: usize) -> Labels {
        Labels::numbered_from(self.first_node, count)
    }

    /// The names of the parameters that a table of nodes may give.
    pub(super) fn per_node_names(&self) -> Vec<String> {
        let parameters = self.entry.all_parameters();
        let per_node = parameters.filter(|parameter| matches!(parameter.takes, Type::PerNode));
        per_node.map(|parameter| parameter.name.into()).collect()
    }

    pub(super) fn algorithm(&self) -> Algorithm {
        match self.text("algorithm") {
            Some("read-once") => Algorithm::ReadOnce,
            Some("fill") => Algorithm::Fill,
            _ => Algorithm::Cftp,
        }
    }

    pub(super) fn optional_number(&self, name: &str) -> Option<f64> {
        match self.value(name)? {
            Value::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// A number that is required or has a default.
    pub(super) fn number(&self, name: &str) -> f64 {
        self.optional_number(name).unwrap_or(f64::NAN)
    }

    pub(super) fn count(&self, name: &str) -> Option<u64> {
        match self.value(name)? {
            Value::Count(count) => Some(*count),
            _ => None,
        }
    }

    pub(super) fn numbers(&self, name: &str) -> &[f64] {
        match self.value(name) {
            Some(Value::Numbers(numbers)) => numbers,
            _ => &[],
        }
    }

    /// A list of the length that its type states.
    pub(super) fn array<const N: usize>(&self, name: &str) -> [f64; N] {
        self.numbers(name).try_into().unwrap_or([f64::NAN; N])
    }

    /// Gives a parameter the default that the others imply, so that the summary shows it.
    pub(super) fn settle(&mut self, name: &str, value: impl Into<Value>) {
        if let Some(slot) = self.slot_mut(name).filter(|slot| !slot.is_given) {
            slot.value = Some(value.into());
        }
    }

    /// Moves data out, so that the model is their only copy.
    pub(super) fn take(&mut self, name: &str) -> Option<Value> {
        self.slot_mut(name)?.value.take()
    }

    pub(super) fn take_edges(&mut self, name: &str) -> Option<EdgeList> {
        match self.take(name)? {
            Value::Edges(edges) => Some(*edges),
            _ => None,
        }
    }

    /// A matrix, exactly symmetric if its use asks for that.
    pub(super) fn take_matrix(&mut self, name: &'static str) -> Result<Option<Matrix>, Refusal> {
        let takes = self.slot(name).map(|slot| slot.parameter.takes);
        match (self.take(name), takes) {
            (
                Some(Value::Matrix(matrix)),
                Some(Type::Matrix {
                    used_as: MatrixUse::Symmetric | MatrixUse::Graph,
                    ..
                }),
            ) => {
                let symmetric = matrix
                    .symmetrized()
                    .map_err(|fault| Refusal::of(name, fault.cause))?;
                Ok(Some(symmetric.0))
            }
            (Some(Value::Matrix(matrix)), _) => Ok(Some(*matrix)),
            _ => Ok(None),
        }
    }

    /// Each parameter in force, defaults included, with a short form of its value.
    pub fn in_force(&self) -> Vec<(&'static str, String)> {
        let shown = |slot: &Slot| {
            let value = slot.value.as_ref().and_then(Value::shown);
            let text = match (value, &slot.origin) {
                (Some(value), Some(origin)) => format!("{value} (from {origin})"),
                (Some(value), None) if !slot.is_given => format!("{value} (default)"),
                (Some(value), None) => value,
                (None, Some(origin)) => origin.clone(),
                (None, None) => slot.is_given.then(|| "given".to_owned())?,
            };
            Some((slot.parameter.name, text))
        };
        let is_of_the_law = |slot: &&Slot| match slot.parameter.name {
            "method" => false,
            "algorithm" => self.algorithm() != Algorithm::Cftp,
            _ => true,
        };
        self.slots
            .iter()
            .filter(is_of_the_law)
            .filter_map(shown)
            .collect()
    }
}
