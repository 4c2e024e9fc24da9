//! What the catalogue holds for each model.

use super::method::{ALGORITHM, METHOD, Method};
use super::parameter::{Parameter, Type};
use super::{Arguments, Model, Refusal};

const ASSUME: Parameter = Parameter::new(
    "assume",
    Type::Text,
    "What holds in the files, where a note or a refusal asks: comments (every line that starts with # is one), \
     no-totals, row-order (rows are in the order of the nodes or states), or a list of these",
)
.placeholder("READINGS");

/// Parameters with their values as typed. That of a data parameter is the content of its file.
pub type Example = &'static [(&'static str, &'static str)];

/// One model: everything from which its command, its Python class and its tests are made.
#[derive(Debug)]
pub struct Entry {
    /// The command.
    pub name: &'static str,
    /// The law, in one line.
    pub law: &'static str,
    /// The rest of the help.
    pub details: &'static str,
    /// The columns of its output, for the help.
    pub columns: &'static str,
    /// Its parameters, in lists that entries can share.
    pub parameters: &'static [&'static [Parameter]],
    /// Its exact methods. A choice of coupler or algorithm selects the first.
    pub methods: &'static [Method],
    /// Small cases that cover its methods. Tests run each through every front end.
    pub examples: &'static [Example],
    /// Makes the model by the method asked for, or else chooses one from the model alone.
    pub(super) build: fn(&mut Arguments, Option<Method>) -> Result<Model, Refusal>,
}

impl Entry {
    /// Its own parameters, the one for its files if it reads any, and the two that every model has.
    pub fn all_parameters(&self) -> impl Iterator<Item = &'static Parameter> + use<> {
        let own = self.parameters.iter().copied().flatten();
        let reads_files = own.clone().any(|parameter| parameter.takes.is_data());
        own.chain(reads_files.then_some(&ASSUME))
            .chain([&METHOD, &ALGORITHM])
    }

    /// The parameter with this name or alias.
    pub fn parameter(&self, name: &str) -> Option<&'static Parameter> {
        self.all_parameters()
            .find(|parameter| parameter.name == name || parameter.alias == Some(name))
    }

    /// `auto`, and the names of its methods.
    pub fn method_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let methods = self.methods.iter().map(|method| method.name());
        ["auto"].into_iter().chain(methods)
    }
}
