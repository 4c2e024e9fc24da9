//! Tells a table's header and body from the titles above and the totals below.

use super::cell;
use super::decimal::{Numbers, in_column};
use super::error::Problem;
use super::notes::Notes;
use super::row::Row;
use super::separator::{Separator, commonest};
use super::table::Table;
use super::{number, totals};
use crate::data::wording::{counted, list, quote};

/// How many rows may stand above a header.
pub(super) const MAX_TITLES: usize = 100;

/// Data rows under their column names.
pub(super) struct Frame<'a> {
    /// A name for each column, empty where the file gives none.
    pub names: Vec<&'a str>,
    /// At least one row.
    pub rows: Vec<Row<'a>>,
    /// Whether the header is one short, which makes the first column row names.
    pub short_header: bool,
    pub header_line: Option<usize>,
    separator: Separator,
}

impl<'a> Frame<'a> {
    /// The frame under the row that `is_header` accepts, if there is one.
    pub fn find(
        table: &'a Table,
        is_header: impl Fn(Row) -> bool,
        notes: &mut Notes,
    ) -> Result<Option<Self>, Problem> {
        let mut rows = table.rows();
        let header = match rows
            .iter()
            .take(MAX_TITLES + 1)
            .position(|&row| is_header(row))
        {
            Some(first) => {
                // A title may mention the columns too.
                let is_data = |row: Row| {
                    row.extent() <= rows[first].extent() && row.filled().any(number::is_number)
                };
                let at = first
                    + rows[first + 1..]
                        .iter()
                        .take_while(|&&row| is_header(row) && !is_data(row))
                        .count();
                let above = &rows[..at];
                if let Some(row) = above
                    .iter()
                    .find(|&&row| resembles_data(row, rows.get(at + 1)))
                {
                    let cause = format!(
                        "this looks like data, but the header comes later, on line {}; \
                         move the row, or start it with # if it is a title",
                        rows[at].line
                    );
                    return Err(Problem::at(row.line, cause));
                }
                skip_titles(&mut rows, at, notes);
                rows.remove(0)
            }
            None => match table.leading_comment() {
                Some(comment) if is_header(comment) && comment.extent() == rows[0].extent() => {
                    notes.add_lines("took column names from the comment", [comment.line]);
                    comment
                }
                _ => return Ok(None),
            },
        };
        Self::new(Some(header), rows, table, notes).map(Some)
    }

    /// The frame under a header that has all of `names`, and the column of each.
    pub fn with_columns(
        table: &'a Table,
        names: &[&str],
        notes: &mut Notes,
    ) -> Result<(Self, Vec<usize>), Problem> {
        let has = |row: Row, name: &str| {
            let key = cell::key(name);
            row.filled().any(|cell| cell::key(cell) == key)
        };
        let absent = || {
            no_such_column(table, |header| {
                let absent = names.iter().copied().filter(|name| !has(header, name));
                absent.map(quote).collect::<Vec<_>>().join(" or ")
            })
        };
        let frame = Self::find(table, |row| names.iter().all(|name| has(row, name)), notes)?;
        let frame = frame.ok_or_else(absent)?;
        let columns = names
            .iter()
            .map(|name| frame.column(name)?.ok_or_else(absent));
        let columns = columns.collect::<Result<_, _>>()?;
        Ok((frame, columns))
    }

    /// Drops totals from `rows`, and checks that the rest line up.
    pub fn new(
        header: Option<Row<'a>>,
        mut rows: Vec<Row<'a>>,
        table: &Table,
        notes: &mut Notes,
    ) -> Result<Self, Problem> {
        let separator = table.separator;
        if !table.assume.no_totals {
            totals::skip_closing(&mut rows, notes);
        }
        if rows.is_empty() {
            return Err(Problem::new("the file has no data rows"));
        }
        let short_header = header.is_some_and(|header| has_row_names(header, &rows, separator));
        let mut names = vec![""; short_header.into()];
        match header {
            Some(header) => names.extend(header.cells()),
            None => names.resize(usual_extent(&rows), ""),
        }
        let header_line = header.map(|header| header.line);
        if short_header {
            notes.add("the header is one name short, so the first column is taken as row names");
        }
        let frame = Self {
            names,
            rows,
            short_header,
            header_line,
            separator,
        };
        frame.check_widths()?;
        Ok(frame)
    }

