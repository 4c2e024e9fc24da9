//! Speed, scaling and memory, measured through the binary. `docs/performance.md` has the figures.
//!
//! `cargo bench -- WORD…` runs only the sections named: `models`, `builder`, `growth`,
//! `regions`, `memory`.
//! They need GNU `time`.

#[path = "../common/mod.rs"]
mod common;
mod measure;
mod models;
mod regions;

use std::fmt::Write;
use std::hint::black_box;

use perfectsim::gibbs::{Gibbs, Graph, Parameter, family::Gamma};
use perfectsim::models::AutoGamma;
use perfectsim::{Dominated, Sampler};

use common::seconds;
use measure::{Bench, Outcome, median, median_ratio, rounds};

fn main() -> Outcome<()> {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let bench = Bench::new()?;
    type Section = fn(&Bench) -> Outcome<()>;
    let sections: [(&str, Section); 5] = [
        ("models", models::models),
        ("builder", builder),
        ("growth", growth),
        ("regions", regions::regions),
        ("memory", memory),
    ];
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            section(&bench)?;
        }
    }
    Ok(())
}

fn builder(_: &Bench) -> Outcome<()> {
    fn time(chain: &impl Dominated) -> Outcome<f64> {
        const DRAWS: u64 = 1_000_000;
        let started = seconds();
        for draw in Sampler::new(chain, 1).draws(0..DRAWS) {
            black_box(draw?);
        }
        Ok((seconds() - started) * 1e6 / DRAWS as f64)
    }
    let shipped = AutoGamma::new(&[0.5; 2], &[2.0, 3.0], &Graph::complete(2, 1.0)?)?;
    let by_hand = |first: Gamma, second: Gamma| {
        Gibbs::builder()
            .coordinate(first, Parameter::new(|x| 2.0 + x[1]).rises_with([1]))
            .coordinate(second, Parameter::new(|x| 3.0 + x[0]).rises_with([0]))
            .build()
    };
    let gamma = Gamma::new(0.5)?;
    let (plain, tuned) = (
        by_hand(gamma, gamma)?,
        by_hand(gamma.near(2.0)?, gamma.near(3.0)?)?,
    );
    let times = rounds(|| Ok([time(&shipped)?, time(&plain)?, time(&tuned)?]))?;
    println!(
        "| auto-gamma in the library | µs a draw | time over the shipped model's |\n|---|---|---|"
    );
    for (name, own) in [
        "shipped",
        "through the builder",
        "through the builder, with `near`",
    ]
    .iter()
    .zip(&times)
    {
        println!(
            "| {name} | {:.3} | {:.2} |",
            median(own),
            median_ratio(own, &times[0])
        );
    }
    Ok(())
}

fn growth(bench: &Bench) -> Outcome<()> {
    let ising = |sides, more| format!("ising --lattice {sides} --interaction 0.3{more}");
    let cases = [
        (
            "Ising lattice, 10⁴ to 10⁵ nodes",
            ising("100x100", ""),
            ising("316x317", ""),
            1000,
        ),
        // With a fixed node, the model is swept as a graph.
        (
            "the same with a fixed node",
            ising("100x100", " --fix 1=1 --method gibbs"),
            ising("316x317", " --fix 1=1 --method gibbs"),
            300,
        ),
        (
            "truncated normal, 10⁴ to 10⁵",
            normal(bench, 10_000)?,
            normal(bench, 100_000)?,
            20,
        ),
        (
            "Strauss, area 1 to 10",
            "strauss".into(),
            "strauss --window 0,4,0,2.5".into(),
            4000,
        ),
    ];
    println!("| case | smaller, ms a draw | larger, ms a draw | ratio |\n|---|---|---|---|");
    for (name, smaller, larger, draws) in cases {
        let [small, large] = rounds(|| {
            Ok([
                bench.time(&smaller, draws)?,
                bench.time(&larger, draws / 5)?,
            ])
        })?;
        let ratio = median_ratio(&large, &small);
        println!(
            "| {name} | {:.3} | {:.3} | {ratio:.1} |",
            median(&small) / 1e3,
            median(&large) / 1e3
        );
    }
    Ok(())
}

fn memory(bench: &Bench) -> Outcome<()> {
    let cases = [
        (
            "auto-gamma, 3·10⁷ draws as CSV",
            "auto-gamma -n 3e7".to_owned(),
        ),
        (
            "Ising 1000×1000 at 0.3, 4 draws",
            "ising --lattice 1000x1000 --interaction 0.3 -n 4".into(),
        ),
        (
            "the same with a fixed node, 2 draws",
            "ising --lattice 1000x1000 --interaction 0.3 --fix 1=1 --method gibbs -n 2".into(),
        ),
        (
            "truncated normal of dimension 10⁵, 4 draws",
            normal(bench, 100_000)? + " -n 4",
        ),
        (
            "Strauss, too dense to couple",
            "strauss --intensity 2000 --gamma 0".into(),
        ),
    ];
    println!("| case, on two threads | CPU seconds | peak MB | exit status |\n|---|---|---|---|");
    for (name, flags) in cases {
        let (seconds, megabytes, status) = measure::usage(&(flags + " --threads 2"))?;
        println!("| {name} | {seconds:.2} | {megabytes:.0} | {status} |");
    }
    Ok(())
}

/// The flags of a normal on the orthant whose precision has 1 on the diagonal and ∓0.3 beside it.
fn normal(bench: &Bench, dimension: usize) -> Outcome<String> {
    let mut text = format!(
        "%%MatrixMarket matrix coordinate real symmetric\n{dimension} {dimension} {}\n1 1 1\n",
        2 * dimension - 1
    );
    for row in 2..=dimension {
        writeln!(
            text,
            "{row} {row} 1\n{row} {} {}",
            row - 1,
            if row % 2 == 0 { -0.3 } else { 0.3 }
        )?;
    }
    let path = bench.write(&format!("precision-{dimension}.mtx"), &text)?;
    Ok(format!("truncated-normal --precision {path}"))
}
