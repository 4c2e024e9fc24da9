//! Times both methods of `truncated-normal` on a grid, beside the automatic choice.
//!
//! `cargo bench --bench normal_methods [FILTER]`. A time is the CPU time of a draw on one thread, with the
//! set-up spread over 1000 draws.

mod common;

use std::time::Duration;

use perfectsim::Cancel;
use perfectsim::catalog::front::{Batch, Settings};
use perfectsim::catalog::{Arguments, Method, Refusal};
use perfectsim::gibbs::Graph;
use perfectsim::nalgebra::DMatrix;
use perfectsim::nalgebra_sparse::CsrMatrix;

use common::seconds;

const DRAWS: f64 = 1000.0;
/// A method draws for this long, and makes this many draws if it can.
const USUAL_SECONDS: f64 = 0.04;
const FEWEST_DRAWS: u64 = 15;
/// One with no draw by then is taken to have none.
const LONGEST: Duration = Duration::from_millis(500);

/// Its name, and the parameter that the matrix is.
type Case = (String, &'static str, CsrMatrix<f64>);

fn cases() -> Result<Vec<Case>, perfectsim::Error> {
    let mut cases = Vec::new();
    for size in [2, 10, 100] {
        for correlation in [0.1_f64, 0.5, 0.9] {
            let equal = DMatrix::from_fn(size, size, |i, j| if i == j { 1.0 } else { correlation });
            let name = format!("{size}, all correlations {correlation}");
            cases.push((name, "covariance", CsrMatrix::from(&equal)));
        }
    }
    for (rows, columns) in [(1, 30), (1, 300), (5, 5), (10, 10), (20, 20), (32, 32)] {
        for dependence in [0.2, 0.6, 0.95, -0.8] {
            let weight = -dependence / if rows == 1 { 2.0 } else { 4.0 };
            let links = CsrMatrix::from(&Graph::lattice(rows, columns, weight)?);
            let name = format!("{rows}x{columns} lattice, dependence {dependence}");
            cases.push((
                name,
                "precision",
                links + CsrMatrix::identity(rows * columns),
            ));
        }
    }
    Ok(cases)
}

/// The method, and its seconds for the set-up and for a draw.
fn time(arguments: Arguments, draws: bool) -> Result<(Method, f64, f64), Refusal> {
    let start = seconds();
    let model = arguments.build()?;
    let set_up = seconds() - start;
    let settings = Settings {
        cancel: Cancel::new(),
        ..Settings::default()
    };
    let cancel = settings.cancel.clone();
    std::thread::spawn(move || {
        std::thread::sleep(LONGEST);
        cancel.cancel();
    });
    let (source, mut batch) = (model.source(&settings), Batch::default());
    let (start, mut done, mut each) = (seconds(), 0, f64::INFINITY);
    while draws
        && (done < FEWEST_DRAWS || seconds() - start < USUAL_SECONDS)
        && source.draw_into(done..2 * done + 1, &mut batch).is_ok()
    {
        done = 2 * done + 1;
        each = (seconds() - start) / done as f64;
    }
    Ok((model.method(), set_up, each))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    println!(
        "| model | box | gibbs, µs | tilting, µs | auto | auto over the best |\n|---|---|--:|--:|---|--:|"
    );
    let mut worst = 0.0_f64;
    for (name, parameter, matrix) in cases()? {
        if filter.as_ref().is_some_and(|filter| !name.contains(filter)) {
            continue;
        }
        for (sides, lower, upper) in [("orthant", 0.0, f64::INFINITY), ("±2", -2.0, 2.0)] {
            let time = |method: &str| {
                let arguments = Arguments::new("truncated-normal")?.with(parameter, &matrix)?;
                let arguments = arguments.with("lower", lower)?.with("upper", upper)?;
                time(arguments.with("method", method)?, method != "auto")
            };
            let (gibbs, tilting, (chosen, set_up, _)) =
                (time("gibbs")?, time("tilting")?, time("auto")?);
            let auto = set_up / DRAWS
                + if chosen == Method::Gibbs {
                    gibbs.2
                } else {
                    tilting.2
                };
            let [gibbs, tilting] = [gibbs, tilting].map(|(_, set_up, each)| set_up / DRAWS + each);
            let ratio = auto / gibbs.min(tilting);
            worst = worst.max(ratio);
            let [gibbs, tilting] = [gibbs, tilting].map(|seconds| 1e6 * seconds);
            println!("| {name} | {sides} | {gibbs:.1} | {tilting:.1} | {chosen} | {ratio:.2} |");
        }
    }
    println!("\nThe automatic choice takes at most {worst:.2} times as long as the better method.");
    Ok(())
}
