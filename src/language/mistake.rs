//! Mistakes in a model or its data, shown in their place.

use std::fmt;

pub(crate) use crate::formula::Flaw;

/// How many characters of a line are shown on each side of the mark.
const CONTEXT: usize = 60;

/// What is wrong with a text, with the line and a mark under the place.
#[derive(Debug, Clone, PartialEq)]
pub struct Mistake {
    reason: String,
    line: usize,
    excerpt: String,
    mark: usize,
}

impl Flaw {
    pub fn within(self, text: &str) -> Mistake {
        let (before, after) = text.split_at(text.floor_char_boundary(self.place));
        let is_in_line = |c: &char| !matches!(c, '\n' | '\r');
        let side = |characters: &mut dyn Iterator<Item = char>| {
            let mut line = characters
                .take_while(is_in_line)
                .filter(|&c| c != '\u{feff}');
            // A tab would move the text away from its mark.
            let printable = |c: char| if c.is_control() { ' ' } else { c };
            let mut shown: Vec<char> = line.by_ref().take(CONTEXT).map(printable).collect();
            shown.extend(line.next().map_or("", |_| "...").chars());
            shown
        };
        let (left, right) = (side(&mut before.chars().rev()), side(&mut after.chars()));
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        Mistake {
            reason: self.reason,
            line: breaks + 1,
            mark: left.len(),
            excerpt: left.into_iter().rev().chain(right).collect(),
        }
    }
}

impl Mistake {
    /// The number of the line, from 1.
    pub(crate) fn line(&self) -> usize {
        self.line
    }

    /// The reason, and below it the line with its mark.
    pub(crate) fn cause(&self) -> String {
        let Self {
            reason,
            excerpt,
            mark,
            ..
        } = self;
        format!("{reason}\n  {excerpt}\n  {:mark$}^", "")
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause())
    }
}

impl std::error::Error for Mistake {}

/// A clause that offers the known name nearest to a wrong one, or nothing if none is near.
pub(crate) fn suggestion<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let folded = wrong.to_lowercase();
    let allowed = wrong.len().div_ceil(3).min(4);
    let near = known
        .into_iter()
        .filter(|name| name.len().abs_diff(wrong.len()) <= allowed)
        .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed && distance < wrong.len());
    near.min()
        .map_or_else(String::new, |(_, name)| format!("; did you mean {name}?"))
}
