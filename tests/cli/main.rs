//! The binary, as a user runs it.

mod endings;
mod output;
mod refusals;

use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// A folder to run commands in.
struct Shell(TempDir);

impl Shell {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `perfectsim` with these words, none of which holds a space.
    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_perfectsim"));
        command
            .args(words.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    fn run(&self, words: &str) -> Finished {
        self.command(words).output().unwrap().into()
    }

    /// The standard output of `perfectsim sample`, which must succeed.
    #[track_caller]
    fn sample(&self, words: &str) -> String {
        let finished = self.run(&format!("sample {words}"));
        assert_eq!(finished.status, 0, "{words}: {}", finished.stderr);
        finished.stdout
    }
}

struct Finished {
    status: i32,
    stdout: String,
    stderr: String,
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

fn header(csv: &str) -> &str {
    csv.lines().next().unwrap()
}

fn body(csv: &str) -> &str {
    csv.split_once('\n').unwrap().1
}

/// The rows as numbers, with NaN for an empty cell.
fn rows(csv: &str) -> Vec<Vec<f64>> {
    let cell = |cell: &str| {
        if cell.is_empty() {
            f64::NAN
        } else {
            cell.parse().unwrap()
        }
    };
    body(csv)
        .lines()
        .map(|line| line.split(',').map(cell).collect())
        .collect()
}

/// The shape and the values of a `.npy` file, read by the format's specification.
fn npy(bytes: &[u8]) -> ([usize; 2], Vec<f64>) {
    assert_eq!(&bytes[..8], b"\x93NUMPY\x01\x00");
    let data = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    let text = std::str::from_utf8(&bytes[10..data]).unwrap();
    assert!(
        data % 64 == 0
            && text.ends_with('\n')
            && text.contains("'descr': '<f8', 'fortran_order': False")
    );
    let (rows, columns) = text
        .split(['(', ')'])
        .nth(1)
        .unwrap()
        .split_once(", ")
        .unwrap();
    let shape: [usize; 2] = [rows.parse().unwrap(), columns.parse().unwrap()];
    assert_eq!(bytes.len() - data, 8 * shape[0] * shape[1]);
    (
        shape,
        bytes[data..]
            .as_chunks()
            .0
            .iter()
            .map(|&word| f64::from_le_bytes(word))
            .collect(),
    )
}
