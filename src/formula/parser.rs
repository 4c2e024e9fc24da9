//! Recursive descent from tokens to a postfix program.

use std::f64::consts::{E, PI};

use super::function::NEGATE;
use super::lexer::{Token, tokens};
use super::{Function, Instruction, Operator, SyntaxError};

pub(super) const MAX_LENGTH: usize = 100_000;
/// Brackets, signs and exponents each count as a level.
pub(super) const MAX_NESTING: usize = 200;

type Parsed = Result<(), SyntaxError>;

pub(super) fn parse(text: &str, variables: &[&str]) -> Result<Vec<Instruction>, SyntaxError> {
    let text: Vec<char> = text.chars().take(MAX_LENGTH + 1).collect();
    if text.len() > MAX_LENGTH {
        let reason = format!("the formula passes the limit of {MAX_LENGTH} characters");
        return Err(SyntaxError::new(&text, MAX_LENGTH, reason));
    }
    let mut parser = Parser {
        tokens: tokens(&text)?,
        text: &text,
        variables,
        next: 0,
        depth: 0,
        program: Vec::new(),
    };
    parser.sum()?;
    match parser.peek() {
        Token::End => Ok(parser.program),
        _ => Err(parser.stray_token()),
    }
}

struct Parser<'a> {
    text: &'a [char],
    variables: &'a [&'a str],
    tokens: Vec<(usize, Token)>,
    next: usize,
    depth: usize,
    program: Vec<Instruction>,
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.next].1
    }

    fn accept(&mut self, token: &Token) -> bool {
        let found = self.peek() == token;
        self.next += usize::from(found);
        found
    }

    fn accept_operator(&mut self, operators: &[Operator]) -> Option<Operator> {
        operators
            .iter()
            .copied()
            .find(|&operator| self.accept(&Token::Operator(operator)))
    }

    fn error_at(&self, token: usize, reason: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.text, self.tokens[token].0, reason)
    }

    /// Explains a token that follows a complete value but cannot continue it.
    fn stray_token(&self) -> SyntaxError {
        let reason = match self.peek() {
            Token::Close => "this ')' closes nothing",
            Token::Comma => "a comma does not belong; write decimals with a point, as in 0.5",
            _ => "an operator is missing; write a product with *, as in 2*x",
        };
        self.error_at(self.next, reason)
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&[Operator::Add, Operator::Subtract], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain(&[Operator::Multiply, Operator::Divide], Self::signed)
    }

    fn chain(&mut self, operators: &[Operator], operand: fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while let Some(operator) = self.accept_operator(operators) {
            operand(self)?;
            self.program.push(Instruction::Combine(operator));
        }
        Ok(())
    }

    /// Every recursion passes through here, so this is where nesting is counted.
    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_NESTING {
            let reason = format!("the formula passes the limit of {MAX_NESTING} levels of nesting");
            return Err(self.error_at(self.next, reason));
        }
        self.depth += 1;
        match self.accept_operator(&[Operator::Add, Operator::Subtract]) {
            Some(Operator::Subtract) => {
                self.signed()?;
                self.program.push(Instruction::Call(&NEGATE));
            }
            Some(_) => self.signed()?,
            None => self.power()?,
        }
        self.depth -= 1;
        Ok(())
    }

    fn power(&mut self) -> Parsed {
        self.atom()?;
        if let Some(power) = self.accept_operator(&[Operator::Power]) {
            self.signed()?;
            self.program.push(Instruction::Combine(power));
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        let instruction = match self.peek() {
            Token::Open => return self.bracketed(1),
            Token::Number(number) => Instruction::Number(*number),
            Token::Name(name) => meaning(name, self.variables)
                .ok_or_else(|| self.error_at(self.next, unknown(name, self.variables)))?,
            Token::End if self.next == 0 => return Err(self.error_at(0, "the formula is empty")),
            Token::End => {
                return Err(self.error_at(self.next, "the formula ends before its last value"));
            }
            _ => return Err(self.error_at(self.next, "a number, x, a function or '(' is expected")),
        };
        self.next += 1;
        match instruction {
            Instruction::Call(_) => self.bracketed(1)?,
            Instruction::Combine(_) => self.bracketed(2)?,
            Instruction::Number(_) | Instruction::Variable(_) => {}
        }
        self.program.push(instruction);
        Ok(())
    }

    fn bracketed(&mut self, values: usize) -> Parsed {
        let open = self.next;
        if !self.accept(&Token::Open) {
            return Err(self.error_at(open, "a function needs brackets, as in exp(x)"));
        }
        self.sum()?;
        for _ in 1..values {
            if !self.accept(&Token::Comma) {
                return Err(match self.peek() {
                    Token::Close | Token::End => {
                        self.error_at(self.next, "a second argument is expected")
                    }
                    _ => self.stray_token(),
                });
            }
            self.sum()?;
        }
        if self.accept(&Token::Close) {
            return Ok(());
        }
        Err(match self.peek() {
            Token::End => self.error_at(open, "this '(' is never closed"),
            Token::Comma => self.error_at(
                self.next,
                "these brackets take no further argument; write decimals with a point, as in 0.5",
            ),
            _ => self.stray_token(),
        })
    }
}

fn meaning(name: &str, variables: &[&str]) -> Option<Instruction> {
    if let Some(number) = variables.iter().position(|&variable| variable == name) {
        return Some(Instruction::Variable(number));
    }
    match name {
        "pi" => Some(Instruction::Number(PI)),
        "e" => Some(Instruction::Number(E)),
        _ => match Operator::NAMED.iter().find(|(known, _)| *known == name) {
            Some(&(_, operator)) => Some(Instruction::Combine(operator)),
            None => Function::named(name).map(Instruction::Call),
        },
    }
}

fn unknown(name: &str, variables: &[&str]) -> String {
    let variables = match variables {
        [only] => format!("variable is {only}"),
        _ => format!("variables are {}", variables.join(" and ")),
    };
    let functions: Vec<_> = Function::names()
        .chain(Operator::NAMED.map(|(name, _)| name))
        .collect();
    format!(
        "the name '{name:.40}' is unknown; the {variables}, the constants are pi and e, and the functions are {}",
        functions.join(", ")
    )
}
