//! Times each method for spin models over sizes and interactions, beside the automatic choice.
//!
//! `cargo bench --bench methods [WORD]` runs the cases whose names contain the word.

use std::hint::black_box;
use std::time::Instant;

use perfectsim::gibbs::Graph;
use perfectsim::models::{SpinMethod, SpinSystem, UniformLattice};
use perfectsim::rand::RngExt;
use perfectsim::{Error, Independent, Sampler, Stream};

const METHODS: [SpinMethod; 3] = [
    SpinMethod::Gibbs,
    SpinMethod::Clusters,
    SpinMethod::Elimination,
];
/// A run is a set-up and this many draws, or as few as 20 where the best method needs over 0.3 s.
const RUN: f64 = 2000.0;
/// A method counts as failing when one pass of a draw takes this much work.
const HOPELESS: u64 = 10_000_000;

/// Seconds for the set-up, and for a draw.
#[derive(Clone, Copy)]
struct Times(f64, f64);

enum Model {
    Lattice(UniformLattice),
    System(SpinSystem),
}

fn main() -> Result<(), Error> {
    let word = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    println!("Each method has µs for its set-up + µs a draw.\n");
    println!("| case | gibbs | clusters | elimination | auto | its set-up | run over the best's |");
    println!("|---|--:|--:|--:|---|--:|--:|");
    let mut worst: f64 = 0.0;
    for (name, model) in cases()? {
        if word.as_ref().is_none_or(|word| name.contains(word)) {
            worst = worst.max(compare(&name, &model)?);
        }
    }
    println!("\nThe automatic choice takes at most {worst:.2} times as long as the best method.");
    Ok(())
}

fn cases() -> Result<Vec<(String, Model)>, Error> {
    let (mut cases, mut rng) = (Vec::new(), Stream::new(1));
    let shapes = [(4, true), (6, true), (12, false), (16, true), (64, true)];
    for (side, periodic) in shapes {
        let shape = format!("{side}×{side} {}", if periodic { "torus" } else { "free" });
        let uniform = [0.1, 0.3, 0.4, 0.4407, 0.62].map(|interaction| (interaction, 0.0));
        for (interaction, field) in uniform.into_iter().chain([(0.62, 0.02), (0.62, 0.5)]) {
            let lattice = UniformLattice {
                rows: side,
                columns: side,
                periodic,
                interaction,
                field,
            };
            let name = format!("Ising {shape}, J {interaction}, h {field}");
            cases.push((name, Model::Lattice(lattice)));
        }
        for (colours, heat) in [(3, -0.3), (3, 0.2), (3, 1.0), (3, 1.4), (10, 0.5)] {
            let graph = lattice(side, periodic, heat * (colours as f64).sqrt().ln_1p())?;
            let system = SpinSystem::potts(colours, &vec![0.0; colours], &graph)?;
            let name = format!("Potts {shape}, {colours} colours, {heat} × critical");
            cases.push((name, Model::System(system)));
        }
    }
    for (nodes, edges) in [
        (12, 66),
        (20, 190),
        (34, 78),
        (200, 19_900),
        (2000, 1999),
        (2000, 6000),
    ] {
        let mut pairs =
            Vec::from_iter((0..nodes).flat_map(|to| (0..to).map(move |from| (from, to))));
        for edge in 0..edges {
            let other = rng.random_range(edge..pairs.len());
            pairs.swap(edge, other);
        }
        let kinds = [
            (0.2, 0.0, false),
            (0.8, 0.0, false),
            (2.0, 0.0, false),
            (2.0, 1.0, false),
        ];
        for (sway, field, mixed) in kinds.into_iter().chain([(0.5, 0.0, true)]) {
            let size = sway * nodes as f64 / (2 * edges) as f64;
            let mut weight = || if mixed && rng.random() { -size } else { size };
            let graph =
                Graph::from_edges(nodes, pairs[..edges].iter().map(|e| (e.0, e.1, weight())))?;
            let sign = if mixed { "±" } else { "" };
            let name =
                format!("Ising {nodes} nodes, {edges} edges, J × degree {sign}{sway}, h {field}");
            let system = SpinSystem::ising(&vec![field; nodes], &graph)?;
            cases.push((name, Model::System(system)));
        }
    }
    for (side, trials, interaction) in [(4, 3, 0.1), (4, 3, 1.0), (32, 1, 0.5), (32, 1, 2.0)] {
        let (nodes, graph) = (side * side, lattice(side, true, interaction)?);
        let balanced = vec![-2.0 * interaction * trials as f64; nodes];
        let system = SpinSystem::auto_binomial(&vec![trials; nodes], &balanced, &graph)?;
        let name = format!("auto-binomial {side}×{side} torus, {trials} trials, J {interaction}");
        cases.push((name, Model::System(system)));
    }
    Ok(cases)
}

