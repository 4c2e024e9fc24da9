//! Measures the truncated normal's coupling times, as in docs/truncated-normal.md.
//!
//! `cargo bench --bench truncated_normal_times`

use std::time::Instant;

use perfectsim::gibbs::Graph;
use perfectsim::models::MultivariateTruncatedNormal;
use perfectsim::nalgebra_sparse::CsrMatrix;
use perfectsim::{Error, Sampler};

/// Mean 0 and a precision with a unit diagonal, from `lower` up in every coordinate.
fn model(links: &Graph, lower: f64) -> Result<MultivariateTruncatedNormal, Error> {
    let all = |value| vec![value; links.nodes()];
    let precision = CsrMatrix::from(links) + CsrMatrix::identity(links.nodes());
    MultivariateTruncatedNormal::from_precision(
        &all(0.0),
        precision,
        &all(lower),
        &all(f64::INFINITY),
    )
}

fn mean_coupling_time(model: &MultivariateTruncatedNormal, count: u64) -> String {
    let (sampler, start) = (Sampler::new(model, 1), Instant::now());
    let times = sampler
        .draws(0..count)
        .timed()
        .map(|draw| draw.map(|(_, time)| time));
    match times.sum::<Result<u64, Error>>() {
        Ok(total) => format!("{:.1}", total as f64 / count as f64),
        Err(error) => format!("{error}, after {:.1?}", start.elapsed()),
    }
}

fn main() -> Result<(), Error> {
    println!("| graph | Qᵢⱼ | dependence | draws | on the orthant | on the whole space |");
    let row = |name: &str, link: f64, links: Graph, count| {
        let [orthant, space] = [model(&links, 0.0)?, model(&links, f64::NEG_INFINITY)?];
        let times = [&orthant, &space].map(|model| mean_coupling_time(model, count));
        let dependence = space.dependence();
        println!(
            "| {name} | {link} | {dependence:.3} | {count} | {} |",
            times.join(" | ")
        );
        Ok::<(), Error>(())
    };
    for link in [0.9, -0.5, -0.9, -0.99, -0.999] {
        row("pair", link, Graph::complete(2, link)?, 100)?;
    }
    for link in [-0.1, 0.1, 0.12, 0.6] {
        row("complete, 10", link, Graph::complete(10, link)?, 100)?;
    }
    for (side, link, count) in [
        (10, -0.1, 50),
        (10, -0.2, 50),
        (10, -0.25, 20),
        (100, -0.2, 3),
    ] {
        let name = format!("{side}×{side} lattice");
        row(&name, link, Graph::lattice(side, side, link)?, count)?;
    }
    Ok(())
}
