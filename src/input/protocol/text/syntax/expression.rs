//! Expressions and conditions, and their values.

use crate::input::diagnostic::{Fault, Span};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Number(i64),
    /// Such as 0.51.
    Decimal(f64),
    Param(usize),
    Variable(usize),
    Population,
    Binary(Operator, Box<[Expr; 2]>),
    Call(Function, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    /// To base 2.
    Log,
    Ln,
    Sqrt,
    Floor,
    Ceil,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Compare(Expr, Relation, Expr),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// The values that names stand for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Values<'a> {
    pub params: &'a [i64],
    pub variables: &'a [i64],
    pub n: i64,
}

/// The fault of an expression that has no value. `when` may say at which values of its variables.
pub(crate) fn undefined(span: &Span, when: &str) -> Fault {
    Fault::new(
        span.clone(),
        format!("this arithmetic divides by zero, overflows or has no value{when}"),
        "keep divisors away from 0, powers and roots at 0 or more, logarithms above 0, and numbers below 2^63",
    )
}

impl Default for Condition {
    fn default() -> Self {
        Self::All(Vec::new())
    }
}

impl Expr {
    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    pub fn call(function: Function, argument: Self) -> Self {
        Self::Call(function, Box::new(argument))
    }

    pub fn negated(self) -> Self {
        Self::binary(Operator::Subtract, Self::Number(0), self)
    }

    /// Whether it is arithmetic on whole numbers alone. Inside `floor` and `ceil` anything may stand.
    pub fn is_whole(&self) -> bool {
        match self {
            Self::Decimal(_) | Self::Call(Function::Log | Function::Ln | Function::Sqrt, _) => false,
            Self::Binary(_, sides) => sides.iter().all(Self::is_whole),
            _ => true,
        }
    }

    /// Itself, or if it may have a fraction, itself rounded down.
    pub fn rounded_down(self) -> Self {
        if self.is_whole() { self } else { Self::call(Function::Floor, self) }
    }

    /// Its value with no rounding on the way.
    pub fn exact(&self, values: &Values<'_>) -> Option<f64> {
        let exact = match self {
            Self::Decimal(number) => *number,
            Self::Binary(operator, sides) => {
                operator.exactly(sides[0].exact(values)?, sides[1].exact(values)?)
            }
            Self::Call(function, argument) => function.of(argument.exact(values)?),
            whole => whole.value(values)? as f64,
        };
        exact.is_finite().then_some(exact)
    }

    /// The value of one that [is whole](Self::is_whole). Each division rounds down. `None` if it has none.
    #[inline]
    pub fn value(&self, values: &Values<'_>) -> Option<i64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Param(index) => Some(values.params[*index]),
            Self::Variable(index) => Some(values.variables[*index]),
            Self::Population => Some(values.n),
            Self::Binary(operator, sides) => operator.apply(sides, values),
            Self::Decimal(_) | Self::Call(..) => {
                self.exact(values).filter(|exact| exact.abs() < i64::MAX as f64).map(|exact| exact as i64)
            }
        }
    }

    /// Calls `visit` with every number and name in the expression.
    pub fn leaves(&self, visit: &mut dyn FnMut(&Self)) {
        match self {
            Self::Binary(_, sides) => {
                for side in sides.iter() {
                    side.leaves(visit);
                }
            }
            Self::Call(_, argument) => argument.leaves(visit),
            leaf => visit(leaf),
        }
    }

    /// Whether it, or any part of it, passes the test.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Binary(_, sides) => sides.iter().any(|side| side.contains(test)),
                Self::Call(_, argument) => argument.contains(test),
                _ => false,
            }
    }

    /// Whether something in it has a minus sign in front.
    pub fn has_sign(&self) -> bool {
        self.contains(
            &|part| matches!(part, Self::Binary(Operator::Subtract, sides) if sides[0] == Self::Number(0)),
        )
    }

    pub fn has_variable(&self) -> bool {
        self.contains(&|part| matches!(part, Self::Variable(_)))
    }
}

impl Function {
    fn of(self, x: f64) -> f64 {
        match self {
            Self::Log => libm::log2(x),
            Self::Ln => libm::log(x),
            Self::Sqrt => x.sqrt(),
            Self::Floor => settled(x).floor(),
            Self::Ceil => settled(x).ceil(),
        }
    }
}

