//! Protocols: from text, from a built-in's name, or from a closure.

mod builder;
mod builtins;
mod definition;
mod draft;
mod text;

pub use builder::ProtocolBuilder;
pub use definition::Definition;
pub(crate) use text::{Predicate, Shape};

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use crate::error::{Result, refuse};
use crate::input::diagnostic::Span;
use crate::input::target::{Target, Witness};
use crate::limits::{MAX_RULES, MAX_STATES};
use crate::model::{Edge, NodeId, StateId, Triple};
use crate::storage::{Branch, Graph, Rule, Table};

/// How many nodes start in which state, in node order.
pub(crate) type Starts = Vec<(StateId, u32)>;

/// The parts of a protocol that depend on n.
pub(crate) struct Population {
    pub starts: Starts,
    /// The default step limit, if the protocol has its own.
    pub limit: Option<u64>,
}

/// How large a text may grow when its rules are expanded.
#[derive(Clone, Copy)]
pub(crate) struct SizeLimit {
    pub states: usize,
    pub rules: u64,
}

impl SizeLimit {
    const USUAL: Self = Self { states: MAX_STATES, rules: MAX_RULES };
}

/// A rule as its author wrote it, before indices are expanded.
#[derive(Clone, Debug, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct WrittenRule {
    pub text: String,
    /// It names no edge, as in a plain population protocol.
    pub edgeless: bool,
}

/// Where a protocol's start differs from "the one state of its `start` line, and no active edge".
#[derive(Clone, Copy, Default)]
pub(crate) struct Opening {
    /// The `start` line was replaced, which also overrides the states in a graph file.
    pub is_replaced: bool,
    /// Every edge starts active, as a NETCS file may say.
    pub is_joined: bool,
    /// The start counts out some nodes, so they may not all be in one state at every n.
    pub has_counts: bool,
}

/// A protocol with its parameters fixed and its rules expanded, ready to run. Cheap to clone.
///
/// ```
/// use netknit::Protocol;
///
/// let protocol = Protocol::builtin("k-slot", &[("k", 4)])?;
/// assert_eq!(protocol.rules().count(), 8);
/// # Ok::<(), netknit::Error>(())
/// ```
#[derive(Clone)]
pub struct Protocol {
    name: String,
    params: Vec<(String, i64)>,
    table: Arc<Table>,
    written: Arc<[WrittenRule]>,
    /// For each state that a `notify` line is about, the place of that line in `written`.
    notify_lines: Arc<BTreeMap<StateId, usize>>,
    /// Counts and constraints may mention n, so they are settled only when a run is set up.
    population: Arc<dyn Fn(u32) -> Result<Population> + Send + Sync>,
    has_leader: bool,
    opening: Opening,
    target: Option<Target>,
    /// The target's condition on the final configuration, if it has one.
    predicate: Option<Arc<Predicate>>,
    warnings: Vec<String>,
    /// Where in the text each warning points.
    warning_spots: Vec<Span>,
}

impl Protocol {
    /// A built-in by name. Parameters that are not given take their defaults.
    ///
    /// # Errors
    /// If the name or a parameter is unknown, or a value is out of range.
    pub fn builtin(name: &str, params: &[(&str, i64)]) -> Result<Self> {
        Definition::builtin(name)?.protocol(params)
    }

