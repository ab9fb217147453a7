//! δ as the proofs see it: which steps keep a goal, and which would break it.

use std::collections::BTreeMap;

use crate::model::{Edge, NodeId, StateId, Triple};
use crate::simulation::scenario::Goal;
use crate::storage::{Adjacency, Table};

#[derive(Clone, Copy)]
pub(super) struct Moves<'a> {
    pub table: &'a Table,
    pub goal: Goal,
    /// The weighted sums of counts on which the truth of the target rests.
    pub sums: &'a [BTreeMap<StateId, i64>],
    /// An edge is active, or can become so.
    pub has_edges: bool,
    /// The interaction graph, if there is one. A bound that ignores it is only more generous.
    pub meetings: Option<&'a Adjacency>,
}

impl Moves<'_> {
    /// Whether an effective step may change what the goal is about.
    pub fn breaks(self, before: Triple, after: Triple) -> bool {
        let changes = |sum: &BTreeMap<StateId, i64>| {
            let weight = |side: Triple| sum.get(&side.a).unwrap_or(&0) + sum.get(&side.b).unwrap_or(&0);
            weight(before) != weight(after)
        };
        self.table.changes_output(before, after)
            || match self.goal {
                Goal::Output => false,
                Goal::Truth => self.sums.iter().any(changes),
                Goal::Counts => after != before.mirrored(),
            }
    }

    /// The new states of `a` and `b` for each effective step between them, in either order.
    /// `None` stands for a step that breaks the goal.
    ///
    /// An edge with an end outside the output is not frozen if rules can switch such edges.
    /// It is then taken to be in both states at once.
    pub fn of(
        self,
        a: StateId,
        b: StateId,
        frozen: Edge,
    ) -> impl Iterator<Item = Option<(StateId, StateId)>> {
        let table = self.table;
        let is_loose = table.has_hidden_edges
            && self.goal != Goal::Counts
            && !(table.is_output(a) && table.is_output(b));
        let is_possible = move |&edge: &Edge| (is_loose || edge == frozen) && table.reacts(a, b, edge);
        Edge::BOTH.into_iter().filter(is_possible).flat_map(move |edge| self.from(Triple { a, b, edge }))
    }

    pub fn may_meet(self, u: NodeId, v: NodeId) -> bool {
        self.meetings.is_none_or(|graph| graph.joins(u, v))
    }

    /// The edges that two nodes can have between them, if nothing is known of the graph.
    pub fn edges(self) -> &'static [Edge] {
        if self.has_edges { &Edge::BOTH } else { &[Edge::Inactive] }
    }

    fn from(self, before: Triple) -> impl Iterator<Item = Option<(StateId, StateId)>> {
        let effective =
            self.table.changes(before).chain(self.table.changes(before.mirrored()).map(Triple::mirrored));
        effective.map(move |after| if self.breaks(before, after) { None } else { Some((after.a, after.b)) })
    }
}
