//! The range of each index variable, worked out from its guard before any rule is expanded.
//!
//! Variables start at 0. Each linear comparison narrows the ranges; `or` takes the hull of its
//! sides. The ranges only have to contain every solution, as each combination is then tested.

use super::cursor::Parse;
use super::syntax::{Condition, Expr, Guard, Operator, Relation, Values};
use crate::files::source::Fault;
use crate::limits::MAX_VARIABLES;

const UNBOUNDED: i128 = i64::MAX as i128;

/// Lowest and highest value of each variable.
type Ranges = [(i128, i128); MAX_VARIABLES];
/// A coefficient for each variable, then the constant.
type Linear = [i64; MAX_VARIABLES + 1];

/// Every combination of a guard's variables and choices that is worth testing.
pub(super) struct Combinations {
    /// First value and number of values: the variables, then the choices.
    axes: Vec<(i64, u64)>,
}

impl Combinations {
    pub fn of(guard: &Guard, params: &[i64]) -> Parse<Self> {
        let mut ranges = Some([(0, UNBOUNDED); MAX_VARIABLES]);
        // A bound can pass along a chain such as `x < y < z < k` by one variable a round.
        for _ in 0..=guard.variables.len() {
            ranges = ranges.and_then(|ranges| narrow(&guard.condition, ranges, params));
        }
        let Some(ranges) = ranges else { return Ok(Self { axes: vec![(0, 0)] }) };
        let mut axes = Vec::new();
        for ((name, span), (low, high)) in guard.variables.iter().zip(ranges) {
            if high >= UNBOUNDED / 2 {
                let cure = format!(
                    "bound it from above on every side of an `or`, as in `{name} < 5`; \
                     or, if it is a parameter, add a line `param {name} = 3`"
                );
                return Err(Fault::new(span.clone(), format!("`{name}` has no upper bound"), cure));
            }
            axes.push((low as i64, (high - low + 1) as u64));
        }
        axes.extend(guard.choices.iter().map(|(_, stems)| (0, stems.len() as u64)));
        Ok(Self { axes })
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
    let least: [i128; MAX_VARIABLES] =
        std::array::from_fn(|i| factor(i) * if factor(i) > 0 { ranges[i].0 } else { ranges[i].1 });
    let slack = -(factor(MAX_VARIABLES) + gap + least.iter().sum::<i128>());
    if slack < 0 {
        return None;
    }
    let open = (0..MAX_VARIABLES).filter(|&i| factor(i) < 0 && ranges[i].1 == UNBOUNDED).count();
    for (i, (low, high)) in ranges.iter_mut().enumerate() {
        match factor(i) {
            step @ 1.. if open == 0 => *high = (*high).min(*low + slack / step),
            step @ ..=-1 => *low = (*low).max(*high - slack / -step),
            _ => {}
        }
    }
    Some(ranges)
}

fn linear(expr: &Expr, params: &[i64]) -> Option<Linear> {
    let mut form = Linear::default();
    match expr {
        Expr::Variable(i) => form[*i] = 1,
        Expr::Binary(operator, sides) => {
            let (a, b) = (linear(&sides[0], params)?, linear(&sides[1], params)?);
            let constant =
                |form: &Linear| form[..MAX_VARIABLES].iter().all(|&c| c == 0).then_some(form[MAX_VARIABLES]);
            if let (Some(a), Some(b)) = (constant(&a), constant(&b)) {
                return linear(&Expr::Number(operator.of(a, b)?), params);
            }
            for (i, slot) in form.iter_mut().enumerate() {
                *slot = match operator {
                    Operator::Add | Operator::Subtract => operator.of(a[i], b[i])?,
                    Operator::Multiply => match constant(&a) {
                        Some(scale) => b[i].checked_mul(scale)?,
                        None => a[i].checked_mul(constant(&b)?)?,
                    },
                    _ => return None,
                };
            }
        }
        leaf => form[MAX_VARIABLES] = leaf.value(&Values { params, ..Values::default() })?,
    }
    Some(form)
}
