//! The range of each index variable, worked out from its guard before any rule is expanded.
//!
//! Each linear comparison narrows the ranges; `or` takes the hull of its sides. The ranges only have
//! to contain every solution, as each combination is then tested.
//!
//! A variable starts at 0, unless the guard gives it a lower bound of its own: see `signs`.

use super::signs::with_floors;
use crate::input::diagnostic::Fault;
use crate::input::protocol::text::syntax::Guard;
use crate::input::protocol::text::syntax::expression::{Condition, Relation};
use crate::input::protocol::text::syntax::linear::{Linear, linear};
use crate::input::protocol::text::tidy::cursor::Parse;
use crate::limits::MAX_VARIABLES;

/// A bound this far from 0 is none.
const UNBOUNDED: i128 = i64::MAX as i128 / 2;

/// Lowest and highest value of each variable.
type Ranges = [(i128, i128); MAX_VARIABLES];

/// Every combination of a guard's variables and choices that is worth testing.
pub(crate) struct Combinations {
    /// First value and number of values: the variables, then the choices.
    axes: Vec<(i64, u64)>,
    /// The test: the guard's condition, with `0 <= x` wherever that is understood and not implied by the axes.
    pub condition: Condition,
}

impl Combinations {
    pub fn of(guard: &Guard, params: &[i64]) -> Parse<Self> {
        // That one variable may be negative can let another be, as in `-m <= x < y`.
        let mut is_signed = vec![false; guard.variables.len()];
        let (floored, ranges) = loop {
            let floored = with_floors(&guard.condition, &is_signed, params);
            let Some(ranges) = ranges_of(&floored, is_signed.len(), params) else {
                return Ok(Self { axes: vec![(0, 0)], condition: floored });
            };
            let found: Vec<bool> =
                is_signed.iter().zip(ranges).map(|(&was, (low, _))| was || low < 0).collect();
            if found == is_signed {
                break (floored, ranges);
            }
            is_signed = found;
        };
        check_bounded(guard, &ranges, params)?;
        let mut axes: Vec<_> = ranges[..is_signed.len()]
            .iter()
            .map(|&(low, high)| (low as i64, (high - low + 1) as u64))
            .collect();
        axes.extend(guard.choices.iter().map(|(_, stems)| (0, stems.len() as u64)));
        Ok(Self {
            axes,
            condition: if is_signed.contains(&true) { floored } else { guard.condition.clone() },
        })
    }

    pub fn count(&self) -> u64 {
        self.axes.iter().fold(1, |count, &(_, values)| count.saturating_mul(values))
    }

    pub fn for_each(&self, mut visit: impl FnMut(&[i64]) -> Parse<()>) -> Parse<()> {
        let mut point: Vec<i64> = self.axes.iter().map(|&(first, _)| first).collect();
        for _ in 0..self.count() {
            visit(&point)?;
            for (value, &(first, values)) in point.iter_mut().zip(&self.axes).rev() {
                *value += 1;
                if *value < first + values as i64 {
                    break;
                }
                *value = first;
            }
        }
        Ok(())
    }
}

fn ranges_of(condition: &Condition, variables: usize, params: &[i64]) -> Option<Ranges> {
    let mut ranges = [(-UNBOUNDED, UNBOUNDED); MAX_VARIABLES];
    // A bound can pass along a chain such as `x < y < z < k` by one variable a round, and then back.
    for _ in 0..2 * (variables + 1) {
        let before = ranges;
        ranges = narrow(condition, ranges, params)?;
        if ranges == before {
            break;
        }
    }
    Some(ranges)
}

