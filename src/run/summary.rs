//! The short report of a run.

use std::sync::Arc;

use crate::catalog::Model;
use crate::catalog::front::{Algorithm, Batch, Block, Fact, Layout, Statistic, brief};
use crate::lanes::sum;

/// A block of at most this many columns is shown whole, and so are this many states.
const SHOWN: usize = 12;
/// A wider block shows this many columns, and the mean of them all.
const SHOWN_OF_MANY: usize = 4;
/// Quantiles come from this many first draws, which are a fair sample since draws are independent.
const KEPT: usize = 100_000;
/// A set-up of this many seconds is mentioned.
const NOTABLE_SET_UP: f64 = 0.01;
const PROBABILITIES: [f64; 3] = [0.025, 0.5, 0.975];

/// Gathers draws in bounded memory, and then reports on them.
#[derive(Debug)]
pub struct Summary<'a> {
    model: &'a Model,
    lines: Vec<Line>,
    draws: u64,
    total_steps: u128,
    most_steps: u64,
    /// Whether steps are coupling times, and not just the look-backs that were tried.
    timed: bool,
    scratch: Vec<f64>,
}

#[derive(Debug)]
enum Measure {
    Column(usize),
    IsState(f64),
    Other(Statistic),
}

/// One quantity of the report.
#[derive(Debug)]
struct Line {
    name: String,
    measure: Measure,
    /// Sums are of values less this one, in units of `unit`, so that neither a large offset nor an
    /// extreme scale spoils them.
    origin: f64,
    unit: f64,
    mean: f64,
    /// The sum of squared distances from the mean.
    spread: f64,
    first_values: Vec<f64>,
}

impl<'a> Summary<'a> {
    pub fn new(model: &'a Model, timed: bool) -> Self {
        let schema = model.schema();
        let own = schema.statistics.iter().cloned().map(Line::of);
        Self {
            model,
            lines: lines(&schema.layout).into_iter().chain(own).collect(),
            draws: 0,
            total_steps: 0,
            most_steps: 0,
            timed: timed || model.algorithm() != Algorithm::Cftp,
            scratch: Vec::new(),
        }
    }

    pub fn add(&mut self, batch: &Batch) {
        for line in &mut self.lines {
            self.scratch.clear();
            line.measure.append(batch, &mut self.scratch);
            line.add(&self.scratch, self.draws as f64);
        }
        self.total_steps += u128::from(batch.steps().sum::<u64>());
        self.most_steps = batch.steps().fold(self.most_steps, u64::max);
        self.draws += batch.len();
    }

    /// The times are in seconds: of reading and building the model, and then of the draws.
    pub fn report(mut self, seed: u64, set_up: f64, seconds: f64) -> String {
        let (model, draws) = (self.model.name(), self.draws as f64);
        let after = match set_up >= NOTABLE_SET_UP {
            true => format!(" after {set_up:.2} s of set-up"),
            false => String::new(),
        };
        let mut lines = vec![format!(
            "{model}: {} draws from seed {seed} in {:.3} s, {} draws a second{after}",
            self.draws,
            set_up + seconds,
            brief(
                if self.draws == 0 {
                    0.0
                } else {
                    draws / seconds
                },
                3
            )
        )];
        let parameters = self.model.parameters().into_iter();
        let parameters: Vec<String> = parameters
            .map(|(name, value)| format!("{name} {value}"))
            .collect();
        lines.push(printable(&parameters.join("; ")).collect());
        lines.extend(self.model.account().lines().map(String::from));
        lines.extend(self.model.facts().iter().map(fact_line));
        if self.draws == 0 {
            return lines.join("\n");
        }
        let width = self
            .lines
            .iter()
            .map(|each| each.name.chars().count())
            .max()
            .unwrap_or(0);
        let line = |name: &str, cells: &[String]| {
            let cells: String = cells.iter().map(|cell| format!(" {cell:>12}")).collect();
            format!("  {name:width$}{cells}")
        };
        lines.push(line(
            "",
            &["mean", "std. error", "2.5%", "median", "97.5%"].map(String::from),
        ));
        for each in &mut self.lines {
            let cells = each.cells(draws);
            lines.push(line(&each.name, &cells));
        }
        if self.draws > KEPT as u64 {
            lines.push(format!("quantiles are of the first {KEPT} draws"));
        }
        let steps = if self.timed {
            "coupling time (smallest look-back)"
        } else {
            "look-back"
        };
        let mean_steps = brief(self.total_steps as f64 / draws, 4);
        lines.push(format!(
            "{steps}: mean {mean_steps}, largest {}",
            self.most_steps
        ));
        lines.join("\n")
    }
}

