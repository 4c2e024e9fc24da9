//! Text as rows of cells, each row with its line number, and without the comments.

use std::ops::Range;

use super::cell::{self, is_comment};
use super::error::{Problem, checkpoint};
use super::foreign::after_market_banner;
use super::hashed::{self, Verdict};
use super::notes::Notes;
use super::options::Assume;
use super::row::{Cells, Row};
use super::separator::Separator;
use crate::limits::MAX_EDGES;

const SAMPLED_LINES: usize = 100;
/// Enough for the largest graph with each edge listed both ways, under a header.
const MAX_ROWS: usize = 2 * MAX_EDGES + 1;

/// Every row that holds something.
pub(super) struct Table {
    pub separator: Separator,
    pub assume: Assume,
    cells: Cells,
    rows: Vec<Span>,
    /// The comment just above the first row, where NumPy puts column names.
    comment: Option<Span>,
    pub gaps: Vec<Gap>,
}

/// A line that holds nothing.
pub(super) struct Gap {
    pub line: usize,
    /// Whether it has separators or quotes.
    pub has_cells: bool,
}

struct Span {
    line: usize,
    quoted: bool,
    bounds: Range<usize>,
}

impl Table {
    pub fn parse(text: &str, assume: Assume, notes: &mut Notes) -> Result<Self, Problem> {
        Self::parse_with(text, Separator::detect, assume, notes)
    }

    /// As `parse`, with `detect` choosing the separator from the first lines.
    pub fn parse_with(
        text: &str,
        detect: impl FnOnce(&[&str]) -> Separator,
        assume: Assume,
        notes: &mut Notes,
    ) -> Result<Self, Problem> {
        if after_market_banner(text).is_some() {
            return Err(Problem::new(
                "this is a Matrix Market file; pass it as a matrix",
            ));
        }
        let declared = text.lines().next().and_then(Separator::declared);
        let lines = || (1..).zip(text.lines()).skip(declared.is_some().into());
        let separator = declared.unwrap_or_else(|| {
            let content = lines().map(|(_, line)| line);
            let content = content.filter(|line| !cell::trim(line).is_empty() && !is_comment(line));
            detect(&content.take(SAMPLED_LINES).collect::<Vec<_>>())
        });
        let mut table = Self {
            separator,
            assume,
            cells: Cells::new(separator),
            rows: Vec::new(),
            comment: None,
            gaps: Vec::new(),
        };
        table.add_lines(lines(), notes)?;
        if !table.rows.is_empty() {
            Ok(table)
        } else if text.lines().any(is_comment) {
            Err(Problem::new(
                "the file holds only comments; put names that start with # in quotes",
            ))
        } else {
            Err(Problem::new("the file is empty"))
        }
    }

    fn add_lines<'a>(
        &mut self,
        mut lines: impl Iterator<Item = (usize, &'a str)>,
        notes: &mut Notes,
    ) -> Result<(), Problem> {
        let (mut comments, mut hashed, mut continued) = (Vec::new(), Vec::new(), Vec::new());
        while let Some((line, content)) = lines.next() {
            checkpoint(line)?;
            if is_comment(content) {
                if self.rows.is_empty() && !content.contains('"') {
                    let names = cell::trim(content).trim_start_matches(['#', '%']);
                    self.comment = self.add(line, names, || None)?.or(self.comment.take());
                }
                let may_be_row = !self.assume.comments && hashed::may_be_name(cell::trim(content));
                match may_be_row.then(|| self.add(line, content, || None)) {
                    Some(Ok(Some(span))) => hashed.push(span),
                    _ => comments.push(line),
                }
                continue;
            }
            let span = self.add(line, content, || {
                let (next, content) = lines.next()?;
                continued.push(next);
                Some(content)
            })?;
            if span.is_none() {
                let has_tab = self.separator == Separator::Tab && content.contains('\t');
                let has_cells = has_tab || !cell::trim(content).is_empty();
                self.gaps.push(Gap { line, has_cells });
            }
            self.rows.extend(span);
            if self.rows.len().max(self.gaps.len()) > MAX_ROWS {
                let cause = format!("a table has at most {} rows of data", MAX_ROWS - 1);
                return Err(Problem::at(line, cause));
            }
        }
        self.settle(hashed, comments, notes);
        notes.add_lines("a quoted cell continues", continued);
        Ok(())
    }

    /// Splits a record, which is `None` if it holds nothing.
    fn add<'a>(
        &mut self,
        line: usize,
        content: &'a str,
        more: impl FnMut() -> Option<&'a str>,
    ) -> Result<Option<Span>, Problem> {
        if cell::trim(content).is_empty() {
            return Ok(None);
        }
        let unpaired = "a quote (\") is not closed at the end of its cell; close or remove it";
        let bounds = self.cells.add(content, more);
        let bounds = bounds.ok_or_else(|| Problem::at(line, unpaired))?;
        let quoted = cell::trim(content).starts_with('"');
        Ok(Some(Span {
            line,
            quoted,
            bounds,
        })
        .filter(|span| self.row(span).extent() > 0))
    }

    /// Sorts the lines that start with # into rows and comments.
    fn settle(&mut self, hashed: Vec<Span>, mut comments: Vec<usize>, notes: &mut Notes) {
        let (mut named, mut doubtful) = (Vec::new(), Vec::new());
        if !hashed.is_empty() {
            let rows: Vec<Row> = hashed.iter().map(|span| self.row(span)).collect();
            let verdicts = hashed::judge(&rows, &self.rows());
            for (verdict, span) in verdicts.into_iter().zip(hashed) {
                match verdict {
                    Verdict::Comment => comments.push(span.line),
                    Verdict::DisabledRow => doubtful.push(span.line),
                    Verdict::Row => {
                        named.push(span.line);
                        self.rows.push(span);
                    }
                }
            }
            self.rows.sort_by_key(|span| span.line);
            comments.sort_unstable();
        }
        notes.add_lines("skipped a comment", comments);
        let what = "skipped a comment that looks like a row (to keep it, put its name in quotes)";
        notes.add_lines(what, doubtful);
        let what = "took # for the start of a name (--assume comments skips the row)";
        notes.add_lines(what, named);
    }

    /// Replaces each cell by what `rewrite` makes of it.
    pub fn rewrite(&mut self, rewrite: impl Fn(&str) -> &str) {
        self.cells = self.cells.rewritten(rewrite);
    }

    pub fn rows(&self) -> Vec<Row<'_>> {
        self.rows.iter().map(|span| self.row(span)).collect()
    }

    pub fn leading_comment(&self) -> Option<Row<'_>> {
        self.comment.as_ref().map(|span| self.row(span))
    }

    fn row(&self, span: &Span) -> Row<'_> {
        self.cells.row(span.bounds.clone(), span.line, span.quoted)
    }
}
