//! δ as the proof of output stability sees it.

use crate::model::{Edge, StateId, Table, Triple};

#[derive(Clone, Copy)]
pub(super) struct Moves<'a>(pub &'a Table);

impl Moves<'_> {
    /// The new states of `a` and `b` for each effective step between them, in either order.
    /// `None` stands for a step that changes the output.
    ///
    /// An edge with an end outside the output is not frozen if rules can switch such edges.
    /// It is then taken to be in both states at once.
    pub fn of(
        self,
        a: StateId,
        b: StateId,
        frozen: Edge,
    ) -> impl Iterator<Item = Option<(StateId, StateId)>> {
        let Self(table) = self;
        let is_loose = table.has_hidden_edges && !(table.is_output(a) && table.is_output(b));
        let is_possible = move |&edge: &Edge| (is_loose || edge == frozen) && table.reacts(a, b, edge);
        Edge::BOTH.into_iter().filter(is_possible).flat_map(move |edge| self.from(Triple { a, b, edge }))
    }

    fn from(self, before: Triple) -> impl Iterator<Item = Option<(StateId, StateId)>> {
        let Self(table) = self;
        let in_both_orders = [table.delta(before), table.delta(before.mirrored()).mirrored()];
        let effective = in_both_orders.into_iter().filter(move |&after| after != before);
        effective.map(
            move |after| if table.changes_output(before, after) { None } else { Some((after.a, after.b)) },
        )
    }
}