/// Blames the variable at the end of a chain. In `x < k` that is k, which was meant to be a parameter.
fn check_bounded(guard: &Guard, ranges: &Ranges, params: &[i64]) -> Parse<()> {
    // The coefficients of each comparison, written as "… <= 0".
    let mut forms: Vec<Vec<i128>> = Vec::new();
    for (left, relation, right) in guard.condition.comparisons() {
        let Some((left, right)) = linear(left, params).zip(linear(right, params)) else { continue };
        let difference =
            |a: Linear, b: Linear| (0..MAX_VARIABLES).map(|i| i128::from(a[i]) - i128::from(b[i])).collect();
        if relation.is_upward() {
            forms.push(difference(left, right));
        } else if relation.is_downward() {
            forms.push(difference(right, left));
        }
    }
    let bounds_others =
        |i: usize| forms.iter().any(|form| form[i] < 0 && form.iter().any(|&factor| factor > 0));
    let is_bounded_by_others = |i: usize| forms.iter().any(|form| form[i] > 0);
    let variables = 0..guard.variables.len();

    let unbounded = variables.clone().filter(|&i| ranges[i].1 >= UNBOUNDED);
    if let Some(i) = unbounded.min_by_key(|&i| (is_bounded_by_others(i), !bounds_others(i))) {
        let (name, span) = &guard.variables[i];
        return Err(if bounds_others(i) && !is_bounded_by_others(i) {
            let message = format!("`{name}` is not a parameter, and as a variable it has no upper bound");
            Fault::new(span.clone(), message, format!("add a line `param {name} = 3`"))
        } else {
            let remedy = format!(
                "bound it from above with sums and multiples, on every side of an `or`, as in `{name} < 5`"
            );
            Fault::new(span.clone(), format!("`{name}` has no upper bound"), remedy)
        });
    }
    match variables.into_iter().find(|&i| ranges[i].0 <= -UNBOUNDED).map(|i| &guard.variables[i]) {
        Some((name, span)) => {
            let remedy = format!("bound it from below with sums and multiples, as in `-5 <= {name}`");
            Err(Fault::new(span.clone(), format!("`{name}` may be negative, and has no lower bound"), remedy))
        }
        None => Ok(()),
    }
}

/// `None` if the condition cannot hold within the ranges.
fn narrow(condition: &Condition, ranges: Ranges, params: &[i64]) -> Option<Ranges> {
    match condition {
        Condition::All(parts) => parts.iter().try_fold(ranges, |ranges, part| narrow(part, ranges, params)),
        Condition::Any(parts) => parts
            .iter()
            .filter_map(|part| narrow(part, ranges, params))
            .reduce(|a, b| std::array::from_fn(|i| (a[i].0.min(b[i].0), a[i].1.max(b[i].1)))),
        Condition::Compare(left, relation, right) => {
            let Some((left, right)) = linear(left, params).zip(linear(right, params)) else {
                return Some(ranges);
            };
            match relation {
                Relation::Less => at_most(&left, &right, 1, ranges),
                Relation::AtMost => at_most(&left, &right, 0, ranges),
                Relation::Equal => at_most(&right, &left, 0, at_most(&left, &right, 0, ranges)?),
                Relation::Unequal => Some(ranges),
                Relation::AtLeast => at_most(&right, &left, 0, ranges),
                Relation::Greater => at_most(&right, &left, 1, ranges),
            }
        }
    }
}

/// Narrows by `left + gap <= right`.
fn at_most(left: &Linear, right: &Linear, gap: i128, mut ranges: Ranges) -> Option<Ranges> {
    let factor = |i: usize| i128::from(left[i]) - i128::from(right[i]);
    if (0..MAX_VARIABLES).any(|i| factor(i).abs() > 1 << 32) {
        return Some(ranges);
    }
    // The least that each term can be, where there is a least.
    let least: [Option<i128>; MAX_VARIABLES] = std::array::from_fn(|i| {
        let end = if factor(i) > 0 { ranges[i].0 } else { ranges[i].1 };
        (factor(i) == 0 || end.abs() < UNBOUNDED).then(|| factor(i) * end)
    });
    let room = -(factor(MAX_VARIABLES) + gap);
    if least.iter().copied().sum::<Option<i128>>().is_some_and(|least| least > room) {
        return None;
    }
    for (i, (low, high)) in ranges.iter_mut().enumerate().filter(|&(i, _)| factor(i) != 0) {
        let others: Option<i128> =
            (0..MAX_VARIABLES).filter(|&other| other != i).map(|other| least[other]).sum();
        let Some(others) = others else { continue };
        let reach = (room - others).div_euclid(factor(i).abs());
        if factor(i) > 0 {
            *high = (*high).min(reach.max(-UNBOUNDED));
        } else {
            *low = (*low).max((-reach).min(UNBOUNDED));
        }
        if low > high {
            return None;
        }
    }
    Some(ranges)
}
