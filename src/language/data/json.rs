//! Data in JSON, with the `NaN` that Python writes, the `"NA"` that R writes, and their data frames.

use std::collections::{HashMap, HashSet};

use super::datum::Reading;
use super::scanner::{Scanner, number};
use super::{Data, Datum, MAX_RANK, MAX_UNWRITTEN};
use crate::data::wording::quote;
use crate::language::mistake::Flaw;

const MAX_NESTING: usize = 64;

#[derive(Clone)]
enum Json {
    Number(f64),
    Text(String),
    /// With the line on which it opens.
    List(u32, Vec<Json>),
    Object(Vec<Member>),
}

/// A name, its place, and its value.
type Member = (String, usize, Json);

pub(super) fn read(text: &str) -> Result<Data, Flaw> {
    let mut scanner = Scanner::new(text);
    let place = scanner.place();
    let mut json = value(&mut scanner, 0)?;
    if !scanner.is_done() {
        // JSON Lines has a record on each line.
        let mut records = vec![json];
        while !scanner.is_done() {
            if !{ scanner }.accept("{") {
                return Err(scanner.flaw("nothing may follow the data"));
            }
            records.push(value(&mut scanner, 0)?);
        }
        json = Json::List(1, records);
    }
    let mut reader = Reader { unwritten: 0 };
    match json {
        Json::Object(members) => reader.object(members, true),
        Json::List(_, items) if are_records(&items) => Ok(reader.records(items)?.into_frame()),
        _ => Err(Flaw::new(
            place,
            "the data must be an object, as in {\"N\": 2, \"y\": [4, 7]}, or a list of records",
        )),
    }
}

fn value(scanner: &mut Scanner, depth: usize) -> Result<Json, Flaw> {
    let (place, line) = (scanner.place(), scanner.line() as u32);
    if depth > MAX_NESTING {
        let reason = format!("this passes the limit of {MAX_NESTING} levels of nesting");
        return Err(Flaw::new(place, reason));
    }
    if scanner.accept("[") {
        let items = items(scanner, "]", |scanner| value(scanner, depth + 1))?;
        return Ok(Json::List(line, items));
    }
    if scanner.accept("{") {
        let member = |scanner: &mut Scanner| {
            let (place, name) = (scanner.place(), scanner.quoted()?);
            let name = name.ok_or_else(|| scanner.flaw("a name in quotes is expected"))?;
            scanner.expect(":")?;
            Ok((name, place, value(scanner, depth + 1)?))
        };
        return items(scanner, "}", member).map(Json::Object);
    }
    match scanner.quoted()? {
        Some(word) if ["NA", "NaN", "Inf", "-Inf"].contains(&&*word) => {
            number(&word, place).map(Json::Number)
        }
        Some(text) => Ok(Json::Text(text)),
        None => number(scanner.word(), place).map(Json::Number),
    }
}

fn items<T>(
    scanner: &mut Scanner,
    close: &str,
    item: impl Fn(&mut Scanner) -> Result<T, Flaw>,
) -> Result<Vec<T>, Flaw> {
    let mut items = Vec::new();
    while !scanner.accept(close) {
        if !items.is_empty() && !scanner.accept(",") {
            return Err(scanner.flaw(format!("',' or '{close}' is expected")));
        }
        items.push(item(scanner)?);
    }
    Ok(items)
}

fn are_records(items: &[Json]) -> bool {
    !items.is_empty() && items.iter().all(|item| matches!(item, Json::Object(_)))
}

/// The cells of an object that holds only single values.
fn cells(json: &Json) -> Option<&[Member]> {
    let is_cell = |member: &Member| matches!(member.2, Json::Number(_) | Json::Text(_));
    match json {
        Json::Object(members) if !members.is_empty() && members.iter().all(is_cell) => {
            Some(members)
        }
        _ => None,
    }
}

fn are_numbered(members: &[Member]) -> bool {
    members.iter().all(|member| member.0.parse::<u64>().is_ok())
}

/// A writer that sorts its keys puts row 10 before row 2.
fn restore_order(rows: &mut [Member]) {
    if are_numbered(rows) && rows.is_sorted_by_key(|row| &row.0) {
        rows.sort_by_key(|row| row.0.len());
    }
}

struct Reader {
    /// How many gaps the records have left so far.
    unwritten: usize,
}

