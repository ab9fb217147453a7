//! A protocol whose δ is a Rust closure.

use std::fmt::Display;
use std::hash::Hash;
use std::sync::Arc;

use indexmap::IndexSet;

use super::draft::{Conflict, Draft, Finished};
use super::{Opening, Population, Protocol, WrittenRule, fill_starts, side};
use crate::error::{Error, Result, refuse};
use crate::input::target::Target;
use crate::limits::{MAX_RULES, MAX_STATES};
use crate::model::{Edge, StateId, Triple};
use crate::storage::{LEAST_CHANCE, Rule};

/// Builds a [`Protocol`] from a closure over states of any type.
///
/// ```
/// use netknit::{Edge, Protocol, Simulation, Target};
///
/// let star = Protocol::builder("star", 'p').leader('c').target(Target::Star).build(|a, b, edge| {
///     ((*a, *b, edge) == ('c', 'p', Edge::Inactive)).then_some(('c', 'p', Edge::Active))
/// })?;
/// let outcome = Simulation::builder(&star, 20).seed(1).build()?.run()?;
/// assert_eq!(outcome.target_holds(), Some(true));
/// # Ok::<(), netknit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ProtocolBuilder<S> {
    name: String,
    start: S,
    leader: Option<S>,
    counted: Vec<(S, u32)>,
    output: Option<Vec<S>>,
    target: Option<Target>,
    notifications: Vec<(S, S)>,
}

impl<S> ProtocolBuilder<S> {
    pub(super) fn new(name: &str, start: S) -> Self {
        Self {
            name: name.into(),
            start,
            leader: None,
            counted: Vec::new(),
            output: None,
            target: None,
            notifications: Vec::new(),
        }
    }

    /// Starts node 0 in this state.
    pub fn leader(mut self, state: S) -> Self {
        self.leader = Some(state);
        self
    }

    /// Starts the next `count` nodes in this state.
    pub fn start(mut self, state: S, count: u32) -> Self {
        self.counted.push((state, count));
        self
    }

    /// Names the output states. By default all are.
    pub fn output(mut self, states: impl IntoIterator<Item = S>) -> Self {
        self.output = Some(states.into_iter().collect());
        self
    }

    /// Makes a node go from one state to another when a neighbour crashes.
    pub fn notify(mut self, from: S, to: S) -> Self {
        self.notifications.push((from, to));
        self
    }

    /// Declares the graph language to check the result against.
    pub fn target(mut self, target: Target) -> Self {
        self.target = Some(target);
        self
    }
}

impl<S: Clone + Eq + Hash + Display> ProtocolBuilder<S> {
    /// Tabulates `delta` over every state that the starting states can lead to.
    ///
    /// `None` means that no rule is written for this order, so the other order applies, mirrored.
    ///
    /// # Errors
    /// If two states print alike, or the states or rules pass their [limits](crate::limits).
    pub fn build(self, delta: impl Fn(&S, &S, Edge) -> Option<(S, S, Edge)>) -> Result<Protocol> {
        self.build_with_chances(|a, b, edge| delta(a, b, edge).map(|result| (result, 1.0)))
    }

    /// As [`build`](Self::build), where `delta` gives any number of results, each with its chance.
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if the chances of one pair are negative or add up to more than 1.
    pub fn build_with_chances<Results: IntoIterator<Item = ((S, S, Edge), f64)>>(
        self,
        delta: impl Fn(&S, &S, Edge) -> Results,
    ) -> Result<Protocol> {
        let mut found = Found { states: IndexSet::new(), draft: Draft::default() };
        let rest = found.id(self.start)?;
        let has_leader = self.leader.is_some();
        let counted = self.leader.map(|state| (state, 1)).into_iter().chain(self.counted);
        let counted = counted.map(|(state, count)| Ok((found.id(state)?, count)));
        let counted = counted.collect::<Result<Vec<_>>>()?;

        for (from, to) in self.notifications {
            let notification = (found.id(from)?, found.id(to)?);
            found.draft.notifications.push(notification);
        }
        let mut newest = 0;
        while usize::from(newest) < found.states.len() {
            let both_orders = (0..newest).flat_map(|other| [(newest, other), (other, newest)]);
            for (a, b) in both_orders.chain([(newest, newest)]) {
                for edge in Edge::BOTH {
                    let results = delta(&found.states[usize::from(a)], &found.states[usize::from(b)], edge);
                    for (result, chance) in results {
                        found.add_rule(Triple { a: StateId(a), b: StateId(b), edge }, result, chance)?;
                    }
                }
            }
            newest += 1;
        }

        let Found { states, draft } = found;
        let is_output =
            |id: StateId| self.output.as_ref().is_none_or(|all| all.contains(&states[id.index()]));
        let Finished { table, renumbered, .. } =
            draft.finish(is_output).map_err(|Conflict { clash, names }| {
                let left = side(|state| &names[state.index()], clash.rules[0].left, false);
                Error::Invalid(format!(
                    "the chances of {left} add up to {}. Keep them to 1 or less",
                    clash.total
                ))
            })?;
        let counted: Vec<_> = counted.iter().map(|&(id, count)| (renumbered[id.index()], count)).collect();
        let rest = renumbered[rest.index()];
        let opening = Opening { has_counts: !counted.is_empty(), ..Opening::default() };
        Ok(Protocol {
            name: self.name,
            params: Vec::new(),
            table: Arc::new(table),
            written: Arc::new([WrittenRule { text: "δ, given as a closure".into(), edgeless: false }]),
            population: Arc::new(move |n| {
                Ok(Population { starts: fill_starts(n, counted.clone(), Some(rest))?, limit: None })
            }),
            notify_lines: Arc::default(),
            has_leader,
            opening,
            target: self.target,
            warnings: Vec::new(),
            warning_spots: Vec::new(),
            predicate: None,
        })
    }
}

/// The states met so far, under the same numbers as in the draft.
struct Found<S> {
    states: IndexSet<S>,
    draft: Draft,
}

impl<S: Eq + Hash + Display> Found<S> {
    fn id(&mut self, state: S) -> Result<StateId> {
        if let Some(index) = self.states.get_index_of(&state) {
            return Ok(StateId(index as u16));
        }
        let id = self.draft.state(state.to_string()).ok_or_else(|| {
            Error::Invalid(format!("the closure reaches more than {MAX_STATES} states. Bound its counters"))
        })?;
        if id.index() != self.states.len() {
            refuse!("two different states both print as `{state}`. Give each its own name in `Display`");
        }
        self.states.insert(state);
        Ok(id)
    }

    fn add_rule(&mut self, left: Triple, (a, b, edge): (S, S, Edge), chance: f64) -> Result<()> {
        if chance != 0.0 && !(LEAST_CHANCE..=1.0).contains(&chance) {
            refuse!("the closure gives a chance of {chance}. Use 0, or a number from {LEAST_CHANCE:e} to 1");
        }
        if self.draft.rules.len() as u64 == MAX_RULES {
            refuse!("the closure gives more than {MAX_RULES} rules. Return `None` where nothing changes");
        }
        let right = Triple { a: self.id(a)?, b: self.id(b)?, edge };
        self.draft.rules.push(Rule { left, right, source: 0, chance });
        Ok(())
    }
}
