//! The command that carries on a run which stopped early.

use std::path::{Path, PathBuf};

use crate::destination::Destination;
use crate::flags::RunFlags;

/// What a run has left to do.
pub struct Remainder<'a> {
    pub flags: &'a RunFlags,
    pub seed: u64,
    pub destination: &'a Destination<'a>,
}

impl Remainder<'_> {
    /// `budget` is a flag to raise, with its new value.
    pub fn how_to_resume(&self, budget: Option<(&str, u64)>) -> String {
        let next = self.flags.start + self.destination.draws;
        let out = self
            .flags
            .out
            .as_deref()
            .filter(|path| path.extension().is_some());
        let out = continued(out.unwrap_or(Path::new("draws.csv")), next);

        let mut new = vec![
            ("--seed", self.seed.to_string()),
            ("--start", next.to_string()),
            (
                "-n",
                (self.flags.draws - self.destination.draws).to_string(),
            ),
        ];
        new.extend(budget.map(|(flag, value)| (flag, value.to_string())));
        new.extend(
            self.flags
                .plot
                .as_deref()
                .map(|plot| ("--plot", continued(plot, next))),
        );
        new.push(("--out", out));

        let replaced: Vec<&str> = new
            .iter()
            .map(|(flag, _)| *flag)
            .chain(["--draws"])
            .collect();
        let arguments = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
        let mut words = without(&replaced, arguments);
        words.extend(
            new.into_iter()
                .flat_map(|(flag, value)| [flag.to_owned(), value]),
        );
        let command: Vec<String> = words.iter().map(|word| shell_quoted(word)).collect();
        format!(
            "{} of {} draws were written to {}, and are valid.{} To resume with the same seed, into a new file:\n  {}",
            self.destination.draws,
            self.flags.draws,
            self.destination.name(),
            if self.destination.is_torn {
                " Drop what follows them, which is part of a draw."
            } else {
                ""
            },
            command.join(" ")
        )
    }
}

/// `draws.csv` becomes `draws-from-500.csv`, or a name after it that no file has.
fn continued(path: &Path, next: u64) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = match stem.rsplit_once("-from-") {
        Some((first, index))
            if index
                .bytes()
                .all(|byte| byte.is_ascii_digit() || byte == b'-') =>
        {
            first
        }
        _ => &stem,
    };
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let name = |attempt: u32| -> PathBuf {
        let suffix = if attempt == 1 {
            String::new()
        } else {
            format!("-{attempt}")
        };
        path.with_file_name(format!("{stem}-from-{next}{suffix}.{extension}"))
    };
    let unused = (1..10_000).map(name).find(|name| !name.exists());
    unused.unwrap_or_else(|| name(1)).display().to_string()
}

/// The words of a command, less these flags and their values.
fn without(flags: &[&str], mut words: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    while let Some(word) = words.next() {
        let name = word.split('=').next().unwrap_or_default();
        let is_count = word
            .strip_prefix("-n")
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        if flags.contains(&word.as_str()) {
            words.next();
        } else if !flags.contains(&name) && !is_count {
            kept.push(word);
        }
    }
    kept
}

fn shell_quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./,=+:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_go_in_each_of_their_spellings() {
        let words = "p -n 5 -n5 -n=5 --seed=1 --rate -2 --seed 1"
            .split(' ')
            .map(String::from);
        assert_eq!(without(&["-n", "--seed"], words), ["p", "--rate", "-2"]);
    }

    #[test]
    fn names_and_words_survive_a_second_resume() {
        assert_eq!(
            continued(Path::new("no/d-from-5.npy"), 9),
            "no/d-from-9.npy"
        );
        assert_eq!(shell_quoted("it's x^2"), r"'it'\''s x^2'");
    }
}
