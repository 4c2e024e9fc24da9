//! Data as R's `dump` writes them, which is how JAGS reads them. Arrays run down their columns.

use super::scanner::{Scanner, number};
use super::{Array, Data, MAX_RANK, Reading, transposed};
use crate::formula::Flaw;

const MAX_NESTING: usize = 8;
/// The most numbers that the ranges of one text may stand for.
const MAX_IN_RANGES: f64 = 2e7;

/// Whether a text starts with an assignment or a list, as no table does.
pub(super) fn is_dump(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    let name = scanner.name().unwrap_or_default();
    !name.is_empty()
        && (scanner.accept("<-")
            || (name != "sep" && scanner.accept("="))
            || (name == "list" && scanner.accept("(")))
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    in_ranges: f64,
}

pub(super) fn read(text: &str) -> Result<Data, Flaw> {
    let mut reader = Reader {
        scanner: Scanner::new(text),
        in_ranges: 0.0,
    };
    let is_list = reader.scanner.accept_call("list");
    let mut data = Data::default();
    while !(if is_list {
        reader.scanner.accept(")")
    } else {
        reader.scanner.is_done()
    }) {
        let (place, name) = (reader.scanner.place(), reader.scanner.name()?);
        if name.is_empty() || !(reader.scanner.accept("<-") || reader.scanner.accept("=")) {
            return Err(Flaw::new(
                place,
                "an assignment is expected, such as y <- c(4, 7)",
            ));
        }
        let mut reading = Reading::default();
        let shape = reader.value(&mut reading, 0)?;
        if is_list && shape.iter().filter(|&&length| length > 1).count() > 1 {
            let reason = "in a list, WinBUGS fills an array by rows and R fills it by columns; write it with R's dump, or as JSON";
            return Err(Flaw::new(place, reason));
        }
        if shape.len() > 1 {
            reading.values = transposed(
                &Vec::from_iter(shape.iter().rev().copied()),
                &reading.values,
            );
        }
        data.add_read(name, place, shape, reading)?;
        reader.scanner.accept(if is_list { "," } else { ";" });
    }
    match reader.scanner.is_done() {
        true => Ok(data),
        false => Err(reader.scanner.flaw("nothing may follow the list")),
    }
}

impl Reader<'_> {
    /// Appends the numbers of a value in R's order, and returns its shape.
    fn value(&mut self, reading: &mut Reading, depth: usize) -> Result<Vec<usize>, Flaw> {
        let (place, start) = (self.scanner.place(), reading.values.len());
        if depth > MAX_NESTING {
            return Err(Flaw::new(
                place,
                format!("this passes the limit of {MAX_NESTING} levels of nesting"),
            ));
        }
        if self.scanner.quoted()?.is_some() {
            reading.add_text();
            return Ok(Vec::new());
        }
        let word = self.scanner.word();
        if !self.scanner.accept("(") {
            match word {
                "NULL" => return Ok(vec![0]),
                "NA_character_" => reading.add_text(),
                _ if self.scanner.accept(":") => {
                    return self.range(number(word, place)?, place, reading);
                }
                _ => reading.values.push(number(word, place)?),
            }
            return Ok(Vec::new());
        }
        let shape = match word {
            "c" | "list" => {
                reading.is_not_numeric |= word == "list";
                while !self.scanner.accept(")") {
                    self.scanner.argument_name();
                    self.value(reading, depth + 1)?;
                    if !self.scanner.accept(",") {
                        self.scanner.expect(")")?;
                        break;
                    }
                }
                return Ok(vec![reading.values.len() - start]);
            }
            "as.integer" | "as.numeric" | "as.double" => self.value(reading, depth + 1)?,
            "integer" | "numeric" | "double" | "logical" | "character"
                if self.scanner.accept("0") =>
            {
                vec![0]
            }
            "structure" => self.structure(reading, depth + 1)?,
            _ => {
                return Err(Flaw::new(
                    place,
                    "this is not a value as R's dump writes it: a number, a range, c(…) or structure(…)",
                ));
            }
        };
        self.scanner.expect(")").map(|()| shape)
    }

    fn range(
        &mut self,
        from: f64,
        place: usize,
        reading: &mut Reading,
    ) -> Result<Vec<usize>, Flaw> {
        let (end, word) = (self.scanner.place(), self.scanner.word());
        let to = number(word, end)?;
        let length = (to - from).abs().floor() + 1.0;
        self.in_ranges += length;
        if self.in_ranges > MAX_IN_RANGES || length.is_nan() {
            return Err(Flaw::new(
                place,
                format!("the ranges pass the limit of {MAX_IN_RANGES} numbers"),
            ));
        }
        reading
            .values
            .extend((0..length as usize).map(|step| from + (step as f64).copysign(to - from)));
        Ok(vec![length as usize])
    }

    /// Of the attributes, only the dimensions matter.
    fn structure(&mut self, reading: &mut Reading, depth: usize) -> Result<Vec<usize>, Flaw> {
        let start = reading.values.len();
        self.scanner.argument_name();
        let mut shape = self.value(reading, depth)?;
        while self.scanner.accept(",") {
            let (place, name, mut attribute) = (
                self.scanner.place(),
                self.scanner.argument_name(),
                Reading::default(),
            );
            self.value(&mut attribute, depth)?;
            if matches!(name, Some(".Dim" | "dim")) {
                let count = reading.values.len() - start;
                shape = attribute
                    .values
                    .iter()
                    .map(|&length| length as usize)
                    .collect();
                let are_whole = attribute
                    .values
                    .iter()
                    .zip(&shape)
                    .all(|(&given, &length)| given == length as f64);
                if !are_whole || !Array::fits(&shape, count) {
                    return Err(Flaw::new(
                        place,
                        format!(
                            "these must be at most {MAX_RANK} lengths whose product is {count}, the number of values"
                        ),
                    ));
                }
            }
        }
        Ok(shape)
    }
}
