//! Runs programs, and times them in alternation so that a noisy machine slows both sides of a ratio.

use std::error::Error;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub type Outcome<T> = Result<T, Box<dyn Error>>;

const BINARY: &str = env!("CARGO_BIN_EXE_perfectsim");
const ROUNDS: usize = 5;

pub struct Bench(TempDir);

impl Bench {
    pub fn new() -> Outcome<Self> {
        Ok(Self(TempDir::new()?))
    }

    /// Writes an input file, and returns its path.
    pub fn write(&self, name: &str, text: &str) -> Outcome<String> {
        let path = self.0.path().join(name);
        std::fs::write(&path, text)?;
        Ok(path.display().to_string())
    }

    /// CPU microseconds a draw for a whole run on one thread, from start-up to the written file and
    /// the summary.
    pub fn time(&self, model: &str, draws: u64) -> Outcome<f64> {
        let out = self.0.path().join("draws.npy");
        let flags = format!("{model} -n {draws} --threads 1 --out {}", out.display());
        let (seconds, _, 0) = usage(&flags)? else {
            return Err(format!("this failed: perfectsim sample {flags}").into());
        };
        std::fs::remove_file(out)?;
        Ok(seconds * 1e6 / draws as f64)
    }
}

/// CPU seconds, peak resident megabytes and exit status of a run.
pub fn usage(flags: &str) -> Outcome<(f64, f64, i32)> {
    let output = Command::new("time")
        .args(["-f", "%U %S %M", BINARY, "sample", "--seed", "1"])
        .args(flags.split(' '))
        .stdout(Stdio::null())
        .output()
        .map_err(|cause| format!("cannot run GNU time: {cause}"))?;
    let text = String::from_utf8_lossy(&output.stderr);
    let words = text.lines().last().unwrap_or_default().split(' ');
    let numbers: Vec<f64> = words.map(str::parse).collect::<Result<_, _>>()?;
    let [user, system, kibibytes] = numbers[..] else {
        return Err(format!("GNU time printed {text}").into());
    };
    let status = output.status.code().unwrap_or(-1);
    Ok((user + system, kibibytes * 1024.0 / 1e6, status))
}

/// Repeats a round of `N` measurements, and returns the series of each.
pub fn rounds<const N: usize>(round: impl Fn() -> Outcome<[f64; N]>) -> Outcome<[Vec<f64>; N]> {
    let all: Vec<[f64; N]> = (0..ROUNDS).map(|_| round()).collect::<Outcome<_>>()?;
    Ok(std::array::from_fn(|i| {
        all.iter().map(|round| round[i]).collect()
    }))
}

pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[sorted.len() / 2]
}

pub fn median_ratio(numerators: &[f64], denominators: &[f64]) -> f64 {
    let ratios: Vec<f64> = numerators
        .iter()
        .zip(denominators)
        .map(|(a, b)| a / b)
        .collect();
    median(&ratios)
}
