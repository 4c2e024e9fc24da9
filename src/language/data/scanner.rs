//! A cursor over a text of data.

use crate::language::mistake::Flaw;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
    /// An offset that has been passed, and its line.
    counted: (usize, usize),
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::at(text, 0)
    }

    pub fn at(text: &'a str, offset: usize) -> Self {
        Self {
            text,
            rest: &text[offset..],
            counted: (0, 1),
        }
    }

    /// The offset just past the last token.
    pub fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// The line of the next token.
    pub fn line(&mut self) -> usize {
        let (place, (from, line)) = (self.place(), self.counted);
        self.counted = (place, line + self.text[from..place].matches('\n').count());
        self.counted.1
    }

    /// Passes a word, or else one character.
    pub fn token(&mut self) -> &'a str {
        let word = self.word();
        if !word.is_empty() {
            return word;
        }
        let token;
        (token, self.rest) = self.rest.split_at(self.rest.ceil_char_boundary(1));
        token
    }

    /// Passes whatever stands before the comma or the bracket that ends an argument.
    pub fn skip_argument(&mut self) -> Result<(), Flaw> {
        let (place, mut depth) = (self.place(), 0_usize);
        loop {
            let before = *self;
            if self.quoted()?.is_some() {
                continue;
            }
            match self.token() {
                "" => {
                    return Err(Flaw::new(
                        place,
                        "the brackets around this are never closed",
                    ));
                }
                "," | ")" if depth == 0 => {
                    *self = before;
                    return Ok(());
                }
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
    }

    /// The offset of the next token, past space and comments.
    pub fn place(&mut self) -> usize {
        loop {
            let is_space = |c: char| c.is_whitespace() || c == '\u{feff}';
            self.rest = self.rest.trim_start_matches(is_space);
            if let Some(comment) = self.rest.strip_prefix("/*") {
                self.rest = comment.split_once("*/").map_or("", |parts| parts.1);
                continue;
            }
            if !["#", "//", "```"]
                .iter()
                .any(|mark| self.rest.starts_with(mark))
            {
                return self.offset();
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
    pub fn quoted(&mut self) -> Result<Option<String>, Flaw> {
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
        Ok(Some(unescaped(inside)))
    }

    /// A name, with or without quotes.
    pub fn name(&mut self) -> Result<String, Flaw> {
        Ok(self.quoted()?.unwrap_or_else(|| self.word().into()))
    }

    /// Passes the name of a function and its bracket, if they are here.
    pub fn accept_call(&mut self, function: &str) -> bool {
        let mut ahead = *self;
        let is_here = ahead.word() == function && ahead.accept("(");
        *self = if is_here { ahead } else { *self };
        is_here
    }

    /// The text that it has passed since it was `earlier`.
    pub fn since(&self, earlier: &Self) -> &'a str {
        &self.text[earlier.offset()..self.offset()]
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

/// A string without the escapes of JSON and R.
fn unescaped(mut rest: &str) -> String {
    if !rest.contains('\\') {
        return rest.into();
    }
    // JSON writes a rare character as two units of UTF-16.
    let mut units = Vec::new();
    while let Some((before, after)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        let mut characters = after.chars();
        let mark = characters.next().unwrap_or('\\');
        rest = characters.as_str();
        let most_digits = match mark {
            'x' => 2,
            'u' => 4,
            'U' => 8,
            _ => 0,
        };
        let is_braced = most_digits > 0 && rest.starts_with('{');
        let digits = &rest[is_braced.into()..];
        let count = digits
            .bytes()
            .take(most_digits)
            .take_while(u8::is_ascii_hexdigit)
            .count();
        let code = match (u32::from_str_radix(&digits[..count], 16), mark) {
            (Ok(code), _) => {
                rest = &digits[count..];
                rest = rest.strip_prefix('}').filter(|_| is_braced).unwrap_or(rest);
                code
            }
            (_, 'b') => 8,
            (_, 't') => 9,
            (_, 'n') => 10,
            (_, 'f') => 12,
            (_, 'r') => 13,
            _ => mark.into(),
        };
        match char::from_u32(code) {
            Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            None => units.push(u16::try_from(code).unwrap_or(0xFFFD)),
        }
    }
    units.extend(rest.encode_utf16());
    String::from_utf16_lossy(&units)
}

/// A number, a truth value or a missing value, as JSON, Python or R writes it.
pub(super) fn number(word: &str, place: usize) -> Result<f64, Flaw> {
    Ok(match word {
        "null" | "NA" | "NaN" | "NA_real_" | "NA_integer_" | "NA_character_" => f64::NAN,
        "true" | "TRUE" | "T" => 1.0,
        "false" | "FALSE" | "F" => 0.0,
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
