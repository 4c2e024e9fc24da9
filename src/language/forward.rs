//! Draws of the unknowns with no observed descendant, from their own laws.

use crate::language::coordinates::{Reader, write};
use crate::language::program::Program;
use crate::language::{Fine, Id, Joint, Node, Scale, variates};
use crate::{Fault, Stream};

pub(super) struct Forward {
    pub unknowns: Vec<usize>,
    /// They, and all that their laws read.
    program: Program,
    /// What the results of `<-` read, in order.
    read_by_results: Vec<Id>,
}

impl Forward {
    /// Also sets their scales, among those of all the unknowns.
    pub fn new(joint: &Joint, is_core: &[bool], scales: &mut [Scale]) -> Self {
        let unknowns = Vec::from_iter((0..is_core.len()).filter(|&unknown| !is_core[unknown]));
        for &unknown in &unknowns {
            scales[unknown] = Scale::forward(&joint.unknowns[unknown]);
        }
        let drawn = unknowns.iter().map(|&unknown| &joint.unknowns[unknown]);
        let needed = drawn.flat_map(|unknown| unknown.law.inputs().chain([unknown.id]));
        Self {
            program: Program::new(&joint.expressions, needed),
            read_by_results: if unknowns.is_empty() {
                Vec::new()
            } else {
                joint.expressions.needed_by(joint.operands_of_results())
            },
            unknowns,
        }
    }

    /// The operations that a draw evaluates.
    pub fn operations(&self) -> usize {
        self.program.ids().len()
    }

    /// Fills in their coordinates, among those of all the unknowns.
    pub fn draw(
        &self,
        joint: &Joint,
        scales: &[Scale],
        coordinates: &mut Vec<f64>,
        rng: &mut Stream,
    ) -> Result<(), Fault> {
        let mut values: Vec<Fine> = Vec::with_capacity(self.operations());
        let (mut waiting, mut parameters) = (self.unknowns.iter().peekable(), Vec::new());
        let reader = Reader::new(scales, coordinates);
        for &id in self.program.ids() {
            let of = |id| values[self.program.slot(id)];
            let value = match joint.expressions[id] {
                Node::Unknown(position) if waiting.next_if_eq(&&position).is_some() => {
                    let unknown = &joint.unknowns[position];
                    let drawn = variates::draw(&unknown.law, of, &mut parameters, rng)
                        .map_err(|cause| Fault::Other(format!("{} {cause}", unknown.name)))?;
                    match self.read_by_results.binary_search(&id) {
                        Ok(_) => write(scales, coordinates, position, drawn),
                        Err(_) => {
                            coordinates[position] = scales[position].coordinate(drawn);
                            drawn
                        }
                    }
                }
                ref node => node.fine(|at| reader.value(coordinates, at), of),
            };
            values.push(value);
        }
        Ok(())
    }
}
