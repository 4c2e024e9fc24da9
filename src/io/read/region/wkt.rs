//! The polygons of well-known text. They may stand in a collection, or in the cells of a table.

use std::iter::successors;
use std::ops::Range;

use super::{Polygon, Ring};
use crate::data::wording::quote;
use crate::io::read::error::Problem;
use crate::io::read::notes::Notes;
use crate::point_process::Point;

#[derive(Clone, Copy)]
enum Kind {
    Polygon,
    Polygons,
    Collection,
    WithoutArea,
}

/// A word is of the first kind whose keyword it ends in.
const KINDS: [(&str, Kind); 12] = [
    ("multipolygon", Kind::Polygons),
    ("multisurface", Kind::Polygons),
    ("polyhedralsurface", Kind::Polygons),
    ("tin", Kind::Polygons),
    ("polygon", Kind::Polygon),
    ("triangle", Kind::Polygon),
    ("collection", Kind::Collection),
    ("point", Kind::WithoutArea),
    ("linestring", Kind::WithoutArea),
    ("linearring", Kind::WithoutArea),
    ("circularstring", Kind::WithoutArea),
    ("curve", Kind::WithoutArea),
];
/// Heights and measures play no part.
const DIMENSIONS: [&str; 4] = ["zm", "z", "m", ""];

/// Every polygon in the text, or `None` if it is not well-known text.
pub(super) fn polygons(text: &str, notes: &mut Notes) -> Result<Option<Vec<Polygon>>, Problem> {
    let (lower, mut comments) = (text.to_ascii_lowercase(), Vec::new());
    let blanked = |(line, content)| match is_comment(content) {
        true => {
            comments.push(line);
            "\n"
        }
        false => content,
    };
    let lower: String = (1..)
        .zip(lower.split_inclusive('\n'))
        .map(blanked)
        .collect();
    let found = Found::in_text(&lower)?;
    let Some(polygons) = found.polygons else {
        let start = lower.len() - lower.trim_start().len();
        return match found.without_area.first() {
            Some(first) if first.start == start => Err(Problem::new(format!(
                "a {} has no area; a region is a POLYGON or a MULTIPOLYGON",
                leading_word(&lower[start..]).to_uppercase()
            ))),
            _ => Ok(None),
        };
    };

    let (mut without_area, mut others, mut above) = (Vec::new(), Vec::new(), None);
    let (mut start, mut spans) = (0, [&found.read[..], &found.without_area[..]]);
    for (line, content) in (1..).zip(lower.split_inclusive('\n')) {
        let end = start + content.len();
        let [is_read, lacks_area] = spans.each_mut().map(|spans| {
            *spans = &spans[spans.partition_point(|span| span.end <= start)..];
            spans.first().is_some_and(|span| span.start < end)
        });
        if lacks_area {
            without_area.push(line);
        }
        if is_read || lacks_area {
            above.get_or_insert(others.len());
        } else if content.contains(char::is_alphanumeric) && !content.trim_start().starts_with(')')
        {
            others.push((line, content));
        }
        start = end;
    }
    // One line above the first geometry is a table's header.
    let above = &others[..above.unwrap_or(0)];
    let header = (above.iter())
        .rposition(|(_, content)| is_header(content))
        .or_else(|| {
            above
                .iter()
                .position(|(_, content)| content.contains(char::is_alphabetic))
        });
    header.map(|header| others.remove(header));
    notes.add_lines("skipped a comment", comments);
    notes.add_lines("skipped a geometry that has no area", without_area);
    notes.add_lines("found no polygon", others.iter().map(|other| other.0));
    Ok(Some(polygons))
}

/// Whether a line in lower case names a column of geometries.
pub(super) fn is_header(line: &str) -> bool {
    line.contains("wkt") || line.contains("geom")
}

/// The geometries of a text, and the bytes that they take up.
#[derive(Default)]
struct Found {
    polygons: Option<Vec<Polygon>>,
    read: Vec<Range<usize>>,
    without_area: Vec<Range<usize>>,
}

impl Found {
    fn in_text(text: &str) -> Result<Self, Problem> {
        let (mut found, mut reader) = (Self::default(), Reader { text, place: 0 });
        let mut last_word = 0..0;
        while let Some(gap) = reader
            .rest()
            .find(|c: char| c.is_ascii_alphabetic() || c == '(')
        {
            reader.place += gap;
            let (start, word) = (reader.place, leading_word(reader.rest()));
            if word.is_empty() {
                if starts_an_outline(reader.rest()) {
                    if text[last_word.end..start].trim().is_empty() {
                        reader.place = last_word.start;
                    }
                    return Err(reader.problem(&format!(
                        "the vertices at {} belong to no geometry that is read; check the word \
                         before them and the brackets, as in POLYGON ((0 0, 1 0, 1 1))",
                        quote(&reader.rest().to_ascii_uppercase())
                    )));
                }
                reader.place = text.len() - after_brackets(reader.rest()).len();
                continue;
            }
            last_word = start..start + word.len();
            let kind = reader.keyword();
            match kind {
                Some(Kind::Polygon | Kind::Polygons) if reader.accept("empty") => {
                    found.polygons.get_or_insert_default();
                }
                Some(Kind::Polygon | Kind::Polygons) if reader.opens_two_lists() => {
                    let polygons = match kind {
                        Some(Kind::Polygons) => reader.list(Reader::member)?,
                        _ => vec![reader.polygon()?],
                    };
                    if polygons.iter().any(|rings| !rings.is_empty()) {
                        found.read.push(start..reader.place);
                    }
                    found.polygons.get_or_insert_default().extend(polygons);
                }
                Some(Kind::Collection) if reader.accept("(") => {
                    found.read.push(start..reader.place)
                }
                Some(Kind::WithoutArea) if reader.skip_vertices() => {
                    found.without_area.push(start..reader.place);
                }
                _ => reader.place = last_word.end,
            }
        }
        Ok(found)
    }
}

