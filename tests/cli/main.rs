//! The binary, as a user runs it.

mod audit;
mod endings;
mod files;
#[allow(dead_code)]
#[path = "../suite/support/fit.rs"]
mod fit;
mod models;
mod normals;
mod output;
mod refusals;
mod regions;
mod released;
#[cfg(target_os = "linux")]
mod signals;
mod spin_methods;
mod summaries;

use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// Each model and coupler at small parameters, with its header.
const MODELS: &[(&str, &str)] = &[
    ("auto-exponential", "x1,x2"),
    (
        "auto-exponential --coupler shrink --interaction 0.5 --rate 1,2,3",
        "x1,x2,x3",
    ),
    ("auto-gamma", "x1,x2"),
    (
        "auto-gamma --coupler shrink --lattice 1x3 --rate 1",
        "x1,x2,x3",
    ),
    ("auto-gamma --epsilon 1e-3", "x1,x2"),
    ("storage", "content"),
    ("storage --coupler shift-fold --outflow 0.5", "content"),
    ("storage --capacity inf --outflow 0.5", "content"),
    (
        "poisson-gamma --data units.csv --count n --exposure t",
        "beta,lambda1,lambda2,lambda3",
    ),
    ("ising --lattice 2x2 --interaction 0.3", "x1,x2,x3,x4"),
    (
        "ising --interaction -0.4 --field 0,0.2,-0.1 --fix 2=1",
        "x1,x2,x3",
    ),
    (
        "potts --colors 3 --interaction 1 --field 0,1,0 --fix 2=3",
        "x1,x2",
    ),
    ("auto-binomial --interaction 0.2 --trials 1,3", "x1,x2"),
    (
        "auto-poisson --interaction -0.2 --field 1 --dimension 3",
        "x1,x2,x3",
    ),
    ("truncated-normal --precision q.csv --lower -inf,0", "x1,x2"),
    ("beta-binomial", "x,theta"),
    ("beta-binomial --algorithm fill", "x,theta"),
    ("markov-chain --matrix p.csv", "state"),
    ("markov-chain --matrix p.csv --algorithm read-once", "state"),
    ("density --log-formula -x^2 --support -1,2", "x"),
    ("strauss --intensity 3 --radius 0.2", "draw,x,y"),
];

/// A folder to run commands in.
struct Shell(TempDir);

impl Shell {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the files that [`MODELS`] name.
    fn with_model_files() -> Self {
        let shell = Self::new();
        shell.write("units.csv", "n,t\n3,1.5\n0,2\n0,0\n");
        shell.write("q.csv", "1,-0.6\n-0.6,1\n");
        shell.write("p.csv", "0,1,0\n0,0.5,0.5\n1,0,0\n");
        shell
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
        self.command_after(":", words)
    }

    /// The same after a shell's commands, which only Linux runs.
    ///
    /// There the signals start as by default, whatever this process ignores, and a run that is
    /// never stopped ends at two minutes of CPU time or a file of 512 MB.
    fn command_after(&self, before: &str, words: &str) -> Command {
        let binary = env!("CARGO_BIN_EXE_perfectsim");
        let mut command = Command::new(binary);
        if cfg!(target_os = "linux") {
            let script = format!("ulimit -t 120; ulimit -f 1000000; {before}; exec \"$0\" \"$@\"");
            command = Command::new("env");
            command.args(["--default-signal", "sh", "-c", &script, binary]);
        }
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
