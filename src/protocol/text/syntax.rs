//! The syntax tree of a protocol file, and the arithmetic on it.

use crate::files::source::{Fault, Span};
use crate::model::Edge;

#[derive(Debug, Default)]
pub(super) struct File {
    pub params: Vec<Param>,
    pub requirements: Vec<Requirement>,
    pub leader: Option<State>,
    /// Starting states with a count, in node order.
    pub counted: Vec<(State, Formula)>,
    /// The starting state of every other node.
    pub rest: Option<State>,
    pub outputs: Vec<Output>,
    pub target: Option<Target>,
    /// The default step limit.
    pub limit: Option<Formula>,
    pub rules: Vec<Rule>,
    pub default_n: Option<u64>,
}

#[derive(Debug)]
pub(super) struct Param {
    pub name: String,
    pub default: Option<Formula>,
}

#[derive(Debug)]
pub(super) struct Requirement {
    pub condition: Condition,
    pub span: Span,
    pub text: String,
}

#[derive(Debug)]
pub(super) struct Output {
    pub states: Vec<State>,
    pub guard: Guard,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Target {
    pub name: String,
    pub arguments: Vec<Formula>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Rule {
    /// The left side's two states, then the right side's.
    pub states: [State; 4],
    /// The edge before and after, or none in a plain population protocol.
    pub edges: Option<(Edge, Edge)>,
    pub guard: Guard,
    pub span: Span,
    pub text: String,
}

/// A state as it is written: `F`, `l''`, `L_{x+1}`, `X_i'`.
#[derive(Clone, Debug)]
pub(super) struct State {
    /// The whole name if there are no indices, primes apart.
    pub stem: String,
    /// The guard's choice that stands for the stem, as `X` does in `X in {q, l}`.
    pub choice: Option<usize>,
    pub indices: Vec<Expr>,
    pub suffix: String,
    pub span: Span,
}

/// What follows `for`.
#[derive(Clone, Debug, Default)]
pub(super) struct Guard {
    /// The index variables. [`Expr::Variable`] counts into these.
    pub variables: Vec<(String, Span)>,
    /// Names that stand for one of several stems.
    pub choices: Vec<(String, Vec<String>)>,
    pub condition: Condition,
}

/// An expression and its place in the file.
#[derive(Debug)]
pub(super) struct Formula {
    pub expr: Expr,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expr {
    Number(i64),
    Param(usize),
    Variable(usize),
    Population,
    Binary(Operator, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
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
pub(super) enum Condition {
    Compare(Expr, Relation, Expr),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// The values that names stand for.
#[derive(Clone, Copy, Default)]
pub(super) struct Values<'a> {
    pub params: &'a [i64],
    pub variables: &'a [i64],
    pub n: i64,
}

/// The fault of an expression that has no value. `when` may say at which values of its variables.
pub(super) fn undefined(span: &Span, when: &str) -> Fault {
    Fault::new(
        span.clone(),
        format!("this arithmetic divides by zero, takes a negative power or overflows{when}"),
        "keep divisors away from 0, powers at 0 or more, and numbers below 2^63",
    )
}

impl Default for Condition {
    fn default() -> Self {
        Self::All(Vec::new())
    }
}

impl State {
    pub fn literal(name: &str, span: Span) -> Self {
        Self { stem: name.into(), choice: None, indices: Vec::new(), suffix: String::new(), span }
    }
}

impl Expr {
    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    /// `None` on overflow or division by zero. Division is Euclidean: it rounds down.
    #[inline]
    pub fn value(&self, values: &Values<'_>) -> Option<i64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Param(index) => Some(values.params[*index]),
            Self::Variable(index) => Some(values.variables[*index]),
            Self::Population => Some(values.n),
            Self::Binary(operator, sides) => operator.apply(sides, values),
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
            leaf => visit(leaf),
        }
    }

    pub fn has_variable(&self) -> bool {
        let mut found = false;
        self.leaves(&mut |leaf| found |= matches!(leaf, Self::Variable(_)));
        found
    }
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
            Self::Divide => a.checked_div_euclid(b),
            Self::Remainder => a.checked_rem_euclid(b),
            Self::Power => a.checked_pow(b.try_into().ok()?),
            Self::Min => Some(a.min(b)),
            Self::Max => Some(a.max(b)),
        }
    }
}

impl Condition {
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
