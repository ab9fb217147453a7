//! Which variables of a guard may be negative.
//!
//! Papers leave `0 <= x` unsaid, so it is understood, unless the guard bounds x from below itself.
//! `-m <= x` does, and so does `y < x` if y may be negative. `i - 1 <= j` does not, if i starts at 0:
//! that only says how j stands to i.

use crate::input::protocol::text::syntax::expression::{Condition, Expr, Relation};
use crate::input::protocol::text::syntax::linear::linear;

/// The condition, with `0 <= x` written out wherever it is understood.
pub(super) fn with_floors(condition: &Condition, is_signed: &[bool], params: &[i64]) -> Condition {
    let mut floored = condition.clone();
    for variable in 0..is_signed.len() {
        floored = Floor { variable, is_signed, params }.added_to(floored);
    }
    floored
}

struct Floor<'a> {
    variable: usize,
    is_signed: &'a [bool],
    params: &'a [i64],
}

impl Floor<'_> {
    fn added_to(&self, condition: Condition) -> Condition {
        match condition {
            _ if self.is_always_given(&condition) => condition,
            // Each side of an `or` has a bound of its own, or the usual one.
            Condition::Any(sides) if sides.iter().any(|side| self.is_ever_given(side)) => {
                Condition::Any(sides.into_iter().map(|side| self.added_to(side)).collect())
            }
            Condition::All(parts) if parts.iter().any(|part| self.is_ever_given(part)) => {
                let floored = |part| if self.is_ever_given(&part) { self.added_to(part) } else { part };
                Condition::All(parts.into_iter().map(floored).collect())
            }
            _ => {
                let floor =
                    Condition::Compare(Expr::Number(0), Relation::AtMost, Expr::Variable(self.variable));
                Condition::All(vec![floor, condition])
            }
        }
    }

    fn is_always_given(&self, condition: &Condition) -> bool {
        match condition {
            Condition::Compare(left, relation, right) => self.is_given_by(left, *relation, right),
            Condition::All(parts) => parts.iter().any(|part| self.is_always_given(part)),
            Condition::Any(sides) => sides.iter().all(|side| self.is_always_given(side)),
        }
    }

    fn is_ever_given(&self, condition: &Condition) -> bool {
        condition
            .comparisons()
            .into_iter()
            .any(|(left, relation, right)| self.is_given_by(left, relation, right))
    }

    fn is_given_by(&self, left: &Expr, relation: Relation, right: &Expr) -> bool {
        let either_way = relation == Relation::Equal;
        ((relation.is_upward() || either_way) && self.is_bounded(left, right))
            || ((relation.is_downward() || either_way) && self.is_bounded(right, left))
    }

    /// Whether `low <= high` is a lower bound of this variable's own.
    fn is_bounded(&self, low: &Expr, high: &Expr) -> bool {
        let this = Expr::Variable(self.variable);
        if *high == this && low.has_variable() {
            let is_signed = |part: &Expr| matches!(*part, Expr::Variable(other) if self.is_signed[other]);
            return (low.has_sign() || low.contains(&is_signed)) && !low.contains(&|part| *part == this);
        }
        // As in `-m <= 2x` and `0 <= x + m`.
        let has_no_other = !high.contains(&|part| matches!(part, Expr::Variable(_)) && *part != this);
        let rises = has_no_other && linear(high, self.params).is_some_and(|form| form[self.variable] > 0);
        let is_plain = *high == this || low.has_sign() || *low == Expr::Number(0);
        rises && is_plain && !low.has_variable() && linear(low, self.params).is_some()
    }
}
