//! A node: one state, and one reply to each letter.

use super::{Letter, Message};
use crate::model::{Coin, Edge, Encounter, Interaction, NodeId, StateId, TransitionFunction, Triple};
use crate::storage::Table;

/// A way to the edges. They belong to no node, so they are kept where every node can reach them.
pub(crate) trait Edges {
    fn get(&self, u: NodeId, v: NodeId) -> Edge;
    fn set(&mut self, u: NodeId, v: NodeId, edge: Edge);
}

/// What a node in `state` does with a letter: its new state, and the message that it sends.
///
/// `state` is all that a node remembers. It is not even told which node it is.
#[inline(always)]
pub(crate) fn handle(
    state: StateId,
    letter: Letter,
    table: &Table,
    mut edges: impl Edges,
) -> (StateId, Message) {
    match letter {
        // As u: open the handshake.
        Letter::Introduce(encounter, coin) => (state, Message::Letter(Letter::Offer(encounter, coin, state))),

        // As v: the only moment at which both states are in one place.
        Letter::Offer(encounter, coin, offered) => {
            let interaction = interact(encounter, coin, offered, state, table, edges);
            (interaction.after.b, Message::Letter(Letter::Answer(interaction)))
        }

        // As u again: take the new state, and close the handshake.
        Letter::Answer(interaction) => (interaction.after.a, Message::Report(interaction)),

        // Between handshakes: crash, or let go of a neighbour that has.
        Letter::Notice(notice) => {
            if !notice.is_fatal() {
                edges.set(notice.node, notice.crashed, Edge::Inactive);
            }
            let result = table.notice_result(notice, state);
            (result.after, Message::Noted(result))
        }
    }
}

/// Reads the edge, applies δ and writes the edge. No other handshake has either of these nodes, so
/// nobody else can touch this edge in between.
#[inline(always)]
fn interact(
    encounter: Encounter,
    coin: Coin,
    a: StateId,
    b: StateId,
    table: &Table,
    mut edges: impl Edges,
) -> Interaction {
    let before = Triple { a, b, edge: edges.get(encounter.u, encounter.v) };
    let after = table.delta(before, || coin);
    if after.edge != before.edge {
        edges.set(encounter.u, encounter.v, after.edge);
    }
    Interaction { encounter, before, after }
}
