//! The polygons of well-known text. They may stand in a collection, or in the cells of a table.

use super::{Polygon, Ring};
use crate::data::wording::quote;
use crate::io::read::error::Problem;

const KEYWORD: &str = "polygon";

/// Every polygon in the text, or `None` if it is not well-known text.
pub(super) fn polygons(text: &str) -> Result<Option<Vec<Polygon>>, Problem> {
    let lower = text.to_ascii_lowercase();
    let lines = lower.split_inclusive('\n');
    let lower: String = lines
        .map(|line| if is_comment(line) { "\n" } else { line })
        .collect();
    let mut reader = Reader {
        text: &lower,
        place: 0,
    };
    let mut found: Option<Vec<Polygon>> = None;
    while let Some(start) = reader.rest().find(KEYWORD) {
        let before = &lower[..reader.place + start];
        reader.place += start + KEYWORD.len();
        // Heights and measures play no part.
        ["zm", "z", "m"].iter().any(|word| reader.accept(word));
        if reader.accept("empty") {
            found.get_or_insert_default();
        } else if !reader.opens_two_lists() {
            continue;
        } else if before.ends_with("curve") {
            return Err(reader.problem("curves are not read; turn them into straight edges first"));
        } else if before.ends_with("multi") {
            found
                .get_or_insert_default()
                .extend(reader.list(Reader::polygon)?);
        } else {
            found.get_or_insert_default().push(reader.polygon()?);
        }
    }
    let other = ["linestring", "point"].into_iter().find(|word| {
        lower
            .trim_start()
            .trim_start_matches("multi")
            .strip_prefix(word)
            .is_some_and(|rest| rest.trim_start().starts_with('('))
    });
    match other.filter(|_| found.is_none()) {
        Some(word) => Err(Problem::new(format!(
            "a {} has no area; a region is a POLYGON or a MULTIPOLYGON",
            word.to_uppercase()
        ))),
        None => Ok(found),
    }
}

/// A table's row whose name starts with `#`, as in `#1`, is no comment.
fn is_comment(line: &str) -> bool {
    line.trim_start().strip_prefix('#').is_some_and(|rest| {
        let starts = [" ", "#", KEYWORD, "multipolygon", "srid="];
        starts.iter().any(|start| rest.starts_with(start))
    })
}

struct Reader<'a> {
    text: &'a str,
    place: usize,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.place..]
    }

    fn skip_space(&mut self) {
        self.place = self.text.len() - self.rest().trim_start().len();
    }

    fn accept(&mut self, token: &str) -> bool {
        self.skip_space();
        let is_there = self.rest().starts_with(token);
        self.place += if is_there { token.len() } else { 0 };
        is_there
    }

    /// Tells a geometry from the word in a title or a heading.
    fn opens_two_lists(&self) -> bool {
        let inner = self
            .rest()
            .trim_start()
            .strip_prefix('(')
            .map(str::trim_start);
        inner.is_some_and(|inner| {
            ["(", "empty", "circular", "compound"]
                .iter()
                .any(|start| inner.starts_with(start))
        })
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T, Problem>) -> Result<Vec<T>, Problem> {
        if self.accept("empty") {
            return Ok(Vec::new());
        }
        if !self.accept("(") {
            return Err(self.expected("'('"));
        }
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        if self.accept(")") {
            Ok(items)
        } else {
            Err(self.expected("',' or ')'"))
        }
    }

    fn polygon(&mut self) -> Result<Polygon, Problem> {
        self.list(Self::ring)
    }

    fn ring(&mut self) -> Result<Ring, Problem> {
        self.list(|reader| {
            reader.skip_space();
            let length = reader
                .rest()
                .find([',', '(', ')'])
                .unwrap_or(reader.rest().len());
            let numbers = reader.rest()[..length]
                .split_whitespace()
                .take(5)
                .map(|word| word.parse().ok());
            match numbers.collect::<Option<Vec<f64>>>().as_deref() {
                Some(&[x, y] | &[x, y, _] | &[x, y, _, _]) => {
                    reader.place += length;
                    Ok((x, y))
                }
                _ => Err(reader.expected("a vertex, as x and y with a space between them,")),
            }
        })
    }

    fn expected(&self, wanted: &str) -> Problem {
        match self.rest().trim() {
            "" => self.problem(&format!("the text ends where {wanted} is expected")),
            rest => self.problem(&format!("{wanted} is expected at {}", quote(rest))),
        }
    }

    fn problem(&self, cause: &str) -> Problem {
        Problem::at(self.text[..self.place].matches('\n').count() + 1, cause)
    }
}
