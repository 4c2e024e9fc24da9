//! The statements of a model, as they are written.

use std::collections::HashSet;

use super::mistake::{Flaw, suggestion};
use super::{Distribution, Function};
use crate::formula::{Dialect, Grammar, Parser, Token, Usage, tokens};
pub(super) use crate::formula::{Expression, Form};

const MAX_BYTES: usize = 10_000_000;
const MAX_LOOP_DEPTH: usize = 20;

/// A model may define any name, even that of a function, so its names are looked up as it unrolls.
const GRAMMAR: Grammar = Grammar {
    dialect: Dialect::Model,
    max_nesting: 64,
    usage: &|_| Ok(Usage::Either),
};

/// The distributions of JAGS and of its usual modules that have no counterpart here.
const UNSUPPORTED: &str = "dbetabin dchisq dchisqr ddexp ddirch ddirich df dflat dgen.gamma dggamma \
    dhyper dinterval dlogis dmnorm dmnorm.vcov dmstate dmt dnchisq dnchisqr dnormmix dnt dpar dround \
    dsample dscaled.gamma dscaled.wishart dsum dwish";

#[derive(Debug)]
pub(super) enum Statement<'a> {
    Loop {
        counter: &'a str,
        over: Expression<'a>,
        body: Vec<Statement<'a>>,
    },
    Relation(Relation<'a>),
}

#[derive(Debug)]
pub(super) struct Relation<'a> {
    pub place: usize,
    /// The name on the left. It is `target` for a term.
    pub name: &'a str,
    /// Empty if the name has no brackets.
    pub indices: Vec<Option<Expression<'a>>>,
    pub right: Right<'a>,
}

#[derive(Debug)]
pub(super) enum Right<'a> {
    Law(WrittenLaw<'a>),
    /// With the inverse of the link function on the left, if there is one.
    Value(Option<Function>, Expression<'a>),
    Term(Expression<'a>),
}

#[derive(Debug)]
pub(super) struct WrittenLaw<'a> {
    pub place: usize,
    pub distribution: Distribution,
    pub arguments: Vec<Expression<'a>>,
    pub truncation: [Option<Expression<'a>>; 2],
}

/// The names in a model, apart from those of the functions that it calls. A text that cannot be
/// split into tokens has none.
pub(crate) fn names_in(text: &str) -> HashSet<&str> {
    let text = &text[..text.floor_char_boundary(MAX_BYTES.min(model_end(text)))];
    let tokens = tokens(text, Dialect::Model).unwrap_or_default();
    let names = tokens
        .array_windows()
        .filter_map(|[(_, token), (_, next)]| match *token {
            Token::Name(name) if *next != Token::Symbol("(") => Some(name),
            _ => None,
        });
    names.skip(1).collect()
}

/// The offset past the brace that closes the model, below which WinBUGS keeps its data.
pub(super) fn model_end(text: &str) -> usize {
    let (mut rest, mut depth) = (text, 0_usize);
    while let Some(at) = rest.find(['{', '}', '#', '/']) {
        let (mark, after) = rest[at..].split_at(1);
        rest = match (mark, after.strip_prefix('*')) {
            ("#", _) => after.trim_start_matches(|c| c != '\n' && c != '\r'),
            ("/", Some(comment)) => comment.split_once("*/").map_or("", |parts| parts.1),
            _ => after,
        };
        match mark {
            "{" => depth += 1,
            "}" if depth <= 1 => return text.len() - rest.len(),
            "}" => depth -= 1,
            _ => {}
        }
    }
    text.len()
}

pub(super) fn parse(text: &str) -> Result<Vec<Statement<'_>>, Flaw> {
    if text.len() > MAX_BYTES {
        let reason = format!("the model passes the limit of {MAX_BYTES} bytes");
        return Err(Flaw::new(MAX_BYTES, reason));
    }
    let mut parser = Parser::new(&text[..model_end(text)], GRAMMAR)?;
    match parser.peek(0) {
        Token::Name("model") => parser.advance(),
        Token::Name("var") => {
            return Err(parser.flaw("var declarations are not supported; leave them out, since sizes follow from the data and the loops"));
        }
        Token::Name("data") => {
            return Err(parser.flaw("a data block is not supported; compute its values beforehand and give them as data"));
        }
        _ => return Err(parser.flaw("a model starts with 'model {'")),
    }
    block(&mut parser, 0)
}

fn block<'a>(parser: &mut Parser<'a>, depth: usize) -> Result<Vec<Statement<'a>>, Flaw> {
    let open = parser.place();
    parser.expect("{")?;
    let mut statements = Vec::new();
    while !parser.accept("}") {
        statements.push(match (parser.peek(0), parser.peek(1)) {
            (Token::End, _) => return Err(Flaw::new(open, "this '{' is never closed")),
            (Token::Symbol(";"), _) => {
                parser.advance();
                continue;
            }
            (Token::Name("for"), _) => for_loop(parser, depth + 1)?,
            (Token::Name(word @ ("if" | "while")), Token::Symbol("(")) => {
                let reason = format!(
                    "the language has no '{word}'; choose between values with ifelse(test, a, b)"
                );
                return Err(parser.flaw(reason));
            }
            (Token::Name(_), _) => Statement::Relation(relation(parser)?),
            (Token::Symbol(")" | ","), _) => return Err(parser.stray_token()),
            _ => return Err(parser.flaw("a statement is expected, such as x ~ dnorm(0, 1)")),
        });
    }
    Ok(statements)
}

