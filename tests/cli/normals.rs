//! What `truncated-normal` and `probit` make of their files and flags.

use crate::fit::assert_mean;
use crate::{Shell, header, rows};

fn shell() -> Shell {
    let shell = Shell::new();
    shell.write("c.csv", "a,b,c\n1,0,0\n0,1,0\n0,0,1\n");
    shell.write("rising.csv", "c,a,b\n0,-1,1\n1,0,-1\n");
    shell.write("trial.csv", "dose,y,sign,n\n2,TRUE,1,0\n-1,FALSE,-1,2\n");
    shell
}

/// The number after `name` in a run's summary.
fn fact(summary: &str, name: &str) -> f64 {
    let line = summary.lines().find_map(|line| line.strip_prefix(name));
    let value = line.and_then(|line| line.split([' ', ',']).nth(1));
    value.expect(summary).parse().unwrap()
}

#[test]
fn constraints_are_matched_by_name_and_their_probability_is_given() {
    let words =
        "sample truncated-normal --covariance c.csv --constraints rising.csv -n 5000 --seed 1";
    let finished = shell().run(words);
    let draws = rows(&finished.stdout);
    assert!(draws.iter().all(|x| x.is_sorted()));
    // The largest of three standard normals.
    assert_mean(
        draws.iter().map(|x| x[2]),
        1.5 / std::f64::consts::PI.sqrt(),
    );
    let probability = fact(&finished.stderr, "probability of the restriction");
    assert!((6.0 * probability - 1.0).abs() < 0.01);
}

#[test]
fn probit_reads_each_coding_of_the_response() {
    let run = |response: &str| {
        let words =
            "sample probit --data trial.csv --covariates dose --prior-sd 1 --seed 1 --response";
        shell().run(&format!("{words} {response}"))
    };
    let finished = run("y");
    assert_eq!(header(&finished.stdout), "intercept,dose");
    assert_eq!(finished.stdout, run("sign").stdout);
    // The two latent values have correlation 1/√18.
    let expected = 0.25 + 18_f64.sqrt().recip().asin() / std::f64::consts::TAU;
    assert!((fact(&finished.stderr, "marginal likelihood") - expected).abs() < 0.002);
}

#[test]
fn gibbs_bounds_that_grow_are_refused_before_any_draw() {
    let shell = shell();
    shell.write("q.csv", "a,b,c\n1,0.45,0.9\n0.45,0.25,0.45\n0.9,0.45,1\n");
    let run = |ends: &str| {
        shell.run(&format!(
            "sample truncated-normal --precision q.csv --method gibbs -n 3 --seed 1 {ends}"
        ))
    };
    for ends in ["--lower -inf", "--lower -1e6 --upper 1e6"] {
        let refused = run(ends);
        assert_eq!((refused.status, refused.stdout.as_str()), (3, ""));
        for words in ["growing", "The widest is b", "--method tilting"] {
            assert!(refused.stderr.contains(words), "{}", refused.stderr);
        }
    }
    // The same dependence, with ends that hold the bounds together.
    for ends in [
        "--lower 0",
        "--lower -1 --upper 1",
        "--lower -inf,0,0 --upper inf,0,0",
    ] {
        assert_eq!(run(ends).status, 0, "{ends}");
    }
}

#[test]
fn mistakes_are_named() {
    let (normal, shell) = ("truncated-normal --covariance c.csv --constraints", shell());
    let probit = "probit --data trial.csv --prior-sd 1 --response";
    shell.write("twice.csv", "1,1.5,0\n2,3,0\n");
    shell.write("short.csv", "1.5,2\n");
    shell.write("ends.csv", "lower\n1\n1\n1\n");
    for (model, words, expected) in [
        (normal, "twice.csv", "independent"),
        (normal, "short.csv", "2 columns"),
        (normal, "rising.csv --lower 0,0,0", "2 rows"),
        (normal, "rising.csv --upper 1,-1", "row 2"),
        (normal, "rising.csv --method gibbs", "tilting"),
        (normal, "rising.csv --nodes ends.csv", "belong to the rows"),
        (probit, "n", "line 3"),
        (probit, "y --covariates dose,dose", "dose"),
        (probit, "y --covariates y", "\"y\""),
        (probit, "y --no-intercept", "--covariates"),
    ] {
        let finished = shell.run(&format!("sample {model} {words}"));
        let is_named = finished.status == 2 && finished.stderr.contains(expected);
        assert!(is_named, "{words}: {}", finished.stderr);
    }
}
