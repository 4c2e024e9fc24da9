//! What the summary and the plot say of a run.

use crate::{Shell, header, rows};

/// The mean and its standard error on the summary's line for `name`.
#[track_caller]
fn reported(stderr: &str, name: &str) -> [f64; 2] {
    let line = stderr
        .lines()
        .find_map(|line| line.strip_prefix(&format!("  {name} ")));
    let mut cells = line
        .unwrap_or_else(|| panic!("{stderr}"))
        .split_whitespace();
    [(); 2].map(|()| cells.next().unwrap().parse().unwrap())
}

#[track_caller]
fn assert_reports(stderr: &str, name: &str, draws: &[Vec<f64>], measure: impl Fn(&[f64]) -> f64) {
    let mean = draws.iter().map(|draw| measure(draw)).sum::<f64>() / draws.len() as f64;
    assert!(
        (reported(stderr, name)[0] / mean - 1.0).abs() < 1e-5,
        "{name} is {mean}: {stderr}"
    );
}

#[test]
fn rates_are_averaged_without_beta_and_keep_their_names() {
    let shell = Shell::new();
    let units: String = (1..=20)
        .map(|i| format!("county {i},{},{}\n", i % 7, 1000 + i))
        .collect();
    shell.write("d.csv", format!("place,count,exposure\n{units}"));
    let run = shell.run("sample poisson-gamma --data d.csv --names place --hyper-rate 1e-3 -n 300 --seed 1 --plot p.svg");
    assert!(header(&run.stdout).starts_with("beta,lambda[county 1],lambda[county 2],"));
    assert_reports(
        &run.stderr,
        "mean of all 20 lambda",
        &rows(&run.stdout),
        |x| x[1..].iter().sum::<f64>() / 20.0,
    );

    let svg = shell.read("p.svg");
    assert!(
        svg.contains("95% interval") && (1..=20).all(|i| svg.contains(&format!("county {i}\n")))
    );
    for parameter in [
        "shape 1.802 (default)",
        "hyper-shape 0.01 (default)",
        "hyper-rate 0.001;",
        "data d.csv",
        "method gibbs",
    ] {
        assert!(
            run.stderr.contains(parameter) && svg.contains(parameter),
            "{parameter}: {}",
            run.stderr
        );
    }
}

#[test]
fn spins_have_energy_and_magnetisation_on_any_graph() {
    let shell = Shell::new();
    shell.write("ring.csv", "from,to\n1,2\n2,3\n3,1\n");
    for graph in [
        "--edges ring.csv",
        "--lattice 1x3 --periodic",
        "--dimension 3",
    ] {
        let run = shell.run(&format!(
            "sample ising {graph} --interaction 0.3 -n 200 --seed 1 --plot p.svg"
        ));
        let draws = rows(&run.stdout);
        assert_reports(&run.stderr, "energy per node", &draws, |x| {
            -(x[0] * x[1] + x[1] * x[2] + x[2] * x[0]) / 3.0
        });
        assert_reports(&run.stderr, "|magnetisation|", &draws, |x| {
            (x.iter().sum::<f64>() / 3.0).abs()
        });
        assert!(
            ["energy per node", "|magnetisation|"]
                .iter()
                .all(|name| shell.read("p.svg").contains(name))
        );
    }
}

#[test]
fn standard_errors_survive_extreme_scales() {
    for (support, width) in [
        ("0,1e200", 1e200),
        ("0,1e-200", 1e-200),
        ("1e9,1000000001", 1.0),
    ] {
        let run = Shell::new().run(&format!(
            "sample density --formula 1 --support {support} -n 12000 --seed 1"
        ));
        let error = reported(&run.stderr, "x")[1] / width;
        assert!(
            (error * (12.0_f64 * 12_000.0).sqrt() - 1.0).abs() < 0.06,
            "{}",
            run.stderr
        );
    }
}
