//! What the names in an expression stand for.

use crate::input::diagnostic::{Fault, Span};
use crate::input::protocol::text::syntax::expression::{Expr, Operator};
use crate::input::protocol::text::syntax::{Ambiguity, MEASURES, Quantity};
use crate::input::protocol::text::tidy::cursor::{Cursor, Parse};
use crate::input::spelling::did_you_mean;
use crate::limits::MAX_VARIABLES;

/// Words that end an expression, and so cannot be names.
pub(crate) const RESERVED: &[&str] =
    &["for", "if", "when", "where", "and", "or", "in", "is", "mod", "min", "max"];

/// What the names in an expression may be.
#[derive(Clone)]
pub(crate) struct Scope<'a> {
    pub params: &'a [String],
    pub variables: Vec<(String, Span)>,
    pub place: Place,
    /// What has been read so far that could also be read another way.
    pub ambiguities: Vec<Ambiguity>,
    /// `mod` is being read as a programmer reads `%`, to see if that differs.
    pub mod_binds_tightly: bool,
    /// In a target, what it has asked for so far. [`Expr::Variable`] then counts into these.
    pub quantities: Vec<Quantity<Cursor>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    /// In a guard, a new name is a new index variable.
    Guard,
    /// In a rule's states, the guard has already named every variable.
    Index,
    /// So it has in a rule's chance, where fractions are allowed too.
    Chance,
    /// Defaults and targets take parameters only.
    Constant,
    /// Constraints and limits may also use n.
    Sized,
    /// Starting counts may also be shares of n.
    Count,
    /// A target's condition may use n, and ask about the final configuration.
    Final,
}

impl<'a> Scope<'a> {
    pub fn new(params: &'a [String], place: Place) -> Self {
        Self {
            params,
            variables: Vec::new(),
            place,
            ambiguities: Vec::new(),
            mod_binds_tightly: false,
            quantities: Vec::new(),
        }
    }

    pub fn moved_to(self, place: Place) -> Self {
        Self { place, ..self }
    }

    /// A parameter or a variable of this name, if there is one.
    pub fn known(&self, name: &str) -> Option<Expr> {
        let variable = || self.variables.iter().position(|(known, _)| known == name).map(Expr::Variable);
        self.params.iter().position(|known| known == name).map(Expr::Param).or_else(variable)
    }

    /// In a target, reads `edges` and its like, or `count(A, B)`, if that comes next.
    pub fn quantity(&mut self, cursor: &mut Cursor) -> Parse<Option<Expr>> {
        let mut ahead = cursor.clone();
        let name = ahead.word();
        if self.place != Place::Final || (self.known(&name).is_some() && !ahead.sees("(")) {
            return Ok(None);
        }
        if let Some(&(_, measure)) = MEASURES.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name)) {
            *cursor = ahead;
            return Ok(Some(self.ask_for(Quantity::Graph(measure))));
        }
        if !name.eq_ignore_ascii_case("count") {
            return Ok(None);
        }
        *cursor = ahead;
        cursor.expect("(", "write `count(STATE)`")?;
        let mut total = self.count_of_next_state(cursor)?;
        while cursor.eat(",") {
            total = Expr::binary(Operator::Add, total, self.count_of_next_state(cursor)?);
        }
        cursor.expect(")", "write `count(STATE)`")?;
        Ok(Some(total))
    }

    fn count_of_next_state(&mut self, cursor: &mut Cursor) -> Parse<Expr> {
        let (mark, mut depth) = (cursor.mark(), 0);
        while let Some(c) = cursor.peek_raw().filter(|&c| depth > 0 || !matches!(c, ',' | ')' | ' ')) {
            depth += i32::from(c == '{') - i32::from(c == '}');
            cursor.at += 1;
        }
        if cursor.at == mark {
            return Err(cursor.expected("a state", "write `count(STATE)`"));
        }
        Ok(self.ask_for(Quantity::Count(cursor.part(mark, cursor.at))))
    }

    fn ask_for(&mut self, quantity: Quantity<Cursor>) -> Expr {
        self.quantities.push(quantity);
        Expr::Variable(self.quantities.len() - 1)
    }

    pub fn resolve(&mut self, name: String, span: Span) -> Parse<Expr> {
        if let Some(known) = self.known(&name) {
            return Ok(known);
        }
        let hint = || did_you_mean(&name, self.params.iter().map(String::as_str));
        let (message, remedy) = match (name.as_str(), self.place) {
            ("n", Place::Sized | Place::Count | Place::Final) => return Ok(Expr::Population),
            (_, Place::Final) => {
                let known = MEASURES
                    .map(|(known, _)| known)
                    .into_iter()
                    .chain(self.params.iter().map(String::as_str));
                let remedy = format!(
                    "a condition may use count(STATE), edges, components, min_degree, max_degree, n and parameters.{}",
                    did_you_mean(&name, known)
                );
                (format!("`{name}` is not something that a target can ask for"), remedy)
            }
            ("n", _) => (
                "n cannot be used here: nodes do not know the size of the population".into(),
                "use a parameter; only `require`, `limit`, `target` and starting counts may mention n".into(),
            ),
            (_, Place::Guard) if self.variables.len() < MAX_VARIABLES => {
                self.variables.push((name, span));
                return Ok(Expr::Variable(self.variables.len() - 1));
            }
            (_, Place::Guard) => (
                format!("this line has more than the limit of {MAX_VARIABLES} index variables"),
                "use fewer, as each multiplies the number of rules".into(),
            ),
            (_, Place::Index | Place::Chance) => (
                format!("`{name}` is neither a parameter nor in this rule's guard"),
                format!("add a guard such as `for {name} < 3`, or a line `param {name} = 3`.{}", hint()),
            ),
            _ => (
                format!("`{name}` is not a parameter declared so far"),
                format!("add a line `param {name} = 3` above this one.{}", hint()),
            ),
        };
        Err(Fault::new(span, message, remedy))
    }
}
