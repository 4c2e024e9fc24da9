use rand::RngExt;

use super::{ARGUMENT_ERROR, Kernel, MASS_ERROR, log_add, log_poisson};
use crate::Stream;

fn kernel(name: &str, x: &[f64]) -> Kernel {
    match (name, x) {
        ("normal", &[slope, precision, ..]) => Kernel::Normal { slope, precision },
        ("gamma", &[log_shape, log_pull, ..]) => Kernel::Gamma {
            log_shape,
            log_pull,
        },
        ("beta", &[a, b, logit, ..]) => Kernel::Beta {
            log_shapes: [a, b],
            logit,
        },
        ("poisson", &[count, log_mean, ..]) => Kernel::Poisson { count, log_mean },
        ("binomial", &[count, failures, logit, ..]) => Kernel::Binomial {
            count,
            failures,
            logit,
        },
        (_, &[count, log_size, logit, ..]) => Kernel::NegativeBinomial {
            count,
            log_size,
            logit,
        },
        _ => unreachable!(),
    }
}

fn rows() -> impl Iterator<Item = (&'static str, Vec<f64>, Vec<f64>)> {
    crate::reference::rows(include_str!("../../tests/reference/masses.txt"))
}

#[test]
fn masses_are_within_their_stated_errors() {
    let mut wrong = Vec::new();
    for (name, x, values) in rows() {
        let (from, to, counts) = (
            x[x.len() - 2],
            x[x.len() - 1],
            ["poisson", "negative-binomial", "binomial"],
        );
        let at = |x: &[f64]| match name {
            "probability" => log_poisson(x[0], x[1], x[1].ln()),
            _ => kernel(name, x).log_mass(from, to),
        };
        let first = counts
            .iter()
            .position(|each| *each == name)
            .map_or(0, |at| 1 + at / 2);
        let of_arguments = (first..x.len() - 2).map(|moved| {
            let mut other = x.clone();
            other[moved] += ARGUMENT_ERROR * (x[moved].abs() + f64::from(name != "normal"));
            (at(&other) - at(&x)).abs()
        });
        // A quarter of what is claimed leaves room for the arguments that are not in the table.
        let allowed = 0.25 * (MASS_ERROR * (1.0 + values[0].abs()) + of_arguments.sum::<f64>());
        if (at(&x) - values[0]).abs().total_cmp(&allowed).is_gt() {
            wrong.push(format!("{name} {x:?}: {} is not {}", at(&x), values[0]));
        }
    }
    assert!(wrong.is_empty() && rows().count() > 200, "{wrong:#?}");
}

/// Masses are split at different places, so an error would have to repeat itself to pass.
#[test]
fn masses_add_up_at_all_sizes() {
    let mut rng = Stream::new(1);
    for round in 0..3000 {
        let name = ["gamma", "beta", "normal", "poisson", "binomial", "negative"][round % 6];
        let reach = [1.0, 3.0, 7.0, 12.0][rng.random_range(0..4)];
        let mut x = [(); 6].map(|()| f64::sinh(rng.random_range(-reach..reach)));
        let is_whole = round % 6 > 2;
        let whole = |x: f64| (x * x).round();
        let [mut from, mut cut, mut to] = [-x[3].abs(), x[4].abs(), x[4].abs() + x[5].abs()];
        if is_whole {
            (x[0], from, cut, to) = (whole(x[0]), -whole(from), whole(cut), whole(to) + 1.0);
        }
        x[1] = match name {
            "normal" => (x[1] / 1e3).exp() * x[1].abs(),
            "binomial" => whole(x[1]),
            _ => x[1],
        };
        let to = if round % 5 == 0 { f64::INFINITY } else { to };
        let kernel = kernel(name, &x);
        let whole = kernel.log_mass(from, to);
        let parts = [
            kernel.log_mass(from, cut),
            kernel.log_mass(cut + f64::from(is_whole), to),
        ];
        let gap = (log_add(parts[0], parts[1]) - whole).abs();
        let is_overflow = whole == f64::INFINITY;
        assert!(
            gap <= 2.0 * MASS_ERROR * (1.0 + whole.abs()) || is_overflow,
            "{kernel:?} from {from} by {cut} to {to}: {whole} and {parts:?}"
        );
    }
}

#[test]
fn draws_follow_the_masses() {
    const DRAWS: usize = 600;
    let mut rng = Stream::new(1);
    // Dvoretzky, Kiefer and Wolfowitz's limit, for one false alarm in 10⁹ rows.
    let limit = (2e9_f64.ln() / (2 * DRAWS) as f64).sqrt();
    for (name, x, values) in rows().filter(|row| row.0 != "probability" && row.2[0].abs() < 1e9) {
        let (kernel, from, to) = (kernel(name, &x), x[x.len() - 2], x[x.len() - 1]);
        let mut draws = Vec::from_iter((0..DRAWS).map(|_| kernel.draw(from, to, &mut rng)));
        draws.sort_by(f64::total_cmp);
        for &draw in draws.iter().step_by(DRAWS / 8) {
            let share = draws.partition_point(|&each| each <= draw) as f64 / DRAWS as f64;
            let expected = (kernel.log_mass(from, draw) - values[0]).exp();
            assert!(
                (share - expected).abs() < limit,
                "{name} {x:?}: {share} is not {expected} at {draw}"
            );
        }
    }
}
