//! Data as R's `dump` and `dput` write them. Arrays run down their columns.

use super::datum::Reading;
use super::scanner::{Scanner, number};
use super::{Array, Data, Datum, MAX_RANK, MAX_UNWRITTEN};
use crate::formula::Flaw;

const MAX_NESTING: usize = 16;

/// Whether a text starts with an assignment or with what `dput` writes, as no table does.
pub(super) fn is_dump(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    let name = scanner.name().unwrap_or_default();
    !name.is_empty()
        && (scanner.accept("<-")
            || (name != "sep" && scanner.accept("="))
            || (["structure", "data.frame"].contains(&&*name) && scanner.accept("(")))
}

pub(super) fn read(text: &str) -> Result<Data, Flaw> {
    let (mut reader, mut data) = (Reader::new(Scanner::new(text)), Data::default());
    let mut ahead = reader.scanner;
    if ahead.accept_call("structure") || ahead.accept_call("data.frame") {
        data = reader.list(false)?;
        return match reader.scanner.is_done() {
            true => Ok(data),
            false => Err(reader.scanner.flaw("nothing may follow the data frame")),
        };
    }
    while !reader.scanner.is_done() {
        let (place, name) = (reader.scanner.place(), reader.scanner.name()?);
        if name.is_empty() || !(reader.scanner.accept("<-") || reader.scanner.accept("=")) {
            return Err(Flaw::new(place, ASSIGNMENT));
        }
        data.refuse_repeat(&name, place)?;
        reader
            .value(0)?
            .add_to(&mut data, &name, Within::Assignment);
        reader.scanner.accept(";");
    }
    Ok(data)
}

const ASSIGNMENT: &str = "an assignment is expected, such as y <- c(4, 7)";

enum Value {
    Vector(Vector),
    List {
        /// Each with its name, which may be empty, and its place.
        members: Vec<(String, usize, Value)>,
        is_frame: bool,
    },
    /// What no model can use, such as a date with its fields.
    Other,
}

#[derive(Default)]
struct Vector {
    reading: Reading,
    shape: Vec<usize>,
    levels: Option<Vec<String>>,
    /// Whose spelling its dimensions have, if that shows.
    writer: Option<Writer>,
}

#[derive(Clone, Copy, PartialEq)]
enum Writer {
    R,
    /// Or S-PLUS, which fills the same text by columns.
    WinBugs,
}

/// Where a value stands.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Assignment,
    Frame,
    /// One without a name, as both R and WinBUGS write them.
    List,
    ListUnderModel,
}

impl Value {
    fn add_to(self, data: &mut Data, name: &str, within: Within) {
        match self {
            Self::Vector(vector) => data.add(name, vector.into_datum(within)),
            Self::List { members, is_frame } => {
                let mut bundle = Data::default();
                let within = if is_frame {
                    Within::Frame
                } else {
                    Within::Assignment
                };
                for (name, _, value) in members.into_iter().filter(|each| !each.0.is_empty()) {
                    value.add_to(&mut bundle, &name, within);
                }
                data.add_bundle(name, bundle, is_frame);
            }
            Self::Other => data.add(name, Datum::unusable("is neither numbers nor text")),
        }
    }
}

impl Vector {
    fn into_datum(self, within: Within) -> Datum {
        let Self {
            reading,
            shape,
            levels,
            writer,
        } = self;
        // Outside a frame, a factor is its codes, as JAGS reads it.
        if let Some(levels) = levels.filter(|_| within == Within::Frame && shape.len() < 2) {
            let levels = Vec::from_iter(levels.iter().map(String::as_str));
            let level = |&code: &f64| levels.get((code as usize).checked_sub(1)?).copied();
            let cells = Vec::from_iter(reading.values.iter().map(level));
            let clause = "is a factor, which holds text and serves only as an index; convert it to numbers in R";
            return Datum::unusable(clause).with_text(shape, &cells, Some(&levels));
        }
        let is_matrix = shape.iter().filter(|&&length| length > 1).count() > 1;
        match (within, writer) {
            (Within::ListUnderModel, Some(Writer::WinBugs)) => reading.into_datum(shape, false),
            (Within::List | Within::ListUnderModel, _)
                if is_matrix && writer != Some(Writer::R) =>
            {
                Datum::unusable(
                    "is an array in a list, which WinBUGS fills by rows and R by columns; for R's order write dim in place of .Dim, \
                     and for WinBUGS's put the list under the model, with .Data and .Dim",
                )
            }
            _ => reading.into_datum(shape, true),
        }
    }
}