fn fact_line(fact: &Fact) -> String {
    match fact.standard_error {
        Some(error) => format!(
            "{}: {}, with standard error {}",
            fact.name,
            brief(fact.value, 6),
            brief(error, 2)
        ),
        None => format!("{}: {}", fact.name, brief(fact.value, 12)),
    }
}

fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}

fn lines(layout: &Layout) -> Vec<Line> {
    match layout {
        Layout::Columns(_) => layout
            .blocks()
            .flat_map(|(place, block)| block_lines(block, place.start))
            .collect(),
        Layout::State { labels, .. } => {
            let numbers: Arc<[f64]> = layout.state_numbers().into();
            let name = |state: usize| {
                labels
                    .names()
                    .map_or_else(|| labels.describe(state), |names| names[state].clone())
            };
            let share = |state| {
                Line::new(
                    &format!("share of {}", name(state)),
                    Measure::IsState(state as f64),
                )
            };
            let number = labels
                .names()
                .is_none()
                .then(|| Statistic::new("state", move |x| numbers[x[0] as usize]));
            number
                .map(Line::of)
                .into_iter()
                .chain((0..labels.count().min(SHOWN)).map(share))
                .collect()
        }
        Layout::Points { .. } => {
            let each = layout.values_per_point();
            vec![Line::of(Statistic::new("points", move |values| {
                (values.len() / each) as f64
            }))]
        }
    }
}

/// Only columns of one block are averaged together.
fn block_lines(block: &Block, first: usize) -> Vec<Line> {
    let width = block.width();
    let shown = if width > SHOWN { SHOWN_OF_MANY } else { width };
    let names = block.column_names().take(shown).zip(first..);
    let mut lines: Vec<Line> = names
        .map(|(name, column)| Line::new(&name, Measure::Column(column)))
        .collect();
    if shown < width {
        let name = format!("mean of all {width} {}", block.name);
        lines.push(Line::of(Statistic::new(name, move |x| {
            sum(&x[first..first + width], |x| x) / width as f64
        })));
    }
    lines
}

impl Measure {
    /// Appends this measure of each draw.
    fn append(&self, batch: &Batch, measured: &mut Vec<f64>) {
        let draws = batch.iter().map(|(values, _)| values);
        match self {
            Self::Column(column) => measured.extend(draws.map(|values| values[*column])),
            Self::IsState(state) => {
                measured.extend(draws.map(|values| f64::from(values[0] == *state)))
            }
            Self::Other(statistic) => measured.extend(draws.map(&*statistic.of)),
        }
    }
}

impl Line {
    fn new(name: &str, measure: Measure) -> Self {
        Self {
            name: printable(name).take(32).collect(),
            measure,
            origin: 0.0,
            unit: f64::MIN_POSITIVE,
            mean: 0.0,
            spread: 0.0,
            first_values: Vec::new(),
        }
    }

    fn of(statistic: Statistic) -> Self {
        Self::new(&statistic.name.clone(), Measure::Other(statistic))
    }

    /// Merges `values` with the `earlier` ones, by Chan's formula.
    fn add(&mut self, values: &[f64], earlier: f64) {
        let Some(&first) = values.first() else { return };
        if earlier == 0.0 {
            self.origin = first;
        }
        let origin = self.origin;
        let unit = sum(values, |value| (value - origin).abs())
            .min(f64::MAX)
            .max(self.unit);
        let shrunk = self.unit / unit;
        (self.unit, self.mean, self.spread) =
            (unit, self.mean * shrunk, self.spread * shrunk * shrunk);

        let (count, per_unit) = (values.len() as f64, unit.recip());
        let mean = sum(values, |value| (value - origin) * per_unit) / count;
        let (shift, share) = (mean - self.mean, count / (earlier + count));
        self.spread += sum(values, |value| ((value - origin) * per_unit - mean).powi(2))
            + earlier * share * shift * shift;
        self.mean += share * shift;
        let room = KEPT - self.first_values.len();
        self.first_values
            .extend_from_slice(&values[..room.min(values.len())]);
    }

    fn cells(&mut self, draws: f64) -> Vec<String> {
        let error = (self.spread / (draws - 1.0) / draws).sqrt() * self.unit;
        let mut cells = vec![
            brief(self.origin + self.mean * self.unit, 6),
            brief(error, 2),
        ];
        if !matches!(self.measure, Measure::IsState(_)) {
            cells.extend(PROBABILITIES.map(|probability| brief(self.quantile(probability), 4)));
        }
        cells
    }

    fn quantile(&mut self, probability: f64) -> f64 {
        let rank = (probability * self.first_values.len() as f64) as usize;
        *self
            .first_values
            .select_nth_unstable_by(rank, f64::total_cmp)
            .1
    }
}
