//! However a run is stopped from outside, it leaves whole draws and says how to resume.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::{Finished, Shell, npy, rows};

const RUN: &str = "sample auto-gamma --dimension 5 --rate 1 -n 1e12 --seed 1";
const PATIENCE: Duration = Duration::from_secs(120);

/// Starts the binary after the shell's commands in `before`.
fn start(shell: &Shell, before: &str, words: &str) -> Child {
    let mut command = shell.command_after(before, words);
    let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

/// Waits until `is_done`. A run that hangs uses no CPU time, so the clock must end it.
fn wait_until(child: &mut Child, mut is_done: impl FnMut(&mut Child) -> bool) {
    let started = Instant::now();
    while !is_done(child) {
        if started.elapsed() > PATIENCE {
            child.kill().unwrap();
            panic!("the run hangs");
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn kill(child: &Child, signals: &[&str]) {
    let script: String = signals
        .iter()
        .map(|signal| format!("kill -{signal} {};", child.id()))
        .collect();
    Command::new("sh").args(["-c", &script]).output().unwrap();
}

fn wait_for_growth(shell: &Shell, child: &mut Child, name: &str, bytes: u64) {
    let length = || shell.path(name).metadata().map_or(0, |file| file.len());
    let wanted = length() + bytes;
    wait_until(child, |child| {
        assert!(child.try_wait().unwrap().is_none());
        length() >= wanted
    });
}

fn finish(mut child: Child) -> Finished {
    wait_until(&mut child, |child| child.try_wait().unwrap().is_some());
    child.wait_with_output().unwrap().into()
}

/// The message must resume at the first draw that `csv` lacks.
#[track_caller]
fn assert_whole(csv: &str, stderr: &str) {
    assert!(csv.ends_with('\n') && csv.lines().all(|row| row.split(',').count() == 5));
    assert!(
        stderr.contains(&format!("--start {} ", csv.lines().count() - 1)),
        "{stderr}"
    );
}

#[test]
fn ctrl_c_leaves_whole_rows_and_says_where_to_resume() {
    let shell = Shell::new();
    for out in ["a.csv", "a.npy"] {
        let words = format!("sample storage -n 1e12 --seed 1 --out {out}");
        let mut child = start(&shell, ":", &words);
        wait_for_growth(&shell, &mut child, out, 2000);
        kill(&child, &["INT"]);
        let stopped = finish(child);
        assert_eq!(stopped.status, 130);

        let contents = match out {
            "a.csv" => rows(&shell.read(out)).concat(),
            _ => npy(&std::fs::read(shell.path(out)).unwrap()).1,
        };
        let next = contents.len();
        assert!(
            stopped
                .stderr
                .contains(&format!("--seed 1 --start {next} "))
        );
        let last = rows(&shell.sample(&format!("storage --seed 1 -n 1 --start {}", next - 1)));
        assert_eq!(contents[next - 1], last[0][0]);
    }
}

#[test]
fn signals_that_come_in_twos_end_the_run_once() {
    for (signal, status) in [("TERM", 143), ("INT", 130), ("HUP", 129)].repeat(4) {
        let shell = Shell::new();
        let mut child = start(&shell, ":", &format!("{RUN} --out a.csv"));
        wait_for_growth(&shell, &mut child, "a.csv", 50_000);
        kill(&child, &[signal; 3]);
        let stopped = finish(child);
        assert_eq!(stopped.status, status);
        assert_whole(&shell.read("a.csv"), &stopped.stderr);
    }
}

#[test]
fn a_pipe_that_nobody_reads_gets_whole_rows_and_does_not_hold_the_run() {
    let shell = Shell::new();
    let mut child = start(&shell, ":", RUN);
    let (mut stdout, mut csv) = (child.stdout.take().unwrap(), vec![0; 200_000]);
    stdout.read_exact(&mut csv).unwrap();
    std::thread::sleep(Duration::from_millis(100));
    kill(&child, &["TERM"; 2]);
    let stopped = finish(child);
    stdout.read_to_end(&mut csv).unwrap();
    assert_eq!(stopped.status, 143);
    assert_whole(std::str::from_utf8(&csv).unwrap(), &stopped.stderr);
}

#[test]
fn a_limit_on_file_size_leaves_whole_rows() {
    let shell = Shell::new();
    for (redirection, output) in [("", "--out a.csv"), ("> a.csv", ""), ("", "--out a.npy")] {
        let before = format!("ulimit -f 201; exec {redirection}");
        let stopped = finish(start(&shell, &before, &format!("{RUN} {output}")));
        assert_eq!(stopped.status, 1, "{}", stopped.stderr);
        if !output.ends_with("npy") {
            assert_whole(&shell.read("a.csv"), &stopped.stderr);
        } else {
            let [rows, _] = npy(&std::fs::read(shell.path("a.npy")).unwrap()).0;
            assert!(rows > 0 && stopped.stderr.contains(&format!("--start {rows} ")));
        }
    }
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let shell = Shell::new();
    let mut child = start(&shell, "trap '' INT", &format!("{RUN} --out a.csv"));
    wait_for_growth(&shell, &mut child, "a.csv", 1000);
    kill(&child, &["INT"]);
    std::thread::sleep(Duration::from_millis(100));
    wait_for_growth(&shell, &mut child, "a.csv", 100_000);
    kill(&child, &["TERM"]);
    assert_eq!(finish(child).status, 143);
}
