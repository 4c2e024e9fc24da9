//! Times each method for spin models over sizes and interactions, beside the automatic choice.
//!
//! `cargo bench --bench methods [WORD]` runs the cases whose descriptions contain the word.

mod common;

use std::error::Error;
use std::hint::black_box;

use perfectsim::Stream;
use perfectsim::catalog::front::{Batch, Settings};
use perfectsim::catalog::{Arguments, Model};
use perfectsim::gibbs::Graph;
use perfectsim::rand::RngExt;

use common::seconds;

const METHODS: [&str; 3] = ["gibbs", "clusters", "elimination"];
/// A run is a set-up and this many draws, or as few as 20 where the best method needs over 0.3 s.
const RUN: f64 = 2000.0;
/// A method counts as failing when one pass of a draw takes this much work.
const HOPELESS: u64 = 10_000_000;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// A model's name and then its parameters as `name=value`, with its graph if that is no lattice.
struct Case(String, Option<Graph>);

/// Seconds for the set-up, and for a draw.
#[derive(Clone, Copy)]
struct Times(f64, f64);

fn main() -> Outcome<()> {
    let word = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    println!("Each method has µs for its set-up + µs a draw.\n");
    println!("| case | gibbs | clusters | elimination | auto | its set-up | run over the best's |");
    println!("|---|--:|--:|--:|---|--:|--:|");
    let mut ratios = Vec::new();
    for case in lattices().into_iter().chain(random_graphs()?) {
        if word.as_ref().is_none_or(|word| case.name().contains(word)) {
            ratios.push(compare(&case)?);
        }
    }
    let (count, worst) = (ratios.len(), ratios.into_iter().fold(0.0, f64::max));
    println!("\nIn {count} cases, auto takes at most {worst:.2} times as long as the best method.");
    Ok(())
}

fn lattices() -> Vec<Case> {
    let mut models = Vec::from_iter(
        [
            "0.1",
            "0.3",
            "0.4",
            "0.4407",
            "0.62",
            "0.62 field=0.02",
            "0.62 field=0.5",
        ]
        .map(|rest| format!("ising interaction={rest}")),
    );
    for (colours, interaction) in [(3, -0.3), (3, 0.2), (3, 1.005), (3, 1.4), (10, 0.7)] {
        models.push(format!("potts colours={colours} interaction={interaction}"));
    }
    for (trials, interaction, field) in [(3, 0.1, -0.6), (1, 0.5, -1.0), (1, 2.0, -4.0)] {
        models.push(format!(
            "auto-binomial trials={trials} interaction={interaction} field={field}"
        ));
    }
    let shapes = [(4, true), (6, true), (12, false), (16, true), (64, true)];
    let on_shape = |(side, periodic)| {
        let case = move |model| format!("{model} lattice={side}x{side} periodic={periodic}");
        models.iter().map(move |model| Case(case(model), None))
    };
    shapes.into_iter().flat_map(on_shape).collect()
}

/// Ising models whose interaction times the mean degree runs from weak to strong.
fn random_graphs() -> Outcome<Vec<Case>> {
    let (mut cases, mut rng) = (Vec::new(), Stream::new(1));
    for (nodes, edges) in [
        (12, 66),
        (20, 190),
        (34, 78),
        (200, 19_900),
        (2000, 1999),
        (2000, 6000),
    ] {
        let pairs = (0..nodes).flat_map(|to| (0..to).map(move |from| (from, to)));
        let mut pairs = Vec::from_iter(pairs);
        for edge in 0..edges {
            let other = rng.random_range(edge..pairs.len());
            pairs.swap(edge, other);
        }
        let kinds = [
            (0.2, 0, false),
            (0.8, 0, false),
            (2.0, 0, false),
            (2.0, 1, false),
        ];
        for (sway, field, is_mixed) in kinds.into_iter().chain([(0.5, 0, true)]) {
            let mut sign = || if is_mixed && rng.random() { -1.0 } else { 1.0 };
            let signed = pairs[..edges].iter().map(|&(from, to)| (from, to, sign()));
            let interaction = sway * nodes as f64 / (2 * edges) as f64;
            let model = format!("ising interaction={interaction:.3} field={field}");
            cases.push(Case(model, Some(Graph::from_edges(nodes, signed)?)));
        }
    }
    Ok(cases)
}

