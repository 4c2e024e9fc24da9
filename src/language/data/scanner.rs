//! A cursor over a text of data.

use crate::language::mistake::Flaw;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, rest: text }
    }

    /// The offset of the next token, past space and comments.
    pub fn place(&mut self) -> usize {
        loop {
            let is_space = |c: char| c.is_whitespace() || c == '\u{feff}';
            self.rest = self.rest.trim_start_matches(is_space);
            if !self.rest.starts_with('#') && !self.rest.starts_with("//") {
                return self.text.len() - self.rest.len();
            }
            self.rest = self.rest.trim_start_matches(|c| c != '\n' && c != '\r');
        }
    }

    pub fn flaw(&mut self, reason: impl Into<String>) -> Flaw {
        Flaw::new(self.place(), reason)
    }

    pub fn is_done(&mut self) -> bool {
        self.place() == self.text.len()
    }

    pub fn accept(&mut self, token: &str) -> bool {
        self.place();
        let rest = self.rest.strip_prefix(token);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Flaw> {
        match self.accept(token) {
            true => Ok(()),
            false => Err(self.flaw(format!("'{token}' is expected"))),
        }
    }

    /// The text between quotes, if one opens here.
    pub fn quoted(&mut self) -> Result<Option<&'a str>, Flaw> {
        let place = self.place();
        let Some(quote) = self.rest.chars().next().filter(|c| "\"'`".contains(*c)) else {
            return Ok(None);
        };
        let mut is_escaped = false;
        let end = self.rest[1..].find(|c| {
            let closes = c == quote && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            closes
        });
        let end = end.ok_or_else(|| Flaw::new(place, "this quote is never closed"))?;
        let inside = &self.rest[1..=end];
        self.rest = &self.rest[end + 2..];
        Ok(Some(inside))
    }

    /// A name, with or without quotes.
    pub fn name(&mut self) -> Result<&'a str, Flaw> {
        Ok(self.quoted()?.unwrap_or_else(|| self.word()))
    }

    /// Passes the name of a function and its bracket, if they are here.
    pub fn accept_call(&mut self, function: &str) -> bool {
        let mut ahead = *self;
        let is_here = ahead.word() == function && ahead.accept("(");
        *self = if is_here { ahead } else { *self };
        is_here
    }

    /// Passes `name =`, if it is here.
    pub fn argument_name(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        let name = ahead.name().ok().filter(|_| ahead.accept("="))?;
        *self = ahead;
        Some(name)
    }

    /// A name or a number, which may be empty.
    pub fn word(&mut self) -> &'a str {
        self.place();
        let is_part = |c: char| c.is_alphanumeric() || "._+-".contains(c);
        let length = self.rest.find(|c| !is_part(c)).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        word
    }
}

/// A number, a truth value or a missing value, as JSON, Python or R writes it.
pub(super) fn number(word: &str, place: usize) -> Result<f64, Flaw> {
    Ok(match word {
        "null" | "NA" | "NaN" | "NA_real_" | "NA_integer_" => f64::NAN,
        "true" | "TRUE" => 1.0,
        "false" | "FALSE" => 0.0,
        "Inf" | "Infinity" => f64::INFINITY,
        "-Inf" | "-Infinity" => f64::NEG_INFINITY,
        _ => match word.strip_suffix('L').unwrap_or(word).parse::<f64>() {
            Ok(value) if value.is_finite() => value,
            Ok(_) if word.contains(|c: char| c.is_ascii_digit()) => {
                return Err(Flaw::new(place, "this number is too large for a float"));
            }
            _ => return Err(Flaw::new(place, "a number is expected")),
        },
    })
}
