//! Variable elimination: sum the nodes out in turn, then draw them in the opposite order.

mod greedy;
mod order;
mod plan;
mod tables;

use std::fmt;

use rand::RngExt;

pub(super) use plan::Plan;

use super::pause;
use super::reduced::Reduced;
use super::score::Wide;
use crate::{Error, Fault, Stream};
use plan::{MAX_BYTES, Shape};

/// The most work that any plan may take, which is about half a minute's.
const MAX_WORK: u64 = 1 << 35;

pub(super) struct Elimination {
    pub(super) log_normaliser: f64,
    /// In the order of drawing.
    turns: Vec<Turn>,
    /// For each turn in a row, the earlier turns that choose its row, and how far each moves it.
    scopes: Vec<(u32, u32)>,
    tables: Vec<f64>,
    spacing: f64,
}

/// The drawing of one node.
struct Turn {
    node: u32,
    scope_length: u32,
    table_start: u32,
    row_length: u32,
    least: f64,
}

impl Elimination {
    /// A plan that takes at most `max_work`, if one is found.
    pub(super) fn plan(model: &Reduced, max_work: u64) -> Result<Option<Plan>, Error> {
        let score_bytes = match model.is_strong.contains(&true) {
            true => size_of::<Wide>(),
            false => size_of::<f64>(),
        };
        let shape = Shape {
            graph: &model.free,
            sizes: &model.sizes,
            score_bytes: score_bytes as u64,
        };
        order::search(shape, max_work.min(MAX_WORK))
    }

    /// A plan within the limits, or the reason why there is none.
    pub(super) fn any_plan(model: &Reduced) -> Result<Plan, Error> {
        Self::plan(model, MAX_WORK)?.ok_or_else(|| {
            let cause = format!(
                "the graph is too wide, or its nodes have too many values, for tables that fit in \
                 {} MiB",
                MAX_BYTES >> 20
            );
            Error::parameter("method", format_args!("elimination"), cause)
        })
    }

    pub(super) fn new(model: &Reduced, plan: &Plan) -> Result<Self, Error> {
        let (tables, log_normaliser) = match model.is_strong.contains(&true) {
            true => tables::tabulate::<Wide>(model, plan)?,
            false => tables::tabulate::<f64>(model, plan)?,
        };
        let (last, mut table_start) = (model.nodes() as u32 - 1, tables.len() as u32);
        let mut turns = Vec::with_capacity(model.nodes());
        let mut scopes = Vec::with_capacity(plan.scope_entries());
        for (step, &node) in plan.order.iter().enumerate().rev() {
            let row_length = model.sizes[node as usize] - 1;
            let mut stride = row_length;
            for &later in plan.scope(step) {
                scopes.push((last - later, stride));
                stride *= model.sizes[plan.order[later as usize] as usize];
            }
            table_start -= stride;
            turns.push(Turn {
                node,
                scope_length: plan.scope(step).len() as u32,
                table_start,
                row_length,
                least: model.least[node as usize],
            });
        }
        Ok(Self {
            log_normaliser,
            turns,
            scopes,
            tables,
            spacing: model.spacing,
        })
    }

    pub(super) fn step_cost(&self) -> u64 {
        (self.turns.len() + self.scopes.len() / 8) as u64
    }

    /// Replaces `x` by a draw.
    pub(super) fn draw(&self, x: &mut Vec<f64>, rng: &mut Stream) -> Result<(), Fault> {
        x.resize(self.turns.len(), 0.0);
        let (mut places, mut scopes) = (Vec::with_capacity(x.len()), &self.scopes[..]);
        for turn in &self.turns {
            pause(places.len())?;
            let scope;
            (scope, scopes) = scopes.split_at(turn.scope_length as usize);
            let moves = scope
                .iter()
                .map(|&(earlier, by)| places[earlier as usize] * by);
            let start = turn.table_start + moves.sum::<u32>();
            let uniform: f64 = rng.random();
            let place = match &self.tables[start as usize..][..turn.row_length as usize] {
                &[below] => u32::from(below <= uniform),
                row => row.partition_point(|&below| below <= uniform) as u32,
            };
            places.push(place);
            x[turn.node as usize] = turn.least + self.spacing * f64::from(place);
        }
        Ok(())
    }
}

impl fmt::Debug for Elimination {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (nodes, entries) = (self.turns.len(), self.tables.len());
        write!(formatter, "Elimination({nodes} nodes, {entries} entries)")
    }
}
