//! Words for the user, on standard error.

use std::fmt::Display;
use std::io::Write;

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn say(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Something that the user should know about their input. `--quiet` does not hide it.
pub fn note(text: impl Display) {
    match text.to_string() {
        text if text.starts_with("warning: ") => say(text),
        text => say(format_args!("note: {text}")),
    }
}
