//! However a run is stopped from outside, it leaves whole draws and says how to resume.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{Finished, Shell, npy};

const RUN: &str = "sample auto-gamma --dimension 5 --rate 1 -n 1e12 --seed 1";

/// Starts the binary from a shell, after the shell's commands in `before`.
fn start(shell: &Shell, before: &str, words: &str) -> Child {
    let script = format!("{before}; exec \"$0\" {words}");
    let mut command = Command::new("sh");
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_perfectsim")])
        .current_dir(shell.path(""));
    command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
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
    while length() < wanted {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn finish(child: Child) -> Finished {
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
    for output in ["--out a.csv", "> a.csv", "--out a.npy"] {
        let stopped = finish(start(&shell, "ulimit -f 201", &format!("{RUN} {output}")));
        assert_eq!(stopped.status, 1, "{}", stopped.stderr);
        if output.ends_with("csv") {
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
