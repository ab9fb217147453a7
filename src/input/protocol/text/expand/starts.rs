//! How many nodes start in each state that has a count.

use crate::input::diagnostic::Fault;
use crate::input::protocol::text::syntax::expression::{Expr, Values, settled};
use crate::input::protocol::text::syntax::{Formula, Start};
use crate::input::protocol::text::tidy::cursor::Parse;

/// Each count for `n` nodes. A share is rounded down, unless the shares make up the whole.
pub(crate) fn counts(start: &Start, has_leader: bool, params: &[i64], n: u32) -> Parse<Vec<u32>> {
    let values = Values { params, variables: &[], n: n.into() };
    let formulas: Vec<&Formula> = start.counted.iter().map(|(_, formula)| formula).collect();
    let mut counts = formulas.iter().map(|formula| count(formula, &values)).collect::<Parse<Vec<u32>>>()?;

    let shares: Vec<usize> = (0..formulas.len())
        .filter(|&i| formulas[i].expr.contains(&|part| *part == Expr::Population))
        .collect();
    let exact: Vec<f64> = shares.iter().map(|&i| formulas[i].expr.exact(&values).unwrap_or(0.0)).collect();
    let total = u64::from(has_leader) + counts.iter().map(|&count| u64::from(count)).sum::<u64>();
    // `A = n / 2, B = n / 2, C` leaves the odd node to C, as whole arithmetic says.
    let are_fractions = shares.iter().any(|&i| !formulas[i].expr.is_whole())
        || (start.rest.is_none() && total != u64::from(n));
    let fixed = total - shares.iter().map(|&i| u64::from(counts[i])).sum::<u64>();
    if are_fractions
        && settled(exact.iter().sum()) == f64::from(n)
        && let Some(free) = u64::from(n).checked_sub(fixed)
    {
        for (i, count) in shares.into_iter().zip(apportion(free as u32, &exact)) {
            counts[i] = count;
        }
    }
    Ok(counts)
}

fn count(formula: &Formula, values: &Values<'_>) -> Parse<u32> {
    let count = formula.value(values)?;
    u32::try_from(count).map_err(|_| {
        let message = format!("this starting count is {count} when n = {}", values.n);
        Fault::new(formula.span.clone(), message, "a count lies between 0 and n")
    })
}

/// Divides the nodes by the weights. Those that rounding leaves over go to the largest remainders,
/// and among equals to the first.
fn apportion(nodes: u32, weights: &[f64]) -> Vec<u32> {
    /// Remainders that differ by less than this are equal.
    const GRAIN: f64 = 1e-6;
    let whole: f64 = weights.iter().sum();
    let exact: Vec<f64> = weights.iter().map(|weight| settled(f64::from(nodes) * weight / whole)).collect();
    let mut counts: Vec<u32> = exact.iter().map(|&share| share as u32).collect();
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by_key(|&i| std::cmp::Reverse((exact[i].fract() / GRAIN).round() as u64));
    let left_over = nodes.saturating_sub(counts.iter().sum());
    for &i in order.iter().take(left_over as usize) {
        counts[i] += 1;
    }
    counts
}
