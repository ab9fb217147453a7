//! What the names in an expression stand for.

use super::arithmetic::Expr;
use super::cursor::Parse;
use super::syntax::Doubt;
use crate::files::source::{Fault, Span};
use crate::limits::MAX_VARIABLES;
use crate::spelling::did_you_mean;

/// Words that end an expression, and so cannot be names.
pub(super) const RESERVED: &[&str] =
    &["for", "if", "when", "where", "and", "or", "in", "is", "mod", "min", "max"];

/// What the names in an expression may be.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub params: &'a [String],
    pub variables: Vec<(String, Span)>,
    pub place: Place,
    /// What has been read so far that could also be read another way.
    pub doubts: Vec<Doubt>,
    /// `mod` is being read as a programmer reads `%`, to see if that differs.
    pub mod_binds_tightly: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// In a guard, a new name is a new index variable.
    Guard,
    /// In a rule's states, the guard has already named every variable.
    Index,
    /// Defaults and targets take parameters only.
    Constant,
    /// Constraints and limits may also use n.
    Sized,
    /// Starting counts may also be shares of n.
    Count,
}

impl<'a> Scope<'a> {
    pub fn new(params: &'a [String], place: Place) -> Self {
        Self { params, variables: Vec::new(), place, doubts: Vec::new(), mod_binds_tightly: false }
    }

    pub fn moved_to(self, place: Place) -> Self {
        Self { place, ..self }
    }

    /// A parameter or a variable of this name, if there is one.
    pub fn known(&self, name: &str) -> Option<Expr> {
        let variable = || self.variables.iter().position(|(known, _)| known == name).map(Expr::Variable);
        self.params.iter().position(|known| known == name).map(Expr::Param).or_else(variable)
    }

    pub fn resolve(&mut self, name: String, span: Span) -> Parse<Expr> {
        if let Some(known) = self.known(&name) {
            return Ok(known);
        }
        let hint = || did_you_mean(&name, self.params.iter().map(String::as_str));
        let (message, cure) = match (name.as_str(), self.place) {
            ("n", Place::Sized | Place::Count) => return Ok(Expr::Population),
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
                "use fewer, as each multiplies the number of rules".into(),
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
