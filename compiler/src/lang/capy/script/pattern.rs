//! Matches the literals and captures of one function.

use lacevm_vm::Span;

use super::miss::{Stop, Why};
use crate::lang::capy::budget::Budget;
use crate::lang::capy::cursor::{Cursor, Position};
use crate::lang::capy::expr::{Fault, Parser, Setting};
use crate::lang::capy::grammar::{Element, Preset, Rule, Takes};
use crate::lang::capy::lexer::Kind;
use crate::lang::capy::syntax::Expr;

/// What a capture took.
pub(super) enum Taken<'g> {
    /// The tokens from the first position up to the second.
    Tokens(Takes, Position, Position),
    Expr(Expr),
    /// Nothing, since the statement had ended here.
    Default(&'g Preset, Span),
}

/// Moves past the elements of `rule`, and hands each capture to `keep`. `close` ends the block around the statement.
pub(super) fn take<'g, 't>(
    rule: &'g Rule,
    cursor: &mut Cursor<'t>,
    close: Option<&str>,
    budget: &'t Budget,
    mut keep: impl FnMut(Taken<'g>),
) -> Result<(), Stop<Why>> {
    let mut follows_capture = false;
    for (index, element) in rule.elements.iter().enumerate() {
        let capture = match element {
            Element::Literal(literal) if cursor.eat_literal(&literal.text) => {
                follows_capture = false;
                continue;
            }
            Element::Literal(_) => return Err(Stop::Miss(Why::Element(index))),
            Element::Capture(capture) => capture,
        };
        if std::mem::replace(&mut follows_capture, true) {
            cursor.eat(",");
        }
        cursor.steps += 1;
        let start = cursor.at;
        let taken = match capture.takes {
            Takes::Expr => expression(cursor, &rule.elements[index + 1..], budget)?,
            takes => tokens(cursor, takes).then_some(Taken::Tokens(takes, start, cursor.at)),
        };
        keep(match (taken, &capture.default) {
            (Some(taken), _) => taken,
            (None, Some(default)) if cursor.at == start && is_at_end(cursor, close) => {
                Taken::Default(default, cursor.span())
            }
            _ => return Err(Stop::Miss(Why::Element(index))),
        });
    }
    Ok(())
}

/// Whether a statement can end here.
pub(super) fn is_at_end(cursor: &Cursor, close: Option<&str>) -> bool {
    cursor.is_at_line_end() || close.is_some_and(|close| cursor.sees_literal(close))
}

fn expression<'g, 't>(
    cursor: &mut Cursor<'t>,
    following: &[Element],
    budget: &'t Budget,
) -> Result<Option<Taken<'g>>, Stop<Why>> {
    cursor.steps += following.len() as u64 / 8;
    let is_literal = |operator: &str| following.iter().map_while(Element::literal).any(|literal| literal == operator);
    match Parser::new(cursor, Setting::Script, budget, 0).captured(is_literal) {
        Ok(expr) => Ok(Some(Taken::Expr(expr))),
        Err(Fault::Expected(_)) => Ok(None),
        Err(Fault::Fatal(error)) => Err(Stop::Fatal(error)),
    }
}

/// Moves past what a capture that is no expression takes, if that is there.
fn tokens(cursor: &mut Cursor, takes: Takes) -> bool {
    let first = cursor.kind();
    let is_short_string = first == Kind::String && !cursor.text().starts_with('`');
    let starts = match takes {
        Takes::Identifier | Takes::DottedIdentifier => first == Kind::Name,
        Takes::Raw => first == Kind::Name || is_short_string,
        Takes::Token => matches!(first, Kind::Name | Kind::Number) || is_short_string,
        Takes::Word | Takes::Tail | Takes::Expr => !cursor.is_at_line_end(),
    };
    if !starts {
        return false;
    }
    cursor.advance();
    let mut last = first;
    loop {
        let goes_on = match takes {
            Takes::DottedIdentifier => cursor.is_attached() && cursor.attempt(dot_before_name).is_some(),
            Takes::Word => last != Kind::String && cursor.is_attached() && !cursor.is_at_line_end(),
            Takes::Tail => !cursor.is_at_line_end(),
            _ => false,
        };
        if !goes_on {
            return true;
        }
        last = cursor.kind();
        cursor.advance();
    }
}

fn dot_before_name(cursor: &mut Cursor) -> Option<()> {
    (cursor.eat(".") && cursor.kind() == Kind::Name && cursor.is_attached()).then_some(())
}
