//! States as short text, however large they are.

use std::fmt::{self, Debug, Write};

use super::erased::State;

const MOST_BYTES: usize = 160;
/// How many coordinates of a long state are shown.
const WINDOW: usize = 5;

/// The state in full if it is short, and otherwise the part around `coordinate`.
pub(super) fn state(state: &State<'_>, coordinate: Option<usize>) -> String {
    let (text, count) = (debug(state), state.coordinates());
    if text.len() <= MOST_BYTES || count == 0 {
        return text;
    }
    let end = (coordinate.unwrap_or(0).saturating_sub(WINDOW / 2) + WINDOW).min(count);
    let first = end.saturating_sub(WINDOW);
    let values: Vec<f64> = (first..end).map(|index| state.coordinate(index)).collect();
    format!("{values:?} (coordinates {first} to {} of {count})", end - 1)
}

/// The start of a value's `Debug` text. The rest is never formatted.
pub(super) fn debug(value: &dyn Debug) -> String {
    let mut text = Limited(String::new());
    if write!(text, "{value:?}").is_err() {
        text.0.push_str(" ...");
    }
    text.0
}

struct Limited(String);

impl Write for Limited {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let kept = text.floor_char_boundary(MOST_BYTES - self.0.len());
        self.0.push_str(&text[..kept]);
        if kept == text.len() {
            Ok(())
        } else {
            Err(fmt::Error)
        }
    }
}
