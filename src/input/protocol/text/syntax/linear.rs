//! An expression as a sum of multiples of its variables, where it is one.

use super::expression::{Expr, Operator, Values};
use crate::limits::MAX_VARIABLES;

/// A coefficient for each variable, then the constant.
pub(crate) type Linear = [i64; MAX_VARIABLES + 1];

pub(crate) fn linear(expr: &Expr, params: &[i64]) -> Option<Linear> {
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
        Expr::Call(..) if expr.has_variable() => return None,
        leaf => form[MAX_VARIABLES] = leaf.value(&Values { params, ..Values::default() })?,
    }
    Some(form)
}