fn for_loop<'a>(parser: &mut Parser<'a>, depth: usize) -> Result<Statement<'a>, Flaw> {
    if depth > MAX_LOOP_DEPTH {
        return Err(parser.flaw(format!(
            "this passes the limit of {MAX_LOOP_DEPTH} nested loops"
        )));
    }
    parser.advance();
    parser.expect("(")?;
    let (Token::Name(counter), Token::Name("in")) = (parser.peek(0), parser.peek(1)) else {
        return Err(parser.flaw("a loop is written as for (i in 1:N) { ... }"));
    };
    parser.advance();
    parser.advance();
    let over = parser.expression()?;
    parser.expect(")")?;
    let body = block(parser, depth)?;
    Ok(Statement::Loop {
        counter,
        over,
        body,
    })
}

fn relation<'a>(parser: &mut Parser<'a>) -> Result<Relation<'a>, Flaw> {
    let place = parser.place();
    let (link, left) = match parser.atom()?.form {
        Form::Call(link, mut arguments) if arguments.len() == 1 => {
            (Some(inverse_link(link, place)?), arguments.remove(0).form)
        }
        form => (None, form),
    };
    let (name, indices) = match left {
        Form::Name(name) => (name, Vec::new()),
        Form::Element(name, indices) => (name, indices),
        _ => {
            return Err(Flaw::new(
                place,
                "the left side must be a name, with or without indices",
            ));
        }
    };
    let right = if parser.accept("<-") || parser.accept("=") {
        Right::Value(link, parser.expression()?)
    } else if link.is_some() {
        return Err(parser.flaw("'<-' is expected after a link function"));
    } else if parser.accept("~") {
        Right::Law(law(parser)?)
    } else if name == "target" && indices.is_empty() && parser.accept("+=") {
        Right::Term(parser.expression()?)
    } else {
        return Err(parser.flaw("'~' or '<-' is expected; only target takes '+='"));
    };
    Ok(Relation {
        place,
        name,
        indices,
        right,
    })
}

fn inverse_link(name: &str, place: usize) -> Result<Function, Flaw> {
    Ok(match name {
        "log" => Function::Exp,
        "logit" => Function::InverseLogit,
        "probit" => Function::Phi,
        "cloglog" => Function::InverseCLogLog,
        _ => {
            let reason =
                format!("{name} is not a link function; those are log, logit, probit and cloglog");
            return Err(Flaw::new(place, reason));
        }
    })
}

fn law<'a>(parser: &mut Parser<'a>) -> Result<WrittenLaw<'a>, Flaw> {
    let place = parser.place();
    let Token::Name(name) = parser.peek(0) else {
        return Err(parser.flaw("a distribution is expected, such as dnorm(0, 1)"));
    };
    let Some(&(_, distribution)) = Distribution::NAMES.iter().find(|known| known.0 == name) else {
        let names = Distribution::NAMES.map(|known| known.0);
        return Err(
            parser.flaw(match UNSUPPORTED.split(' ').any(|known| known == name) {
                true => format!(
                    "the distribution {name} is not supported; those supported are {}",
                    names[..14].join(", ")
                ),
                false => format!(
                    "the distribution {name} is unknown{}",
                    suggestion(name, names)
                ),
            }),
        );
    };
    let wanted = distribution.arguments();
    let arguments = match parser.atom()?.form {
        Form::Call(_, arguments) if arguments.len() == wanted.len() => arguments,
        _ => {
            let words: Vec<_> = wanted.iter().map(|argument| argument.0).collect();
            return Err(Flaw::new(
                place,
                format!("{name} is written as {name}({})", words.join(", ")),
            ));
        }
    };
    let mut truncation = [None, None];
    match (parser.peek(0), parser.peek(1)) {
        (Token::Name("T"), Token::Symbol("(")) => {
            let place = parser.place();
            if distribution.takes_weights()
                || matches!(
                    distribution,
                    Distribution::Bernoulli | Distribution::Uniform
                )
            {
                return Err(parser.flaw(format!("{name} cannot be truncated")));
            }
            parser.advance();
            truncation = (parser.list(")")?.try_into()).map_err(|_| {
                Flaw::new(
                    place,
                    "a truncation is written as T(lower, upper), and either may be blank",
                )
            })?;
        }
        (Token::Name("I"), Token::Symbol("(")) => {
            return Err(parser.flaw("I(,) is not supported; for a truncated law write T(,)"));
        }
        _ => {}
    }
    Ok(WrittenLaw {
        place,
        distribution,
        arguments,
        truncation,
    })
}
