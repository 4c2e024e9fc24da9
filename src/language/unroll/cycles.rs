//! Cycles: those that leave a turn waiting for itself, and those that pass through observations.
//!
//! An observation has its value from the start, so a cycle through one does not stop the unrolling.
//! The product of the laws on such a cycle is no joint law, and JAGS refuses it too.

use super::{Progress, Unroller};
use crate::data::wording::list;
use crate::language::mistake::Flaw;

/// A turn has read an element of an array that the model defines, other than for an index.
#[derive(Clone, Copy)]
pub(super) struct Read {
    pub turn: u32,
    pub array: u32,
    pub offset: usize,
}

impl Unroller<'_> {
    /// `stack` holds the waiting turns in the order in which they read each other, among others.
    pub(super) fn cycle(&self, start: usize, stack: &[usize], advice: &str) -> Flaw {
        let from = stack.iter().rposition(|&turn| turn == start).unwrap_or(0);
        let name = |&turn: &usize| {
            let turn = &self.turns[turn];
            self.arrays[turn.array].element(turn.offsets.first().copied().unwrap_or(0))
        };
        let is_waiting = |&&turn: &&usize| self.turns[turn].progress == Progress::Waiting;
        let others = Vec::from_iter(stack[from + 1..].iter().filter(is_waiting).map(name));
        let through = match others.is_empty() {
            true => String::new(),
            false => format!(" through {}", list(others)),
        };
        let reason = format!(
            "{} depends on itself{through}, which is a cycle; {advice}an undirected model is written with target +=",
            name(&start)
        );
        Flaw::new(self.turns[start].relation.place, reason)
    }

    pub(super) fn refuse_cycles_through_data(&mut self) -> Result<(), Flaw> {
        let mut reads = std::mem::take(&mut self.reads);
        let is_of_data = |read: &Read| self.arrays[read.array as usize].data.is_some();
        if !reads.iter().any(is_of_data) {
            return Ok(());
        }
        let arrays = self.arrays[..self.defined].iter();
        let mut owners = Vec::from_iter(arrays.map(|array| vec![None; array.slots.len()]));
        for (position, turn) in self.turns.iter_mut().enumerate() {
            turn.progress = Progress::Fresh;
            for &offset in &turn.offsets {
                owners[turn.array][offset] = Some(position);
            }
        }
        reads.sort_by_key(|read| read.turn);
        let first_read = |turn: usize| reads.partition_point(|read| (read.turn as usize) < turn);
        let mut next = Vec::from_iter((0..self.turns.len()).map(first_read));
        let mut path = Vec::new();
        for root in 0..self.turns.len() {
            path.push(root);
            while let Some(&turn) = path.last() {
                let read = reads.get(next[turn]);
                let Some(read) = read.filter(|read| read.turn as usize == turn) else {
                    self.turns[turn].progress = Progress::Done;
                    path.pop();
                    continue;
                };
                self.turns[turn].progress = Progress::Waiting;
                next[turn] += 1;
                let owner = owners[read.array as usize][read.offset];
                match owner.map(|owner| (owner, self.turns[owner].progress)) {
                    Some((owner, Progress::Fresh)) => path.push(owner),
                    Some((owner, Progress::Waiting)) => {
                        let advice =
                            "give a summary of the observations as data of its own, and note that ";
                        return Err(self.cycle(owner, &path, advice));
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }
}
