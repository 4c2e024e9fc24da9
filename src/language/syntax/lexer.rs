//! Splits a model into tokens.

use super::Flaw;

const MAX_NAME: usize = 200;

/// Longer symbols come before their beginnings.
const SYMBOLS: [&str; 30] = [
    "%*%", "<-", "<=", ">=", "==", "!=", "&&", "||", "+=", "**", "+", "-", "*", "/", "^", "(", ")",
    "[", "]", "{", "}", ",", ";", ":", "~", "<", ">", "!", "=", "%",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Symbol(&'static str),
    End,
}

pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, Flaw> {
    let mut tokens = Vec::new();
    let mut place = 0;
    while let Some(first) = text[place..].chars().next() {
        let rest = &text[place..];
        let span = |holds: fn(char) -> bool| rest.find(|c| !holds(c)).unwrap_or(rest.len());
        let (token, length) = match first {
            _ if first.is_whitespace() || first == '\u{feff}' => (None, first.len_utf8()),
            '#' => (None, span(|c| c != '\n' && c != '\r')),
            '/' if rest.starts_with("/*") => {
                let end = rest[2..].find("*/");
                (
                    None,
                    end.ok_or_else(|| Flaw::new(place, "this comment is never closed"))? + 4,
                )
            }
            '0'..='9' | '.' => {
                let mut length = span(|c| c.is_ascii_digit() || c == '.');
                length += match rest.as_bytes()[length..] {
                    [b'e' | b'E', b'0'..=b'9', ..] => 1,
                    [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
                    _ => 0,
                };
                length += rest[length..]
                    .bytes()
                    .take_while(u8::is_ascii_digit)
                    .count();
                let value = rest[..length].parse();
                let value = value.map_err(|_| Flaw::new(place, "this is not a number"))?;
                (Some(Token::Number(value)), length)
            }
            'a'..='z' | 'A'..='Z' => {
                let length = span(|c| c.is_ascii_alphanumeric() || c == '_' || c == '.');
                if length > MAX_NAME {
                    return Err(Flaw::new(place, "this name is too long"));
                }
                (Some(Token::Name(&rest[..length])), length)
            }
            _ => match SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
                Some(symbol) => (Some(Token::Symbol(symbol)), symbol.len()),
                None => {
                    return Err(Flaw::new(
                        place,
                        format!("{first:?} has no meaning in a model"),
                    ));
                }
            },
        };
        tokens.extend(token.map(|token| (place, token)));
        place += length;
    }
    tokens.push((text.trim_end().len(), Token::End));
    Ok(tokens)
}
