//! Data as WinBUGS keeps them: lists and rectangular tables, among headings and initial values.

use std::collections::{BTreeMap, HashSet};

use super::dump::Reader;
use super::scanner::{Scanner, number};
use super::{Data, Datum, MAX_RANK, Uses};
use crate::data::wording::{counted, list, quote};
use crate::formula::Flaw;
use crate::language::syntax::model_end;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Data,
    Inits,
}

/// A list or a table.
struct Block {
    place: usize,
    line: usize,
    /// What its heading says.
    kind: Option<Kind>,
    data: Data,
}

/// Reads a file of data, if it starts with a list, a table, the heading of one, or a model.
pub(super) fn read(text: &str) -> Option<Result<Data, Flaw>> {
    let mut scanner = Scanner::new(text);
    let mut ahead = scanner;
    let has_model = ahead.word() == "model" && ahead.accept("{");
    if has_model {
        scanner = Scanner::at(text, model_end(text));
    } else {
        let mut ahead = scanner;
        let line = ahead.line();
        while !opens_list(ahead) && !opens_table(ahead) {
            let is_heading = |c: char| c.is_alphanumeric() || c == ':';
            (ahead.line() == line && ahead.token().starts_with(is_heading)).then_some(())?;
        }
    }
    Some(
        blocks(scanner, has_model).and_then(|(mut blocks, skipped)| {
            if let [only] = &mut blocks[..] {
                only.kind = Some(Kind::Data);
            }
            gather(blocks, skipped, |_, is_first| {
                is_first.then_some(Kind::Data)
            })
        }),
    )
}

/// The data that follow a model's closing brace.
pub(super) fn under_model(text: &str, uses: &Uses) -> Result<Data, Flaw> {
    let (blocks, skipped) = blocks(Scanner::at(text, model_end(text)), true)?;
    let mut data = gather(blocks, skipped, |data, is_first| {
        let names = || data.named.keys().map(String::as_str);
        if names().any(|name| uses.mentions(name) && !uses.has_law(name)) {
            Some(Kind::Data)
        } else if !names().any(|name| uses.is_response(name)) {
            Some(Kind::Inits)
        } else {
            let has_parameter = names().any(|name| uses.has_law(name) && !uses.is_response(name));
            (is_first && !has_parameter).then_some(Kind::Data)
        }
    })?;
    if !data.named.is_empty() {
        data.notes
            .insert(0, format!("read {} under the model", data.describe()));
    }
    Ok(data)
}

/// Joins the blocks of data. `guess` judges one with no heading, and is told whether it is the first.
fn gather(
    blocks: Vec<Block>,
    skipped: Vec<usize>,
    guess: impl Fn(&Data, bool) -> Option<Kind>,
) -> Result<Data, Flaw> {
    let (mut all, mut last, mut inits) = (Data::default(), None, Vec::new());
    for Block {
        place,
        line,
        kind,
        data,
    } in blocks
    {
        // Each chain has its list under one heading.
        let inherited = last.filter(|&kind| kind == Kind::Inits);
        let guessed = guess(&data, last.is_none());
        last = kind.or(guessed).or(inherited);
        match last {
            Some(Kind::Data) => all.join(data),
            Some(Kind::Inits) => inits.push(line),
            None => {
                let reason =
                    "this list may hold data or initial values; write Data or Inits above it";
                return Err(Flaw::new(place, reason));
            }
        }
    }
    for (what, lines) in [
        ("initial values, which exact draws do not need,", inits),
        ("text", skipped),
    ] {
        if !lines.is_empty() {
            let noun = if lines.len() == 1 { "line" } else { "lines" };
            let lines = list(lines.iter().map(usize::to_string));
            all.note(format!("skipped the {what} on {noun} {lines}"));
        }
    }
    Ok(all)
}

fn opens_list(mut scanner: Scanner) -> bool {
    scanner.accept_call("list")
}

fn opens_table(mut scanner: Scanner) -> bool {
    scanner.word().starts_with(char::is_alphabetic)
        && scanner.accept("[")
        && (scanner.accept("]") || scanner.accept(","))
}

/// What a line says of the block below it.
fn heading(line: &str) -> Option<Kind> {
    let line = line.to_lowercase();
    let words = Vec::from_iter(
        line.split(|c: char| !c.is_alphabetic())
            .filter(|word| !word.is_empty()),
    );
    (0..words.len()).find_map(|at| match words[at..] {
        ["data" | "dataset", ..] | ["initial", "data", ..] => Some(Kind::Data),
        ["init" | "inits" | "initial" | "initials", ..] | ["start" | "starting", "values", ..] => {
            Some(Kind::Inits)
        }
        _ => None,
    })
}