impl Reader {
    fn object(&mut self, mut members: Vec<Member>, is_outermost: bool) -> Result<Data, Flaw> {
        let mut data = Data::default();
        if !members.is_empty()
            && are_numbered(&members)
            && members.iter().all(|row| cells(&row.2).is_some())
        {
            restore_order(&mut members);
            return Ok(self
                .records(members.into_iter().map(|row| row.2).collect())?
                .into_frame());
        }
        if let Some(records) = split_records(&mut members) {
            return Ok(self.records(records)?.into_frame());
        }
        // pandas writes each column as an object, whose names are those of the rows.
        let names =
            |member| cells(member).map(|cells| Vec::from_iter(cells.iter().map(|cell| &cell.0)));
        let first = members.first().and_then(|member| names(&member.2));
        let is_frame = members.len() > 1
            && first.is_some()
            && members.iter().all(|member| names(&member.2) == first);
        // With `orient="index"` the same shape holds rows, and only the model can tell.
        let has_names = |member: &Member| cells(&member.2).is_some_and(|own| !are_numbered(own));
        let turned = match is_frame && is_outermost && has_names(&members[0]) {
            true => {
                let (names, rows) = members
                    .iter()
                    .map(|row| (row.0.clone(), row.2.clone()))
                    .unzip();
                self.records(rows)
                    .ok()
                    .map(|frame| (names, frame.into_frame()))
            }
            false => None,
        };
        // A lone object of single values is a frame's only column, or else holds the data.
        if let [(name, _, json)] = &members[..]
            && let Some(cells) = cells(json).filter(|cells| !are_numbered(cells))
        {
            let cells = cells.iter().map(|cell| cell.2.clone());
            data.add(name, datum(Json::List(0, cells.collect())));
        }
        let (mut rows, mut seen) = (None, HashSet::new());
        for (name, place, json) in members {
            if is_outermost && !seen.insert(name.clone()) {
                return Err(Flaw::new(place, format!("{} is given twice", quote(&name))));
            }
            let is_column = is_frame || cells(&json).is_some_and(are_numbered);
            match json {
                Json::Object(mut cells) if is_column => {
                    restore_order(&mut cells);
                    let (names, cells): (Vec<_>, _) =
                        cells.into_iter().map(|cell| (cell.0, cell.2)).unzip();
                    data.add(
                        &name,
                        match *rows.get_or_insert_with(|| names.clone()) == names {
                            true => datum(Json::List(0, cells)),
                            false => Datum::unusable(
                                "has other rows than the column before it; write null for a gap",
                            ),
                        },
                    );
                }
                Json::Object(members) => {
                    data.add_bundle(&name, self.object(members, false)?, false)
                }
                Json::List(_, items) if are_records(&items) => {
                    data.add_bundle(&name, self.records(items)?, true);
                }
                json => data.add(&name, datum(json)),
            }
        }
        data.turned.extend(turned);
        Ok(if is_frame { data.into_frame() } else { data })
    }

    /// A name that a record leaves out is missing in that row, as jsonlite writes it.
    fn records(&mut self, records: Vec<Json>) -> Result<Data, Flaw> {
        let (rows, mut columns) = (records.len(), HashMap::<String, Vec<Json>>::new());
        let gap = || Json::Number(f64::NAN);
        for (row, record) in records.into_iter().enumerate() {
            let Json::Object(members) = record else {
                continue;
            };
            for (name, place, json) in members {
                let column = columns.entry(name).or_default();
                if column.len() > row {
                    return Err(Flaw::new(place, "this name is given twice in its record"));
                }
                self.unwritten += if column.is_empty() { rows } else { 0 };
                self.unwritten -= 1;
                if self.unwritten > MAX_UNWRITTEN {
                    let reason = format!("the records pass the limit of {MAX_UNWRITTEN} gaps");
                    return Err(Flaw::new(place, reason));
                }
                column.resize_with(row, gap);
                column.push(json);
            }
        }
        let mut data = Data::default();
        for (name, mut column) in columns {
            column.resize_with(rows, gap);
            data.add(&name, datum(Json::List(0, column)));
        }
        Ok(data)
    }
}

/// The rows of what pandas writes as `{"columns": […], "index": […], "data": [[…], …]}`.
fn split_records(members: &mut [Member]) -> Option<Vec<Json>> {
    let ([
        (first, place, Json::List(_, names)),
        (last, _, Json::List(_, rows)),
    ]
    | [
        (first, place, Json::List(_, names)),
        _,
        (last, _, Json::List(_, rows)),
    ]) = members
    else {
        return None;
    };
    let name = |name: &Json| match name {
        Json::Text(name) => Some(name.clone()),
        _ => None,
    };
    let names: Vec<String> = names.iter().map(name).collect::<Option<_>>()?;
    let fits = |row: &Json| matches!(row, Json::List(_, cells) if cells.len() == names.len());
    let record = |row| match row {
        Json::List(_, cells) => {
            let named = names.iter().zip(cells);
            Json::Object(
                named
                    .map(|(name, cell)| (name.clone(), *place, cell))
                    .collect(),
            )
        }
        other => other,
    };
    let is_short = names.iter().all(|name| name.len() <= 200);
    (first == "columns" && last == "data" && is_short && rows.iter().all(fits))
        .then(|| rows.drain(..).map(record).collect())
}

fn datum(json: Json) -> Datum {
    let mut reading = Reading::default();
    match flatten(json, &mut reading) {
        Ok(shape) if shape.len() > MAX_RANK => {
            Datum::unusable(format!("passes the limit of {MAX_RANK} indices"))
        }
        Ok(shape) => reading.into_datum(shape, false),
        Err(clause) => Datum::unusable(clause),
    }
}

/// Appends the cells of a value, and returns its shape.
fn flatten(json: Json, reading: &mut Reading) -> Result<Vec<usize>, String> {
    match json {
        Json::Number(value) => reading.values.push(value),
        Json::Text(text) => reading.add_text(text),
        Json::Object(_) => return Err("holds an object, where numbers are needed".into()),
        Json::List(outer, items) => {
            let (length, mut first) = (items.len(), None);
            for item in items {
                let line = if let Json::List(line, _) = item {
                    line
                } else {
                    outer
                };
                let shape = flatten(item, reading)?;
                if *first.get_or_insert_with(|| shape.clone()) != shape {
                    let at = if line > 0 {
                        format!(" at line {line}")
                    } else {
                        String::new()
                    };
                    return Err(format!(
                        "is no array{at}: this row differs in size from the first; fill short rows with null"
                    ));
                }
            }
            return Ok([length]
                .into_iter()
                .chain(first.unwrap_or_default())
                .collect());
        }
    }
    Ok(Vec::new())
}
