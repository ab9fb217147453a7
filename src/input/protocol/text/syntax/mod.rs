//! The syntax tree of a protocol file.

pub(super) mod expression;
pub(super) mod linear;

use self::expression::{Condition, Expr};
use crate::input::diagnostic::{Fault, Span};
use crate::model::Edge;

#[derive(Debug, Default)]
pub(super) struct File {
    pub params: Vec<Param>,
    pub requirements: Vec<Requirement>,
    pub leader: Option<State>,
    pub start: Start,
    /// Every edge starts active, as a NETCS file may say.
    pub starts_joined: bool,
    pub notifications: Vec<Notification>,
    pub outputs: Vec<Output>,
    pub target: Option<Target>,
    /// The default step limit.
    pub limit: Option<Formula>,
    pub rules: Vec<Rule>,
    pub default_n: Option<u64>,
    /// The stems of the states in a line `Q = {…}`, if there is one that simply lists them.
    pub listed: Option<Vec<String>>,
    /// Of the lines that are no rules.
    pub ambiguities: Vec<Ambiguity>,
    /// Those that do not depend on the parameters.
    pub warnings: Vec<Fault>,
}

/// What the `start` lines say.
#[derive(Debug, Default)]
pub(super) struct Start {
    /// Starting states with a count, in node order.
    pub counted: Vec<(State, Formula)>,
    /// The starting state of every other node.
    pub rest: Option<State>,
}

impl Start {
    /// As in `start c`, or `start c = n`.
    pub fn is_one_state(&self) -> bool {
        match &self.counted[..] {
            [] => true,
            [(_, count)] => count.expr == Expr::Population,
            _ => false,
        }
    }

    pub fn states(&self) -> impl Iterator<Item = &State> {
        self.counted.iter().map(|(state, _)| state).chain(&self.rest)
    }
}

/// `notify p -> c`.
#[derive(Debug)]
pub(super) struct Notification {
    /// Before and after.
    pub states: [State; 2],
    pub guard: Guard,
    pub span: Span,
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

/// A graph language, a condition on the final configuration, or both.
#[derive(Debug)]
pub(super) struct Target {
    pub language: Option<Language>,
    pub condition: Option<FinalCondition>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Language {
    pub name: String,
    pub arguments: Vec<Formula>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct FinalCondition {
    /// Its variables count into `quantities`.
    pub condition: Condition,
    pub quantities: Vec<Quantity<State>>,
    pub text: String,
}

/// Something about the final configuration that a target can ask for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity<S> {
    /// The nodes in a state.
    Count(S),
    Graph(Measure),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measure {
    Edges,
    Components,
    MinDegree,
    MaxDegree,
}

pub(super) const MEASURES: [(&str, Measure); 4] = [
    ("edges", Measure::Edges),
    ("components", Measure::Components),
    ("min_degree", Measure::MinDegree),
    ("max_degree", Measure::MaxDegree),
];

#[derive(Debug)]
pub(super) struct Rule {
    /// The left side's two states, then the right side's.
    pub states: [State; 4],
    pub edges: Edges,
    /// It names no edge, as in a plain population protocol.
    pub is_edgeless: bool,
    /// What follows `with probability`.
    pub chance: Option<Formula>,
    pub guard: Guard,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edges {
    /// `None` for any edge.
    pub before: Option<Edge>,
    /// `None` if the edge stays as it is.
    pub after: Option<Edge>,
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
    pub text: String,
}

/// What follows `for`.
#[derive(Clone, Debug, Default)]
pub(super) struct Guard {
    /// The index variables. [`Expr::Variable`] counts into these.
    pub variables: Vec<(String, Span)>,
    /// Names that stand for one of several stems.
    pub choices: Vec<(String, Vec<String>)>,
    pub condition: Condition,
    pub ambiguities: Vec<Ambiguity>,
    pub ambiguities_in_states: Vec<Ambiguity>,
    pub text: String,
}

/// An expression and its place in the file.
#[derive(Debug)]
pub(super) struct Formula {
    pub expr: Expr,
    pub span: Span,
    pub text: String,
}

/// Arithmetic that people read in two ways. It is worth a warning only where the two differ.
#[derive(Clone, Debug)]
pub(super) struct Ambiguity {
    pub taken: Expr,
    pub other: Expr,
    pub warning: Fault,
}

impl State {
    pub fn literal(name: &str, span: Span) -> Self {
        Self {
            stem: name.into(),
            choice: None,
            indices: Vec::new(),
            suffix: String::new(),
            span,
            text: name.into(),
        }
    }
}

impl Edges {
    /// The edge before and after, for each edge that the rule applies over.
    pub fn cases(self) -> impl Iterator<Item = (Edge, Edge)> {
        let applies = move |edge: &Edge| self.before.is_none_or(|before| before == *edge);
        Edge::BOTH.into_iter().filter(applies).map(move |edge| (edge, self.after.unwrap_or(edge)))
    }
}

impl Rule {
    /// Its two sides, with each state and the sign for any edge written by the caller.
    pub fn sides(&self, state: impl Fn(&State) -> String, any: &str) -> [String; 2] {
        let [a, b, c, d] = self.states.each_ref().map(state);
        let edge = |edge: Option<Edge>| match edge {
            _ if self.is_edgeless => String::new(),
            Some(edge) => format!(", {edge}"),
            None => format!(", {any}"),
        };
        [format!("({a}, {b}{})", edge(self.edges.before)), format!("({c}, {d}{})", edge(self.edges.after))]
    }

    /// As pages show it.
    pub fn text(&self) -> String {
        let [left, right] = self.sides(|state| state.text.clone(), "*");
        let chance =
            self.chance.as_ref().map(|it| format!(" with probability {}", it.text)).unwrap_or_default();
        format!("{left} → {right}{chance} {}", self.guard.shown()).trim_end().into()
    }
}

impl Notification {
    /// As pages show it.
    pub fn text(&self) -> String {
        let [from, to] = &self.states;
        format!("notify {} → {} {}", from.text, to.text, self.guard.shown()).trim_end().into()
    }
}

impl Guard {
    fn shown(&self) -> String {
        self.text.replace("<=", "≤").replace(">=", "≥")
    }
}
