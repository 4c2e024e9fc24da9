//! Splits a formula into tokens.

use super::{Operator, SyntaxError};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    /// In lower case.
    Name(String),
    Operator(Operator),
    Open,
    Close,
    Comma,
    End,
}

/// Every token with the index of its first character. The last one is `End`.
pub(super) fn tokens(text: &[char]) -> Result<Vec<(usize, Token)>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut place = 0;
    while place < text.len() {
        if text[place].is_whitespace() || text[place] == '\u{feff}' {
            place += 1;
            continue;
        }
        let (token, length) =
            first_token(&text[place..]).map_err(|reason| SyntaxError::new(text, place, reason))?;
        tokens.push((place, token));
        place += length;
    }
    tokens.push((place, Token::End));
    Ok(tokens)
}

/// The token that a non-empty text starts with, and its length.
fn first_token(text: &[char]) -> Result<(Token, usize), String> {
    let token = match text[0] {
        '0'..='9' | '.' => return number(text),
        'a'..='z' | 'A'..='Z' => {
            let rest = text
                .iter()
                .take_while(|&&c| c.is_ascii_alphanumeric() || c == '_');
            let name: String = rest.map(char::to_ascii_lowercase).collect();
            let length = name.len();
            return Ok((Token::Name(name), length));
        }
        '*' if text.get(1) == Some(&'*') => return Ok((Token::Operator(Operator::Power), 2)),
        'π' => Token::Name("pi".into()),
        '+' => Token::Operator(Operator::Add),
        '-' | '−' | '–' => Token::Operator(Operator::Subtract),
        '*' | '×' | '·' | '⋅' => Token::Operator(Operator::Multiply),
        '/' | '÷' => Token::Operator(Operator::Divide),
        '^' => Token::Operator(Operator::Power),
        '(' => Token::Open,
        ')' => Token::Close,
        ',' => Token::Comma,
        other => {
            let advice = match other {
                '[' | ']' | '{' | '}' => "; use round brackets",
                '|' => "; write abs(x)",
                '²' | '³' => "; write a power as x^2",
                '√' => "; write sqrt(x)",
                '!' => "; write a factorial as gamma(x + 1)",
                '=' => "; give only the right-hand side",
                _ => "",
            };
            return Err(format!("{other:?} has no meaning in a formula{advice}"));
        }
    };
    Ok((token, 1))
}

fn number(text: &[char]) -> Result<(Token, usize), String> {
    let mantissa = text
        .iter()
        .take_while(|&&c| c.is_ascii_digit() || c == '.')
        .count();
    let marker = match text[mantissa..] {
        ['e' | 'E', '0'..='9', ..] => 1,
        ['e' | 'E', '+' | '-' | '−', '0'..='9', ..] => 2,
        _ => 0,
    };
    let digits = text[mantissa + marker..]
        .iter()
        .take_while(|c| c.is_ascii_digit())
        .count();
    let length = mantissa + marker + digits;
    let literal = String::from_iter(&text[..length]).replace('−', "-");
    let value: f64 = literal.parse().map_err(|_| "this is not a number")?;
    let is_zero = text[..mantissa].iter().all(|c| matches!(c, '0' | '.'));
    if value.is_normal() || is_zero {
        Ok((Token::Number(value), length))
    } else {
        Err("this number is outside the range of a float, about 1e-308 to 1e308".into())
    }
}
