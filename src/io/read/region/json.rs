//! As much of JSON as GeoJSON needs.
//!
//! The JSON crates let numbers be compared with their values. Linking one would therefore break the
//! type inference of users' programs, as in `assert_eq!(draws, [])`.

use crate::data::wording::quote;
use crate::io::read::error::Problem;

const MOST_NESTING: usize = 100;

#[derive(Debug)]
pub(super) enum Json<'a> {
    Null,
    Number(f64),
    /// With its escapes left as they are.
    Text(&'a str),
    List(Vec<Json<'a>>),
    Object(Vec<(&'a str, Json<'a>)>),
}

impl<'a> Json<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Problem> {
        let mut reader = Reader { text, rest: text };
        let value = reader.value(0)?;
        if reader.rest.trim().is_empty() {
            Ok(value)
        } else {
            Err(reader.expected("the end"))
        }
    }

    /// An object's member, or null.
    pub fn member(&self, name: &str) -> &Self {
        match self {
            Self::Object(members) => members
                .iter()
                .find(|member| member.0 == name)
                .map_or(&Self::Null, |member| &member.1),
            _ => &Self::Null,
        }
    }

    /// A few words on it, for a message.
    pub fn describe(&self) -> String {
        match self {
            Self::Null => "nothing".into(),
            Self::Number(number) => format!("the number {number}"),
            Self::Text(text) => quote(text),
            Self::List(items) => format!("a list of {}", items.len()),
            Self::Object(_) => "an object".into(),
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn accept(&mut self, token: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn value(&mut self, depth: usize) -> Result<Json<'a>, Problem> {
        if depth > MOST_NESTING {
            return Err(self.expected(&format!("a nesting of at most {MOST_NESTING} levels")));
        }
        if self.accept('[') {
            return self
                .items(']', |reader| reader.value(depth + 1))
                .map(Json::List);
        }
        if self.accept('{') {
            let member = |reader: &mut Self| {
                let name = reader.quoted()?;
                if reader.accept(':') {
                    Ok((name, reader.value(depth + 1)?))
                } else {
                    Err(reader.expected("':'"))
                }
            };
            return self.items('}', member).map(Json::Object);
        }
        if self.rest.starts_with('"') {
            return self.quoted().map(Json::Text);
        }
        let length = self
            .rest
            .find(|c: char| !c.is_ascii_alphanumeric() && !"+-.".contains(c));
        let (word, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        let value = match word {
            "null" => Json::Null,
            "true" | "false" => Json::Text(word),
            _ => Json::Number(word.parse().map_err(|_| self.expected("a value"))?),
        };
        self.rest = rest;
        Ok(value)
    }

    fn items<T>(
        &mut self,
        close: char,
        item: impl Fn(&mut Self) -> Result<T, Problem>,
    ) -> Result<Vec<T>, Problem> {
        // Most lists are positions.
        let mut items = Vec::with_capacity(2);
        while !self.accept(close) {
            if !items.is_empty() && !self.accept(',') {
                return Err(self.expected(&format!("',' or '{close}'")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn quoted(&mut self) -> Result<&'a str, Problem> {
        if !self.accept('"') {
            return Err(self.expected("a name in quotes"));
        }
        let mut is_escaped = false;
        let closes = |c: char| {
            !std::mem::replace(&mut is_escaped, false) && {
                is_escaped = c == '\\';
                c == '"'
            }
        };
        let (inside, rest) = self
            .rest
            .split_once(closes)
            .ok_or_else(|| self.expected("a closing quote"))?;
        self.rest = rest;
        Ok(inside)
    }

    fn expected(&self, wanted: &str) -> Problem {
        let line = self.text[..self.text.len() - self.rest.len()]
            .matches('\n')
            .count()
            + 1;
        let place = if self.rest.is_empty() {
            "the end".into()
        } else {
            quote(self.rest)
        };
        Problem::at(
            line,
            format!("this is not valid JSON: {wanted} is expected at {place}"),
        )
    }
}