impl Case {
    fn name(&self) -> String {
        let Self(model, Some(graph)) = self else {
            return self.0.clone();
        };
        let (nodes, edges) = (graph.nodes(), graph.edges().count());
        let negative = graph.edges().filter(|edge| edge.2 < 0.0).count();
        format!("{model}, {nodes} nodes, {edges} edges, {negative} negative")
    }

    fn build(&self, method: &str) -> Outcome<Model> {
        let mut words = self.0.split(' ');
        let mut arguments = Arguments::new(words.next().unwrap_or_default())?;
        for (name, value) in words.filter_map(|word| word.split_once('=')) {
            arguments = arguments.with(name, value)?;
        }
        if let Some(graph) = &self.1 {
            arguments = arguments.with("edges", graph)?;
        }
        Ok(arguments.with("method", method)?.build()?)
    }
}

/// Prints a row, and returns the automatic choice's time for a run over the best method's.
fn compare(case: &Case) -> Outcome<f64> {
    let times = METHODS.map(|method| measure(case, method).ok());
    let (chosen, set_up) = quickest(|| Ok(case.build("auto")?.method().name()))?;

    let least = |time: &dyn Fn(&Times) -> f64| {
        let times = times.iter().flatten().map(time);
        times.fold(f64::INFINITY, f64::min)
    };
    let draws = -least(&|times| (times.0 - 0.3) / times.1);
    let run = |times: &Times| times.0 + draws.clamp(20.0, RUN) * times.1;
    let of_chosen = METHODS.iter().zip(times).find(|pair| *pair.0 == chosen);
    let draw = of_chosen.and_then(|pair| pair.1).ok_or("no draw")?.1;
    let ratio = run(&Times(set_up, draw)) / least(&run);
    let cells = times.map(|times| match times {
        Some(Times(set_up, draw)) => format!("{:.0} + {:.2}", 1e6 * set_up, 1e6 * draw),
        None => "–".into(),
    });
    let (name, cells, set_up) = (case.name(), cells.join(" | "), 1e6 * set_up);
    println!("| {name} | {cells} | {chosen} | {set_up:.0} | {ratio:.2} |");
    Ok(ratio)
}

/// A draw's time includes the statistics that every run's summary takes of it.
fn measure(case: &Case, method: &str) -> Outcome<Times> {
    let (model, set_up) = quickest(|| case.build(method))?;
    let source = model.source(&Settings {
        max_steps: Some((HOPELESS / model.step_cost()).max(64)),
        ..Settings::default()
    });
    let mut batch = Batch::default();
    let mut make = |count| {
        source.draw_into(0..count, &mut batch)?;
        for (values, _) in batch.iter() {
            let statistics = model.schema().statistics.iter();
            black_box(statistics.map(|each| (each.of)(values)).sum::<f64>());
        }
        Ok(())
    };
    // The first draws teach the sampler how far to look back.
    let (started, mut count) = (seconds(), 2);
    while count == 2 || seconds() - started < 0.001 {
        count *= 2;
        make(count)?;
    }
    Ok(Times(set_up, quickest(|| make(count))?.1 / count as f64))
}

/// The least time of a few tries, since a busy machine only ever adds to it.
fn quickest<T>(mut work: impl FnMut() -> Outcome<T>) -> Outcome<(T, f64)> {
    let (mut least, mut tries) = (f64::INFINITY, 0);
    loop {
        let started = seconds();
        let result = work()?;
        (least, tries) = (least.min(seconds() - started), tries + 1);
        if tries == 8 || f64::from(tries) * least > 0.04 {
            return Ok((result, least));
        }
    }
}
