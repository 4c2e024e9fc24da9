//! Bad input exits 2 with the value and the cause, before any file is touched.

use crate::Shell;

#[track_caller]
fn assert_refused(shell: &Shell, words: &str, expected: &[&str]) {
    shell.write("kept.csv", "earlier work");
    let finished = shell.run(&format!("sample {words} --out kept.csv"));
    assert_eq!(finished.status, 2, "{words}: {}", finished.stderr);
    for part in expected {
        assert!(
            finished.stderr.contains(part),
            "{words}: {}",
            finished.stderr
        );
    }
    assert_eq!(shell.read("kept.csv"), "earlier work");
}

#[test]
fn bad_parameters() {
    let cases: &[(&str, &[&str])] = &[
        ("auto-gamma --shape NaN", &["shape NaN", "positive"]),
        ("auto-gamma --rate -2,3", &["rate -2", "positive"]),
        (
            "auto-gamma --interaction -1",
            &["interaction -1", "cannot be normalised"],
        ),
        (
            "auto-gamma --shape 1,2,3 --rate 1,2",
            &["--rate 1,2 has 2 values", "--shape gives 3"],
        ),
        (
            "auto-gamma --lattice 3x3",
            &["--rate 2,3 (the default)", "9 coordinates"],
        ),
        ("auto-gamma --rate 1,x", &["\"x\" is not a number"]),
        ("auto-gamma --epsilon 0", &["epsilon 0"]),
        (
            "auto-gamma --lattice 99999x99999 --rate 1",
            &["9999800001 coordinates"],
        ),
        ("auto-gamma --dimension 1e6 --rate 1", &["number of edges"]),
        (
            "auto-exponential --rate 1,2,3",
            &["interaction -1", "two coordinates"],
        ),
        ("storage --release 0", &["release 0"]),
        ("storage --capacity -inf", &["capacity -inf"]),
        (
            "storage --coupler shift-fold --arrival-rate 0.5",
            &["multiscale"],
        ),
        (
            "storage --capacity inf --coupler multiscale",
            &["--coupler does not apply"],
        ),
        ("ising --lattice 2x2", &["--interaction is needed"]),
        ("ising --interaction 1 --periodic", &["--lattice"]),
        ("ising --interaction 1 --fix 2=0", &["--fix 2=0", "-1 or 1"]),
        ("ising --interaction 1 --fix 3=1", &["no node \"3\""]),
        ("ising --interaction 1 --fix 1=1,x1=-1", &["also fixed"]),
        (
            "auto-binomial --interaction 1 --trials 1.5",
            &["trials 1.5"],
        ),
        ("auto-poisson --interaction 0.1", &["interaction 0.1"]),
        ("beta-binomial --alpha 0", &["alpha 0"]),
        ("strauss --gamma 1.5", &["gamma 1.5"]),
        ("strauss --radius -1", &["radius -1"]),
        ("strauss --window 0,1,1,1", &["window"]),
        (
            "strauss --window 0,1,1e15,1000000000000001",
            &["too coarse"],
        ),
        ("density --formula x+*2 --support 0,1", &["^"]),
        ("density --formula x-0.5 --support 0,1", &["negative"]),
        ("density --formula x --support 0,inf", &["inf", "improper"]),
        (
            "storage --release 0 --outflow 1 --capacity inf",
            &["overloaded"],
        ),
    ];
    let shell = Shell::new();
    for (words, expected) in cases {
        assert_refused(&shell, words, expected);
    }
}

#[test]
fn bad_run_flags() {
    let cases: &[(&str, &[&str])] = &[
        ("storage -n -5", &["-5", "whole number"]),
        ("storage -n 1.5", &["1.5"]),
        ("storage --threads 0", &["--threads"]),
        ("storage --start 5", &["kept.csv exists"]),
        ("storage --start 18446744073709551615", &["2^64"]),
        ("storage --plot p.png", &["p.png", ".svg"]),
        ("storage --algorithm fill", &["fill does not apply"]),
        (
            "storage --capacity inf --algorithm read-once",
            &["read-once does not apply"],
        ),
        (
            "auto-gamma --epsilon 0.1 --algorithm read-once",
            &["read-once does not apply"],
        ),
    ];
    let shell = Shell::new();
    for (words, expected) in cases {
        assert_refused(&shell, words, expected);
    }
    assert_eq!(shell.run("sample storage --out draws.xlsx").status, 2);
    assert!(!shell.path("draws.xlsx").exists());
}

#[test]
fn an_input_is_never_replaced_by_the_output() {
    let shell = Shell::new();
    shell.write("edges.csv", "from,to\n1,2\n");
    assert_eq!(
        shell
            .run("sample auto-gamma --edges edges.csv --out ./edges.csv")
            .status,
        2
    );
    assert_eq!(shell.read("edges.csv"), "from,to\n1,2\n");
}

#[test]
fn bad_files() {
    let cases: &[(&str, &str, &[&str])] = &[
        (
            "poisson-gamma --data",
            "count,exposure\n1,2\n-1,2\n",
            &["in.csv, line 3", "-1"],
        ),
        (
            "poisson-gamma --data",
            "count,exposure\n1,2\n2,NA\n",
            &["in.csv, line 3", "missing"],
        ),
        (
            "ising --edges",
            "from,to\n1,2\n2,2\n",
            &["in.csv, line 3", "self-loop"],
        ),
        (
            "ising --edges",
            "from,to,weight\n1,2,1\n2,1,3\n",
            &["in.csv, line 3", "line 2"],
        ),
        (
            "ising --matrix",
            "0,1\n2,0\n",
            &["in.csv, line 1", "not symmetric"],
        ),
        (
            "auto-gamma --nodes",
            "rate\n1\n-2\n",
            &["in.csv, line 3", "rate -2"],
        ),
        (
            "auto-gamma --rate 1 --nodes",
            "rate\n1\n2\n",
            &["both --rate and in.csv"],
        ),
        (
            "truncated-normal --precision",
            "1,2\n2,1\n",
            &["in.csv", "positive definite"],
        ),
        (
            "truncated-normal --upper 1,-1 --covariance",
            "2,1\n1,2\n",
            &["x2", "upper -1"],
        ),
        (
            "markov-chain --matrix",
            "0.5,0.5\n0.5,0.4\n",
            &["in.csv, line 2", "state 2 sums to 0.9"],
        ),
        (
            "markov-chain --matrix",
            "0.9,0.5\n0.1,0.5\n",
            &["transpose"],
        ),
        (
            "markov-chain --matrix",
            "1,0\n0,1\n",
            &["no unique stationary law"],
        ),
    ];
    let shell = Shell::new();
    for (words, content, expected) in cases {
        shell.write("in.csv", content);
        assert_refused(&shell, &format!("{words} in.csv"), expected);
    }
    assert_refused(&shell, "ising --edges absent.csv", &["absent.csv"]);
}
