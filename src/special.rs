//! Special functions for writing a density, which Rust's standard library lacks.

/// Φ(x), the standard normal distribution function.
///
/// It keeps its relative accuracy in the lower tail, so take P(Z > x) as `normal_cdf(-x)`.
///
/// ```
/// use perfectsim::special::normal_cdf;
///
/// assert!((normal_cdf(1.96) - 0.975_002_104_851_780).abs() < 1e-14);
/// assert!((normal_cdf(-10.0) / 7.619_853_024_160_53e-24 - 1.0).abs() < 1e-13);
/// ```
#[inline]
pub fn normal_cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * std::f64::consts::FRAC_1_SQRT_2)
}

/// ln |Γ(x)|, so that ln n! is `ln_gamma(n + 1.0)`. It is ∞ at 0 and at the negative whole numbers.
///
/// ```
/// use perfectsim::special::ln_gamma;
///
/// assert!((ln_gamma(5.0) - 24_f64.ln()).abs() < 1e-14);
/// assert_eq!(ln_gamma(-1.0), f64::INFINITY);
/// ```
#[inline]
pub fn ln_gamma(x: f64) -> f64 {
    libm::lgamma(x)
}
