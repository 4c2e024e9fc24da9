//! Each model's flags and files reach the law that they describe.

use crate::fit::{assert_frequencies, assert_mean, assert_share};
use crate::{Shell, body, header, rows};

fn column(csv: &str, index: usize) -> Vec<f64> {
    rows(csv).iter().map(|row| row[index]).collect()
}

#[test]
fn a_graph_gives_the_same_draws_however_it_is_written() {
    let shell = Shell::new();
    shell.write("once.csv", "from,to\n1,2\n2,3\n");
    shell.write(
        "twice.csv",
        "\u{feff}Path\r\n\r\nFROM;TO;Weight\r\n0;1;0,5\r\n1;0;0,5\r\n2;1;0,5\r\n1;2;0,5\r\n",
    );
    shell.write("dense.txt", "0 0.25 0\n0.25 0 0.25\n0 0.25 0\n");
    shell.write(
        "sparse.mtx",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
    );
    shell.write("nodes.csv", "Node,Rate\n3,4\n1,2\n2,3\n");
    let draws = |graph: &str| shell.sample(&format!("auto-gamma -n 50 --seed 1 {graph}"));
    let expected = draws("--rate 2,3,4 --lattice 1x3 --interaction 0.5");
    for graph in [
        "--rate 2,3,4 --edges once.csv --interaction 0.5",
        "--rate 2,3,4 --edges twice.csv",
        "--rate 2,3,4 --matrix dense.txt --interaction 2",
        "--nodes nodes.csv --matrix sparse.mtx --interaction 0.5",
    ] {
        assert_eq!(draws(graph), expected, "{graph}");
    }
}

#[test]
fn named_nodes_become_columns_that_stay_text() {
    let shell = Shell::new();
    shell.write(
        "e.csv",
        "from,to\n=SUM(A1),\"Bern, BE\"\n\"Bern, BE\",<b>\n",
    );
    let csv = shell.sample("ising --edges e.csv --interaction 0.1 --fix <b>=-1 -n 20 --plot p.svg");
    assert_eq!(header(&csv), "<b>,'=SUM(A1),\"Bern, BE\"");
    assert_eq!(column(&csv, 0), [-1.0; 20]);
    assert!(shell.read("p.svg").contains("&lt;b&gt;") && !shell.read("p.svg").contains("<b>"));
}

#[test]
fn lattices_have_the_ising_law_with_and_without_the_fast_path() {
    for (flags, field, wraps) in [
        ("--field 0.2 --method gibbs", [0.2; 3], false),
        ("--field 0.2 --periodic --method gibbs", [0.2; 3], true),
        ("--field 0.2 --periodic", [0.2; 3], true),
        ("--field 0,0,-0.5 --periodic", [0.0, 0.0, -0.5], true),
    ] {
        let csv = Shell::new().sample(&format!(
            "ising --lattice 1x3 --interaction -0.4 {flags} -n 2e4 --seed 1"
        ));
        let weight = |code: usize| {
            let x = [0, 1, 2].map(|i| if code >> i & 1 == 1 { 1.0 } else { -1.0 });
            let pairs = x[0] * x[1] + x[1] * x[2] + f64::from(wraps) * x[2] * x[0];
            (-0.4 * pairs + field[0] * x[0] + field[1] * x[1] + field[2] * x[2]).exp()
        };
        let codes = rows(&csv)
            .into_iter()
            .map(|x| (0..3).map(|i| usize::from(x[i] == 1.0) << i).sum());
        assert_frequencies(codes, &[0, 1, 2, 3, 4, 5, 6, 7].map(weight));
    }
}

#[test]
fn models_reach_their_reference_values() {
    let shell = Shell::with_model_files();
    shell.write("pumps.csv", include_str!("../../examples/data/pumps.csv"));
    shell.write("c.csv", "1.5625,0.9375\n0.9375,1.5625\n");
    let cases = [
        (
            "poisson-gamma --data pumps.csv --count failures --exposure hours",
            0,
            2.470_975,
        ),
        ("truncated-normal --precision q.csv --upper 6", 0, 1.132_002),
        (
            "truncated-normal --covariance c.csv --upper 6",
            1,
            1.132_002,
        ),
        ("storage --capacity 1.5", 0, 0.720_245_6),
        ("storage --capacity inf --outflow 0.5", 0, 0.6),
        ("beta-binomial --algorithm fill", 0, 2.0 / 3.0),
        ("beta-binomial --trials 5 --alpha 3 --beta 1", 1, 0.75),
        (
            "auto-binomial --interaction 0.5 --trials 4,2 --field -1 --fix 2=2",
            0,
            2.0,
        ),
        (
            "auto-poisson --interaction -0.5 --field 1,2 --fix x2=2",
            0,
            1.0,
        ),
        ("density --formula x-x^2 --support 0,1", 0, 0.5),
    ];
    for (model, index, mean) in cases {
        assert_mean(
            column(&shell.sample(&format!("{model} -n 2e4 --seed 2")), index),
            mean,
        );
    }
}

#[test]
fn a_chain_keeps_its_names_and_reports_rounding() {
    let shell = Shell::new();
    shell.write("p.csv", ",dry,wet\ndry,0.5,0.499\nwet,1,0\n");
    let finished = shell.run("sample markov-chain --matrix p.csv -n 2e4 --seed 3");
    assert!(
        finished.stderr.contains("scaled to sum to 1"),
        "{}",
        finished.stderr
    );
    assert!(
        body(&finished.stdout)
            .lines()
            .all(|state| state == "dry" || state == "wet")
    );
    assert_share(
        body(&finished.stdout).lines().map(|state| state == "dry"),
        0.999 / 1.498,
    );
}

#[test]
fn every_pattern_has_a_row_even_when_empty() {
    let csv = Shell::new()
        .sample("strauss --intensity 0.5 --gamma 1 --window -3,-1,5,6 -n 5000 --start 7 --seed 4");
    let table = rows(&csv);
    let patterns: Vec<_> = table.chunk_by(|a, b| a[0] == b[0]).collect();
    assert!(
        patterns
            .iter()
            .map(|pattern| pattern[0][0] as u64)
            .eq(7..5007)
    );
    assert_share(
        patterns.iter().map(|pattern| pattern[0][1].is_nan()),
        (-1.0_f64).exp(),
    );
    let mut points = table.iter().filter(|row| !row[1].is_nan());
    assert!(points.all(|row| (-3.0..=-1.0).contains(&row[1]) && (5.0..=6.0).contains(&row[2])));
}

#[test]
fn models_that_cannot_couple_say_what_to_change() {
    let shell = Shell::new();
    shell.write("q.csv", "1,0.9,0.9\n0.9,1,0.9\n0.9,0.9,1\n");
    for (model, advice) in [
        (
            "truncated-normal --precision q.csv --lower -inf --method gibbs --max-steps 1000",
            "correlation",
        ),
        (
            "strauss --intensity 2000 --gamma 0 --max-memory 1",
            "Lower --intensity",
        ),
    ] {
        let finished = shell.run(&format!("sample {model} --seed 1"));
        assert!(
            finished.status == 3 && finished.stderr.contains(advice),
            "{}",
            finished.stderr
        );
    }
}
