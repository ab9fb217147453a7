//! `with probability 1/4`, which may stand straight after a rule or at the end of its line.

use super::expression::sum;
use super::scope::{Place, Scope};
use crate::input::diagnostic::Fault;
use crate::input::protocol::text::OPENERS;
use crate::input::protocol::text::syntax::Formula;
use crate::input::protocol::text::syntax::expression::{Expr, Operator, Values, undefined};
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse};
use crate::input::protocol::tidy_chance;
use crate::storage::LEAST_CHANCE;

const REMEDY: &str = "write `with probability 0.25`, or `1/4`, `25%` or `1/k`";

pub(crate) fn sees_opening(cursor: &Cursor) -> bool {
    eat_opening(&mut cursor.clone())
}

fn eat_opening(cursor: &mut Cursor) -> bool {
    let mut ahead = cursor.clone();
    ahead.eat(",");
    let found = ahead.keyword(&["with"]) && ahead.keyword(&["probability", "chance"]);
    if found {
        *cursor = ahead;
    }
    found
}

/// Reads the chance that comes next, if one does. What it means depends on the guard, which comes later.
pub(crate) fn token(cursor: &mut Cursor) -> Option<Cursor> {
    if !eat_opening(cursor) {
        return None;
    }
    let (mark, mut depth) = (cursor.mark(), 0);
    while let Some(c) = cursor.peek_raw() {
        if depth == 0 && (matches!(c, ',' | ';') || (c == ' ' && cursor.sees_keyword(OPENERS))) {
            break;
        }
        depth += i32::from(c == '(') - i32::from(c == ')');
        cursor.at += 1;
    }
    Some(cursor.part(mark, cursor.at))
}

/// Takes a chance off the end of a guard, if it ends with one.
pub(crate) fn token_after_guard(cursor: &mut Cursor) -> Parse<Option<Cursor>> {
    let end = cursor.at + cursor.rest().count();
    let opens = |&at: &usize| {
        let rest = cursor.part(at, end);
        matches!(rest.peek_raw(), Some(' ' | ',')) && sees_opening(&rest)
    };
    let Some(at) = (cursor.at..end).find(opens) else { return Ok(None) };

    let mut rest = cursor.part(at, end);
    let token = token(&mut rest);
    rest.expect_end("put the whole guard before the chance, or after it")?;
    *cursor = cursor.part(cursor.at, at);
    Ok(token)
}

pub(crate) fn resolve(token: &Cursor, scope: &Scope<'_>) -> Parse<Formula> {
    let (text, span) = (token.rest_text().trim().to_owned(), token.span_of_rest());
    // This also reads `.5` and `1e-3`, which other arithmetic has no use for.
    if let Some(number) = text.parse::<f64>().ok().filter(|number| number.is_finite()) {
        return Ok(Formula { expr: Expr::Decimal(number), span, text });
    }
    let is_percent = text.ends_with('%');
    let mut number = token.part(token.at, token.at + text.chars().count() - usize::from(is_percent));
    // Nothing in a chance is rounded, so nothing in it has two readings.
    let mut expr = sum(&mut number, &mut scope.clone().moved_to(Place::Chance))?;
    number.expect_end(REMEDY)?;
    if is_percent {
        expr = Expr::binary(Operator::Divide, expr, Expr::Number(100));
    }
    Ok(Formula { expr, span, text })
}

/// `when` says at which values of the variables, for an error.
pub(crate) fn value(chance: &Formula, values: &Values<'_>, when: impl Fn() -> String) -> Parse<f64> {
    let value = chance.expr.exact(values).ok_or_else(|| undefined(&chance.span, &when()))?;
    if value == 0.0 || (LEAST_CHANCE..=1.0).contains(&value) {
        return Ok(value);
    }
    let remedy = if (0.0..1.0).contains(&value) {
        format!("the least that a coin can tell from 0 is {LEAST_CHANCE:e}")
    } else {
        format!("a probability lies between 0 and 1: {REMEDY}")
    };
    Err(Fault::new(
        chance.span.clone(),
        format!("this probability is {}{}", tidy_chance(value), when()),
        remedy,
    ))
}
