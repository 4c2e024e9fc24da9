//! Draws of the unknowns with no observed descendant, from their own laws.

use crate::language::program::Program;
use crate::language::{Joint, Node, variates};
use crate::{Fault, Stream};

pub(super) struct Forward {
    pub unknowns: Vec<usize>,
    /// They, and all that their laws read.
    program: Program,
}

impl Forward {
    pub fn new(joint: &Joint, is_core: &[bool]) -> Self {
        let unknowns = Vec::from_iter((0..is_core.len()).filter(|&unknown| !is_core[unknown]));
        let drawn = unknowns.iter().map(|&unknown| &joint.unknowns[unknown]);
        let needed = drawn.flat_map(|unknown| unknown.law.inputs().chain([unknown.id]));
        Self {
            program: Program::new(&joint.expressions, needed),
            unknowns,
        }
    }

    /// The operations that a draw evaluates.
    pub fn operations(&self) -> usize {
        self.program.ids().len()
    }

    /// Fills in their values, among those of all the unknowns.
    pub fn draw(&self, joint: &Joint, unknowns: &mut [f64], rng: &mut Stream) -> Result<(), Fault> {
        let (mut values, mut parameters) = (Vec::new(), Vec::new());
        let mut waiting = self.unknowns.iter().peekable();
        for &id in self.program.ids() {
            let (node, of) = (&joint.expressions[id], |id| values[self.program.slot(id)]);
            if let Node::Unknown(position) = *node
                && waiting.next_if_eq(&&position).is_some()
            {
                let unknown = &joint.unknowns[position];
                let drawn = variates::draw(&unknown.law, of, &mut parameters, rng);
                unknowns[position] =
                    drawn.map_err(|cause| Fault::Other(format!("{} {cause}", unknown.name)))?;
            }
            let value = node.value(unknowns, of);
            values.push(value);
        }
        Ok(())
    }
}