/// 0.29 × 100 comes out a hair below 29, and must not be rounded down to 28.
pub(crate) fn settled(x: f64) -> f64 {
    const HAIR: f64 = 1e-14;
    if (x - x.round()).abs() <= HAIR * x.abs() { x.round() } else { x }
}

impl Operator {
    fn apply(self, [left, right]: &[Expr; 2], values: &Values<'_>) -> Option<i64> {
        self.of(left.value(values)?, right.value(values)?)
    }

    #[inline]
    pub fn of(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide if b < 0 => a.checked_neg()?.checked_div_euclid(b.checked_neg()?),
            Self::Divide => a.checked_div_euclid(b),
            Self::Remainder => a.checked_rem_euclid(b),
            Self::Power => a.checked_pow(b.try_into().ok()?),
            Self::Min => Some(a.min(b)),
            Self::Max => Some(a.max(b)),
        }
    }

    fn exactly(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Remainder => a.rem_euclid(b),
            Self::Power => libm::pow(a, b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }
}

impl Relation {
    /// The same, with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            either_way => either_way,
        }
    }

    pub fn is_upward(self) -> bool {
        matches!(self, Self::Less | Self::AtMost)
    }

    pub fn is_downward(self) -> bool {
        self.mirrored().is_upward()
    }
}

impl Condition {
    /// A comparison of whole numbers that says the same as one in which a side may have a fraction.
    pub fn compare(left: &Expr, relation: Relation, right: &Expr) -> Self {
        use Relation::*;
        if !left.is_whole() && right.is_whole() {
            return Self::compare(right, relation.mirrored(), left);
        }
        if !left.is_whole() {
            let difference = Expr::binary(Operator::Subtract, right.clone(), left.clone());
            return Self::compare(&Expr::Number(0), relation, &difference);
        }
        let with = |relation| Self::compare(left, relation, right);
        let rounded = |function| Self::Compare(left.clone(), relation, Expr::call(function, right.clone()));
        match relation {
            _ if right.is_whole() => Self::Compare(left.clone(), relation, right.clone()),
            Less | AtLeast => rounded(Function::Ceil),
            AtMost | Greater => rounded(Function::Floor),
            Equal => Self::All(vec![with(AtMost), with(AtLeast)]),
            Unequal => Self::Any(vec![with(Less), with(Greater)]),
        }
    }

    /// Every comparison in it.
    pub fn comparisons(&self) -> Vec<(&Expr, Relation, &Expr)> {
        match self {
            Self::Compare(left, relation, right) => vec![(left, *relation, right)],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::comparisons).collect(),
        }
    }

    pub fn holds(&self, values: &Values<'_>) -> Option<bool> {
        let (parts, decisive) = match self {
            Self::Compare(left, relation, right) => {
                let (a, b) = (left.value(values)?, right.value(values)?);
                return Some(match relation {
                    Relation::Less => a < b,
                    Relation::AtMost => a <= b,
                    Relation::Equal => a == b,
                    Relation::Unequal => a != b,
                    Relation::AtLeast => a >= b,
                    Relation::Greater => a > b,
                });
            }
            Self::All(parts) => (parts, false),
            Self::Any(parts) => (parts, true),
        };
        for part in parts {
            if part.holds(values)? == decisive {
                return Some(decisive);
            }
        }
        Some(!decisive)
    }

    pub fn leaves(&self, visit: &mut dyn FnMut(&Expr)) {
        match self {
            Self::Compare(left, _, right) => {
                for side in &[left, right] {
                    side.leaves(visit);
                }
            }
            Self::All(parts) | Self::Any(parts) => {
                for part in parts {
                    part.leaves(visit);
                }
            }
        }
    }

    /// How many numbers and names it has: the cost of testing it once.
    pub fn size(&self) -> u64 {
        let mut size = 0;
        self.leaves(&mut |_| size += 1);
        size
    }

    /// The parts that must all hold.
    pub fn conjuncts(&self) -> Vec<&Self> {
        match self {
            Self::All(parts) => parts.iter().flat_map(Self::conjuncts).collect(),
            other => vec![other],
        }
    }
}
