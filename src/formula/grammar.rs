//! From tokens to expressions, for formulas and for model files alike.

use super::Flaw;
use super::lexer::{Dialect, Token, tokens};

const COMPARISON: u8 = 3;

/// What sets one language's expressions apart.
pub(crate) struct Grammar<'a> {
    pub dialect: Dialect,
    /// Brackets, signs and exponents each count as a level.
    pub max_nesting: usize,
    /// The table of names. It may refuse one.
    pub usage: &'a dyn Fn(&str) -> Result<Usage, String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Usage {
    Value,
    /// With this many arguments.
    Function(usize),
    /// A function before round brackets, and otherwise a value.
    Either,
}

#[derive(Debug, Clone)]
pub(crate) struct Expression<'a> {
    /// The offset of its start, in bytes.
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

type Parsed<'a> = Result<Expression<'a>, Flaw>;

/// Signs bind more tightly than all of these, and powers more tightly still.
fn precedence(symbol: &str) -> Option<u8> {
    Some(match symbol {
        "||" => 1,
        "&&" => 2,
        "<" | "<=" | ">" | ">=" | "==" | "!=" => COMPARISON,
        "+" | "-" => 4,
        "*" | "/" => 5,
        "%*%" => 6,
        ":" => 7,
        _ => return None,
    })
}

pub(crate) struct Parser<'a> {
    grammar: Grammar<'a>,
    tokens: Vec<(usize, Token<'a>)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, grammar: Grammar<'a>) -> Result<Self, Flaw> {
        Ok(Self {
            tokens: tokens(text, grammar.dialect)?,
            grammar,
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

    /// Passes a token that is not `End`.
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

    /// Explains a token that follows a complete value but cannot continue it.
    pub fn stray_token(&self) -> Flaw {
        self.flaw(match self.peek(0) {
            Token::Symbol(")") => "this ')' closes nothing",
            Token::Symbol(",") => "a comma does not belong; write decimals with a point, as in 0.5",
            _ => "an operator is missing; write a product with *, as in 2*x",
        })
    }

    pub fn expression(&mut self) -> Parsed<'a> {
        self.binding(0)
    }

    /// An expression whose operators have at least this precedence.
    fn binding(&mut self, least: u8) -> Parsed<'a> {
        let (place, first) = (self.place(), self.signed()?);
        let (mut links, mut last) = (Vec::new(), 0);
        while let Token::Symbol(symbol) = self.peek(0)
            && let Some(level) = precedence(symbol).filter(|&level| level >= least)
        {
            if std::mem::replace(&mut last, level) == COMPARISON && level == COMPARISON {
                return Err(self.flaw("comparisons do not chain; write a < b && b < c"));
            }
            let place = self.place();
            self.advance();
            links.push((symbol, place, self.binding(level + 1)?));
        }
        Ok(match links.is_empty() {
            true => first,
            false => Expression {
                place,
                form: Form::Chain(first.into(), links),
            },
        })
    }

    /// Every unbounded recursion passes through here, so this is where nesting is counted.
    fn signed(&mut self) -> Parsed<'a> {
        let Grammar {
            dialect,
            max_nesting,
            ..
        } = self.grammar;
        if self.depth > max_nesting {
            return Err(self.flaw(format!(
                "the {} passes the limit of {max_nesting} levels of nesting",
                dialect.noun()
            )));
        }
        self.depth += 1;
        let place = self.place();
        let form = if self.accept("-") {
            Form::Prefix("-", self.signed()?.into())
        } else if self.accept("!") {
            Form::Prefix("!", self.binding(COMPARISON)?.into())
        } else if self.accept("+") {
            self.signed()?.form
        } else {
            let (base, power) = (self.atom()?, self.place());
            match self.accept("^") {
                true => Form::Chain(base.into(), vec![("^", power, self.signed()?)]),
                false => base.form,
            }
        };
        self.depth -= 1;
        Ok(Expression { place, form })
    }

    pub fn atom(&mut self) -> Parsed<'a> {
        let (place, noun) = (self.place(), self.grammar.dialect.noun());
        let form = match self.peek(0) {
            Token::Symbol("(") => self.arguments(Usage::Function(1))?.remove(0).form,
            Token::Number(value) => {
                self.advance();
                Form::Number(value)
            }
            Token::Name(name) => {
                let usage = (self.grammar.usage)(name).map_err(|reason| self.flaw(reason))?;
                self.advance();
                match (usage, self.peek(0)) {
                    (Usage::Function(_), _) | (Usage::Either, Token::Symbol("(")) => {
                        Form::Call(name, self.arguments(usage)?)
                    }
                    (_, Token::Symbol("[")) => Form::Element(name, self.list("]")?),
                    _ => Form::Name(name),
                }
            }
            Token::End if self.next == 0 => return Err(self.flaw(format!("the {noun} is empty"))),
            Token::End => return Err(self.flaw(format!("the {noun} ends before its last value"))),
            _ if self.grammar.dialect == Dialect::Model => {
                return Err(self.flaw("a number, a name or '(' is expected"));
            }
            _ => return Err(self.flaw("a number, x, a function or '(' is expected")),
        };
        Ok(Expression { place, form })
    }

    fn arguments(&mut self, usage: Usage) -> Result<Vec<Expression<'a>>, Flaw> {
        let open = self.place();
        if !self.accept("(") {
            return Err(self.flaw("a function needs brackets, as in exp(x)"));
        }
        let mut arguments = vec![self.expression()?];
        while usage != Usage::Function(arguments.len()) && self.accept(",") {
            arguments.push(self.expression()?);
        }
        match (self.peek(0), usage) {
            (Token::Symbol(")") | Token::End, Usage::Function(wanted))
                if arguments.len() < wanted =>
            {
                Err(self.flaw("a second argument is expected"))
            }
            (Token::Symbol(","), _) => Err(self.flaw(
                "these brackets take no further argument; write decimals with a point, as in 0.5",
            )),
            _ => self.close(open, ")").map(|()| arguments),
        }
    }

    /// Passes an opening bracket, and then expressions or blanks between commas.
    pub fn list(&mut self, close: &'static str) -> Result<Vec<Option<Expression<'a>>>, Flaw> {
        let (open, mut items) = (self.place(), Vec::new());
        self.advance();
        loop {
            let is_blank = [",", close].map(Token::Symbol).contains(&self.peek(0));
            items.push(if is_blank {
                None
            } else {
                Some(self.expression()?)
            });
            if !self.accept(",") {
                return self.close(open, close).map(|()| items);
            }
        }
    }

    fn close(&mut self, open: usize, close: &'static str) -> Result<(), Flaw> {
        let opening = if close == ")" { '(' } else { '[' };
        match (self.peek(0), self.peek(1)) {
            _ if self.accept(close) => Ok(()),
            (Token::Number(_) | Token::Symbol("("), _) => Err(self.stray_token()),
            (Token::Symbol("="), _) => Err(self.flaw(
                "arguments have no names, only their order; a test of equality is written ==",
            )),
            (Token::Name(name), after)
                if name != "for" && !matches!(after, Token::Symbol("~" | "<-" | "+=" | "[")) =>
            {
                Err(self.stray_token())
            }
            _ => Err(Flaw::new(open, format!("this '{opening}' is never closed"))),
        }
    }
}
