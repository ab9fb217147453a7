//! Parsing guards as papers write them: `x, y < k - 1`, `1 <= i < k, 0 <= j < k`, `X in {q, l}`.

use super::cursor::{Cursor, Parse, is_word};
use super::expression::{Place, RESERVED, Scope, sum};
use super::state::name_token;
use super::syntax::{Condition, Expr, Guard, Relation};
use crate::files::source::Fault;
use crate::limits::MAX_VARIABLES;

pub(super) const OPENERS: &[&str] = &["for", "if", "when", "where"];
const CURE: &str = "write a guard such as `for x, y < k` or `for 1 <= i < k and (i = 1 or j < 2)`";
/// The most numbers and names in a guard, once lists such as `x, y < k` are spelt out.
const MAX_SIZE: u64 = 2_000;

struct Parser<'s, 'p> {
    scope: &'s mut Scope<'p>,
    choices: Vec<(String, Vec<String>)>,
}

/// Parses the rest of the line as a guard, and returns it with the scope for the line's states.
pub(super) fn guard<'p>(cursor: &mut Cursor, params: &'p [String]) -> Parse<(Guard, Scope<'p>)> {
    let mut scope = Scope::new(params, Place::Guard);
    let mut parser = Parser { scope: &mut scope, choices: Vec::new() };
    cursor.eat(",");
    let opened = cursor.keyword(OPENERS);
    cursor.keyword(&["all", "each", "every"]);
    let condition =
        if opened || cursor.peek().is_some() { parser.line(cursor)? } else { Condition::default() };
    let guard = Guard { choices: parser.choices, variables: scope.variables.clone(), condition };
    Ok((guard, scope.moved_to(Place::Index)))
}

/// Parses the rest of the line as a constraint on parameters and n.
pub(super) fn constraint(cursor: &mut Cursor, params: &[String]) -> Parse<Condition> {
    let mark = cursor.mark();
    let mut parser = Parser { scope: &mut Scope::new(params, Place::Sized), choices: Vec::new() };
    let condition = parser.line(cursor)?;
    if parser.choices.is_empty() {
        return Ok(condition);
    }
    Err(Fault::new(
        cursor.span_from(mark),
        "a constraint cannot choose among states",
        "write `require k >= 2`",
    ))
}

impl Parser<'_, '_> {
    fn line(&mut self, cursor: &mut Cursor) -> Parse<Condition> {
        let mark = cursor.mark();
        let condition = self.clauses(cursor)?;
        cursor.eat(".");
        cursor.expect_end(CURE)?;
        if condition.size() > MAX_SIZE {
            return Err(Fault::new(cursor.span_from(mark), "this condition is too long", "split it up"));
        }
        Ok(condition)
    }

    /// A comma means "and", and binds more loosely than "or".
    fn clauses(&mut self, cursor: &mut Cursor) -> Parse<Condition> {
        let mut all = vec![self.alternatives(cursor)?];
        while cursor.eat(",") || cursor.eat(";") || cursor.keyword(OPENERS) {
            cursor.keyword(&["and"]);
            cursor.keyword(OPENERS);
            all.push(self.alternatives(cursor)?);
        }
        Ok(joined(all, Condition::All))
    }

    fn alternatives(&mut self, cursor: &mut Cursor) -> Parse<Condition> {
        let (mark, choices) = (cursor.mark(), self.choices.len());
        let mut any = Vec::new();
        while any.is_empty() || cursor.keyword(&["or"]) {
            let mut all = Vec::new();
            while all.is_empty() || cursor.keyword(&["and"]) {
                all.push(self.atom(cursor)?);
            }
            any.push(joined(all, Condition::All));
        }
        if any.len() > 1 && self.choices.len() > choices {
            let message = "a choice among states cannot be one side of an `or`";
            return Err(Fault::new(cursor.span_from(mark), message, "set it apart with a comma"));
        }
        Ok(joined(any, Condition::Any))
    }

    fn atom(&mut self, cursor: &mut Cursor) -> Parse<Condition> {
        if opens_condition(cursor) {
            cursor.eat("(");
            let inner = cursor.nested(|cursor| self.clauses(cursor))?;
            cursor.expect(")", "close the bracket")?;
            return Ok(inner);
        }
        if self.choice(cursor)? {
            return Ok(Condition::default());
        }
        let mut left = self.terms(cursor, true)?;
        if cursor.keyword(&["in"]) {
            return self.membership(cursor, &left);
        }
        let mut all = Vec::new();
        while let Some(relation) = relation(cursor) {
            let listable = !left.iter().any(Expr::has_variable);
            let right = self.terms(cursor, listable)?;
            if relation == Relation::Equal && all.is_empty() && dots(cursor) {
                return Ok(between(&left, &right[0], &sum(cursor, self.scope)?));
            }
            all.extend(left.iter().flat_map(|a| right.iter().map(move |b| compare(a, relation, b))));
            left = right;
        }
        if all.is_empty() {
            return Err(cursor.expected("a comparison such as `<`", CURE));
        }
        Ok(joined(all, Condition::All))
    }

