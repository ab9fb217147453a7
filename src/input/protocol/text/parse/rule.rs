//! Parsing a line of rules: `(a, b, 0) -> (c, d, 1)`, `A, B -> C, D` or `A + B -> 2C`.

use super::guard::guard;
use super::{chance, flat, state};
use crate::input::diagnostic::{Fault, Span};
use crate::input::protocol::text::OPENERS;
use crate::input::protocol::text::syntax::{Edges, Rule};
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse};
use crate::model::Edge;

pub(super) const REMEDY: &str =
    "write a rule as `(a, b, 0) -> (c, d, 1)`, or as `(a, b) -> (c, d)` if it has no edge";
const REACTION: &str = "write a reaction of two nodes, as `A + B -> C + D` or `2A -> B + C`";
const EDGE: &str = "an edge is 0 (inactive) or 1 (active)";
const ANY_EDGE: [&str; 4] = ["*", "∗", "⋅", "∙"];

/// One side of a rule, before its states are resolved.
#[derive(Clone)]
pub(super) struct Side {
    states: [Cursor; 2],
    edge: WrittenEdge,
    form: Form,
}

#[derive(Clone, Copy, PartialEq)]
enum WrittenEdge {
    None,
    Any,
    Is(Edge),
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Brackets,
    BarePair,
    Reaction,
}

/// One or more rules, and the guard that they share. A line that begins with an arrow is another
/// case for `last_left`, the left side of the rule before it.
pub(super) fn rules(
    cursor: &mut Cursor,
    params: &[String],
    last_left: &mut Option<Side>,
) -> Parse<Vec<Rule>> {
    let line = cursor.clone();
    refuse_reversible(cursor)?;
    let mut written = vec![two_sides(cursor, last_left)?];
    let mut chances = vec![chance::token(cursor)];
    while another_rule(cursor) {
        written.push(two_sides(cursor, last_left)?);
        chances.push(chance::token(cursor));
    }
    let shared_chance = chance::token_after_guard(cursor)?;
    if let (Some(second), Some(first)) = (&shared_chance, chances.iter().flatten().next()) {
        let fault = Fault::new(second.span_of_rest(), "this is a second probability", "keep one of the two");
        return Err(fault.also(first.span_of_rest(), "the first"));
    }
    let tokens: Vec<Cursor> = written
        .iter()
        .flat_map(|(left, right, _)| [left, right])
        .flat_map(|side| side.states.clone())
        .collect();
    let indices: Vec<String> =
        tokens.iter().flat_map(|token| state::possible_indices(&token.rest_text())).collect();
    let (guard, mut scope) = guard(cursor, params, &indices)?;

    let mut rules = Vec::new();
    for ((left, right, span), chance) in written.into_iter().zip(chances) {
        let mut resolve = |token| state::resolve(token, &mut scope, &guard);
        let ([a, b], [c, d]) = (left.states, right.states);
        let states = [resolve(a)?, resolve(b)?, resolve(c)?, resolve(d)?];
        let edge = |written| if let WrittenEdge::Is(edge) = written { Some(edge) } else { None };
        let edges = Edges { before: edge(left.edge), after: edge(right.edge) };
        let mut guard = guard.clone();
        guard.ambiguities_in_states = std::mem::take(&mut scope.ambiguities);
        let chance =
            chance.as_ref().or(shared_chance.as_ref()).map(|it| chance::resolve(it, &scope)).transpose()?;
        rules.push(Rule { states, edges, is_edgeless: left.edge == WrittenEdge::None, chance, guard, span });
    }
    flat::check(&rules, &line, &scope)?;
    Ok(rules)
}

fn refuse_reversible(cursor: &Cursor) -> Parse<()> {
    let text = cursor.rest_text();
    // In brackets, `<->` could be the name of a state.
    if text.starts_with('(') && text.contains("->") && !text.replace(' ', "").contains(")<->")
        || !is_reversible(&text)
    {
        return Ok(());
    }
    Err(Fault::new(
        cursor.span_of_rest(),
        "a rule goes one way",
        "write each direction as a rule of its own, with `->`",
    ))
}

pub(super) fn is_reversible(text: &str) -> bool {
    text.contains("<->") || text.contains(['↔', '⇌', '⇄'])
}

fn two_sides(cursor: &mut Cursor, last_left: &mut Option<Side>) -> Parse<(Side, Side, Span)> {
    let mark = cursor.mark();
    let left = match last_left {
        Some(left) if cursor.sees("->") => left.clone(),
        None if cursor.sees("->") => {
            return Err(Fault::new(
                cursor.span_of_rest(),
                "this case has no rule above it to go on from",
                REMEDY,
            ));
        }
        _ => left_side(cursor)?,
    };
    cursor.expect("->", "put `->` or `→` between the two sides")?;
    let form = if cursor.sees("(") { Form::Brackets } else { left.form };
    let right = side(cursor, form, left.edge != WrittenEdge::None)?;
    let span = cursor.span_from(mark);
    if (left.edge == WrittenEdge::None) != (right.edge == WrittenEdge::None) {
        return Err(Fault::new(
            span,
            "only one side of this rule has an edge",
            "give both an edge. On the left `*` is any edge, and on the right an unchanged one",
        ));
    }
    *last_left = Some(left.clone());
    Ok((left, right, span))
}

