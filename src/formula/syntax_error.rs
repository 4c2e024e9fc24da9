//! A syntax error that shows its place.

use std::fmt;

/// How many characters are shown on each side of the place.
const CONTEXT: usize = 36;

/// A reason, and the offset in bytes of the place that it is about.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Flaw {
    pub place: usize,
    pub reason: String,
}

impl Flaw {
    pub fn new(place: usize, reason: impl Into<String>) -> Self {
        Self {
            place,
            reason: reason.into(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SyntaxError {
    reason: String,
    /// Counted in characters from 0.
    place: usize,
    excerpt: String,
    caret: usize,
}

impl SyntaxError {
    pub(super) fn new(text: &str, Flaw { place, reason }: Flaw) -> Self {
        let place = text[..place].chars().count();
        let text: Vec<char> = text.chars().take(place + CONTEXT + 1).collect();
        let (start, end) = (
            place.saturating_sub(CONTEXT),
            text.len().min(place + CONTEXT),
        );
        let mut excerpt = String::from(if start > 0 { "..." } else { "" });
        let caret = excerpt.len() + place - start;
        // Tabs and line breaks would move the text away from its caret.
        excerpt.extend(
            text[start..end]
                .iter()
                .map(|&c| if c.is_control() { ' ' } else { c }),
        );
        if end < text.len() {
            excerpt.push_str("...");
        }
        Self {
            reason,
            place,
            excerpt,
            caret,
        }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            reason,
            place,
            excerpt,
            caret,
        } = self;
        write!(
            f,
            "at character {}, {reason}\n  {excerpt}\n  {:caret$}^",
            place + 1,
            ""
        )
    }
}
