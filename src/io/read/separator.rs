//! Finds out what separates a table's cells.

use std::collections::BTreeMap;

use super::{cell, number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Tab,
    Semicolon,
    Comma,
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    pub fn symbol(self) -> char {
        match self {
            Self::Tab => '\t',
            Self::Semicolon => ';',
            Self::Comma => ',',
            Self::Spaces => ' ',
        }
    }

    /// The separator that a line such as `sep=;` declares.
    pub fn declared(line: &str) -> Option<Self> {
        let (name, symbol) = line.trim_matches('"').split_once('=')?;
        let all = [Self::Tab, Self::Semicolon, Self::Comma];
        let separator = all.into_iter().find(|s| symbol.starts_with(s.symbol()));
        separator.filter(|_| name.eq_ignore_ascii_case("sep"))
    }

    /// Picks the separator that gives the most lines the same number of cells.
    pub fn detect(sample: &[&str]) -> Self {
        let lines: Vec<String> = sample.iter().map(|line| mask_quotes(line)).collect();
        // The last of equals wins: a comma beside semicolons or tabs is a decimal mark.
        let (best, score) = [Self::Comma, Self::Semicolon, Self::Tab]
            .into_iter()
            .map(|separator| (separator, separator.agreement(&lines)))
            .max_by_key(|&(_, score)| score)
            .unwrap_or((Self::Comma, 0));
        let spaces = Self::Spaces.agreement(&lines);
        let spaces_win = match best {
            _ if score == 0 => true,
            Self::Tab => spaces > score,
            Self::Comma if commas_are_within_cells(&lines) => spaces >= score,
            _ => spaces > 2 * score,
        };
        if spaces_win { Self::Spaces } else { best }
    }

    fn agreement(self, lines: &[String]) -> usize {
        let widths = lines.iter().map(|line| match self {
            Self::Spaces => line.split_whitespace().count(),
            // A tab after another separator only lines the cells up.
            Self::Tab if line.contains(",\t") || line.contains(";\t") => 1,
            _ => line.split(self.symbol()).count(),
        });
        commonest(widths.filter(|&width| width > 1)).map_or(0, |(_, lines)| lines)
    }
}

/// The most frequent width (the largest of equals), and how often it occurs.
pub(super) fn commonest(widths: impl Iterator<Item = usize>) -> Option<(usize, usize)> {
    let mut tally = BTreeMap::new();
    for width in widths {
        *tally.entry(width).or_insert(0) += 1;
    }
    tally.into_iter().max_by_key(|&(_, times)| times)
}

fn mask_quotes(line: &str) -> String {
    line.split('"').step_by(2).collect::<Vec<_>>().join("q")
}

/// Whether every comma is a decimal mark, or part of a label such as R's `[1,]`.
fn commas_are_within_cells(lines: &[String]) -> bool {
    let words = lines.iter().flat_map(|line| line.split(cell::is_padding));
    words.filter(|word| word.contains(',')).all(|word| {
        let is_label =
            word.starts_with('[') && word.ends_with(']') && word.matches(',').count() == 1;
        is_label || (word.trim_matches(',') == word && number::is_number(word))
    })
}
