//! Splits a formula or a model file into tokens.

use super::Flaw;

const MAX_NAME: usize = 200;

/// The symbols of a model. A longer one comes before its beginning.
const MODEL_SYMBOLS: [&str; 20] = [
    "%*%", "<-", "<=", ">=", "==", "!=", "&&", "||", "+=", "[", "]", "{", "}", ";", ":", "~", "<",
    ">", "!", "=",
];

/// What a text is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dialect {
    Formula,
    /// It adds comments, indices, comparisons, statements, and points in names.
    Model,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    /// In its plain spelling, so `**` is `^`.
    Symbol(&'static str),
    End,
}

impl Dialect {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Formula => "formula",
            Self::Model => "model",
        }
    }
}

/// Every token with its offset in bytes. The last one is `End`.
pub(crate) fn tokens(text: &str, dialect: Dialect) -> Result<Vec<(usize, Token<'_>)>, Flaw> {
    let (mut tokens, mut place) = (Vec::new(), 0);
    while let Some(first) = text[place..].chars().next() {
        let (token, length) = first_token(first, &text[place..], dialect)
            .map_err(|reason| Flaw::new(place, reason))?;
        tokens.extend(token.map(|token| (place, token)));
        place += length;
    }
    tokens.push((text.trim_end().len(), Token::End));
    Ok(tokens)
}

fn span(text: &str, holds: impl Fn(char) -> bool) -> usize {
    text.find(|c| !holds(c)).unwrap_or(text.len())
}

/// The token that a text starts with, unless that is space or a comment, and its length.
fn first_token(
    first: char,
    text: &str,
    dialect: Dialect,
) -> Result<(Option<Token<'_>>, usize), String> {
    let is_model = dialect == Dialect::Model;
    if let Some(symbol) = MODEL_SYMBOLS
        .iter()
        .find(|symbol| is_model && text.starts_with(**symbol))
    {
        return Ok((Some(Token::Symbol(symbol)), symbol.len()));
    }
    let symbol = match first {
        _ if first.is_whitespace() || first == '\u{feff}' => return Ok((None, first.len_utf8())),
        '#' if is_model => return Ok((None, span(text, |c| c != '\n' && c != '\r'))),
        '/' if is_model && text.starts_with("/*") => {
            return Ok((
                None,
                text[2..].find("*/").ok_or("this comment is never closed")? + 4,
            ));
        }
        '0'..='9' | '.' => {
            return number(text).map(|(value, length)| (Some(Token::Number(value)), length));
        }
        'a'..='z' | 'A'..='Z' => {
            let length = span(text, |c| {
                c.is_ascii_alphanumeric() || c == '_' || (is_model && c == '.')
            });
            return match is_model && length > MAX_NAME {
                true => Err(format!(
                    "this name passes the limit of {MAX_NAME} characters"
                )),
                false => Ok((Some(Token::Name(&text[..length])), length)),
            };
        }
        'π' if !is_model => return Ok((Some(Token::Name("pi")), first.len_utf8())),
        '*' if text.starts_with("**") => return Ok((Some(Token::Symbol("^")), 2)),
        '+' => "+",
        '-' | '−' | '–' => "-",
        '*' | '×' | '·' | '⋅' => "*",
        '/' | '÷' => "/",
        '^' => "^",
        '(' => "(",
        ')' => ")",
        ',' => ",",
        other => {
            let advice = match other {
                '&' | '|' if is_model => "; write && or ||",
                '%' if is_model => "; the only such operator is %*%",
                '[' | ']' | '{' | '}' => "; use round brackets",
                '|' => "; write abs(x)",
                '²' | '³' => "; write a power as x^2",
                '√' => "; write sqrt(x)",
                '!' => "; write a factorial as gamma(x + 1)",
                '=' => "; give only the right-hand side",
                _ => "",
            };
            return Err(format!(
                "{other:?} has no meaning in a {}{advice}",
                dialect.noun()
            ));
        }
    };
    Ok((Some(Token::Symbol(symbol)), first.len_utf8()))
}

fn number(text: &str) -> Result<(f64, usize), String> {
    let (mantissa, rest) = text.split_at(span(text, |c| c.is_ascii_digit() || c == '.'));
    let exponent = rest
        .strip_prefix(['e', 'E'])
        .map(|rest| rest.strip_prefix(['+', '-', '−']).unwrap_or(rest));
    let rest = exponent
        .filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))
        .map_or(rest, |digits| {
            digits.trim_start_matches(|c: char| c.is_ascii_digit())
        });
    let length = text.len() - rest.len();
    let value: f64 = text[..length]
        .replace('−', "-")
        .parse()
        .map_err(|_| "this is not a number")?;
    if value.is_normal() || mantissa.chars().all(|c| matches!(c, '0' | '.')) {
        Ok((value, length))
    } else {
        Err("this number is outside the range of a float, about 1e-308 to 1e308".into())
    }
}