/// The blocks, and the lines of other text that are no headings.
fn blocks(scanner: Scanner, is_under_model: bool) -> Result<(Vec<Block>, Vec<usize>), Flaw> {
    let stray = |place| match is_under_model {
        true => Flaw::new(
            place,
            "nothing may follow the model's closing '}' but lists and tables of data",
        ),
        false => Flaw::new(place, "a list or a rectangular table is expected"),
    };
    let (mut reader, mut blocks, mut skipped) = (Reader::new(scanner), Vec::new(), Vec::new());
    let (start, mut after_block) = ({ scanner }.place(), scanner);
    while !reader.scanner.is_done() {
        let (place, line) = (reader.scanner.place(), reader.scanner.line());
        let above = reader.scanner.since(&after_block);
        let (kind, data) = if opens_list(reader.scanner) {
            (
                above.lines().rev().find_map(heading),
                reader.list(is_under_model)?,
            )
        } else if opens_table(reader.scanner) {
            let kind = above.lines().rev().find_map(heading);
            (kind.or(Some(Kind::Data)), table(&mut reader)?)
        } else {
            let before = reader.scanner;
            while !reader.scanner.is_done()
                && reader.scanner.line() == line
                && !opens_list(reader.scanner)
            {
                // A statement here means that a brace closed the model too early.
                if ["~", "<", "=", "{", "}", "["].contains(&reader.scanner.token()) {
                    return Err(stray(place));
                }
            }
            skipped.extend(
                heading(reader.scanner.since(&before))
                    .is_none()
                    .then_some(line),
            );
            continue;
        };
        blocks.push(Block {
            place,
            line,
            kind,
            data,
        });
        after_block = reader.scanner;
    }
    match blocks.is_empty() && start < reader.scanner.offset() {
        true => Err(stray(start)),
        false => Ok((blocks, skipped)),
    }
}

/// A header such as `y[] X[,1] X[,2]`, a row for each first index, and `END`.
fn table(reader: &mut Reader) -> Result<Data, Flaw> {
    let (scanner, mut columns, mut seen) = (&mut reader.scanner, Vec::new(), HashSet::new());
    let start = scanner.place();
    while opens_table(*scanner) {
        let (place, name, mut indices) = (scanner.place(), scanner.word(), Vec::new());
        scanner.expect("[")?;
        while scanner.accept(",") {
            let index = scanner
                .word()
                .parse()
                .ok()
                .filter(|&index: &usize| index > 0 && indices.len() + 1 < MAX_RANK);
            indices
                .push(index.ok_or_else(|| Flaw::new(place, "a column is headed as y[] or X[,2]"))?);
        }
        scanner.expect("]")?;
        if !seen.insert((name, indices.clone())) {
            return Err(Flaw::new(place, "this column is given twice"));
        }
        columns.push((name, indices));
    }
    let mut cells = Vec::new();
    while !scanner.is_done() && !scanner.accept("END") && !scanner.accept("end") {
        let (place, mut line) = (scanner.place(), 0);
        let uneven = || {
            let width = counted(columns.len(), "value");
            Flaw::new(
                place,
                format!("this row does not have {width}, as the header has; write NA for a gap"),
            )
        };
        for _ in &columns {
            if scanner.is_done() || { *scanner }.accept("END") {
                return Err(uneven());
            }
            line = scanner.line();
            let place = scanner.place();
            cells.push(number(scanner.word(), place)?);
        }
        if !scanner.is_done() && scanner.line() == line && !{ *scanner }.accept("END") {
            return Err(uneven());
        }
    }
    let rows = cells.len() / columns.len();
    let mut arrays = BTreeMap::<&str, Vec<(usize, &[usize])>>::new();
    for (column, (name, indices)) in columns.iter().enumerate() {
        arrays.entry(name).or_default().push((column, indices));
    }
    let mut data = Data::default();
    for (name, own) in arrays {
        let mut lengths = own[0].1.to_vec();
        for (_, indices) in &own {
            if indices.len() != lengths.len() {
                return Err(Flaw::new(
                    start,
                    format!(
                        "the columns of {} differ in their number of indices",
                        quote(name)
                    ),
                ));
            }
            lengths
                .iter_mut()
                .zip(*indices)
                .for_each(|(length, &index)| *length = index.max(*length));
        }
        let width = lengths
            .iter()
            .fold(1_usize, |width, &length| width.saturating_mul(length));
        reader.count_unwritten((width - own.len()).saturating_mul(rows.max(1)), start)?;
        let mut values = vec![f64::NAN; rows * width];
        for (column, indices) in own {
            let offset = indices
                .iter()
                .zip(&lengths)
                .fold(0, |offset, (index, length)| offset * length + index - 1);
            for row in 0..rows {
                values[row * width + offset] = cells[row * columns.len() + column];
            }
        }
        lengths.insert(0, rows);
        data.add(name, Datum::numbers(lengths, values));
    }
    Ok(data.into_frame())
}
