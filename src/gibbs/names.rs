//! What a model calls its coordinates.

use std::collections::{BTreeMap, HashMap};

use crate::{Error, Fault, error};

/// The names of those coordinates that have one.
#[derive(Default)]
pub(super) struct Names(BTreeMap<usize, String>);

impl Names {
    pub(super) fn set(&mut self, coordinate: usize, name: String) {
        self.0.insert(coordinate, name);
    }

    pub(super) fn get(&self, coordinate: usize) -> Option<&str> {
        self.0.get(&coordinate).map(String::as_str)
    }

    /// The coordinate of each name, unless two share one.
    pub(super) fn coordinates(&self) -> Result<HashMap<&str, usize>, Error> {
        let mut coordinates = HashMap::with_capacity(self.0.len());
        for (&coordinate, name) in &self.0 {
            if let Some(earlier) = coordinates.insert(name.as_str(), coordinate) {
                let cause = format!("coordinates {earlier} and {coordinate} both have it");
                return Err(Error::parameter("name", name, cause));
            }
        }
        Ok(coordinates)
    }

    pub(super) fn label(&self, coordinate: usize) -> String {
        error::label(coordinate, self.get(coordinate))
    }

    /// A fault whose words are the coordinate and then `what` it does.
    #[cold]
    pub(super) fn fault(&self, coordinate: usize, what: &str) -> Fault {
        Fault::Other(format!("{} {what}", self.label(coordinate)))
    }
}