fn leading_word(text: &str) -> &str {
    &text[..text
        .find(|c: char| !c.is_ascii_alphabetic())
        .unwrap_or(text.len())]
}

fn after_brackets(text: &str) -> &str {
    text.trim_start_matches(|c: char| c == '(' || c.is_whitespace())
}

/// The vertex that the text starts with, and what follows it.
fn vertex(text: &str) -> Option<(Point, &str)> {
    let (cells, rest) = text.split_at(text.find([',', '(', ')']).unwrap_or(text.len()));
    let numbers = cells
        .split_whitespace()
        .take(5)
        .map(|word| word.parse().ok());
    match numbers.collect::<Option<Vec<f64>>>().as_deref() {
        Some(&[x, y] | &[x, y, _] | &[x, y, _, _]) => Some(((x, y), rest)),
        _ => None,
    }
}

/// Whether these brackets hold a shape, and not a remark or a box's corners.
fn starts_an_outline(text: &str) -> bool {
    let inside = after_brackets(text);
    let is_nested = text[1..].trim_start().starts_with('(');
    let vertices = successors(vertex(inside), |(_, rest)| vertex(rest.strip_prefix(',')?));
    vertices.take(3).count() >= if is_nested { 1 } else { 3 }
}

/// A table's row whose name starts with `#`, as in `#1`, is no comment.
fn is_comment(line: &str) -> bool {
    line.trim_start().strip_prefix('#').is_some_and(|rest| {
        let starts = [" ", "#", "polygon", "multipolygon", "multisurface", "srid="];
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

    /// Reads a word, and any dimensions after it if it names a geometry.
    fn keyword(&mut self) -> Option<Kind> {
        let word = leading_word(self.rest());
        self.place += word.len();
        let mut stems = DIMENSIONS.iter().filter_map(|end| word.strip_suffix(end));
        let (_, kind) = stems.find_map(|stem| KINDS.iter().find(|kind| stem.ends_with(kind.0)))?;
        DIMENSIONS.iter().any(|word| self.accept(word));
        self.skip_space();
        Some(*kind)
    }

    /// Passes over brackets that hold only vertices, if they come next.
    fn skip_vertices(&mut self) -> bool {
        if !self.rest().starts_with('(') || vertex(after_brackets(self.rest())).is_none() {
            return false;
        }
        let mut depth = 0;
        let is_past = |c: char| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            depth == 0 || (c.is_alphabetic() && c != 'e')
        };
        self.place += self.rest().find(is_past).unwrap_or(self.rest().len());
        true
    }

    /// Tells a geometry from the word in a title or a heading.
    fn opens_two_lists(&self) -> bool {
        let inner = self
            .rest()
            .trim_start()
            .strip_prefix('(')
            .map(str::trim_start);
        inner.is_some_and(|inner| {
            ["(", "empty", "circular", "compound", "curvepolygon"]
                .iter()
                .any(|start| inner.starts_with(start))
                || inner
                    .strip_prefix("polygon")
                    .is_some_and(|rest| rest.trim_start_matches([' ', 'z', 'm']).starts_with('('))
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

    /// One of several polygons, which in a surface may have a keyword of its own.
    fn member(&mut self) -> Result<Polygon, Problem> {
        self.skip_space();
        let start = self.place;
        if !matches!(self.keyword(), Some(Kind::Polygon)) {
            self.place = start;
        }
        self.polygon()
    }

    fn polygon(&mut self) -> Result<Polygon, Problem> {
        self.list(Self::ring)
    }

    fn ring(&mut self) -> Result<Ring, Problem> {
        if self.accept("circular") || self.accept("compound") {
            return Err(self.problem(
                "curves are not read; turn them into straight edges first, as \
                 ogr2ogr -nlt CONVERT_TO_LINEAR does",
            ));
        }
        self.list(|reader| {
            reader.skip_space();
            let wanted = "a vertex, as x and y with a space between them,";
            let (point, rest) = vertex(reader.rest()).ok_or_else(|| reader.expected(wanted))?;
            reader.place = reader.text.len() - rest.len();
            Ok(point)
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
