//! Parsing a target: `ring`, `count(Y) = n`, or `tree(k) and count(L_k) = 1`.

use super::expression::formula;
use super::guard::constraint;
use super::scope::{Place, Scope};
use super::state;
use crate::input::protocol::text::syntax::{FinalCondition, Guard, Language, Quantity, Target};
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse, is_word};

const REMEDY: &str = "write a target such as `ring`, `tree(2)` or `count(A) = n`";

pub(crate) fn parse(cursor: &mut Cursor, params: &[String]) -> Parse<Target> {
    let mark = cursor.mark();
    let span = cursor.span_of_rest();
    if !is_condition(cursor) {
        let language = language(cursor, params)?;
        cursor.expect_end(REMEDY)?;
        return Ok(Target { language: Some(language), condition: None, span });
    }
    // A language is joined to the whole condition, before it or after it.
    let end = mark + cursor.rest().count();
    for at in (mark..end)
        .filter(|&at| cursor.part(at, end).rest().take(5).collect::<String>().eq_ignore_ascii_case(" and "))
    {
        let (before, after) = (cursor.part(mark, at), cursor.part(at + 5, end));
        for (mut named, mut rest) in [(before.clone(), after.clone()), (after, before)] {
            if !is_condition(&named) {
                let language = language(&mut named, params)?;
                named.expect_end(REMEDY)?;
                return Ok(Target {
                    language: Some(language),
                    condition: Some(condition(&mut rest, params)?),
                    span,
                });
            }
        }
    }
    Ok(Target { language: None, condition: Some(condition(cursor, params)?), span })
}

fn is_condition(cursor: &Cursor) -> bool {
    cursor.rest().any(|c| matches!(c, '<' | '>' | '=' | '≡'))
        || cursor.rest_text().contains(" in ")
        || cursor.sees_keyword(&["count"])
}

/// `ring`, `tree(k)` or `lk-regular(k - 1, k)`.
fn language(cursor: &mut Cursor, params: &[String]) -> Parse<Language> {
    let mark = cursor.mark();
    let name = cursor.take_while(|c| is_word(c) || c == '-');
    if name.is_empty() {
        return Err(cursor.expected("the name of a target", REMEDY));
    }
    let mut arguments = Vec::new();
    if cursor.eat("(") {
        while arguments.is_empty() || cursor.eat(",") {
            arguments.push(formula(cursor, &mut Scope::new(params, Place::Constant))?);
        }
        cursor.expect(")", REMEDY)?;
    }
    Ok(Language { name, arguments, span: cursor.span_from(mark) })
}

fn condition(cursor: &mut Cursor, params: &[String]) -> Parse<FinalCondition> {
    let (mark, mut scope) = (cursor.mark(), Scope::new(params, Place::Final));
    let condition = constraint(cursor, &mut scope)?;
    let resolved = scope.quantities.into_iter().map(|quantity| match quantity {
        Quantity::Count(token) => {
            state::resolve(token, &mut Scope::new(params, Place::Constant), &Guard::default())
                .map(Quantity::Count)
        }
        Quantity::Graph(measure) => Ok(Quantity::Graph(measure)),
    });
    Ok(FinalCondition {
        condition,
        quantities: resolved.collect::<Parse<_>>()?,
        text: cursor.text_from(mark),
    })
}
