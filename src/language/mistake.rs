//! Mistakes in a model or its data, shown in their place.

use std::fmt;

/// How many characters of a line are shown on each side of the mark.
const CONTEXT: usize = 60;

/// A reason, and the offset in bytes of the place that it is about.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Flaw {
    pub place: usize,
    pub reason: String,
}

/// What is wrong with a text, with the line and a mark under the place.
#[derive(Debug, Clone, PartialEq)]
pub struct Mistake {
    reason: String,
    line: usize,
    excerpt: String,
    mark: usize,
}

impl Flaw {
    pub fn new(place: usize, reason: impl Into<String>) -> Self {
        Self {
            place,
            reason: reason.into(),
        }
    }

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

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            reason,
            line,
            excerpt,
            mark,
        } = self;
        write!(f, "line {line}: {reason}\n  {excerpt}\n  {:mark$}^", "")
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