    /// One expression, or a list of bare variables that share their bounds, as in `1 <= i, j < k`.
    fn terms(&mut self, cursor: &mut Cursor, listable: bool) -> Parse<Vec<Expr>> {
        let mut terms = vec![sum(cursor, self.scope)?];
        while listable && matches!(terms[0], Expr::Variable(_)) && terms.len() < MAX_VARIABLES {
            let mut ahead = cursor.clone();
            if !ahead.eat(",") || ahead.sees_keyword(RESERVED) || choice_names(&mut ahead.clone()).is_some() {
                break;
            }
            let name = ahead.clone().word();
            let is_param = matches!(self.scope.known(&name), Some(Expr::Param(_)));
            if is_param || !name.starts_with(char::is_alphabetic) {
                break;
            }
            let term @ Expr::Variable(_) = sum(&mut ahead, self.scope)? else { break };
            terms.push(term);
            *cursor = ahead;
        }
        Ok(terms)
    }

    /// What follows `in`: a range with both ends, or a set of numbers.
    fn membership(&mut self, cursor: &mut Cursor, terms: &[Expr]) -> Parse<Condition> {
        let cure = "write `i in 1..k` or `i in {0, 1}`";
        let braced = cursor.eat("{");
        let mut members = vec![sum(cursor, self.scope)?];
        let condition = if dots(cursor) {
            between(terms, &members[0], &sum(cursor, self.scope)?)
        } else if braced {
            while cursor.eat(",") {
                members.push(sum(cursor, self.scope)?);
            }
            let one_of = |term| members.iter().map(|member| compare(term, Relation::Equal, member)).collect();
            Condition::All(terms.iter().map(|term| Condition::Any(one_of(term))).collect())
        } else {
            return Err(cursor.expected("`..`", cure));
        };
        if braced {
            cursor.expect("}", cure)?;
        }
        Ok(condition)
    }

    /// Reads `X, Y in {q, l}` or `x is q or l`, if that comes next.
    fn choice(&mut self, cursor: &mut Cursor) -> Parse<bool> {
        let cure = "write `X in {q, l}` or `X is q or l`";
        let mark = cursor.mark();
        let mut ahead = cursor.clone();
        let Some(names) = choice_names(&mut ahead) else { return Ok(false) };
        *cursor = ahead;
        let braced = cursor.eat("{");
        let mut stems = vec![name_token(cursor)?];
        while if braced { cursor.eat(",") } else { cursor.keyword(&["or"]) } {
            stems.push(name_token(cursor)?);
        }
        if braced {
            cursor.expect("}", cure)?;
        }
        for name in names {
            let taken =
                self.scope.known(&name).is_some() || self.choices.iter().any(|(other, _)| *other == name);
            if taken || self.choices.len() == MAX_VARIABLES {
                let message =
                    format!("`{name}` is already in use, or is one choice more than {MAX_VARIABLES}");
                return Err(Fault::new(cursor.span_from(mark), message, "give each choice its own name"));
            }
            self.choices.push((name, stems.clone()));
        }
        Ok(true)
    }
}

/// The names before `is`, or before `in {` and something that is not a number.
fn choice_names(cursor: &mut Cursor) -> Option<Vec<String>> {
    let mut names = vec![cursor.word()];
    while cursor.eat(",") {
        names.push(cursor.word());
    }
    let mut set = cursor.clone();
    let of_states = set.keyword(&["in"]) && set.eat("{") && set.peek().is_some_and(|c| !c.is_ascii_digit());
    let named = names.iter().all(|name| name.starts_with(char::is_alphabetic));
    (named && cursor.keyword(if of_states { &["in"] } else { &["is"] })).then_some(names)
}

/// Whether a bracket comes next that holds a condition, rather than arithmetic.
fn opens_condition(cursor: &mut Cursor) -> bool {
    if cursor.peek() != Some('(') {
        return false;
    }
    let mut depth = 0;
    let inside: String = cursor
        .rest()
        .take_while(|&c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth > 0
        })
        .collect();
    let is_keyword = |word: &str| word.eq_ignore_ascii_case("in") || word.eq_ignore_ascii_case("is");
    inside.contains(['<', '>', '=']) || inside.split(|c| !is_word(c)).any(is_keyword)
}

fn relation(cursor: &mut Cursor) -> Option<Relation> {
    use Relation::*;
    let symbols = [
        ("<=", AtMost),
        (">=", AtLeast),
        ("!=", Unequal),
        ("==", Equal),
        ("=", Equal),
        ("<", Less),
        (">", Greater),
    ];
    symbols.into_iter().find(|(symbol, _)| cursor.eat(symbol)).map(|(_, relation)| relation)
}

/// Reads `..` or `, ...,`, if it comes next.
fn dots(cursor: &mut Cursor) -> bool {
    let mut ahead = cursor.clone();
    ahead.eat(",");
    let found = ahead.eat("..");
    if found {
        let _ = ahead.eat(".") || ahead.eat("=");
        ahead.eat(",");
        *cursor = ahead;
    }
    found
}

fn compare(left: &Expr, relation: Relation, right: &Expr) -> Condition {
    Condition::Compare(left.clone(), relation, right.clone())
}

fn between(terms: &[Expr], low: &Expr, high: &Expr) -> Condition {
    let bounds = |term| [compare(low, Relation::AtMost, term), compare(term, Relation::AtMost, high)];
    Condition::All(terms.iter().flat_map(bounds).collect())
}

fn joined(mut parts: Vec<Condition>, join: fn(Vec<Condition>) -> Condition) -> Condition {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}
