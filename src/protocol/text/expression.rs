//! Parsing index arithmetic.

use super::cursor::{Cursor, Parse};
use super::syntax::{Expr, Formula, Operator};
use crate::files::source::{Fault, Span};
use crate::limits::MAX_VARIABLES;
use crate::spelling::did_you_mean;

/// Words that end an expression, and so cannot be names.
pub(super) const RESERVED: &[&str] =
    &["for", "if", "when", "where", "and", "or", "in", "is", "mod", "min", "max"];

/// What the names in an expression may be.
pub(super) struct Scope<'a> {
    params: &'a [String],
    pub variables: Vec<(String, Span)>,
    place: Place,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// In a guard, a new name is a new index variable.
    Guard,
    /// In a rule's states, the guard has already named every variable.
    Index,
    /// Defaults and targets take parameters only.
    Constant,
    /// Constraints, limits and starting counts may also use n.
    Sized,
}

impl<'a> Scope<'a> {
    pub fn new(params: &'a [String], place: Place) -> Self {
        Self { params, variables: Vec::new(), place }
    }

    pub fn moved_to(self, place: Place) -> Self {
        Self { place, ..self }
    }

    /// A parameter or a variable of this name, if there is one.
    pub fn known(&self, name: &str) -> Option<Expr> {
        let variable = || self.variables.iter().position(|(known, _)| known == name).map(Expr::Variable);
        self.params.iter().position(|known| known == name).map(Expr::Param).or_else(variable)
    }

    fn resolve(&mut self, name: String, span: Span) -> Parse<Expr> {
        if let Some(known) = self.known(&name) {
            return Ok(known);
        }
        let hint = || did_you_mean(&name, self.params.iter().map(String::as_str));
        let (message, cure) = match (name.as_str(), self.place) {
            ("n", Place::Sized) => return Ok(Expr::Population),
            ("n", _) => (
                "n cannot be used here: nodes do not know the size of the population".into(),
                "use a parameter; only `require`, `limit` and starting counts may mention n".into(),
            ),
            (_, Place::Guard) if self.variables.len() < MAX_VARIABLES => {
                self.variables.push((name, span));
                return Ok(Expr::Variable(self.variables.len() - 1));
            }
            (_, Place::Guard) => (
                format!("this line has more than the limit of {MAX_VARIABLES} index variables"),
                "split it into several rules".into(),
            ),
            (_, Place::Index) => (
                format!("`{name}` is neither a parameter nor in this rule's guard"),
                format!("add a guard such as `for {name} < 3`, or a line `param {name} = 3`.{}", hint()),
            ),
            _ => (
                format!("`{name}` is not a parameter declared so far"),
                format!("add a line `param {name} = 3` above this one.{}", hint()),
            ),
        };
        Err(Fault::new(span, message, cure))
    }
}

pub(super) fn formula(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Formula> {
    let mark = cursor.mark();
    Ok(Formula { expr: sum(cursor, scope)?, span: cursor.span_from(mark) })
}

pub(super) fn sum(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    let mut left = product(cursor, scope)?;
    loop {
        let operator = match cursor.peek() {
            Some('+') => Operator::Add,
            Some('-') => Operator::Subtract,
            _ => return Ok(left),
        };
        cursor.at += 1;
        left = Expr::binary(operator, left, product(cursor, scope)?);
    }
}

fn product(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    let mut left = power(cursor, scope)?;
    loop {
        // As in `2k` and `2(k - 1)`.
        let juxtaposed = matches!(left, Expr::Number(_))
            && cursor.text_from(cursor.at - 1).ends_with(|c: char| c.is_ascii_digit())
            && cursor.peek_raw().is_some_and(|c| c.is_alphabetic() || c == '(');
        let operator = if juxtaposed || cursor.eat("*") {
            Operator::Multiply
        } else if cursor.eat("/") {
            Operator::Divide
        } else if cursor.eat("%") || cursor.keyword(&["mod"]) {
            Operator::Remainder
        } else {
            return Ok(left);
        };
        left = Expr::binary(operator, left, power(cursor, scope)?);
    }
}

fn power(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    let (operator, left) = if cursor.eat("-") {
        (Operator::Subtract, Expr::Number(0))
    } else {
        let base = atom(cursor, scope)?;
        if !cursor.eat("^") {
            return Ok(base);
        }
        (Operator::Power, base)
    };
    Ok(Expr::binary(operator, left, cursor.nested(|cursor| power(cursor, scope))?))
}

fn atom(cursor: &mut Cursor, scope: &mut Scope<'_>) -> Parse<Expr> {
    let mark = cursor.mark();
    if cursor.eat("(") {
        let inner = cursor.nested(|cursor| sum(cursor, scope))?;
        cursor.expect(")", "close the bracket")?;
        return Ok(inner);
    }
    for (name, operator) in [("min", Operator::Min), ("max", Operator::Max)] {
        if cursor.keyword(&[name]) {
            let cure = format!("write `{name}(a, b)`");
            return cursor.nested(|cursor| {
                let mut argument = |opener| cursor.expect(opener, &cure).and_then(|()| sum(cursor, scope));
                let call = Expr::binary(operator, argument("(")?, argument(",")?);
                cursor.expect(")", &cure).map(|()| call)
            });
        }
    }
    match cursor.peek() {
        Some(c) if c.is_ascii_digit() => {
            let digits = cursor.take_while(|c| c.is_ascii_digit());
            let large =
                |_| Fault::new(cursor.span_from(mark), "this number is too large", "keep it below 2^63");
            digits.parse().map(Expr::Number).map_err(large)
        }
        Some(c) if c.is_alphabetic() && !cursor.sees_keyword(RESERVED) => {
            let name = cursor.word();
            scope.resolve(name, cursor.span_from(mark))
        }
        _ => Err(cursor.expected("a whole number or a name", "write arithmetic such as `k - 1`")),
    }
}
