//! Elements and slices of arrays, by fixed or unknown indices.

use super::value::{Value, size_in_words};
use super::{Halt, Read, Slot, Unroller, flaw};
use crate::data::wording::counted;
use crate::language::Id;
use crate::language::expression::NEARLY_EQUAL;
use crate::language::mistake::{Flaw, suggestion};
use crate::language::syntax::Expression;

/// One index between brackets. Indices count from 1.
pub(super) enum Subscript {
    All,
    Fixed(Vec<usize>),
    /// It depends on unknowns, and lies between these two.
    Between(usize, usize),
}

/// The offsets of all combinations of the indices, with the last running fastest.
pub(super) fn offsets(shape: &[usize], lists: &[Vec<usize>]) -> Vec<usize> {
    if lists.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    shape
        .iter()
        .zip(lists)
        .fold(vec![0], |outer, (length, list)| {
            let within = |start: usize| list.iter().map(move |index| start * length + index - 1);
            outer.into_iter().flat_map(within).collect()
        })
}

impl Unroller<'_> {
    pub(super) fn whole_index(&self, value: f64, place: usize) -> Result<usize, Halt> {
        match value > 0.5 && (value - value.round()).abs() < NEARLY_EQUAL {
            true => Ok(value.round() as usize),
            false => flaw(
                place,
                format!(
                    "this index is {value}{}, and indices are whole numbers from 1",
                    self.at_counters()
                ),
            ),
        }
    }

    pub(super) fn refuse_withheld(&self, name: &str, place: usize) -> Result<(), Flaw> {
        let clause = self.withheld.get(name);
        clause.map_or(Ok(()), |clause| {
            Err(Flaw::new(place, format!("{name} in the data {clause}")))
        })
    }

    /// The position of a name whose shape is known.
    pub(super) fn array_named(&self, name: &str, place: usize) -> Result<usize, Halt> {
        self.refuse_withheld(name, place)?;
        let Some(&array) = self.positions.get(name) else {
            let known = self
                .positions
                .keys()
                .chain(self.withheld.keys())
                .copied()
                .chain(self.counters.iter().map(|counter| counter.0));
            return flaw(
                place,
                format!(
                    "{name} is neither in the data nor defined in the model{}",
                    suggestion(name, known)
                ),
            );
        };
        match (&self.arrays[array].shape, &self.arrays[array].slots[..]) {
            (Some(_), _) => Ok(array),
            (None, &[Slot::DefinedBy(turn)]) => Err(Halt::Needs(vec![turn])),
            (None, _) => Err(too_early(name, place)),
        }
    }

    /// The shape that the subscripts address, and the indices that each may take.
    pub(super) fn checked(
        &self,
        array: usize,
        mut subscripts: Vec<(Subscript, usize)>,
        place: usize,
    ) -> Result<(Vec<usize>, Vec<Vec<usize>>), Halt> {
        let name = self.arrays[array].name;
        let mut shape = self.arrays[array].shape.clone().unwrap_or_default();
        if matches!(subscripts[..], [] | [(Subscript::All, _)]) {
            subscripts = shape.iter().map(|_| (Subscript::All, place)).collect();
        } else if shape.is_empty() && subscripts.len() == 1 {
            // R does not tell a scalar from a vector of one.
            shape.push(1);
        }
        if subscripts.len() != shape.len() {
            let size = size_in_words(&shape);
            let given = counted(subscripts.len(), "index").replace("indexs", "indices");
            return flaw(place, format!("{name} is {size}, but it has {given} here"));
        }
        let list = |((subscript, place), &length): ((Subscript, usize), &usize)| {
            let (verb, largest) = match &subscript {
                Subscript::All => ("is", length),
                Subscript::Fixed(list) => ("is", list.iter().copied().max().unwrap_or(0)),
                Subscript::Between(_, last) => ("can be", *last),
            };
            if largest > length {
                let (at, size) = (self.at_counters(), size_in_words(&shape));
                return flaw(
                    place,
                    format!(
                        "this index is out of range: it {verb} {largest}{at}, and {name} is {size}"
                    ),
                );
            }
            Ok(match subscript {
                Subscript::All => (1..=length).collect(),
                Subscript::Fixed(list) => list,
                Subscript::Between(first, last) => (first..=last).collect(),
            })
        };
        let lists = subscripts
            .into_iter()
            .zip(&shape)
            .map(list)
            .collect::<Result<_, _>>()?;
        Ok((shape, lists))
    }

    /// A subscript, with its expression if that depends on unknowns.
    fn subscript(&mut self, index: &Expression) -> Result<(Subscript, Option<Id>), Halt> {
        // As in JAGS, an observation is a plain number in an index, and makes no cycle there.
        let reader = self.reader.take();
        let value = self.evaluate(index);
        self.reader = reader;
        let (value, place) = (value?, index.place);
        if let Value::Scalar(id) = value
            && self.joint.expressions.as_constant(id).is_none()
        {
            let range = self.joint.expressions.range(id);
            return match range.is_whole && range.low >= 1.0 && range.high.is_finite() {
                true => Ok((
                    Subscript::Between(range.low as usize, range.high as usize),
                    Some(id),
                )),
                false if !range.is_whole => flaw(
                    place,
                    "this index depends on unknowns, and may not be a whole number",
                ),
                false => flaw(
                    place,
                    format!(
                        "this index is out of range: it can lie anywhere from {} to {}, and indices count from 1",
                        range.low, range.high
                    ),
                ),
            };
        }
        let values = self.constants(&value, place, "a vector of indices")?;
        let list = values
            .into_iter()
            .map(|value| self.whole_index(value, place));
        Ok((Subscript::Fixed(list.collect::<Result<_, _>>()?), None))
    }

    /// The array's position and addressed shape, the indices on each axis, and those that are unknown.
    #[allow(clippy::type_complexity)]
    pub(super) fn address(
        &mut self,
        name: &str,
        indices: &[Option<Expression>],
        place: usize,
    ) -> Result<(usize, Vec<usize>, Vec<Vec<usize>>, Vec<Option<Id>>), Halt> {
        let array = self.array_named(name, place)?;
        let (mut subscripts, mut selectors) = (Vec::new(), Vec::new());
        for index in indices {
            let (subscript, selector) = match index {
                Some(index) => self.subscript(index)?,
                None => (Subscript::All, None),
            };
            subscripts.push((subscript, index.as_ref().map_or(place, |index| index.place)));
            selectors.push(selector);
        }
        let (shape, lists) = self.checked(array, subscripts, place)?;
        selectors.resize(lists.len(), None);
        Ok((array, shape, lists, selectors))
    }

    pub(super) fn look_up(
        &mut self,
        name: &str,
        indices: &[Option<Expression>],
        place: usize,
    ) -> Result<Value, Halt> {
        let (array, shape, lists, selectors) = self.address(name, indices, place)?;
        let mut lengths: Vec<usize> = lists.iter().map(Vec::len).collect();
        self.spend(
            lengths
                .iter()
                .fold(1, |size, length| length.saturating_mul(size)),
            place,
        )?;
        let mut items = self.elements(array, &offsets(&shape, &lists), place)?;
        for (axis, selector) in selectors.into_iter().enumerate() {
            let Some(index) = selector else { continue };
            let count = std::mem::replace(&mut lengths[axis], 1);
            let inner: usize = lengths[axis..].iter().product();
            let select = |position: usize| {
                let start = position / inner * inner * count + position % inner;
                let options = (0..count).map(|option| items[start + option * inner]);
                self.joint
                    .expressions
                    .select(index, lists[axis][0], options.collect())
            };
            items = (0..items.len() / count).map(select).collect();
        }
        Ok(Value::new(lengths, items))
    }

    fn elements(&mut self, array: usize, offsets: &[usize], place: usize) -> Result<Vec<Id>, Halt> {
        if let Some(turn) = self.reader.filter(|_| array < self.defined) {
            self.reads.extend(offsets.iter().map(|&offset| Read {
                turn: turn as u32,
                array: array as u32,
                offset,
            }));
        }
        let array = &self.arrays[array];
        let (mut items, mut needed) = (Vec::with_capacity(offsets.len()), Vec::new());
        for &offset in offsets {
            match (array.datum(offset), array.slots.get(offset)) {
                (Some(value), _) => items.push(self.joint.expressions.constant(value)),
                (None, Some(&Slot::Resolved(id))) => items.push(id),
                (None, Some(&Slot::DefinedBy(turn))) => needed.push(turn),
                (None, None) if self.is_defined(array.name) => {
                    return Err(too_early(array.name, place));
                }
                (None, _) => {
                    let state = if array.data.is_some() {
                        "is missing from the data"
                    } else {
                        "is used"
                    };
                    return flaw(
                        place,
                        format!(
                            "{} {state}, and no statement defines it",
                            array.element(offset)
                        ),
                    );
                }
            }
        }
        if needed.is_empty() {
            Ok(items)
        } else {
            Err(Halt::Needs(needed))
        }
    }

    fn is_defined(&self, name: &str) -> bool {
        self.positions[name] < self.defined
    }
}

fn too_early(name: &str, place: usize) -> Halt {
    let reason = format!(
        "{name} is needed for a loop's range or an index on the left, so it must follow from the data"
    );
    Halt::TooEarly(Flaw::new(place, reason))
}
