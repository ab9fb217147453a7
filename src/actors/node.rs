//! A node: one state, and one reply to each message.
//!
//! A node of the model has a finite memory, so this one has no list of neighbours, no counter, and no note that
//! it is in the middle of a handshake. It needs none. Each message carries all that is known about its step, and the
//! scheduler makes sure that a node is in one handshake at a time.
//!
//! That leaves nothing for a struct to hold. A node is a function from a state and a message to a new state and a reply.

use super::Message;
use crate::model::{Coin, Edge, Encounter, Interaction, NodeId, StateId, TransitionFunction, Triple};

/// A way to reach the edges. They belong to no node, so they are kept where every node can read and write them.
pub(crate) trait Edges {
    fn get(&self, u: NodeId, v: NodeId) -> Edge;
    fn set(&mut self, u: NodeId, v: NodeId, edge: Edge);
}

/// What a node in `state` does with a message. Returns its new state, and the message that it sends.
///
/// `state` is all that a node remembers. It copies the addresses in a message into its reply, and then forgets them.
#[inline(always)]
pub(crate) fn handle(
    state: StateId,
    message: Message,
    protocol: &impl TransitionFunction,
    edges: impl Edges,
) -> (StateId, Option<Message>) {
    match message {
        // As u: open the handshake.
        Message::Introduce(encounter, coin) => (state, Some(Message::Offer(encounter, coin, state))),

        // As v: this is the only moment at which both states are in one place.
        Message::Offer(encounter, coin, offered) => {
            let interaction = interact(encounter, coin, offered, state, protocol, edges);
            (interaction.after.b, Some(Message::Answer(interaction)))
        }

        // As u again: take the new state, and close the handshake.
        Message::Answer(interaction) => (interaction.after.a, Some(Message::Report(interaction))),

        // These two are never addressed to a node.
        Message::Report(_) | Message::Seen(_) => (state, None),
    }
}

/// Reads the edge, applies δ and writes the edge.
///
/// The edge is not locked between the read and the write. It does not have to be: only a handshake of these same
/// two nodes could touch it, and no other handshake has either of them.
#[inline(always)]
fn interact(
    encounter: Encounter,
    coin: Coin,
    a: StateId,
    b: StateId,
    protocol: &impl TransitionFunction,
    mut edges: impl Edges,
) -> Interaction {
    let before = Triple { a, b, edge: edges.get(encounter.u, encounter.v) };
    let after = protocol.delta(before, || coin);
    if after.edge != before.edge {
        edges.set(encounter.u, encounter.v, after.edge);
    }
    Interaction { encounter, before, after }
}
