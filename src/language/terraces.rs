//! The level parts of an expression, such as max(x, 3)/10 where x is below 3.
//!
//! A tie there has mass, so its outcome must be that of the file's own arithmetic. Whatever jumps is
//! therefore worked out apart on those parts, from an expression that reads no continuous unknown.

use std::collections::BTreeSet;

use super::traits::Relief;
use super::{Expressions, Id, Node, Operator};

/// Wherever `is_level` is 1, the expression equals `height`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Terrace {
    is_level: Id,
    height: Id,
}

impl Expressions {
    /// The same value as `plain`, which is the `outcome` of these operands.
    pub(super) fn apart_on_terraces<const N: usize>(
        &mut self,
        plain: Id,
        operands: [Id; N],
        outcome: impl FnOnce(&mut Self, [Id; N]) -> Id,
    ) -> Id {
        let steepest = operands.map(|id| self.traits(id).relief).into_iter().max();
        if steepest != Some(Relief::Terraced) {
            return plain;
        }
        let terraces = operands.map(|id| self.terrace(id));
        let is_level = self.reduce(Operator::Multiply, &terraces.map(|each| each.is_level), 1.0);
        let level = outcome(self, terraces.map(|each| each.height));
        match self.as_constant(is_level) {
            Some(_) => self.if_else(is_level, level, plain),
            None => self.add(Node::IfElse(is_level, level, plain), self.range(plain)),
        }
    }

    /// The same value, for an end that a datum may lie at.
    pub fn as_end(&mut self, id: Id) -> Id {
        self.apart_on_terraces(id, [id], |_, [height]| height)
    }

    fn terrace(&mut self, root: Id) -> Terrace {
        let (mut waiting, mut needed) = (vec![root], BTreeSet::new());
        while let Some(id) = waiting.pop() {
            let is_new =
                self.traits(id).relief == Relief::Terraced && !self.terraces.contains_key(&id);
            if is_new && needed.insert(id) {
                waiting.extend(self[id].operands());
            }
        }
        for id in needed {
            let terrace = self.work_out_terrace(id);
            self.terraces.insert(id, terrace);
        }
        self.known_terrace(root)
    }

    fn known_terrace(&mut self, id: Id) -> Terrace {
        let [never, always] = [0.0, 1.0].map(|value| self.constant(value));
        let (is_level, height) = match self.traits(id).relief {
            Relief::Terraced => return self.terraces[&id],
            Relief::Level => (always, id),
            Relief::Sloping => (never, always),
        };
        Terrace { is_level, height }
    }

    fn work_out_terrace(&mut self, id: Id) -> Terrace {
        use Operator::*;
        match self[id].clone() {
            Node::Apply(function, a) => {
                let Terrace { is_level, height } = self.known_terrace(a);
                let height = self.apply(function, height);
                Terrace { is_level, height }
            }
            Node::Combine(operator @ (Min | Max), a, b) => {
                let (lesser, greater) = if operator == Max { (a, b) } else { (b, a) };
                let is_second = self.combine(Less, lesser, greater);
                self.chosen_terrace(&[a, b], |arena, x| arena.if_else(is_second, x[1], x[0]))
            }
            Node::Combine(operator, a, b) => {
                let operands = [a, b].map(|id| self.known_terrace(id));
                let mut is_level =
                    self.combine(Multiply, operands[0].is_level, operands[1].is_level);
                let mut heights = operands.map(|each| each.height);
                let [zero, one] = [0.0, 1.0].map(|value| self.constant(value));
                for at in (0..2).filter(|&at| operator.is_settled_by_zero()[at]) {
                    let (own, other) = (operands[at], operands[1 - at]);
                    let is_zero = self.combine(Equal, own.height, zero);
                    let settles = self.combine(Multiply, own.is_level, is_zero);
                    is_level = self.combine(Max, is_level, settles);
                    if other.is_level == zero {
                        heights[at] = zero;
                    } else if operator == Divide {
                        heights[1] = self.if_else(other.is_level, other.height, one);
                    }
                }
                let height = self.combine(operator, heights[0], heights[1]);
                Terrace { is_level, height }
            }
            Node::IfElse(test, yes, no) => {
                self.chosen_terrace(&[yes, no], |arena, x| arena.if_else(test, x[0], x[1]))
            }
            Node::Select {
                index,
                first,
                options,
            } => self.chosen_terrace(&options, |arena, x| arena.select(index, first, x.into())),
            Node::Constant(_) | Node::Unknown(_) => self.known_terrace(id),
        }
    }

    fn chosen_terrace(
        &mut self,
        options: &[Id],
        choose: impl Fn(&mut Self, &[Id]) -> Id,
    ) -> Terrace {
        let never = self.constant(0.0);
        let terraces = Vec::from_iter(options.iter().map(|&id| self.known_terrace(id)));
        // An option that is never level borrows a height, so that the choice may drop out.
        let lender = terraces.iter().find(|each| each.is_level != never);
        let height = |each: &Terrace| {
            lender
                .filter(|_| each.is_level == never)
                .unwrap_or(each)
                .height
        };
        Terrace {
            is_level: choose(
                self,
                &Vec::from_iter(terraces.iter().map(|each| each.is_level)),
            ),
            height: choose(self, &Vec::from_iter(terraces.iter().map(height))),
        }
    }
}