    /// A cell too many or too few would shift values into other columns.
    fn check_widths(&self) -> Result<(), Problem> {
        let named = self.names.iter().rposition(|name| !name.is_empty());
        let width = named.map_or(self.names.len(), |last| last + 1);
        // Writers may leave out an empty remark at the end of a row.
        let ends_in_remarks = self.separator != Separator::Spaces
            && !self
                .rows
                .iter()
                .any(|row| number::is_number(row.get(width - 1)));
        for row in &self.rows {
            let long = row.extent() > self.names.len()
                || (width..row.len()).any(|column| number::is_number(row.get(column)));
            if long || (row.len() < width && !ends_in_remarks) {
                let others = self
                    .header_line
                    .map_or("other rows have", |_| "the header has");
                let fix = match self.separator {
                    _ if !long => "a value is missing",
                    Separator::Comma => "look for a missing name, or a comma in a name or number",
                    Separator::Spaces => "look for a missing name, or a space in a name or number",
                    _ => "look for a missing name or a stray value",
                };
                let cells = counted(row.extent(), "cell");
                let shown = list(row.cells().take(row.extent()).map(quote));
                let cause = format!("the row has {cells} ({shown}) but {others} {width}; {fix}");
                return Err(Problem::at(row.line, cause));
            }
        }
        Ok(())
    }

    /// The column of this name. An exact match beats one that differs in case or punctuation.
    pub fn column(&self, name: &str) -> Result<Option<usize>, Problem> {
        let key = cell::key(name);
        let mut found: Vec<usize> = (0..self.names.len())
            .filter(|&i| cell::key(self.names[i]) == key)
            .collect();
        if found.iter().any(|&i| self.names[i] == name) {
            found.retain(|&i| self.names[i] == name);
        }
        if found.len() > 1 {
            let cause = format!(
                "{} columns are named {}; rename one",
                found.len(),
                quote(name)
            );
            return Err(Problem::at(self.header_line.unwrap_or(1), cause));
        }
        Ok(found.pop())
    }

    /// The columns that have a name or a value.
    pub fn occupied(&self) -> Vec<usize> {
        let mut used: Vec<bool> = self.names.iter().map(|name| !name.is_empty()).collect();
        for row in &self.rows {
            used.iter_mut()
                .zip(row.cells())
                .for_each(|(used, cell)| *used |= !cell.is_empty());
        }
        (0..used.len()).filter(|&column| used[column]).collect()
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.rows.iter().map(move |row| row.get(column))
    }

    pub fn numbers(&self, columns: &[usize], notes: &mut Notes) -> Numbers {
        Numbers::survey(&self.rows, columns, self.separator, notes)
    }

    /// Converts every cell of a column.
    pub fn read<T>(
        &self,
        column: usize,
        convert: impl Fn(&'a str) -> Result<T, String>,
    ) -> Result<Vec<T>, Problem> {
        let located =
            |row: &Row, fault: String| in_column(row.line, &self.describe(column), &fault);
        let values = self
            .rows
            .iter()
            .map(|row| convert(row.get(column)).map_err(|f| located(row, f)));
        values.collect()
    }

    /// The cells of a column of names, of which none may be missing.
    pub fn labels(&self, column: usize, notes: &mut Notes) -> Result<Vec<&'a str>, Problem> {
        let doubtful = || {
            self.rows
                .iter()
                .filter(|row| cell::is_missing(row.get(column)))
        };
        if let Some(row) = doubtful().find(|row| !row.is_quoted_name(column)) {
            let fault = match row.get(column) {
                "" => "the name is missing".into(),
                mark => format!(
                    "the name is missing ({}); put it in quotes if it is one",
                    quote(mark)
                ),
            };
            return Err(in_column(row.line, &self.describe(column), &fault));
        }
        if let Some(row) = doubtful().next() {
            let what = format!("took the quoted {} for a name", quote(row.get(column)));
            notes.add_lines(&what, doubtful().map(|row| row.line));
        }
        Ok(self.cells(column).collect())
    }