    /// A protocol from its text, with default parameters. [`Definition`] gives more control.
    ///
    /// # Errors
    /// If the text has a fault.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Definition::parse(name, text)?.protocol(&[])
    }

    /// Starts a protocol whose δ is a closure, with all nodes in the state `start`.
    pub fn builder<S>(name: &str, start: S) -> ProtocolBuilder<S> {
        ProtocolBuilder::new(name, start)
    }

    /// The same protocol, judged against another target or against none.
    #[must_use]
    pub fn with_target(mut self, target: Option<Target>) -> Self {
        self.target = target;
        self.predicate = None;
        self
    }

    /// The built-in's name, or the file's name without its extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Every parameter with its value, in the order of declaration.
    pub fn params(&self) -> impl Iterator<Item = (&str, i64)> {
        self.params.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// The value of one parameter.
    pub fn param(&self, name: &str) -> Option<i64> {
        self.params().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    /// The graph language that it is meant to construct, if it declares one.
    pub fn target(&self) -> Option<Target> {
        self.target
    }

    /// Its whole target in words: the graph language, the condition on the final configuration, or both.
    pub fn target_text(&self) -> Option<String> {
        match (self.target, self.predicate()) {
            (Some(target), Some(predicate)) => Some(format!("{target}, and {}", predicate.text)),
            (Some(target), None) => Some(target.to_string()),
            (None, predicate) => predicate.map(|predicate| predicate.text.clone()),
        }
    }

    /// Whether its target asks for more than the counts and the numbers of nodes, edges and components, which are
    /// all that [`Scheduler::Batch`](crate::Scheduler::Batch) keeps.
    pub(crate) fn target_needs_graph(&self) -> bool {
        let is_about_size = |target| matches!(target, Target::Single | Target::Spanning | Target::Connected);
        !self.target.is_none_or(is_about_size) || self.predicate().is_some_and(|it| it.asks_for_degrees())
    }

    pub(crate) fn predicate(&self) -> Option<&Arc<Predicate>> {
        self.predicate.as_ref()
    }

    /// Why a configuration, with this output graph and these counts, misses the target, if it does.
    pub(crate) fn miss(
        &self,
        graph: &Graph,
        count: impl Fn(StateId) -> u32,
        root: Option<NodeId>,
    ) -> Option<Witness> {
        if let Some(Err(witness)) = self.target.map(|target| target.find_witness(graph, root)) {
            return Some(witness);
        }
        let (predicate, shape) = (self.predicate()?, Shape::of(graph));
        let holds = predicate.holds(graph.survivor_count(), &count, shape);
        (!holds).then(|| Witness { nodes: Vec::new(), text: predicate.evidence(&self.table, &count, shape) })
    }

    /// Whether it has a target, and no rule can change whether that holds.
    pub(crate) fn has_fixed_truth(&self) -> bool {
        let sees_counts = self.predicate().is_some_and(|it| it.asks_for_counts());
        let sees_graph = self.target.is_some() || self.predicate().is_some_and(|it| it.asks_for_shape());
        self.target_text().is_some() && !sees_counts && !(sees_graph && self.output_can_change())
    }

    /// Whether any rule activates an edge. In a plain population protocol none does.
    pub fn has_edges(&self) -> bool {
        self.table.makes_edges
    }

    pub(crate) fn opening(&self) -> Opening {
        self.opening
    }

    /// Node 0, if the protocol has a leader.
    pub fn leader(&self) -> Option<NodeId> {
        self.has_leader.then_some(NodeId(0))
    }

    /// Every state, in the natural order of their names.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        self.table.states()
    }

    /// The name of one of this protocol's states.
    ///
    /// # Panics
    /// May panic if the state belongs to another protocol.
    pub fn state_name(&self, state: StateId) -> &str {
        self.table.name(state)
    }

    /// Whether any rule can change the output graph. In a plain population protocol none can.
    pub fn output_can_change(&self) -> bool {
        self.table.output_can_change
    }

    /// The expanded rules in the paper's notation, without their mirrored forms.
    pub fn rules(&self) -> impl Iterator<Item = String> {
        self.expanded().map(|rule| self.notation(rule))
    }

    /// The expanded `notify` lines: what a neighbour's crash does to a state.
    pub fn notifications(&self) -> impl Iterator<Item = String> {
        let name = |state| self.table.name(state);
        self.table.notifications().map(move |(from, to)| format!("notify {} → {}", name(from), name(to)))
    }

    /// How many expanded rules there are.
    pub fn rule_count(&self) -> usize {
        self.expanded().count()
    }

    /// A rule with no edge is in the table once for each edge state, and counts as one.
    fn expanded(&self) -> impl Iterator<Item = Rule> {
        self.table.rules().filter(|rule| rule.left.edge == Edge::Inactive || !self.is_edgeless(rule.source))
    }

    /// Likely typos in the text, each rendered with its line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn warning_spots(&self) -> &[Span] {
        &self.warning_spots
    }

    /// The rule that makes this change, as it is written.
    pub(crate) fn rule_for(&self, before: Triple, after: Triple) -> Option<String> {
        let Branch { rule, chance, .. } = self.table.find(before, after)?;
        let written = |side: Triple| if rule.mirrored { side.mirrored() } else { side };
        Some(self.notation(Rule {
            left: written(before),
            right: written(after),
            source: rule.source,
            chance,
        }))
    }

    /// A change with the states in the pair's own order, and the rule that is written for the other
    /// order if it is that one which applies. `None` if δ cannot make it.
    pub(crate) fn show_change(&self, left: Triple, right: Triple) -> Option<String> {
        let (found, written) = (self.table.find(left, right)?.rule, self.rule_for(left, right)?);
        if !found.mirrored {
            return Some(written);
        }
        let change = self.notation(Rule { left, right, source: found.source, chance: 1.0 });
        Some(format!("{change}, which is the rule {written} mirrored"))
    }

    /// Two states and an edge in the paper's notation.
    pub(crate) fn show(&self, triple: Triple) -> String {
        side(|state| self.table.name(state), triple, false)
    }

    fn is_edgeless(&self, source: u32) -> bool {
        self.written[source as usize].edgeless
    }

    fn notation(&self, Rule { left, right, source, chance }: Rule) -> String {
        let side = |triple| side(|state| self.table.name(state), triple, self.is_edgeless(source));
        let chance =
            if chance < 1.0 { format!(" with probability {}", tidy_chance(chance)) } else { String::new() };
        format!("{} → {}{chance}", side(left), side(right))
    }

    pub(crate) fn table(&self) -> &Arc<Table> {
        &self.table
    }

    pub(crate) fn written(&self) -> &[WrittenRule] {
        &self.written
    }

    /// The place among the [written](Self::written) rules of the `notify` line for a state.
    pub(crate) fn notify_line(&self, state: StateId) -> Option<usize> {
        self.notify_lines.get(&state).copied()
    }

    /// What the protocol says about `n` nodes, if it allows that many.
    pub(crate) fn population(&self, n: u32) -> Result<Population> {
        (self.population)(n)
    }
}