fn lattice(side: usize, periodic: bool, interaction: f64) -> Result<Graph, Error> {
    match periodic {
        true => Graph::periodic_lattice(side, side, interaction),
        false => Graph::lattice(side, side, interaction),
    }
}

/// Prints a row, and returns the automatic choice's time for a run over the best method's.
fn compare(name: &str, model: &Model) -> Result<f64, Error> {
    let system = || match model {
        Model::System(system) => Ok(system.clone()),
        Model::Lattice(uniform) => {
            let graph = lattice(uniform.rows, uniform.periodic, uniform.interaction)?;
            SpinSystem::ising(&vec![uniform.field; graph.nodes()], &graph)
        }
    };
    let times = METHODS.map(|method| match (model, method) {
        (Model::Lattice(uniform), SpinMethod::Gibbs) => measure(|| uniform.packed()),
        _ => measure(|| system()?.chain_by(method)),
    });
    let (chosen, set_up) = quickest(|| match model {
        Model::System(_) => Ok(system()?.chain()?.method()),
        Model::Lattice(uniform) => {
            let other = uniform.quicker_than(&uniform.packed()?)?;
            Ok(other.map_or(SpinMethod::Gibbs, |chain| chain.method()))
        }
    })?;

    let best_of = |time: &dyn Fn(&Times) -> f64| {
        times
            .iter()
            .flatten()
            .map(time)
            .fold(f64::INFINITY, f64::min)
    };
    let draws = -best_of(&|times| (times.0 - 0.3) / times.1);
    let run = |times: &Times| times.0 + draws.clamp(20.0, RUN) * times.1;
    let of_chosen = METHODS.iter().zip(times).find(|pair| *pair.0 == chosen);
    let draw = of_chosen
        .and_then(|pair| pair.1)
        .map_or(f64::INFINITY, |times| times.1);
    let ratio = run(&Times(set_up, draw)) / best_of(&run);
    let [gibbs, clusters, elimination] = times.map(|times| match times {
        Some(Times(set_up, draw)) => format!("{:.0} + {:.2}", 1e6 * set_up, 1e6 * draw),
        None => "–".into(),
    });
    let set_up = 1e6 * set_up;
    println!(
        "| {name} | {gibbs} | {clusters} | {elimination} | {chosen} | {set_up:.0} | {ratio:.2} |"
    );
    Ok(ratio)
}

/// There are no times for a method that is refused or fails.
fn measure<C: Independent>(build: impl Fn() -> Result<C, Error>) -> Option<Times> {
    let (chain, set_up) = quickest(build).ok()?;
    let steps = HOPELESS / chain.step_cost()?;
    let sampler = Sampler::new(&chain, 1).max_steps(steps.max(64));
    // The first draws teach the sampler how far to look back.
    let (started, mut count) = (Instant::now(), 0);
    for draw in sampler.draws(0..1000) {
        black_box(draw.ok()?);
        count += 1;
        if count >= 4 && started.elapsed().as_secs_f64() > 0.002 {
            break;
        }
    }
    let batch = || {
        sampler
            .draws(0..count)
            .try_for_each(|draw| draw.map(|x| drop(black_box(x))))
    };
    Some(Times(set_up, quickest(batch).ok()?.1 / count as f64))
}

/// The least time of a few tries, since a busy machine only ever adds to it.
fn quickest<T>(work: impl Fn() -> Result<T, Error>) -> Result<(T, f64), Error> {
    let (mut least, mut tries) = (f64::INFINITY, 0);
    loop {
        let started = Instant::now();
        let result = work()?;
        (least, tries) = (least.min(started.elapsed().as_secs_f64()), tries + 1);
        if tries == 8 || f64::from(tries) * least > 0.04 {
            return Ok((result, least));
        }
    }
}