    /// A column's name in quotes, or else its number.
    pub fn describe(&self, column: usize) -> String {
        match self.names[column] {
            "" => (column + 1).to_string(),
            name => quote(name),
        }
    }

    /// Notes the columns outside `used`, other than an index.
    pub fn note_unused(&self, used: &[usize], advice: &str, notes: &mut Notes) {
        let mut unused = self.occupied();
        unused.retain(|&i| !used.contains(&i) && (i > 0 || !cell::is_index_heading(self.names[i])));
        if !unused.is_empty() {
            let noun = if unused.len() == 1 {
                "column"
            } else {
                "columns"
            };
            let names = list(unused.iter().map(|&column| self.describe(column)));
            notes.add(format!("ignored {noun} {names}; {advice}"));
        }
    }
}

/// The error for a table without the header that `wanted` describes, listing what it has.
pub(super) fn no_such_column(table: &Table, wanted: impl FnOnce(Row) -> String) -> Problem {
    let rows = table.rows();
    let full = usual_extent(&rows);
    let top = || rows.iter().take(MAX_TITLES + 1);
    let words = top().take_while(|row| row.filled().all(cell::is_word));
    let header = words.max_by_key(|row| row.filled().count().min(full));
    let header = header
        .or_else(|| top().find(|row| row.extent() >= full))
        .unwrap_or(&rows[0]);
    let (wanted, found) = (wanted(*header), list(header.filled().map(quote)));
    let cause = if header.filled().any(cell::is_word) {
        format!("there is no column {wanted}; the columns are {found}")
    } else {
        format!("there is no column {wanted}; add a header, since the table starts with {found}")
    };
    Problem::at(header.line, cause)
}

pub(super) fn usual_extent(rows: &[Row]) -> usize {
    commonest(rows.iter().map(|row| row.extent())).map_or(0, |(extent, _)| extent)
}

pub(super) fn skip_titles(rows: &mut Vec<Row>, count: usize, notes: &mut Notes) {
    notes.add_lines("skipped a title", rows.drain(..count).map(|row| row.line));
}

fn resembles_data(row: Row, first_data: Option<&Row>) -> bool {
    let kinds = |row: Row| -> Vec<_> {
        row.cells()
            .take(row.extent())
            .map(|c| (c.is_empty(), number::is_number(c)))
            .collect()
    };
    2 * row.filled().filter(|cell| number::is_number(cell)).count() > row.filled().count()
        || first_data.is_some_and(|&data| kinds(data) == kinds(row))
}

/// R's `write.table` puts no name over its row names, which are distinct. Rows are also one cell
/// longer when each holds an unquoted decimal comma, and that must not pass.
fn has_row_names(header: Row, rows: &[Row], separator: Separator) -> bool {
    let may_be_cut = |row: &Row| {
        let mut pairs = row.cells().zip(row.cells().skip(1));
        !row.quoted && pairs.any(|(left, right)| may_be_one_number(left, right, separator))
    };
    let longer = || {
        rows.iter()
            .filter(|row| row.extent() == header.extent() + 1)
    };
    !header.get(0).is_empty()
        && 2 * longer().filter(|row| row.len() > header.len()).count() > rows.len()
        && !longer().all(may_be_cut)
        && cell::are_distinct(rows.iter().map(|row| row.get(0)))
}

/// Whether two neighbouring cells may be one number that the separator has cut in two.
fn may_be_one_number(left: &str, right: &str, separator: Separator) -> bool {
    let joined = || number::is_number(&format!("{left}{}{right}", separator.symbol()));
    !left.is_empty() && !right.is_empty() && joined()
}