pub(super) struct Reader<'a> {
    pub scanner: Scanner<'a>,
    /// How many values the text has stood for without writing them.
    unwritten: usize,
}

impl<'a> Reader<'a> {
    pub fn new(scanner: Scanner<'a>) -> Self {
        Self {
            scanner,
            unwritten: 0,
        }
    }

    pub fn count_unwritten(&mut self, count: usize, place: usize) -> Result<(), Flaw> {
        self.unwritten = self.unwritten.saturating_add(count);
        if self.unwritten > MAX_UNWRITTEN {
            let reason = format!("the ranges and gaps pass the limit of {MAX_UNWRITTEN} numbers");
            return Err(Flaw::new(place, reason));
        }
        Ok(())
    }

    /// A list or a data frame that has no name, and so gives those of its members.
    pub fn list(&mut self, is_under_model: bool) -> Result<Data, Flaw> {
        let (place, mut data) = (self.scanner.place(), Data::default());
        let Value::List { members, is_frame } = self.value(0)? else {
            return Err(Flaw::new(
                place,
                "this value has no name; write one before it, as in X <- structure(…)",
            ));
        };
        let within = match (is_frame, is_under_model) {
            (true, _) => Within::Frame,
            (_, true) => Within::ListUnderModel,
            _ => Within::List,
        };
        for (name, place, value) in members {
            if name.is_empty() {
                return Err(Flaw::new(place, ASSIGNMENT));
            }
            if !is_frame {
                data.refuse_repeat(&name, place)?;
            }
            value.add_to(&mut data, &name, within);
        }
        Ok(if is_frame { data.into_frame() } else { data })
    }

    /// Reads each argument up to the closing bracket. `argument` gets its name, or an empty one.
    fn arguments(
        &mut self,
        mut argument: impl FnMut(&mut Self, String, usize) -> Result<(), Flaw>,
    ) -> Result<(), Flaw> {
        while !self.scanner.accept(")") {
            let (place, mut ahead) = (self.scanner.place(), self.scanner);
            let name = match ahead.name() {
                Ok(name) if ahead.accept("=") || ahead.accept("<-") => {
                    self.scanner = ahead;
                    name
                }
                _ => String::new(),
            };
            argument(self, name, place)?;
            if !self.scanner.accept(",") {
                return self.scanner.expect(")");
            }
        }
        Ok(())
    }

    fn value(&mut self, depth: usize) -> Result<Value, Flaw> {
        let (place, mut vector) = (self.scanner.place(), Vector::default());
        if depth > MAX_NESTING {
            let reason = format!("this passes the limit of {MAX_NESTING} levels of nesting");
            return Err(Flaw::new(place, reason));
        }
        if let Some(text) = self.scanner.quoted()? {
            vector.reading.add_text(text);
            return Ok(Value::Vector(vector));
        }
        let word = self.scanner.word();
        if !self.scanner.accept("(") {
            match word {
                "NULL" => vector.shape = vec![0],
                _ if self.scanner.accept(":") => {
                    vector.reading.values = self.range(number(word, place)?, place)?;
                    vector.shape = vec![vector.reading.values.len()];
                }
                _ => vector.reading.values.push(number(word, place)?),
            }
            return Ok(Value::Vector(vector));
        }
        let value = match word {
            "c" => return self.joined(depth + 1),
            "list" | "data.frame" => return self.members(word != "list", depth + 1),
            "structure" => return self.structure(depth + 1),
            "as.integer" | "as.numeric" | "as.double" => self.value(depth + 1)?,
            "integer" | "numeric" | "double" | "logical" | "character"
                if self.scanner.accept("0") =>
            {
                vector.shape = vec![0];
                Value::Vector(vector)
            }
            _ => {
                return Err(Flaw::new(
                    place,
                    "this is not a value as R's dump writes it: a number, a range, c(…), list(…) or structure(…)",
                ));
            }
        };
        self.scanner.expect(")").map(|()| value)
    }

