//! Data in JSON, with the `NaN` that Python writes and the `"NA"` that R writes.

use super::scanner::{Scanner, number};
use super::{Data, MAX_RANK, Reading};
use crate::language::mistake::Flaw;

pub(super) fn read(text: &str) -> Result<Data, Flaw> {
    let mut scanner = Scanner::new(text);
    let mut data = Data::default();
    if !scanner.accept("{") {
        return Err(scanner.flaw("the data must be an object, as in {\"N\": 2, \"y\": [4, 7]}"));
    }
    let mut is_done = scanner.accept("}");
    while !is_done {
        let place = scanner.place();
        let name = scanner.quoted()?;
        let name = name.ok_or_else(|| scanner.flaw("a name in quotes is expected"))?;
        scanner.expect(":")?;
        let mut reading = Reading::default();
        let shape = nested(&mut scanner, &mut reading, 0)?;
        data.add_read(name, place, shape, reading)?;
        is_done = scanner.accept("}");
        if !is_done && !scanner.accept(",") {
            return Err(scanner.flaw("',' or '}' is expected"));
        }
    }
    match scanner.is_done() {
        true => Ok(data),
        false => Err(scanner.flaw("nothing may follow the object")),
    }
}

/// Appends the numbers of a value, and returns its shape.
fn nested(scanner: &mut Scanner, values: &mut Reading, depth: usize) -> Result<Vec<usize>, Flaw> {
    let place = scanner.place();
    if scanner.accept("{") {
        return Err(Flaw::new(
            place,
            "data must be numbers or lists of them, and this is an object",
        ));
    }
    if !scanner.accept("[") {
        match scanner.quoted()? {
            Some(word @ ("NA" | "NaN" | "Inf" | "-Inf")) => {
                values.values.push(number(word, place)?)
            }
            Some(_) => values.add_text(),
            None => values.values.push(number(scanner.word(), place)?),
        }
        return Ok(Vec::new());
    }
    if depth == MAX_RANK {
        let reason = format!("this array passes the limit of {MAX_RANK} indices");
        return Err(Flaw::new(place, reason));
    }
    if scanner.accept("]") {
        return Ok(vec![0]);
    }
    let mut shape = nested(scanner, values, depth + 1)?;
    let mut length = 1;
    while scanner.accept(",") {
        let place = scanner.place();
        if nested(scanner, values, depth + 1)? != shape {
            let reason = "this row differs in size from the first; fill short rows with null";
            return Err(Flaw::new(place, reason));
        }
        length += 1;
    }
    if !scanner.accept("]") {
        return Err(scanner.flaw("',' or ']' is expected"));
    }
    shape.insert(0, length);
    Ok(shape)
}
