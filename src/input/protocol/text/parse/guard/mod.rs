//! Parsing guards as papers write them: `x, y < k - 1`, `1 <= i < k, 0 <= j < k`, `X in {q, l}`.

mod choice;

use self::choice::choice_names;
use super::expression::{sees_modulus, sum};
use super::scope::{Place, RESERVED, Scope};
use crate::input::diagnostic::Fault;
use crate::input::protocol::text::OPENERS;
use crate::input::protocol::text::syntax::expression::{Condition, Expr, Function, Operator, Relation};
use crate::input::protocol::text::syntax::{Ambiguity, Guard};
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse, is_word};
use crate::limits::MAX_VARIABLES;

const REMEDY: &str = "write a guard such as `for x, y < k` or `for 1 <= i < k and (i = 1 or j < 2)`";
/// The most numbers and names in a guard, once lists such as `x, y < k` are spelt out.
const MAX_SIZE: u64 = 2_000;

struct Parser<'s, 'p> {
    scope: &'s mut Scope<'p>,
    choices: Vec<(String, Vec<String>)>,
    /// The names that the line's states use as indices.
    indices: &'s [String],
}

/// Parses the rest of the line as a guard, and returns it with the scope for the line's states.
pub(super) fn guard<'p>(
    cursor: &mut Cursor,
    params: &'p [String],
    indices: &[String],
) -> Parse<(Guard, Scope<'p>)> {
    let mut scope = Scope::new(params, Place::Guard);
    let mut parser = Parser { scope: &mut scope, choices: Vec::new(), indices };
    cursor.eat(",");
    let mark = cursor.mark();
    refuse_what_is_no_guard(cursor)?;
    let opened = cursor.keyword(OPENERS);
    cursor.keyword(&["all", "each", "every"]);
    let (condition, text) = if opened || !matches!(cursor.peek(), None | Some('%')) {
        (parser.line(cursor)?, cursor.text_from(mark))
    } else {
        Default::default()
    };
    let (choices, variables, ambiguities) =
        (parser.choices, scope.variables.clone(), std::mem::take(&mut scope.ambiguities));
    let guard = Guard { choices, variables, condition, ambiguities, ambiguities_in_states: Vec::new(), text };
    Ok((guard, scope.moved_to(Place::Index)))
}

/// What other notations put after a rule.
fn refuse_what_is_no_guard(cursor: &Cursor) -> Parse<()> {
    let (message, remedy) = if cursor.sees_keyword(&["otherwise", "else"]) {
        ("a case cannot be `otherwise`", "write its condition out, as the other cases do")
    } else if sees_modulus(cursor) {
        (
            "`(mod …)` after a rule does not say what it reduces",
            "put it inside the braces of each index that it is for",
        )
    } else if cursor.sees("+") {
        (
            "a reaction has two nodes on each side",
            "only pairs meet in this model: split it into reactions of pairs",
        )
    } else {
        return Ok(());
    };
    Err(Fault::new(cursor.span_of_rest(), message, remedy))
}