fn another_rule(cursor: &mut Cursor) -> bool {
    let mut ahead = cursor.clone();
    let _ = ahead.eat(",") || ahead.eat(";");
    let found = ahead.peek() == Some('(') && ahead.rest_text().contains("->");
    if found {
        *cursor = ahead;
    }
    found
}

fn left_side(cursor: &mut Cursor) -> Parse<Side> {
    let mut first = cursor.clone();
    let form = if cursor.sees("(") {
        Form::Brackets
    } else if state::token_until(&mut first, |rest| rest.sees("->")).is_ok() && first.sees(",") {
        Form::BarePair
    } else {
        Form::Reaction
    };
    side(cursor, form, true)
}

fn side(cursor: &mut Cursor, form: Form, may_have_edge: bool) -> Parse<Side> {
    let (states, edge) = match form {
        Form::Brackets => {
            cursor.expect("(", REMEDY)?;
            let states = pair(cursor, state::token_in_brackets)?;
            let edge = if cursor.eat(",") { edge(cursor)? } else { WrittenEdge::None };
            cursor.expect(")", REMEDY)?;
            (states, edge)
        }
        Form::BarePair => {
            let states = pair(cursor, |cursor| state::token_until(cursor, |rest| rest.sees("->")))?;
            let mut ahead = cursor.clone();
            let is_an_edge = !chance::sees_opening(cursor)
                && ahead.eat(",")
                && (may_have_edge || (edge(&mut ahead).is_ok() && ahead.peek().is_none()));
            (states, if is_an_edge && cursor.eat(",") { edge(cursor)? } else { WrittenEdge::None })
        }
        Form::Reaction => (reactants(cursor)?, WrittenEdge::None),
    };
    Ok(Side { states, edge, form })
}

fn pair(cursor: &mut Cursor, token: impl Fn(&mut Cursor) -> Parse<Cursor>) -> Parse<[Cursor; 2]> {
    let first = token(cursor)?;
    cursor.expect(",", REMEDY)?;
    Ok([first, token(cursor)?])
}

fn edge(cursor: &mut Cursor) -> Parse<WrittenEdge> {
    if ANY_EDGE.iter().any(|sign| cursor.eat(sign)) {
        return Ok(WrittenEdge::Any);
    }
    match Edge::BOTH.into_iter().find(|edge| cursor.keyword(&[&edge.to_string()])) {
        Some(edge) => Ok(WrittenEdge::Is(edge)),
        None if cursor.peek().is_some_and(|c| c.is_ascii_digit()) => {
            Err(cursor.expected("an edge state", EDGE))
        }
        None => {
            let remedy = format!(
                "{EDGE}. For any edge write `*` on the left, and for an unchanged one `*` on the right"
            );
            Err(cursor.expected("an edge state", &remedy))
        }
    }
}

/// `A + B` or `2A`.
fn reactants(cursor: &mut Cursor) -> Parse<[Cursor; 2]> {
    let mark = cursor.mark();
    let mut nodes = Vec::new();
    while nodes.is_empty() || cursor.eat("+") {
        let copies = coefficient(cursor);
        let token = state::token_until(cursor, |rest| rest.sees("->") || is_plus_between_terms(rest))?;
        nodes.extend(std::iter::repeat_n(token, copies.min(3)));
        if copies == 0 {
            break;
        }
    }
    nodes.try_into().map_err(|nodes: Vec<Cursor>| {
        let has = if nodes.len() < 2 { "fewer" } else { "more" };
        Fault::new(
            cursor.span_from(mark),
            format!("only pairs meet, and this side has {has} than two nodes"),
            REACTION,
        )
    })
}

/// Reads the number in `2A`, `2 A` or `2*A`. A number that stands alone is a state.
fn coefficient(cursor: &mut Cursor) -> usize {
    let mut ahead = cursor.clone();
    ahead.mark();
    let digits = ahead.take_while(|c| c.is_ascii_digit());
    ahead.eat("*");
    match digits.parse() {
        Ok(copies)
            if ahead.peek().is_some_and(char::is_alphabetic)
                && !ahead.sees_keyword(OPENERS)
                && !chance::sees_opening(&ahead) =>
        {
            *cursor = ahead;
            copies
        }
        _ => 1,
    }
}

/// The `+` of `A+B` is one. That of `A+ + B-` and of `2A+ -> …` is part of a name.
fn is_plus_between_terms(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    ahead.eat("+")
        && !matches!(ahead.peek(), None | Some('+' | ','))
        && !ahead.sees("->")
        && !ahead.sees_keyword(OPENERS)
        && !chance::sees_opening(&ahead)
}
