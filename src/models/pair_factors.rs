//! The shipped pairwise point processes. Each is its factor for a pair.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use crate::point_process::Pairwise;
use crate::{Error, error};

/// The shipped models, for [`PointProcess::on`](crate::point_process::PointProcess::on).
///
/// ```
/// use perfectsim::point_process::{Pairwise, PointProcess, Window};
///
/// let species = Pairwise::multitype_strauss(&[40.0, 20.0], &[0.2, 0.9, 0.9, 0.5], &[0.05])?;
/// let process = PointProcess::on(species, Window::UNIT)?;
/// let pattern = perfectsim::Sampler::new(&process, 1).draw(0)?;
/// assert!(pattern.types().all(|kind| kind == 1 || kind == 2));
/// # Ok::<(), perfectsim::Error>(())
/// ```
impl Pairwise {
    /// Strauss with a hard core: 0 below `hard_core`, which may be 0, and `gamma` below `radius`.
    pub fn strauss(intensity: f64, gamma: f64, radius: f64, hard_core: f64) -> Result<Self, Error> {
        error::non_negative("radius", radius)?;
        let range = if repelling(gamma)? < 1.0 { radius } else { 0.0 };
        let range = range.max(error::non_negative("hard core", hard_core)?);
        Self::rising(
            intensity,
            range,
            move |d| if d < hard_core { 0.0 } else { gamma },
        )
    }

    /// Diggle and Gratton's: 0 below `hard_core`, then ((d − hard_core)/(radius − hard_core))^kappa.
    pub fn diggle_gratton(
        intensity: f64,
        hard_core: f64,
        radius: f64,
        kappa: f64,
    ) -> Result<Self, Error> {
        error::non_negative("kappa", kappa)?;
        let is_within =
            error::non_negative("hard core", hard_core)? <= error::non_negative("radius", radius)?;
        error::require(
            is_within,
            "hard core",
            hard_core,
            &format!("it must be at most the radius {radius:?}"),
        )?;
        let factor = move |d: f64| ((d - hard_core) / (radius - hard_core)).powf(kappa);
        Self::rising(intensity, radius, move |d| {
            if d < hard_core { 0.0 } else { factor(d) }
        })
    }

    /// Diggle, Gates and Stibbard's: sin²(πd/2r) below the radius r.
    pub fn diggle_gates_stibbard(intensity: f64, radius: f64) -> Result<Self, Error> {
        error::non_negative("radius", radius)?;
        Self::rising(intensity, radius, move |d| {
            (FRAC_PI_2 * d / radius).sin().powi(2)
        })
    }

    /// Penttinen's: gamma to the power of the share that two discs of this radius have in common.
    pub fn penttinen(intensity: f64, gamma: f64, radius: f64) -> Result<Self, Error> {
        let (log_gamma, range) = (
            repelling(gamma)?.ln(),
            2.0 * error::non_negative("radius", radius)?,
        );
        Self::rising(intensity, if gamma < 1.0 { range } else { 0.0 }, move |d| {
            let z = d / range;
            let shared = FRAC_2_PI * (z.acos() - z * (1.0 - z * z).sqrt());
            (log_gamma * shared.max(f64::MIN_POSITIVE)).exp()
        })
    }

    /// Strauss with up to 64 types, and an intensity for each.
    ///
    /// `gammas` and `radii` each hold one value, or a symmetric matrix row by row.
    pub fn multitype_strauss(
        intensities: &[f64],
        gammas: &[f64],
        radii: &[f64],
    ) -> Result<Self, Error> {
        let types = intensities.len().clamp(1, crate::point_process::MOST_TYPES);
        let gammas = symmetric("gamma", gammas, types, repelling)?;
        let radii = symmetric("radius", radii, types, |radius| {
            error::non_negative("radius", radius)
        })?;
        let pairs: Vec<(f64, f64)> = gammas.into_iter().zip(radii).collect();
        let range = pairs
            .iter()
            .filter(|pair| pair.0 < 1.0)
            .fold(0.0, |range, pair| pair.1.max(range));
        Self::with_types(intensities, range, move |d, [a, b]| {
            match pairs.get(usize::from(a) * types + usize::from(b)) {
                Some(&(gamma, radius)) if d < radius => gamma,
                _ => 1.0,
            }
        })
    }
}

fn repelling(gamma: f64) -> Result<f64, Error> {
    error::require(
        (0.0..=1.0).contains(&gamma),
        "gamma",
        gamma,
        "it must lie between 0 and 1",
    )
}

/// A value for each ordered pair of types.
fn symmetric(
    name: &str,
    values: &[f64],
    types: usize,
    check: fn(f64) -> Result<f64, Error>,
) -> Result<Vec<f64>, Error> {
    for &value in values {
        check(value)?;
    }
    if let &[value] = values {
        return Ok(vec![value; types * types]);
    }
    if values.len() != types * types {
        let cause = format!(
            "give one, or {} for the {types} types, row by row",
            types * types
        );
        return Err(Error::parameter(
            name,
            format_args!("with {} values", values.len()),
            cause,
        ));
    }
    let mirror = |place: usize| values[place % types * types + place / types];
    match (0..values.len()).find(|&place| values[place] != mirror(place)) {
        None => Ok(values.into()),
        Some(place) => {
            let (row, column) = (place / types + 1, place % types + 1);
            let cause = format!(
                "that is for types {row} and {column}, and it must be symmetric, but {column} and {row} have {:?}",
                mirror(place)
            );
            Err(Error::parameter(name, values[place], cause))
        }
    }
}
