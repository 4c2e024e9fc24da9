//! A formula's table of names, and the way from its text to a postfix program.

use std::f64::consts::{E, PI};

use super::function::NEGATE;
use super::{
    Dialect, Expression, Flaw, Form, Function, Grammar, Instruction, Operator, Parser, SyntaxError,
    Token, Usage,
};

pub(super) const MAX_LENGTH: usize = 100_000;
pub(super) const MAX_NESTING: usize = 200;

pub(super) fn parse(text: &str, variables: &[&str]) -> Result<Vec<Instruction>, SyntaxError> {
    let grammar = Grammar {
        dialect: Dialect::Formula,
        max_nesting: MAX_NESTING,
        usage: &|name| match meaning(name, variables) {
            Some(Instruction::Call(_)) => Ok(Usage::Function(1)),
            Some(Instruction::Combine(_)) => Ok(Usage::Function(2)),
            Some(_) => Ok(Usage::Value),
            None => Err(unknown(&name.to_ascii_lowercase(), variables)),
        },
    };
    let expression = expression(text, grammar).map_err(|flaw| SyntaxError::new(text, flaw))?;
    let mut program = Vec::new();
    emit(&expression, variables, &mut program);
    Ok(program)
}

fn expression<'a>(text: &'a str, grammar: Grammar<'a>) -> Result<Expression<'a>, Flaw> {
    if let Some((place, _)) = text.char_indices().nth(MAX_LENGTH) {
        return Err(Flaw::new(
            place,
            format!("the formula passes the limit of {MAX_LENGTH} characters"),
        ));
    }
    let mut parser = Parser::new(text, grammar)?;
    let expression = parser.expression()?;
    match parser.peek(0) {
        Token::End => Ok(expression),
        _ => Err(parser.stray_token()),
    }
}

/// The grammar has passed every name, and the lexer gives a formula no indices and no logic.
fn emit(expression: &Expression, variables: &[&str], program: &mut Vec<Instruction>) {
    match &expression.form {
        Form::Number(number) => program.push(Instruction::Number(*number)),
        Form::Name(name) | Form::Element(name, _) => program.extend(meaning(name, variables)),
        Form::Call(name, arguments) => {
            arguments
                .iter()
                .for_each(|argument| emit(argument, variables, program));
            program.extend(meaning(name, variables));
        }
        Form::Prefix(_, operand) => {
            emit(operand, variables, program);
            program.push(Instruction::Call(&NEGATE));
        }
        Form::Chain(first, links) => {
            emit(first, variables, program);
            for (symbol, _, operand) in links {
                emit(operand, variables, program);
                program.push(Instruction::Combine(match *symbol {
                    "+" => Operator::Add,
                    "-" => Operator::Subtract,
                    "*" => Operator::Multiply,
                    "/" => Operator::Divide,
                    _ => Operator::Power,
                }));
            }
        }
    }
}

fn meaning(name: &str, variables: &[&str]) -> Option<Instruction> {
    let name = &name.to_ascii_lowercase()[..];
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
