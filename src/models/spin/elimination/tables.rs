//! Summing the nodes out, one at a time and in logarithms.

use super::plan::Plan;
use crate::Error;
use crate::models::spin::checkpoint;
use crate::models::spin::reduced::Reduced;
use crate::models::spin::score::Score;

/// The tables of all steps in turn, and the log normaliser.
///
/// A step's table has a row for each setting of its scope, whose first node changes fastest. A row
/// is the distribution function of the step's node given that setting, without its final 1.
pub(super) fn tabulate<S: Score>(model: &Reduced, plan: &Plan) -> Result<(Vec<f64>, f64), Error> {
    let (mut tables, mut log_normaliser) = (Vec::with_capacity(plan.entries), S::of(0.0));
    let mut sums: Vec<Vec<S>> = vec![Vec::new(); model.nodes()];
    let mut joint = Joint {
        model,
        plan,
        scores: Vec::new(),
        terms: Vec::new(),
        offsets: Vec::new(),
        rows_added: 0,
    };
    let mut rows_done = 0;
    for (step, &node) in plan.order.iter().enumerate() {
        joint.gather(step, &mut sums)?;
        let rows = joint
            .scores
            .chunks_exact(model.sizes[node as usize] as usize);
        let mut sum = Vec::with_capacity(rows.len());
        for row in rows {
            checkpoint(rows_done)?;
            rows_done += 1;
            sum.push(sum_out(row, &mut tables));
        }
        // Without its constant, a sum is no larger than the terms of the nodes in its scope.
        let constant = sum[0];
        sum.iter_mut().for_each(|entry| *entry = *entry - constant);
        log_normaliser += constant;
        sums[step] = sum;
    }
    Ok((tables, log_normaliser.rounded()))
}

/// Appends the distribution function of these log weights, and returns the log of their sum.
#[inline]
fn sum_out<S: Score>(row: &[S], tables: &mut Vec<f64>) -> S {
    if let &[first, second] = row {
        let gap = (second - first).rounded();
        let lesser = (-gap.abs()).exp();
        let (most, weight) = if gap > 0.0 {
            (second, lesser)
        } else {
            (first, 1.0)
        };
        tables.push(weight / (1.0 + lesser));
        return most + S::of((1.0 + lesser).ln());
    }
    let higher = |most: S, &score: &S| if score > most { score } else { most };
    let most = row.iter().fold(row[0], higher);
    let weight = |score: S| (score - most).rounded().exp();
    let (start, mut total) = (tables.len(), weight(row[0]));
    for &score in &row[1..] {
        tables.push(total);
        total += weight(score);
    }
    tables[start..].iter_mut().for_each(|entry| *entry /= total);
    most + S::of(total.ln())
}

/// The log weights of a step's node and scope together, with the node changing fastest.
struct Joint<'a, S> {
    model: &'a Reduced,
    plan: &'a Plan,
    scores: Vec<S>,
    terms: Vec<S>,
    offsets: Vec<u32>,
    rows_added: usize,
}

impl<S: Score> Joint<'_, S> {
    /// Adds up the node's own terms, its edges to later nodes, and its children's `sums`.
    fn gather(&mut self, step: usize, sums: &mut [Vec<S>]) -> Result<(), Error> {
        let (model, plan) = (self.model, self.plan);
        let node = plan.order[step] as usize;
        let is_narrow = |&child: &usize| plan.scope(child).len() == 1;
        model.own(node, &mut self.scores);
        for child in plan.children(step).filter(is_narrow) {
            add(&mut self.scores, &std::mem::take(&mut sums[child]));
        }
        for &later in plan.scope(step) {
            self.widen(node, plan.order[later as usize] as usize)?;
        }
        for child in plan.children(step).filter(|child| !is_narrow(child)) {
            self.add_sum(step, child, &std::mem::take(&mut sums[child]))?;
        }
        Ok(())
    }

    /// Repeats the scores for each value of `other`, and adds the edge to it if there is one.
    fn widen(&mut self, node: usize, other: usize) -> Result<(), Error> {
        let (model, length) = (self.model, self.scores.len());
        let (size, copies) = (model.sizes[node] as usize, model.sizes[other] as usize);
        self.scores.reserve_exact((copies - 1) * length);
        for _ in 1..copies {
            self.scores.extend_from_within(..length);
        }
        let Some(weight) = model.free.weight(node, other) else {
            return Ok(());
        };
        self.terms.resize(size, S::of(0.0));
        for place in 0..copies {
            let y = model.value(other, place);
            for (own, term) in self.terms.iter_mut().enumerate() {
                *term = model.pair(weight, model.value(node, own), y);
            }
            let copy = &mut self.scores[place * length..][..length];
            add_to_rows(copy, size, |_| &self.terms, &mut self.rows_added)?;
        }
        Ok(())
    }

    /// Adds a child's sum, whose scope is this step and some of this step's scope.
    fn add_sum(&mut self, step: usize, child: usize, sum: &[S]) -> Result<(), Error> {
        let (model, plan) = (self.model, self.plan);
        let size_at = |step: usize| model.sizes[plan.order[step] as usize];
        let (size, mut shared) = (size_at(step), plan.scope(child)[1..].iter().peekable());
        let mut stride = size;
        self.offsets.clear();
        self.offsets.push(0);
        for later in plan.scope(step) {
            let (copies, length) = (size_at(*later as usize), self.offsets.len());
            let apart = shared.next_if_eq(&later).map_or(0, |_| stride);
            for place in 1..copies {
                self.offsets.extend_from_within(..length);
                let copy = &mut self.offsets[place as usize * length..];
                copy.iter_mut().for_each(|offset| *offset += place * apart);
            }
            stride = stride.max(apart * copies);
        }
        let terms = |row: usize| &sum[self.offsets[row] as usize..];
        add_to_rows(&mut self.scores, size as usize, terms, &mut self.rows_added)
    }
}

/// Adds its `terms` to each row of this `size`, and counts the rows.
#[inline]
fn add_to_rows<'a, S: Score + 'a>(
    scores: &mut [S],
    size: usize,
    terms: impl Fn(usize) -> &'a [S],
    count: &mut usize,
) -> Result<(), Error> {
    // Most nodes have two values, and a loop over so few would cost more than their sums.
    if size == 2 {
        for (index, [first, second]) in scores.as_chunks_mut().0.iter_mut().enumerate() {
            checkpoint(*count + index)?;
            let terms = &terms(index)[..2];
            *first += terms[0];
            *second += terms[1];
        }
        *count += scores.len() / 2;
        return Ok(());
    }
    for (index, row) in scores.chunks_exact_mut(size).enumerate() {
        checkpoint(*count)?;
        *count += 1;
        add(row, terms(index));
    }
    Ok(())
}

#[inline]
fn add<S: Score>(row: &mut [S], terms: &[S]) {
    for (score, &term) in row.iter_mut().zip(terms) {
        *score += term;
    }
}
