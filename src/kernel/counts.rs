//! The probabilities of counts, in forms whose large terms have been cancelled by hand.

use libm::lgamma;

use super::{Kernel, LARGEST_LOG, excess, gamma_series, log_softplus, softplus};
use crate::normal::LOG_ROOT_TAU;

const SERIES_FROM: f64 = 16.0;
/// No count that floats can tell from the next lies beyond this step.
const ENDLESS: f64 = 1e17;
/// A smaller size only scales the chances of the counts above 0.
const LEAST_LOG_SIZE: f64 = -200.0;

/// ln(meanᶜᵒᵘⁿᵗ·exp(−mean)/count!), for any count from 0, in Loader's (2000) form.
pub(crate) fn log_poisson(count: f64, mean: f64, log_mean: f64) -> f64 {
    if count == 0.0 || mean.is_infinite() {
        return -mean;
    } else if count < SERIES_FROM {
        return count * log_mean - mean - lgamma(count + 1.0);
    }
    let deviance = match (mean - count) / count {
        near @ -0.5..1.0 => count * excess(near.ln_1p()),
        _ => mean - count - count * (log_mean - count.ln()),
    };
    -deviance - gamma_series(count) - 0.5 * count.ln() - LOG_ROOT_TAU
}

/// ln Γ(to) − ln Γ(from) − step·ln(from), where `to` is `from` + `step`.
fn bend(from: f64, step: f64, to: f64) -> f64 {
    if from.min(to) < SERIES_FROM {
        return lgamma(to) - lgamma(from) - step * from.ln();
    }
    let log = match step / from {
        near @ -0.5.. => near.ln_1p(),
        _ => (to / from).ln(),
    };
    to * excess(-log) - 0.5 * log + gamma_series(to) - gamma_series(from)
}

/// The kernel of a count, at a step that need not be whole.
pub(super) fn height(kernel: Kernel, step: f64) -> f64 {
    let factorial = |count: f64, step: f64| bend(count + 1.0, step, count + 1.0 + step);
    let linear = |slope: f64| step * slope.clamp(-LARGEST_LOG, LARGEST_LOG);
    match kernel {
        _ if step == 0.0 => 0.0,
        Kernel::Poisson { count, log_mean } => {
            linear(log_mean - count.ln_1p()) - factorial(count, step)
        }
        Kernel::Binomial {
            count,
            failures,
            logit,
        } => {
            linear(logit + ((failures + 1.0) / (count + 1.0)).ln())
                - factorial(count, step)
                - factorial(failures, -step)
        }
        // With so large a size it is Poisson.
        Kernel::NegativeBinomial {
            count,
            log_size: log_size @ 600.0..,
            logit,
        } => {
            let log_mean = log_size - softplus(-logit);
            height(Kernel::Poisson { count, log_mean }, step)
        }
        Kernel::NegativeBinomial {
            count,
            log_size,
            logit,
        } => {
            let (size, end) = (log_size.max(LEAST_LOG_SIZE).exp(), count + step);
            let lost = (LEAST_LOG_SIZE - log_size).clamp(0.0, LARGEST_LOG);
            let at_zero = lost * (f64::from(end == 0.0) - f64::from(count == 0.0));
            // Of the four gamma functions, those that are nearer to each other are paired.
            if step.abs() < size {
                return at_zero
                    + linear(((count + size) / (count + 1.0)).ln() - softplus(-logit))
                    + bend(count + size, step, end + size)
                    - factorial(count, step);
            }
            let ways = |count: f64| bend(count + 1.0, size - 1.0, count + size);
            at_zero + linear(-softplus(-logit)) + ways(end) - ways(count)
                + (size - 1.0) * ((end + 1.0) / (count + 1.0)).ln()
        }
        _ => f64::NAN,
    }
}

/// The step from `from` to `to` with the most mass, the kernel as seen from there, and about
/// the logarithm of the variance.
pub(super) fn summit(mut kernel: Kernel, from: f64, to: f64) -> (f64, Kernel, f64) {
    let (mode, log_variance, count, failures) = match &mut kernel {
        Kernel::Poisson { count, log_mean } => (log_mean.exp(), *log_mean, count, &mut 0.0),
        Kernel::Binomial {
            count,
            failures,
            logit,
        } => {
            let trials = *count + *failures + 1.0;
            let log_variance = trials.ln() - logit.abs();
            (
                trials / (1.0 + (-*logit).exp()),
                log_variance,
                count,
                failures,
            )
        }
        Kernel::NegativeBinomial {
            count,
            log_size,
            logit,
        } => {
            let log_mode = match *log_size > 0.0 {
                true => *log_size + (-(-*log_size).exp_m1()).ln() + *logit,
                false => f64::NEG_INFINITY,
            };
            (log_mode.exp(), log_mode, count, &mut 0.0)
        }
        _ => return (f64::NAN, kernel, f64::NAN),
    };
    let peak = (mode.floor() - *count).clamp(from, to);
    (*count, *failures) = (*count + peak, *failures - peak);
    (peak, kernel, log_variance)
}

/// The log mass of a run with no end, which is an integral of a gamma or a beta kernel.
pub(super) fn log_tail(kernel: Kernel, from: f64, to: f64) -> Option<f64> {
    let (first, log_all, integrand) = match kernel {
        _ if to < ENDLESS => return None,
        Kernel::Poisson { count, log_mean } => {
            let integrand = Kernel::Gamma {
                log_shape: (count + from).ln(),
                log_pull: log_mean,
            };
            (count + from, log_mean, integrand)
        }
        Kernel::NegativeBinomial {
            count,
            log_size,
            logit,
        } => {
            let log_shapes = [(count + from).ln(), log_size];
            let integrand = Kernel::Beta { log_shapes, logit };
            (count + from, log_size + log_softplus(logit), integrand)
        }
        _ => return None,
    };
    let from_first = match first {
        0.0 => log_all.exp(),
        _ => first.ln() + integrand.log_mass(f64::NEG_INFINITY, 0.0),
    };
    Some(height(kernel, from) + from_first)
}
