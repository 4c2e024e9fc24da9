//! Each model's time for a draw, beside that of as many independent variates as the draw has.

use std::fmt::Write;
use std::hint::black_box;

use perfectsim::Stream;
use perfectsim::gibbs::Graph;
use perfectsim::rand::RngExt;
use perfectsim::rand::distr::Bernoulli;
use perfectsim::rand::seq::SliceRandom;
use perfectsim::rand_distr::{Distribution, Exp1, Gamma};

use crate::common::seconds;
use crate::measure::{Bench, Outcome, median, median_ratio, rounds};

const PUMPS: &str =
    "poisson-gamma --data examples/data/pumps.csv --count failures --exposure hours";

/// What a draw would be if its coordinates were independent.
#[derive(Clone, Copy)]
enum Bare {
    /// How many, and their shape.
    Gammas(u64, f64),
    Exponentials(u64),
    Coins(u64),
}

pub fn models(bench: &Bench) -> Outcome<()> {
    let (pair, store) = (Bare::Gammas(2, 0.5), Bare::Gammas(1, 2.0));
    let plain = [
        ("auto-gamma", 3_000_000, pair),
        ("auto-gamma --coupler shrink", 150_000, pair),
        ("auto-exponential", 1_000_000, Bare::Exponentials(2)),
        ("storage", 1_000_000, store),
        ("storage --coupler shift-fold", 200_000, store),
        (
            "ising --lattice 32x32 --interaction 0.3",
            15_000,
            Bare::Coins(1024),
        ),
        (
            "ising --lattice 64x64 --periodic --interaction 0.4407",
            100,
            Bare::Coins(4096),
        ),
    ];
    let plain = plain.map(|(flags, draws, bare)| (format!("`{flags}`"), flags.into(), draws, bare));
    let pumps = (
        "the pump posterior".into(),
        PUMPS.into(),
        400_000,
        Bare::Gammas(11, 6.0),
    );
    let observed =
        observed(bench)?.map(|(name, flags)| (name.into(), flags, 400, Bare::Coins(10_000)));

    println!("| model | µs a draw | bare variates, µs | time over theirs |\n|---|--:|--:|--:|");
    for (name, flags, draws, bare) in plain.into_iter().chain([pumps]).chain(observed) {
        let [ours, theirs] = rounds(|| Ok([bench.time(&flags, draws)?, bare.time()?]))?;
        let (time, ratio) = (median(&ours), median_ratio(&ours, &theirs));
        println!(
            "| {name} | {time:.3} | {:.3} | {ratio:.1} |",
            median(&theirs)
        );
    }
    Ok(())
}

/// A 100×100 lattice with a field between ±0.1 at each node, and every 97th node fixed.
fn observed(bench: &Bench) -> Outcome<[(&'static str, String); 3]> {
    let (mut rng, mut nodes) = (Stream::new(1), String::from("node,field\n"));
    for node in 1..=10_000 {
        writeln!(nodes, "{node},{}", rng.random_range(-0.1..0.1))?;
    }
    let fixed = Vec::from_iter((1..=10_000).step_by(97).map(|node| format!("{node}=1")));
    let (nodes, fixed) = (bench.write("nodes.csv", &nodes)?, fixed.join(","));
    let flags =
        |graph: &str| format!("ising {graph} --interaction 0.3 --nodes {nodes} --fix {fixed}");
    let mut numbers = Vec::from_iter(1..=10_000);
    let listed = |name: &str, numbers: &[usize]| -> Outcome<String> {
        let mut text = String::from("from,to\n");
        for (from, to, _) in Graph::lattice(100, 100, 1.0)?.edges() {
            let [from, to] = [from, to].map(|node| numbers[node]);
            writeln!(text, "{from},{to}")?;
        }
        let path = bench.write(name, &text)?;
        Ok(flags(&format!("--edges {path}")))
    };
    let in_order = listed("edges.csv", &numbers)?;
    numbers.shuffle(&mut rng);
    Ok([
        (
            "Ising 100×100 at 0.3, with fields and fixed nodes",
            flags("--lattice 100x100"),
        ),
        ("the same as an edge list", in_order),
        (
            "the same with its nodes shuffled",
            listed("shuffled.csv", &numbers)?,
        ),
    ])
}

impl Bare {
    /// Microseconds for one draw's variates, from `rand_distr`.
    fn time(self) -> Outcome<f64> {
        fn of<T>(law: impl Distribution<T>) -> f64 {
            const VARIATES: u32 = 2_000_000;
            let (mut rng, started) = (Stream::new(1), seconds());
            for _ in 0..VARIATES {
                black_box(law.sample(&mut rng));
            }
            (seconds() - started) * 1e6 / f64::from(VARIATES)
        }
        Ok(match self {
            Self::Gammas(count, shape) => count as f64 * of(Gamma::new(shape, 1.0)?),
            Self::Exponentials(count) => count as f64 * of::<f64>(Exp1),
            Self::Coins(count) => count as f64 * of(Bernoulli::new(0.3)?),
        })
    }
}
