//! Finding indices that a PDF has flattened: `Lx+1` for `L_{x+1}`.
//!
//! As they stand these are plain names, and a rule that has them would run and do nothing.

use super::expression::sum;
use super::scope::Scope;
use crate::input::diagnostic::Fault;
use crate::input::protocol::text::syntax::expression::Expr;
use crate::input::protocol::text::syntax::{Guard, Rule, State};
use crate::input::protocol::text::tidy;
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse};

/// A plain name, cut into what may be a stem and an index.
pub(crate) struct Glued {
    pub stem: String,
    pub index: Expr,
    /// As it should be written.
    pub mended: String,
    has_operator: bool,
}

/// Refuses a line on which a variable of the guard is glued to a name, and shows the line mended.
pub(crate) fn check(rules: &[Rule], line: &Cursor, scope: &Scope<'_>) -> Parse<()> {
    let states: Vec<&State> = rules.iter().flat_map(|rule| &rule.states).collect();
    let guard = &rules[0].guard;
    let is_used = used_variables(guard, &states);
    for state in &states {
        let Some(glued) = glued(state, scope) else { continue };
        let Some(variable) =
            (0..is_used.len()).find(|&i| glued.index.contains(&|part| *part == Expr::Variable(i)))
        else {
            continue;
        };
        let is_family = states.iter().any(|other| !other.indices.is_empty() && other.stem == glued.stem);
        if !is_used[variable] || glued.has_operator || is_family {
            let name = &guard.variables[variable].0;
            let message =
                format!("`{}` is a plain name, so the guard's `{name}` is not its index", state.text);
            let remedy =
                format!("copying from a PDF flattens indices. Write `{}`", mended(line, &states, scope));
            return Err(Fault::new(state.span.clone(), message, remedy));
        }
    }
    Ok(())
}

/// For each variable, whether an index has it, or has one that the guard ties it to.
pub(crate) fn used_variables(guard: &Guard, states: &[&State]) -> Vec<bool> {
    let has = |expr: &Expr, i| expr.contains(&|part| *part == Expr::Variable(i));
    let in_an_index = |i| states.iter().flat_map(|state| &state.indices).any(|index| has(index, i));
    let mut is_used: Vec<bool> = (0..guard.variables.len()).map(in_an_index).collect();
    for _ in 0..is_used.len() {
        for (left, _, right) in guard.condition.comparisons() {
            let tied: Vec<usize> = (0..is_used.len()).filter(|&i| has(left, i) || has(right, i)).collect();
            if tied.iter().any(|&i| is_used[i]) {
                tied.into_iter().for_each(|i| is_used[i] = true);
            }
        }
    }
    is_used
}

/// A stem is looked for only among the first few letters.
const LONGEST_STEM: usize = 24;

pub(crate) fn glued(state: &State, scope: &Scope<'_>) -> Option<Glued> {
    if !state.indices.is_empty() || state.choice.is_some() {
        return None;
    }
    let (bare, primes) = state.text.split_at(state.text.trim_end_matches('\'').len());
    bare.char_indices().skip(1).take(LONGEST_STEM).find_map(|(at, first)| {
        let (stem, written) = bare.split_at(at);
        let is_stem = stem.starts_with(char::is_alphabetic) && first.is_alphanumeric();
        let mut cursor = is_stem.then(|| tidy::simple_line(0, written).ok())??;
        let index = sum(&mut cursor, &mut scope.clone()).ok().filter(|_| cursor.peek().is_none())?;
        let (stem, has_operator) = (stem.trim_end_matches(['_', '^']), matches!(index, Expr::Binary(..)));
        let mended = if has_operator {
            format!("{stem}_{{{written}}}{primes}")
        } else {
            format!("{stem}_{written}{primes}")
        };
        Some(Glued { stem: stem.into(), index, mended, has_operator })
    })
}

fn mended(line: &Cursor, states: &[&State], scope: &Scope<'_>) -> String {
    let mut text = String::new();
    let mut last_mended = None;
    for (c, span) in line.rest_with_spans() {
        let state = states.iter().find(|state| state.span.contains(&span.start));
        match state.and_then(|state| Some((&state.span, glued(state, scope)?))) {
            Some((span, _)) if last_mended == Some(span) => {}
            Some((span, glued)) => {
                text.push_str(&glued.mended);
                last_mended = Some(span);
            }
            None => text.push(*c),
        }
    }
    text.replace("->", "→")
}
