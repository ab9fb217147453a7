//! Parsing the name of a state: `F`, `q2'`, `l_`, `w-`, `L_x`, `O_{y+1}`, `{i+j}`.

use super::cursor::{Cursor, Parse};
use super::expression::{Scope, sum};
use super::syntax::{Expr, Guard, State};
use crate::files::source::Fault;

fn in_name(c: char) -> bool {
    !matches!(c, ' ' | ',' | ';' | '(' | ')' | '{' | '}' | '=')
}

/// A name with no indices.
pub(super) fn name_token(cursor: &mut Cursor) -> Parse<String> {
    cursor.mark();
    let name = cursor.take_while(in_name);
    if name.is_empty() { Err(cursor.expected("a state", "name a state, such as `q0`")) } else { Ok(name) }
}

/// Finds where a state's name ends. What it means depends on the guard, which comes later.
pub(super) fn token(cursor: &mut Cursor) -> Parse<Cursor> {
    let mark = cursor.mark();
    cursor.take_while(in_name);
    if cursor.peek_raw() == Some('{') {
        cursor.take_while(|c| c != '}');
        if !cursor.eat("}") {
            return Err(Fault::new(cursor.span_from(mark), "this `{` is never closed", "write `L_{x+1}`"));
        }
        cursor.take_while(in_name);
    }
    if cursor.at == mark {
        return Err(cursor.expected("a state", "name a state, such as `q0` or `L_{x+1}`"));
    }
    Ok(cursor.part(mark, cursor.at))
}

pub(super) fn resolve(mut token: Cursor, scope: &mut Scope<'_>, guard: &Guard) -> Parse<State> {
    let (mark, text) = (token.at, token.rest().collect::<String>());
    let span = token.span_of_rest();
    let state = |stem: &str, indices, suffix: &str| {
        let bare = stem.trim_end_matches('\'');
        let choice = guard.choices.iter().position(|(name, _)| name == bare);
        // A choice stands for the bare stem, so its primes move behind whatever is chosen.
        let (stem, primes) = if choice.is_some() { stem.split_at(bare.len()) } else { (stem, "") };
        State { stem: stem.into(), choice, indices, suffix: format!("{primes}{suffix}"), span: span.clone() }
    };

    let mut whole = token.clone();
    if let Ok(expr) = sum(&mut whole, scope)
        && whole.peek().is_none()
        && expr.has_variable()
    {
        return Ok(state("", vec![expr], ""));
    }

    if let Some((head, _)) = text.split_once('{') {
        let Some(stem) = head.strip_suffix('_').or(head.is_empty().then_some("")) else {
            return Err(Fault::new(
                span,
                "an index follows an underscore",
                format!("write `{head}_{{...}}`"),
            ));
        };
        token.at = mark + head.chars().count() + 1;
        let mut indices = vec![sum(&mut token, scope)?];
        while token.eat(",") {
            indices.push(sum(&mut token, scope)?);
        }
        token.expect("}", "write indices such as `L_{x+1}` or `a_{i, j}`")?;
        return Ok(state(stem, indices, &token.rest().collect::<String>()));
    }

    if let Some((stem, tail)) = text.rsplit_once('_').filter(|(stem, _)| !stem.is_empty()) {
        let (subscript, suffix) =
            tail.split_at(tail.find(|c: char| !c.is_alphanumeric()).unwrap_or(tail.len()));
        if let Some(index) = subscript.parse().ok().map(Expr::Number).or_else(|| scope.known(subscript)) {
            if suffix.starts_with(['+', '-', '*', '/']) && suffix.contains(char::is_alphanumeric) {
                let cure = format!("write `{stem}_{{{tail}}}`");
                return Err(Fault::new(span, "arithmetic in an index needs braces", cure));
            }
            return Ok(state(stem, vec![index], suffix));
        }
    }
    Ok(state(&text, Vec::new(), ""))
}
