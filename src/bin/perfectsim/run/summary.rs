//! The short report on standard error.

use crate::job::{Batch, Layout};

/// Wider models show this many columns or states, and the mean over all.
const SHOWN: usize = 12;
/// Quantiles come from this many first draws, which are a fair sample since draws are independent.
const KEPT: usize = 100_000;
const PROBABILITIES: [f64; 3] = [0.025, 0.5, 0.975];

#[derive(Debug)]
pub struct Summary {
    statistics: Vec<Statistic>,
    draws: u64,
    total_steps: u128,
    most_steps: u64,
    /// Whether steps are coupling times, and not just the look-backs that were tried.
    timed: bool,
    scratch: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
enum Measure {
    Column(usize),
    MeanOfColumns,
    IsState(f64),
    Points,
}

#[derive(Debug)]
struct Statistic {
    name: String,
    measure: Measure,
    mean: f64,
    /// The sum of squared distances from the mean.
    spread: f64,
    first_values: Vec<f64>,
}

impl Summary {
    pub fn new(layout: &Layout, timed: bool) -> Self {
        let measures: Vec<(String, Measure)> = match layout {
            Layout::Columns(columns) => {
                let shown = if columns.len() > SHOWN {
                    SHOWN / 3
                } else {
                    SHOWN
                };
                let own = columns.iter().take(shown).enumerate();
                let overall = (
                    format!("mean of all {}", columns.len()),
                    Measure::MeanOfColumns,
                );
                own.map(|(i, column)| (column.name.clone(), Measure::Column(i)))
                    .chain((columns.len() > shown).then_some(overall))
                    .collect()
            }
            Layout::State { names: Some(names) } => (1..)
                .zip(names.iter().take(SHOWN))
                .map(|(number, name)| {
                    (
                        format!("share of {name}"),
                        Measure::IsState(f64::from(number)),
                    )
                })
                .collect(),
            Layout::State { names: None } => vec![("state".into(), Measure::Column(0))],
            Layout::Points => vec![("points".into(), Measure::Points)],
        };
        let statistic = |(name, measure): (String, Measure)| Statistic {
            name: name
                .chars()
                .take(24)
                .map(|c| if c.is_control() { ' ' } else { c })
                .collect(),
            measure,
            mean: 0.0,
            spread: 0.0,
            first_values: Vec::new(),
        };
        Self {
            statistics: measures.into_iter().map(statistic).collect(),
            draws: 0,
            total_steps: 0,
            most_steps: 0,
            timed,
            scratch: Vec::new(),
        }
    }

    pub fn add(&mut self, batch: &Batch) {
        for statistic in &mut self.statistics {
            self.scratch.clear();
            statistic.measure.append(batch, &mut self.scratch);
            statistic.add(&self.scratch, self.draws as f64);
        }
        self.total_steps += u128::from(batch.steps().sum::<u64>());
        self.most_steps = batch.steps().fold(self.most_steps, u64::max);
        self.draws += batch.len();
    }

    pub fn report(mut self, model: &str, seed: u64, seconds: f64) -> String {
        let draws = self.draws as f64;
        let mut lines = vec![format!(
            "{model}: {} draws from seed {seed} in {seconds:.3} s, {} draws a second",
            self.draws,
            brief(
                if self.draws == 0 {
                    0.0
                } else {
                    draws / seconds
                },
                3
            )
        )];
        if self.draws == 0 {
            return lines.remove(0);
        }
        let width = self
            .statistics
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
        for statistic in &mut self.statistics {
            let error = (statistic.spread / (draws - 1.0) / draws).sqrt();
            let mut cells = vec![brief(statistic.mean, 6), brief(error, 2)];
            if !matches!(statistic.measure, Measure::IsState(_)) {
                cells.extend(
                    PROBABILITIES.map(|probability| brief(statistic.quantile(probability), 4)),
                );
            }
            lines.push(line(&statistic.name, &cells));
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

impl Measure {
    /// Appends this measure of each draw.
    fn append(self, batch: &Batch, measured: &mut Vec<f64>) {
        let width = batch.values().len() / batch.len().max(1) as usize;
        let rows = batch.values().chunks_exact(width.max(1));
        match self {
            Self::Column(column) => measured.extend(rows.map(|row| row[column])),
            Self::MeanOfColumns => measured.extend(rows.map(|row| sum(row, |x| x) / width as f64)),
            Self::IsState(number) => measured.extend(rows.map(|row| f64::from(row[0] == number))),
            Self::Points => measured.extend(batch.iter().map(|(xy, _)| (xy.len() / 2) as f64)),
        }
    }
}

impl Statistic {
    /// Merges `values` with the `earlier` ones, by Chan's formula.
    fn add(&mut self, values: &[f64], earlier: f64) {
        if values.is_empty() {
            return;
        }
        let count = values.len() as f64;
        let mean = sum(values, |value| value) / count;
        let (shift, share) = (mean - self.mean, count / (earlier + count));
        self.spread +=
            sum(values, |value| (value - mean).powi(2)) + earlier * share * shift * shift;
        self.mean += share * shift;
        let room = KEPT - self.first_values.len();
        self.first_values
            .extend_from_slice(&values[..room.min(values.len())]);
    }

    fn quantile(&mut self, probability: f64) -> f64 {
        let rank = (probability * self.first_values.len() as f64) as usize;
        *self
            .first_values
            .select_nth_unstable_by(rank, f64::total_cmp)
            .1
    }
}

/// Sums in four lanes, so that the additions do not wait for each other.
fn sum(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (quads, rest) = values.as_chunks::<4>();
    let add = |lanes: [f64; 4], quad: &[f64; 4]| std::array::from_fn(|i| lanes[i] + term(quad[i]));
    let lanes = quads.iter().fold([0.0; 4], add);
    lanes
        .into_iter()
        .chain(rest.iter().map(|&value| term(value)))
        .sum()
}

/// A number to this many significant digits, or to all the digits of its whole part.
fn brief(value: f64, digits: usize) -> String {
    if value.is_nan() {
        "-".into()
    } else if value == value.trunc() && value.abs() < 1e10 {
        format!("{value}")
    } else if (1e-4..1e10).contains(&value.abs()) {
        let decimals = digits as i32 - 1 - value.abs().log10().floor() as i32;
        format!("{value:.*}", decimals.max(0) as usize)
    } else {
        format!("{value:.*e}", digits - 1)
    }
}
