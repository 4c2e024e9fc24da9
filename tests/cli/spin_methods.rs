//! `potts`, and the methods of the spin models.

use crate::fit::assert_frequencies;
use crate::{Finished, Shell, rows};

#[test]
fn potts_takes_each_nodes_fields_from_a_table() {
    let shell = Shell::new();
    shell.write("e.csv", "from,to\nbay,sand\n");
    shell.write("n.csv", "node,field3,field1\nsand,1,0\nbay,-0.5,0.4\n");
    let fields = [[0.4, 0.0, -0.5], [0.0, 0.0, 1.0]];
    let weight = |code: usize| {
        let (bay, sand) = (code / 3, code % 3);
        (fields[0][bay] + fields[1][sand] + 0.7 * f64::from(bay == sand)).exp()
    };
    for flags in [
        "--nodes n.csv",
        "--nodes n.csv --method gibbs",
        "--field 0.4,0,-0.5,0,0,1",
    ] {
        let model = "potts --colours 3 --interaction 0.7 --edges e.csv";
        let draws = rows(&shell.sample(&format!("{model} {flags} -n 5000 --seed 1")));
        let codes = draws.iter().map(|x| (3.0 * x[0] + x[1]) as usize - 4);
        assert_frequencies(codes, &Vec::from_iter((0..9).map(weight)));
    }
}

#[test]
fn the_summary_names_the_method_and_what_it_found() {
    for (model, lines) in [
        (
            "ising --lattice 16x16 --periodic --interaction 0.6",
            &["clusters"][..],
        ),
        ("ising --lattice 32x32 --interaction 0.3", &["gibbs"]),
        (
            "ising --lattice 32x32 --interaction 0.6 --field 0.5",
            &["gibbs"],
        ),
        ("ising --interaction 0.5 --algorithm read-once", &["gibbs"]),
        // ln(4 cosh 1).
        (
            "ising --interaction 1",
            &["elimination", "log normaliser: 1.8200751916"],
        ),
        (
            "potts --colours 5 --lattice 9x9 --periodic --interaction 50",
            &["clusters", "energy per node -2", "order parameter 1"],
        ),
    ] {
        let Finished { status, stderr, .. } = Shell::new().run(&format!("sample {model} -n 3"));
        let words = Vec::from_iter(stderr.split_whitespace()).join(" ");
        assert!(
            status == 0 && lines.iter().all(|line| words.contains(line)),
            "{stderr}"
        );
    }
}

#[test]
fn advice_names_only_a_method_that_applies() {
    for (model, method) in [
        ("ising --lattice 30x30 --interaction 1", Some("clusters")),
        (
            "ising --lattice 5x5 --periodic --interaction -3",
            Some("elimination"),
        ),
        // Both apply, and only elimination is sure to finish.
        ("ising --lattice 5x5 --interaction 3", Some("elimination")),
        ("ising --lattice 31x31 --periodic --interaction -1", None),
        ("potts --colours 3 --lattice 30x30 --interaction -2", None),
    ] {
        let flags = "--method gibbs --max-steps 20 --seed 1";
        let Finished { status, stderr, .. } = Shell::new().run(&format!("sample {model} {flags}"));
        assert!(
            status == 3 && stderr.contains("The widest is x"),
            "{stderr}"
        );
        for other in ["clusters", "elimination"] {
            let is_advised = stderr.contains(&format!("--method {other}"));
            assert_eq!(is_advised, method == Some(other), "{stderr}");
        }
    }
}

#[test]
fn refusals_give_the_reason() {
    for (model, reason) in [
        (
            "ising --dimension 3 --interaction -1 --method clusters",
            "frustrated",
        ),
        (
            "ising --lattice 40x40 --interaction 1 --method elimination",
            "512 MiB",
        ),
        (
            "auto-binomial --trials 2 --interaction 1 --method clusters",
            "one trial",
        ),
        ("potts --colours 0 --interaction 1", "from 1 to 65536"),
        (
            "potts --colours 3 --interaction 1 --field 1,2",
            "each of the 3 colours",
        ),
        ("potts --colours 3 --interaction 1 --fix 1=4", "from 1 to 3"),
    ] {
        let Finished { status, stderr, .. } = Shell::new().run(&format!("sample {model}"));
        assert!(status == 2 && stderr.contains(reason), "{stderr}");
    }
}
