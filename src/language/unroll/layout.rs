//! Runs the loops, to learn the shape of each array and the turn that defines each element.

use super::lookup::{Subscript, offsets};
use super::{Halt, MAX_NODES, Named, Progress, Slot, Turn, Unroller, flaw};
use crate::data::wording::counted;
use crate::language::Data;
use crate::language::data::MAX_RANK;
use crate::language::mistake::Flaw;
use crate::language::syntax::{Expression, Form, Relation, Right, Statement};

/// A relation with the loops around it.
struct Nest<'a> {
    loops: Vec<(&'a str, &'a Expression<'a>)>,
    relation: &'a Relation<'a>,
}

/// A turn's counters, and the indices on its left, where a blank is `None`.
type Placed<'a> = (
    &'a Relation<'a>,
    Vec<(&'a str, f64)>,
    Vec<Option<Vec<usize>>>,
);

fn flatten<'a>(
    statements: &'a [Statement<'a>],
    loops: &[(&'a str, &'a Expression<'a>)],
    nests: &mut Vec<Nest<'a>>,
) {
    for statement in statements {
        match statement {
            Statement::Relation(relation) => nests.push(Nest {
                loops: loops.to_vec(),
                relation,
            }),
            Statement::Loop {
                counter,
                over,
                body,
            } => {
                flatten(body, &[loops, &[(*counter, over)]].concat(), nests);
            }
        }
    }
}

impl<'a> Unroller<'a> {
    pub(super) fn lay_out(
        &mut self,
        statements: &'a [Statement<'a>],
        data: &'a Data,
    ) -> Result<(), Flaw> {
        let mut nests = Vec::new();
        flatten(statements, &[], &mut nests);
        let (mut groups, mut terms) = (Vec::<Vec<Nest>>::new(), Vec::new());
        for nest in nests {
            let Relation { name, place, .. } = *nest.relation;
            if matches!(nest.relation.right, Right::Term(_)) {
                terms.push(nest);
            } else if nest.loops.iter().any(|&(counter, _)| counter == name) {
                return Err(Flaw::new(
                    place,
                    format!("{name} is the counter of a loop, so it cannot be defined"),
                ));
            } else {
                self.refuse_withheld(name, place)?;
                let array = self.enrol(name);
                groups.resize_with(self.arrays.len(), Vec::new);
                groups[array].push(nest);
            }
        }
        self.defined = groups.len();
        for (name, values) in data.iter() {
            let array = self.enrol(name);
            self.arrays[array].data = Some(values);
            self.arrays[array].shape = Some(values.shape().to_vec());
        }
        // A loop may end at a constant that another statement defines, so that one goes first.
        let mut waiting: Vec<usize> = (0..groups.len()).collect();
        while !waiting.is_empty() {
            let (mut later, mut first_flaw) = (Vec::new(), None);
            for &array in &waiting {
                let nodes = self.nodes;
                match self.place_all(&groups[array]) {
                    Ok(placed) => self.shape_array(array, placed).map_err(Halt::into_flaw)?,
                    Err(Halt::TooEarly(flaw)) => {
                        self.nodes = nodes;
                        later.push(array);
                        first_flaw.get_or_insert(flaw);
                    }
                    Err(halt) => return Err(halt.into_flaw()),
                }
            }
            if let Some(flaw) = first_flaw.filter(|_| later.len() == waiting.len()) {
                return Err(flaw);
            }
            waiting = later;
        }
        for (relation, counters, _) in self.place_all(&terms).map_err(Halt::into_flaw)? {
            let (offsets, shape) = (Vec::new(), Vec::new());
            self.turns.push(Turn {
                relation,
                counters,
                array: 0,
                offsets,
                shape,
                progress: Progress::Fresh,
            });
        }
        Ok(())
    }

    /// A note on each array with a law of which some data are in no statement, as when a loop ends early.
    pub(super) fn idle_data(&self) -> Vec<String> {
        let mut is_idle = Vec::from_iter(self.arrays[..self.defined].iter().map(|array| {
            let slots = array.slots.iter().enumerate();
            Vec::from_iter(
                slots.map(|(offset, &slot)| slot == Slot::Empty && array.datum(offset).is_some()),
            )
        }));
        for read in &self.reads {
            if let Some(is_idle) = is_idle[read.array as usize].get_mut(read.offset) {
                *is_idle = false;
            }
        }
        let note = |(array, is_idle): (&Named, Vec<bool>)| {
            let first = array.element(is_idle.iter().position(|&is_idle| is_idle)?);
            let count = counted(is_idle.iter().filter(|&&is_idle| is_idle).count(), "value");
            Some(format!(
                "no statement observes {count} of {} in the data, starting with {first}",
                array.name
            ))
        };
        self.arrays.iter().zip(is_idle).filter_map(note).collect()
    }

    fn enrol(&mut self, name: &'a str) -> usize {
        *self.positions.entry(name).or_insert_with(|| {
            self.arrays.push(Named {
                name,
                data: None,
                shape: None,
                slots: Vec::new(),
            });
            self.arrays.len() - 1
        })
    }

    pub(super) fn count_nodes(&mut self, nodes: usize, place: usize) -> Result<(), Halt> {
        self.nodes = self.nodes.saturating_add(nodes);
        match self.nodes > MAX_NODES {
            true => flaw(
                place,
                format!("the unrolled model passes the limit of {MAX_NODES} nodes"),
            ),
            false => Ok(()),
        }
    }

    fn place_all(&mut self, nests: &[Nest<'a>]) -> Result<Vec<Placed<'a>>, Halt> {
        let mut placed = Vec::new();
        for nest in nests {
            // The loops are counted before any turn is stored.
            self.counters.clear();
            self.run(nest, None)?;
            self.run(nest, Some(&mut placed))?;
        }
        Ok(placed)
    }

    fn run(
        &mut self,
        nest: &Nest<'a>,
        mut placed: Option<&mut Vec<Placed<'a>>>,
    ) -> Result<(), Halt> {
        let relation = nest.relation;
        let Some(&(counter, over)) = nest.loops.get(self.counters.len()) else {
            let Some(placed) = placed else {
                return self.count_nodes(1, relation.place);
            };
            let mut indices = Vec::new();
            for index in &relation.indices {
                indices.push(
                    index
                        .as_ref()
                        .map(|index| self.left_index(index))
                        .transpose()?,
                );
            }
            placed.push((relation, self.counters.clone(), indices));
            return Ok(());
        };
        let (length, values) = self.sequence(over)?;
        if placed.is_none() && self.counters.len() + 1 == nest.loops.len() {
            return self.count_nodes(length, over.place);
        }
        self.spend(length, over.place)?;
        for value in values {
            self.counters.push((counter, value));
            self.run(nest, placed.as_deref_mut())?;
            self.counters.pop();
        }
        Ok(())
    }

    /// The values of a loop's counter. A plain range is not stored.
    fn sequence(
        &mut self,
        over: &Expression,
    ) -> Result<(usize, Box<dyn Iterator<Item = f64>>), Halt> {
        if let Form::Chain(first, links) = &over.form
            && let [(":", place, last)] = &links[..]
            && let (&[from], &[to]) = (&self.fixed(first)?[..], &self.fixed(last)?[..])
        {
            let length = self.range_length(from, to, *place)?;
            return Ok((
                length,
                Box::new((0..length).map(move |step| from + step as f64)),
            ));
        }
        let values = self.fixed(over)?;
        Ok((values.len(), Box::new(values.into_iter())))
    }

    fn left_index(&mut self, index: &Expression) -> Result<Vec<usize>, Halt> {
        let values = self.fixed(index)?;
        values
            .into_iter()
            .map(|value| self.whole_index(value, index.place))
            .collect()
    }

    /// The values of an expression that may not depend on an unknown.
    fn fixed(&mut self, expression: &Expression) -> Result<Vec<f64>, Halt> {
        let value = loop {
            match self.evaluate(expression) {
                Err(Halt::Needs(turns)) => self.resolve(turns)?,
                outcome => break outcome?,
            }
        };
        self.constants(
            &value,
            expression.place,
            "a loop's range or an index on the left",
        )
    }

    fn shape_array(&mut self, array: usize, placed: Vec<Placed<'a>>) -> Result<(), Halt> {
        let name = self.arrays[array].name;
        let place = placed.first().map_or(0, |turn| turn.0.place);
        let is_sized_by_its_value = self.arrays[array].data.is_none()
            && matches!(&placed[..], [(Relation { right: Right::Value(..), .. }, _, indices)] if indices.is_empty());
        let shape = match self.arrays[array].data {
            Some(data) => data.shape().to_vec(),
            None => self.implied_shape(name, &placed)?,
        };
        let size = shape
            .iter()
            .fold(1_usize, |size, &length| size.saturating_mul(length));
        if self.arrays[array].data.is_none() {
            self.count_nodes(size.saturating_sub(placed.len()), place)?;
        }
        self.arrays[array].shape = Some(shape);
        self.arrays[array].slots = vec![Slot::Empty; size];
        for (relation, counters, indices) in placed {
            self.counters = counters;
            let written = indices
                .into_iter()
                .zip(&relation.indices)
                .map(|(index, written)| {
                    let place = written.as_ref().map_or(relation.place, |index| index.place);
                    (index.map_or(Subscript::All, Subscript::Fixed), place)
                });
            let (shape, lists) = self.checked(array, written.collect(), relation.place)?;
            self.spend(
                lists
                    .iter()
                    .fold(1, |size, list| list.len().saturating_mul(size)),
                relation.place,
            )?;
            let offsets = offsets(&shape, &lists);
            for &offset in &offsets {
                let slot = &mut self.arrays[array].slots[offset];
                if std::mem::replace(slot, Slot::DefinedBy(self.turns.len())) != Slot::Empty {
                    let element = self.arrays[array].element(offset);
                    return flaw(
                        relation.place,
                        format!("{element} is defined twice{}", self.at_counters()),
                    );
                }
            }
            self.turns.push(Turn {
                relation,
                counters: std::mem::take(&mut self.counters),
                array,
                offsets,
                shape: lists
                    .iter()
                    .map(Vec::len)
                    .filter(|&length| length != 1)
                    .collect(),
                progress: Progress::Fresh,
            });
        }
        self.arrays[array].shape.take_if(|_| is_sized_by_its_value);
        Ok(())
    }

    /// The smallest shape that holds every element on the left.
    fn implied_shape(&self, name: &str, placed: &[Placed]) -> Result<Vec<usize>, Halt> {
        let Some((first, _, indices)) = placed.first() else {
            return Ok(vec![0]);
        };
        if indices.len() > MAX_RANK {
            return flaw(
                first.place,
                format!("{name} passes the limit of {MAX_RANK} indices"),
            );
        }
        let mut shape = vec![0; indices.len()];
        for (relation, _, indices) in placed {
            if indices.len() != shape.len() {
                return flaw(
                    relation.place,
                    format!("{name} has another number of indices in an earlier statement"),
                );
            }
            for (length, index) in shape.iter_mut().zip(indices) {
                *length = index
                    .iter()
                    .flatten()
                    .fold(*length, |most, &index| most.max(index));
            }
        }
        match shape.contains(&0) {
            true => flaw(
                first.place,
                format!(
                    "the size of {name} is not known; write a range such as 1:K for each blank index"
                ),
            ),
            false => Ok(shape),
        }
    }
}