    fn joined(&mut self, depth: usize) -> Result<Value, Flaw> {
        let (mut all, mut is_vector) = (Vector::default(), true);
        self.arguments(|reader, _, _| {
            match reader.value(depth)? {
                Value::Vector(part) => all.reading.append(part.reading),
                _ => is_vector = false,
            }
            Ok(())
        })?;
        all.shape = vec![all.reading.values.len()];
        Ok(if is_vector {
            Value::Vector(all)
        } else {
            Value::Other
        })
    }

    fn members(&mut self, is_frame: bool, depth: usize) -> Result<Value, Flaw> {
        let mut members = Vec::new();
        self.arguments(|reader, name, place| {
            members.push((name, place, reader.value(depth)?));
            Ok(())
        })?;
        Ok(Value::List { members, is_frame })
    }

    fn range(&mut self, from: f64, place: usize) -> Result<Vec<f64>, Flaw> {
        let (end, word) = (self.scanner.place(), self.scanner.word());
        let to = number(word, end)?;
        let length = ((to - from).abs().floor() + 1.0).min(f64::MAX) as usize;
        self.count_unwritten(length, place)?;
        Ok((0..length)
            .map(|step| from + (step as f64).copysign(to - from))
            .collect())
    }

    /// The strings of an attribute.
    fn strings(&mut self, depth: usize) -> Result<Vec<String>, Flaw> {
        let Value::Vector(Vector { reading, .. }) = self.value(depth)? else {
            return Ok(Vec::new());
        };
        let mut strings = vec![String::new(); reading.values.len()];
        for (at, text) in reading.texts {
            strings[at] = text;
        }
        Ok(strings)
    }

    /// The arguments come in any order, and an attribute that does not matter may hold anything.
    fn structure(&mut self, depth: usize) -> Result<Value, Flaw> {
        let start = self.scanner.place();
        let (mut value, mut lengths, mut levels) = (None, None, None);
        let (mut names, mut classes) = (Vec::new(), Vec::new());
        let (mut names_data, mut says_dim, mut has_integers) = (false, false, false);
        self.arguments(|reader, name, place| {
            match &*name {
                "" | ".Data" if value.is_some() => {
                    return Err(Flaw::new(place, "the structure already has its values"));
                }
                "" | ".Data" => {
                    (names_data, value) = (!name.is_empty(), Some(reader.value(depth)?))
                }
                ".Dim" | "dim" => {
                    let before = reader.scanner;
                    lengths = Some((place, reader.value(depth)?));
                    says_dim = name == "dim";
                    has_integers = reader.scanner.since(&before).contains(['L', ':', 'i']);
                }
                ".Label" | "levels" => levels = Some(reader.strings(depth)?),
                ".Names" | "names" => names = reader.strings(depth)?,
                "class" => classes = reader.strings(depth)?,
                _ => reader.scanner.skip_argument()?,
            }
            Ok(())
        })?;
        let mut value = value.ok_or_else(|| {
            Flaw::new(
                start,
                "the structure has no values; write them first, or after .Data =",
            )
        })?;
        match &mut value {
            Value::Vector(vector) => {
                vector.levels = levels;
                if let Some((place, lengths)) = lengths {
                    vector.shape = shape(&lengths, vector.reading.values.len(), place)?;
                    vector.writer = match (says_dim, names_data) {
                        (true, _) => Some(Writer::R),
                        (_, true) => Some(Writer::WinBugs),
                        _ => has_integers.then_some(Writer::R),
                    };
                }
            }
            Value::List { members, is_frame } => {
                *is_frame |= classes.iter().any(|class| class == "data.frame");
                if !*is_frame && !classes.is_empty() {
                    return Ok(Value::Other);
                }
                members
                    .iter_mut()
                    .zip(names)
                    .for_each(|(member, name)| member.0 = name);
            }
            Value::Other => {}
        }
        Ok(value)
    }
}

fn shape(lengths: &Value, count: usize, place: usize) -> Result<Vec<usize>, Flaw> {
    if let Value::Vector(Vector { reading, .. }) = lengths {
        let shape = Vec::from_iter(reading.values.iter().map(|&length| length as usize));
        let mut pairs = reading.values.iter().zip(&shape);
        if pairs.all(|(&given, &length)| given == length as f64) && Array::fits(&shape, count) {
            return Ok(shape);
        }
    }
    let reason = format!(
        "these must be at most {MAX_RANK} lengths whose product is {count}, the number of values"
    );
    Err(Flaw::new(place, reason))
}
