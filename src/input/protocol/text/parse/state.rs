//! Parsing the name of a state: `F`, `q2'`, `l_`, `w-`, `L_x`, `O_{y+1}`, `{i+j}`.

use super::expression::sum;
use super::scope::Scope;
use crate::input::diagnostic::Fault;
use crate::input::protocol::text::syntax::expression::Expr;
use crate::input::protocol::text::syntax::{Guard, State};
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse, is_word};

pub(super) fn in_name(c: char) -> bool {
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
    token_until(cursor, |_| false)
}

/// As [`token`], but the name also ends, outside braces, where `ends_here` says so.
pub(super) fn token_until(cursor: &mut Cursor, ends_here: impl Fn(&Cursor) -> bool) -> Parse<Cursor> {
    let mark = cursor.mark();
    let mut depth = 0;
    while let Some(c) = cursor.peek_raw() {
        if depth == 0 && c != '{' && (!in_name(c) || (cursor.at > mark && ends_here(cursor))) {
            break;
        }
        depth += i32::from(c == '{') - i32::from(c == '}');
        cursor.at += 1;
    }
    if depth > 0 {
        return Err(Fault::new(cursor.span_from(mark), "this `{` is never closed", "write `L_{x+1}`"));
    }
    if cursor.at == mark {
        return Err(cursor.expected("a state", "name a state, such as `q0` or `L_{x+1}`"));
    }
    Ok(cursor.part(mark, cursor.at))
}

/// Between the brackets of a rule, a state may also be arithmetic with no braces, as in `(i + j, 0)`.
pub(super) fn token_in_brackets(cursor: &mut Cursor) -> Parse<Cursor> {
    let mark = cursor.mark();
    let (mut whole, mut depth) = (cursor.clone(), 0);
    while let Some(c) = whole.peek_raw().filter(|&c| depth > 0 || !matches!(c, ',' | ')')) {
        depth += i32::from(matches!(c, '(' | '{')) - i32::from(matches!(c, ')' | '}'));
        whole.at += 1;
    }
    let text = whole.text_from(mark);
    let has_operator = text.contains(['+', '-', '*', '/', '(']) || text.contains(" mod ");
    if !text.contains(['{', '>', '_']) && text.contains([' ', '(']) && has_operator && whole.peek().is_some()
    {
        *cursor = whole;
        return Ok(cursor.part(mark, mark + text.chars().count()));
    }
    token(cursor)
}

/// The names that a state, as it is written, may be using as indices.
pub(super) fn possible_indices(text: &str) -> Vec<String> {
    let is_arithmetic =
        text.starts_with('{') || text.trim_end_matches(|c| !is_word(c)).contains(['+', '-', '*', '/']);
    let indices = text.split_once('_').map_or(if is_arithmetic { text } else { "" }, |(_, indices)| indices);
    indices.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(String::from).collect()
}

pub(super) fn resolve(token: Cursor, scope: &mut Scope<'_>, guard: &Guard) -> Parse<State> {
    let (text, span) = (token.rest_text(), token.span_of_rest());
    let (stem, indices, suffix) = parts(token, scope)?;
    if let Some((choice, _)) =
        guard.choices.iter().find(|(name, _)| stem.trim_end_matches('\'').ends_with(&format!("_{name}")))
    {
        let remedy = "a choice stands for the beginning of a name, so list the whole names in its set";
        return Err(Fault::new(
            span,
            format!("`{choice}` chooses among states, and cannot be an index"),
            remedy,
        ));
    }
    let bare = stem.trim_end_matches('\'');
    let choice = guard.choices.iter().position(|(name, _)| name == bare);
    // A choice stands for the bare stem, so its primes move behind whatever is chosen.
    let (stem, primes) = if choice.is_some() { stem.split_at(bare.len()) } else { (stem.as_str(), "") };
    let indices = indices.into_iter().map(Expr::rounded_down).collect();
    Ok(State { stem: stem.into(), choice, indices, suffix: format!("{primes}{suffix}"), span, text })
}

