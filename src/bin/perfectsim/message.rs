//! Words for the user.

use std::fmt::Display;
use std::io::Write;

use crate::failure::Failure;

/// Writes a command's result on standard output.
pub fn print(text: &[u8]) -> Result<(), Failure> {
    let written = std::io::stdout().write_all(text);
    written.map_err(|cause| Failure::writing("standard output", &cause))
}

/// Writes on standard error. Unlike `eprintln!`, this does not panic when that is closed.
pub fn say(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Something that the user should know about their input. `--quiet` does not hide it.
pub fn note(text: impl Display) {
    say(format_args!("note: {text}"));
}
