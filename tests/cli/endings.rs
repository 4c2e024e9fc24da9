//! Runs that stop early leave a valid file, and say how to go on.

use std::io::Read;
use std::process::Stdio;

use crate::{Finished, Shell, body, npy, rows};

/// The words after the program's name in the message's last line.
fn resume_command(stderr: &str) -> &str {
    &stderr[stderr.rfind(" sample ").unwrap()..]
}

#[test]
fn an_exhausted_budget_keeps_the_earlier_draws_and_can_be_resumed() {
    let shell = Shell::new();
    let whole = shell.sample("storage -n 5000 --seed 1 --coupling-times");
    let first_slow = rows(&whole).iter().position(|row| row[1] > 25.0).unwrap();

    let stopped = shell
        .run("sample storage --draws=5000 --seed 1 --coupling-times --max-steps 25 --out a.csv");
    assert_eq!(stopped.status, 3);
    assert!(
        stopped.stderr.contains("favours quick draws"),
        "{}",
        stopped.stderr
    );
    assert_eq!(rows(&shell.read("a.csv")).len(), first_slow);

    assert_eq!(shell.run(resume_command(&stopped.stderr)).status, 0);
    let rest = shell.read(&format!("a-from-{first_slow}.csv"));
    assert_eq!(shell.read("a.csv") + body(&rest), whole);

    assert_eq!(
        shell
            .run("sample storage -n 5000 --seed 1 --max-steps 25 --out a.npy")
            .status,
        3
    );
    assert_eq!(
        npy(&std::fs::read(shell.path("a.npy")).unwrap()).0,
        [first_slow, 1]
    );
}

#[test]
fn a_budget_of_exactly_the_coupling_time_is_enough() {
    let shell = Shell::new();
    let times = rows(&shell.sample("auto-exponential -n 300 --seed 2 --coupling-times"));
    let longest = times.iter().map(|row| row[2] as u64).max().unwrap();
    let status = |steps| {
        shell
            .run(&format!(
                "sample auto-exponential -n 300 --seed 2 --max-steps {steps}"
            ))
            .status
    };
    assert_eq!([status(longest), status(longest - 1)], [0, 3]);
}

#[test]
fn a_hopeless_model_ends_at_the_default_budget() {
    let finished = Shell::new().run("sample auto-gamma --shape 1e9 --rate 1e-9 -n 1 --seed 1");
    assert_eq!((finished.status, finished.stdout.as_str()), (3, "x1,x2\n"));
}

#[test]
fn a_larger_budget_is_offered_only_where_it_can_help() {
    let shell = Shell::new();
    shell.write("q.csv", "1,0.9,0.9\n0.9,1,0.9\n0.9,0.9,1\n");
    for (model, words, can_help) in [
        (
            "ising --lattice 16x16 --interaction 1 --max-steps 1000",
            "stuck, and still apart in 2",
            false,
        ),
        (
            "ising --lattice 16x16 --interaction 1 --max-steps 8000 --algorithm read-once",
            "stuck",
            false,
        ),
        (
            "ising --lattice 32x32 --interaction 0.4 --max-steps 40",
            "closing slowly",
            true,
        ),
        (
            "ising --lattice 16x16 --interaction 3 --max-steps 16",
            "slow to close",
            true,
        ),
        (
            "truncated-normal --precision q.csv --lower -9 --upper 9 --max-steps 1000",
            "The widest is x",
            false,
        ),
    ] {
        let Finished { status, stderr, .. } =
            shell.run(&format!("sample {model} --method gibbs --seed 1"));
        assert!(status == 3 && stderr.contains(words), "{stderr}");
        assert_eq!(stderr.contains("--max-steps"), can_help, "{stderr}");
        assert_eq!(stderr.contains("unlikely to help"), !can_help, "{stderr}");
        assert!(!(can_help && stderr.contains("stuck")), "{stderr}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let shell = Shell::new();
    let mut command = shell.command("sample auto-gamma -n 1e12 --seed 1");
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_file_that_cannot_be_written_is_an_io_error() {
    for flag in ["--out nowhere/a.csv", "--plot nowhere/a.svg"] {
        let finished = Shell::new().run(&format!("sample storage {flag}"));
        assert_eq!((finished.status, finished.stdout.as_str()), (1, ""));
        assert!(finished.stderr.contains("nowhere"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_model_that_does_not_fit_in_memory_is_refused() {
    let shell = Shell::new();
    let capped = |words: &str| -> Finished {
        let mut command = shell.command_after("ulimit -v 300000", words);
        command.output().unwrap().into()
    };
    for model in [
        "ising --lattice 5000x5000 --interaction 0.6 --method clusters",
        "ising --lattice 1200x1200 --interaction 0.6 --method clusters",
        "ising --lattice 4000x4000 --interaction 0.1",
        "potts --colors 3 --dimension 9000 --interaction 0.001",
        "auto-poisson --dimension 1e7 --interaction 0",
        "auto-gamma --dimension 4e6 --rate 1 --interaction 0",
    ] {
        let Finished { status, stderr, .. } = capped(&format!("sample {model} -n 1 --seed 1"));
        let is_refused = status == 2 && stderr.contains("do not fit in memory");
        assert!(is_refused, "{model}: {stderr}");
    }
    let fitting = capped("sample ising --lattice 300x300 --interaction 0.1 --method clusters -n 1");
    assert_eq!(fitting.status, 0, "{}", fitting.stderr);
}