/// Parses the rest of the line as a constraint on parameters and n.
pub(super) fn constraint(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Condition> {
    let mark = cursor.mark();
    let mut parser = Parser { scope, choices: Vec::new(), indices: &[] };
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
        cursor.expect_end(REMEDY)?;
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
        let mark = cursor.mark();
        let mut left = self.terms(cursor, None)?;
        if cursor.keyword(&["in"]) {
            return self.membership(cursor, &left);
        }
        let mut all = Vec::new();
        while let Some(relation) = relation(cursor) {
            let right_mark = cursor.mark();
            let right = if left.iter().any(Expr::has_variable) {
                vec![sum(cursor, self.scope)?]
            } else {
                self.terms(cursor, Some(relation))?
            };
            if relation == Relation::Equal && all.is_empty() && self.goes_on_counting(cursor, &right[0])? {
                return Ok(between(&left, &right[0], &sum(cursor, self.scope)?));
            }
            let modulus = modulus_of_both_sides(relation, &right[0], &cursor.text_from(right_mark));
            for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                let a = modulus
                    .map_or_else(|| a.clone(), |m| Expr::binary(Operator::Remainder, a.clone(), m.clone()));
                self.note_ambiguous_rounding(&a, relation, b, mark, cursor);
                all.push(Condition::compare(&a, relation, b));
            }
            left = right;
        }
        if all.is_empty() {
            return Err(cursor.expected("a comparison such as `<`", REMEDY));
        }
        Ok(joined(all, Condition::All))
    }

    /// In `x < k / 2` the half is rounded down, which leaves out an x that mathematics would take.
    fn note_ambiguous_rounding(
        &mut self,
        left: &Expr,
        relation: Relation,
        right: &Expr,
        mark: usize,
        cursor: &Cursor,
    ) {
        let bound = match relation {
            Relation::Less | Relation::AtLeast => right,
            Relation::Greater | Relation::AtMost => left,
            Relation::Equal | Relation::Unequal => return,
        };
        let is_quotient = matches!(bound, Expr::Binary(Operator::Divide, _)) && bound.is_whole();
        if is_quotient && self.scope.place == Place::Guard && !bound.has_variable() {
            let message =
                format!("in `{}` the division is rounded down before it is compared", cursor.text_from(mark));
            let warning = Fault::new(
                cursor.span_from(mark),
                message,
                "put `floor(…)` around it to say so, or `ceil(…)` to compare exactly",
            );
            self.scope.ambiguities.push(Ambiguity {
                taken: bound.clone(),
                other: Expr::call(Function::Ceil, bound.clone()),
                warning,
            });
        }
    }

    /// Reads the `, ...,` or the `, 2, ...,` that follows the first of a range, if one does.
    fn goes_on_counting(&mut self, cursor: &mut Cursor, first: &Expr) -> Parse<bool> {
        let mut ahead = cursor.clone();
        let mut last = if let Expr::Number(number) = *first { Some(number) } else { None };
        let mut is_in_steps_of_one = true;
        while !dots(&mut ahead) {
            let Some(next) = ahead.eat(",").then(|| ahead.word().parse::<i64>().ok()).flatten() else {
                return Ok(false);
            };
            is_in_steps_of_one &= last == Some(next - 1);
            last = Some(next);
        }
        if !is_in_steps_of_one {
            let remedy = "give the two ends, and pick with a condition, as in `i in 0..k, i mod 2 = 0`";
            return Err(Fault::new(ahead.span_from(cursor.at), "a range counts up in steps of one", remedy));
        }
        *cursor = ahead;
        Ok(true)
    }

    /// One expression, or a list of bare variables that share their bounds, as in `1 <= i, j < k`.
    ///
    /// Between two comparisons that do not point the same way, as in `k > x, y < 2`, the comma is "and".
    fn terms(&mut self, cursor: &mut Cursor, after: Option<Relation>) -> Parse<Vec<Expr>> {
        let mut terms = vec![sum(cursor, self.scope)?];
        let after_first = cursor.clone();
        self.more_variables(cursor, &mut terms)?;
        if let Some((before, next)) = after.zip(relation(&mut cursor.clone()))
            && !((before.is_upward() && next.is_upward()) || (before.is_downward() && next.is_downward()))
        {
            *cursor = after_first;
            terms.truncate(1);
        }
        Ok(terms)
    }

    fn more_variables(&mut self, cursor: &mut Cursor, terms: &mut Vec<Expr>) -> Parse<()> {
        while matches!(terms[0], Expr::Variable(_)) && terms.len() <= MAX_VARIABLES {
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
        Ok(())
    }

    /// What follows `in`: a range with both ends, or a set of numbers.
    fn membership(&mut self, cursor: &mut Cursor, terms: &[Expr]) -> Parse<Condition> {
        let remedy = "write `i in 1..k` or `i in {0, 1}`";
        let braced = cursor.eat("{");
        let mut members = vec![sum(cursor, self.scope)?];
        let condition = if self.goes_on_counting(cursor, &members[0])? {
            between(terms, &members[0], &sum(cursor, self.scope)?)
        } else if braced {
            while cursor.eat(",") {
                members.push(sum(cursor, self.scope)?);
            }
            let one_of = |term| {
                members.iter().map(|member| Condition::compare(term, Relation::Equal, member)).collect()
            };
            Condition::All(terms.iter().map(|term| Condition::Any(one_of(term))).collect())
        } else {
            return Err(cursor.expected("`..`", remedy));
        };
        if braced {
            cursor.expect("}", remedy)?;
        }
        Ok(condition)
    }
}

/// In `x + y = 1 (mod m)` and `x + y = 1 mod m` both sides are reduced. In `z = x + y mod m` only one is.
fn modulus_of_both_sides<'e>(relation: Relation, right: &'e Expr, text: &str) -> Option<&'e Expr> {
    let Expr::Binary(Operator::Remainder, sides) = right else { return None };
    let is_bare_number = matches!(sides[0], Expr::Number(_)) && text.contains("mod");
    let is_congruence = text.replace(' ', "").contains("(mod") || is_bare_number;
    (matches!(relation, Relation::Equal | Relation::Unequal) && is_congruence).then_some(&sides[1])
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
        ("≡", Equal),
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

fn between(terms: &[Expr], low: &Expr, high: &Expr) -> Condition {
    let bounds = |term| {
        [Condition::compare(low, Relation::AtMost, term), Condition::compare(term, Relation::AtMost, high)]
    };
    Condition::All(terms.iter().flat_map(bounds).collect())
}

fn joined(mut parts: Vec<Condition>, join: fn(Vec<Condition>) -> Condition) -> Condition {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}