/// Gives the nodes that have no count to `rest`.
fn fill_starts(n: u32, mut counted: Starts, rest: Option<StateId>) -> Result<Starts> {
    let taken: u64 = counted.iter().map(|&(_, count)| u64::from(count)).sum();
    match (rest, u64::from(n).checked_sub(taken)) {
        (Some(state), Some(left)) => counted.push((state, left as u32)),
        (None, Some(0)) => {}
        (_, None) => refuse!("the protocol starts {taken} nodes, but n = {n}. Use n = {taken} or more"),
        (None, Some(_)) => refuse!(
            "the starting counts add up to {taken}, but n = {n}. \
             Use n = {taken}, or add `start STATE` with no count for the other nodes"
        ),
    }
    Ok(counted)
}

/// 0.1 + 0.2 as 0.3.
pub(crate) fn tidy_chance(chance: f64) -> f64 {
    format!("{chance:.11e}").parse().unwrap_or(chance)
}

/// One side of a rule in the paper's notation.
fn side<'a>(name: impl Fn(StateId) -> &'a str, triple: Triple, edgeless: bool) -> String {
    let (a, b) = (name(triple.a), name(triple.b));
    if edgeless { format!("({a}, {b})") } else { format!("({a}, {b}, {})", triple.edge) }
}

/// The name with its parameters, as in "cross-edges (k = 3, l = 2)".
impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let params: Vec<String> = self.params().map(|(name, value)| format!("{name} = {value}")).collect();
        if params.is_empty() {
            f.write_str(&self.name)
        } else {
            write!(f, "{} ({})", self.name, params.join(", "))
        }
    }
}

impl fmt::Debug for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Protocol({self})")
    }
}