/// A stem, its indices, and what follows them.
type Parts = (String, Vec<Expr>, String);

fn parts(token: Cursor, scope: &mut Scope<'_>) -> Parse<Parts> {
    let text = token.rest_text();
    if text.contains('{') {
        return braced(token, scope);
    }
    let (mut whole, mut trial) = (token.clone(), scope.clone());
    let read =
        sum(&mut whole, &mut trial).and_then(|expr| whole.expect_end("write one state here").map(|()| expr));
    // With a space or a bracket in it, it cannot be a name.
    if text.contains([' ', '(']) || read.as_ref().is_ok_and(Expr::has_variable) {
        *scope = trial;
        return Ok((String::new(), vec![read?], String::new()));
    }

    if let Some((stem, tail)) = text.rsplit_once('_').filter(|(stem, _)| !stem.is_empty()) {
        let sign = if tail.starts_with('-') { 1 } else { 0 };
        let (subscript, suffix) = tail
            .split_at(tail[sign..].find(|c: char| !c.is_alphanumeric()).map_or(tail.len(), |end| sign + end));
        let index =
            subscript[sign..].parse().ok().map(Expr::Number).or_else(|| scope.known(&subscript[sign..]));
        let has_arithmetic =
            suffix.starts_with(['+', '-', '*', '/']) && suffix.contains(char::is_alphanumeric);
        match index {
            // `W_-1` is a name, and the same one as `W_{-1}`.
            Some(Expr::Number(_)) if sign == 1 => {}
            Some(_) if has_arithmetic || sign == 1 => {
                let (inside, primes) = tail.split_at(tail.trim_end_matches('\'').len());
                let remedy = format!("write `{stem}_{{{inside}}}{primes}`");
                return Err(Fault::new(token.span_of_rest(), "arithmetic in an index needs braces", remedy));
            }
            Some(index) => return Ok((stem.into(), vec![index], suffix.into())),
            None => {}
        }
    }
    Ok((text, Vec::new(), String::new()))
}

fn braced(mut token: Cursor, scope: &mut Scope<'_>) -> Parse<Parts> {
    let (text, span) = (token.rest_text(), token.span_of_rest());
    let head = token.take_while(|c| c != '{');
    // `q^{*}` is the name `q^*`.
    if let Some((inside, tail)) =
        text[head.len() + 1..].split_once('}').filter(|(inside, _)| is_one_name(inside, scope))
        && (head.is_empty() || head.ends_with(['_', '^']))
        && !tail.contains('{')
    {
        return Ok((format!("{head}{}{tail}", inside.trim()), Vec::new(), String::new()));
    }
    let Some(stem) = head.strip_suffix('_').or(head.is_empty().then_some("")) else {
        let remedy = format!("write `{}_{}`", head.trim_end_matches('^'), &text[head.len()..]);
        return Err(Fault::new(span, "an index follows an underscore", remedy));
    };
    token.eat("{");
    let mut indices = vec![sum(&mut token, scope)?];
    while token.eat(",") {
        indices.push(sum(&mut token, scope)?);
    }
    token.expect("}", "write indices such as `L_{x+1}` or `a_{i, j}`")?;
    if token.rest().any(|c| c == '{') {
        return Err(Fault::new(
            span,
            "a state has one pair of braces",
            "put all its indices in the first, with commas between",
        ));
    }
    Ok((stem.into(), indices, token.rest_text()))
}

/// Whether what stands in braces is a label, as in `q_{end}`, and not arithmetic.
fn is_one_name(inside: &str, scope: &Scope<'_>) -> bool {
    let inside = inside.trim();
    let is_word = inside.starts_with(char::is_alphabetic) && inside.chars().all(char::is_alphanumeric);
    let is_sign = inside.chars().count() == 1 && inside.chars().all(|c| in_name(c) && !c.is_alphanumeric());
    (is_word && inside != "n" && scope.known(inside).is_none()) || is_sign
}
