//! Runs programs, and times them in alternation so that a noisy machine slows both sides of a ratio.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;

pub type Outcome<T> = Result<T, Box<dyn Error>>;

const BINARY: &str = env!("CARGO_BIN_EXE_perfectsim");
const ROUNDS: usize = 5;

pub struct Bench(TempDir);

impl Bench {
    pub fn new() -> Outcome<Self> {
        Ok(Self(TempDir::new()?))
    }

    pub fn path(&self, name: &Path) -> PathBuf {
        self.0.path().join(name)
    }

    /// Microseconds a draw for a whole run, from start-up to the written file and the summary.
    pub fn time(&self, model: &str, draws: u64, threads: u32) -> Outcome<f64> {
        let out = self.path(Path::new(if model.starts_with("strauss") {
            "draws.csv"
        } else {
            "draws.npy"
        }));
        let flags = format!("sample {model} -n {draws} --seed 1 --threads {threads} --out");
        let started = Instant::now();
        let output = Command::new(BINARY)
            .args(flags.split(' '))
            .arg(&out)
            .output()?;
        let seconds = started.elapsed().as_secs_f64();
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        std::fs::remove_file(out)?;
        Ok(seconds * 1e6 / draws as f64)
    }
}

/// Microseconds a draw, or NaN if there is no baseline.
///
/// The baseline takes `CASE DRAWS FIRST_LOOK_BACK`, and ends its output with nanoseconds a draw.
pub fn baseline(case: &str, draws: u64, first_look_back: u32) -> Outcome<f64> {
    let Some(program) = std::env::var_os("PERFECTSIM_BASELINE") else {
        return Ok(f64::NAN);
    };
    let output = Command::new(program)
        .args([case, &draws.to_string(), &first_look_back.to_string()])
        .output()?;
    Ok(last_number(&output.stdout)? / 1e3)
}

/// Seconds, peak resident megabytes and exit status of a run. This needs GNU `time`.
pub fn peak_memory(flags: &str) -> Outcome<(f64, f64, i32)> {
    let flags = format!("sample {flags} --seed 1 --threads 2");
    let mut command = Command::new("time");
    command
        .args(["-f", "%M", BINARY])
        .args(flags.split(' '))
        .stdout(Stdio::null());
    let started = Instant::now();
    let output = command
        .output()
        .map_err(|cause| format!("cannot run GNU time: {cause}"))?;
    let megabytes = last_number(&output.stderr)? * 1024.0 / 1e6;
    Ok((
        started.elapsed().as_secs_f64(),
        megabytes,
        output.status.code().unwrap_or(-1),
    ))
}

fn last_number(output: &[u8]) -> Outcome<f64> {
    let text = String::from_utf8_lossy(output);
    Ok(text
        .split_whitespace()
        .last()
        .ok_or("the program printed nothing")?
        .parse()?)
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
