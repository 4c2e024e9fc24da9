//! Expressions, by precedence climbing.

use super::Flaw;
use super::lexer::{Token, tokens};

const MAX_NESTING: usize = 200;

#[derive(Debug, Clone)]
pub(crate) struct Expression<'a> {
    pub place: usize,
    pub form: Form<'a>,
}

#[derive(Debug, Clone)]
pub(crate) enum Form<'a> {
    Number(f64),
    Name(&'a str),
    /// A blank index is `None`.
    Element(&'a str, Vec<Option<Expression<'a>>>),
    Call(&'a str, Vec<Expression<'a>>),
    Prefix(&'static str, Box<Expression<'a>>),
    /// Operators applied from the left, each with its place. A long sum is thus not deep.
    Chain(
        Box<Expression<'a>>,
        Vec<(&'static str, usize, Expression<'a>)>,
    ),
}

const NOT: u8 = 3;
const SIGN: u8 = 9;

fn precedence(symbol: &str) -> Option<u8> {
    Some(match symbol {
        "||" => 1,
        "&&" => 2,
        "<" | "<=" | ">" | ">=" | "==" | "!=" => 4,
        "+" | "-" => 5,
        "*" | "/" => 6,
        "%*%" => 7,
        ":" => 8,
        "^" | "**" => 10,
        _ => return None,
    })
}

pub(super) struct Parser<'a> {
    tokens: Vec<(usize, Token<'a>)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Result<Self, Flaw> {
        Ok(Self {
            tokens: tokens(text)?,
            next: 0,
            depth: 0,
        })
    }

    pub fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens
            .get(self.next + ahead)
            .map_or(Token::End, |token| token.1)
    }

    pub fn place(&self) -> usize {
        self.tokens[self.next].0
    }

    pub fn flaw(&self, reason: impl Into<String>) -> Flaw {
        Flaw::new(self.place(), reason)
    }

    pub fn advance(&mut self) {
        self.next += 1;
    }

    pub fn accept(&mut self, symbol: &'static str) -> bool {
        let found = self.peek(0) == Token::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, symbol: &'static str) -> Result<(), Flaw> {
        match self.accept(symbol) {
            true => Ok(()),
            false => Err(self.flaw(format!("'{symbol}' is expected"))),
        }
    }

    pub fn expression(&mut self) -> Result<Expression<'a>, Flaw> {
        self.binding(0)
    }

    fn binding(&mut self, least: u8) -> Result<Expression<'a>, Flaw> {
        if self.depth > MAX_NESTING {
            return Err(self.flaw(format!(
                "this passes the limit of {MAX_NESTING} levels of nesting"
            )));
        }
        self.depth += 1;
        let place = self.place();
        let first = if self.accept("-") {
            Expression {
                place,
                form: Form::Prefix("-", self.binding(SIGN)?.into()),
            }
        } else if self.accept("!") {
            Expression {
                place,
                form: Form::Prefix("!", self.binding(NOT)?.into()),
            }
        } else {
            self.atom()?
        };
        let mut links = Vec::new();
        while let Token::Symbol(symbol) = self.peek(0)
            && let Some(level) = precedence(symbol).filter(|&level| level >= least)
        {
            let place = self.place();
            self.advance();
            links.push((symbol, place, self.binding((level + 1).min(10))?));
        }
        self.depth -= 1;
        Ok(match links.is_empty() {
            true => first,
            false => Expression {
                place,
                form: Form::Chain(first.into(), links),
            },
        })
    }

    pub fn atom(&mut self) -> Result<Expression<'a>, Flaw> {
        let place = self.place();
        let form = match self.peek(0) {
            Token::Symbol("(") => {
                self.advance();
                let inner = self.expression()?;
                self.expect(")")?;
                return Ok(inner);
            }
            Token::Number(value) => {
                self.advance();
                Form::Number(value)
            }
            Token::Name(name) => {
                self.advance();
                if self.accept("(") {
                    let arguments = self.list(")")?.into_iter().collect::<Option<_>>();
                    Form::Call(
                        name,
                        arguments.ok_or_else(|| Flaw::new(place, "an argument is blank"))?,
                    )
                } else if self.accept("[") {
                    Form::Element(name, self.list("]")?)
                } else {
                    Form::Name(name)
                }
            }
            _ => return Err(self.flaw("a number, a name or '(' is expected")),
        };
        Ok(Expression { place, form })
    }

    /// Expressions or blanks between commas, up to a closing bracket.
    pub fn list(&mut self, close: &'static str) -> Result<Vec<Option<Expression<'a>>>, Flaw> {
        let mut items = Vec::new();
        loop {
            let is_blank = [",", close].map(Token::Symbol).contains(&self.peek(0));
            items.push(if is_blank {
                None
            } else {
                Some(self.expression()?)
            });
            if !self.accept(",") {
                return self.expect(close).map(|()| items);
            }
        }
    }
}
