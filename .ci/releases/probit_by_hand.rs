//! A program for release 7548940. It steps Albert and Chib's probit chain by hand, since the
//! chain's bounds grow and never meet.

use perfectsim::gibbs::Gibbs;
use perfectsim::gibbs::family::{Normal, TruncatedNormal};
use perfectsim::nalgebra::DMatrix;
use perfectsim::{BoundingChain, Bounds, Error, Independent, Stream};

/// The covariate is centred, and both coefficients have a prior of this precision.
const X: [f64; 6] = [-2.5, -1.5, -0.5, 0.5, 1.5, 2.5];
const Y: [bool; 6] = [false, true, false, true, false, true];
const PRIOR: f64 = 0.01;
/// By quadrature.
const MEAN_SLOPE: f64 = 0.2855;

fn main() -> Result<(), Error> {
    let design = |i: usize, j: usize| X[i].powi(j as i32);
    let precisions = [6.0 + PRIOR, 17.5 + PRIOR];
    let coefficients = precisions.map(|precision| Normal::new(precision.powf(-0.5)).unwrap());
    let from_latents = DMatrix::from_fn(2, 8, |j, column| match column {
        0 | 1 => 0.0,
        _ => design(column - 2, j) / precisions[j],
    });
    let latents = Y.map(|y| match y {
        true => TruncatedNormal::new(1.0, 0.0, f64::INFINITY).unwrap(),
        false => TruncatedNormal::new(1.0, f64::NEG_INFINITY, 0.0).unwrap(),
    });
    let from_coefficients = DMatrix::from_fn(6, 8, |i, j| if j < 2 { design(i, j) } else { 0.0 });
    let builder = Gibbs::builder()
        .linear(coefficients, &[0.0; 2], &from_latents)
        .linear(latents, &[0.0; 6], &from_coefficients);
    let wide = Bounds::new(-1e6, 1e6);
    let chain = (0..8).fold(builder, |all, i| all.bound(i, wide)).build()?;

    let (mut state, mut rng, mut slope) = (vec![0.0; 8], Stream::new(1), 0.0);
    for _ in 0..200_000 {
        chain.step(&mut state, &chain.noise(&mut rng)).unwrap();
        slope += state[1] / 200_000.0;
    }
    assert!((slope - MEAN_SLOPE).abs() < 0.01, "{slope}");
    Ok(())
}
