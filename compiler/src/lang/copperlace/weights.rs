//! Reads the weights of an array: `[{ value = a, weight = 3 }, b]`.

use lacevm_vm::{Diagnostic, ErrorKind, Span};

use super::grammar::{Grammar, Kind, ValueId};

/// Each entry's value and weight, or `None` for an array that has no weighted entry.
pub(super) fn read(
    grammar: &Grammar,
    entries: &[ValueId],
    span: Span,
) -> Result<Option<Vec<(ValueId, f64)>>, Diagnostic> {
    if !entries.iter().any(|&entry| grammar.field(entry, "value").or(grammar.field(entry, "weight")).is_some()) {
        return Ok(None);
    }
    let weighted = entries.iter().map(|&entry| weigh(grammar, entry)).collect::<Result<Vec<_>, _>>()?;
    match weighted.iter().map(|(_, weight)| weight).sum::<f64>() {
        0.0 => Err(invalid("at least one weight must be above zero", span)),
        f64::INFINITY => Err(invalid("the sum of the weights must be finite", span)),
        _ => Ok(Some(weighted)),
    }
}

fn weigh(grammar: &Grammar, entry: ValueId) -> Result<(ValueId, f64), Diagnostic> {
    let Kind::Object(fields) = &grammar[entry].kind else { return Ok((entry, 1.0)) };
    let (Some(value), Some(weight), 2) = (grammar.field(entry, "value"), grammar.field(entry, "weight"), fields.len())
    else {
        return Err(invalid("weighted entries must contain only value and weight, and both", grammar[entry].span));
    };
    let span = grammar[weight].span;
    let Kind::Number(written) = &grammar[weight].kind else { return Err(invalid("weight must be numeric", span)) };
    match written.parse::<f64>() {
        Ok(weight) if weight >= 0.0 => Ok((value, weight)),
        _ => Err(invalid("weight must be finite and non-negative", span)),
    }
}

fn invalid(reason: &str, span: Span) -> Diagnostic {
    Diagnostic::error(ErrorKind::InvalidWeight, format!("invalid weighted choice: {reason}")).at(span)
}
