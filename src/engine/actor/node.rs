//! A node: one task that holds one state.

use std::sync::Arc;

use super::World;
use super::message::{Letter, Message};
use crate::model::{Encounter, Interaction, NodeId, StateId, Triple};

/// Answers each letter with one message until the mailbox closes, and then gives up its state.
///
/// `state` is all that a node remembers. `address` only says which mailbox is its own.
pub(super) async fn run(address: NodeId, mut state: StateId, world: Arc<World>) -> StateId {
    // If this task panics, the run shuts down instead of waiting for it.
    let _alarm = world.shutdown.drop_guard_ref();

    while let Some(letter) = world.post.receive(address).await {
        let reply = match letter {
            // As u: open the handshake.
            Letter::Introduce(encounter) => Message::Letter(Letter::Offer(encounter, state)),

            // As v: the only moment at which both states are in one place.
            Letter::Offer(encounter, offered) => {
                let interaction = interact(&world, encounter, offered, state);
                state = interaction.after.b;
                Message::Letter(Letter::Answer(interaction))
            }

            // As u again: take the new state, and close the handshake.
            Letter::Answer(interaction) => {
                state = interaction.after.a;
                Message::Report(interaction)
            }
        };
        world.post.send(reply).await;
    }
    state
}

/// Reads the edge, applies δ and writes the edge. No other handshake has either of these nodes, so
/// nobody else can touch this edge in between.
fn interact(world: &World, encounter: Encounter, a: StateId, b: StateId) -> Interaction {
    let before = Triple { a, b, edge: world.edges.get(encounter.u, encounter.v) };
    let after = world.table.delta(before);
    if after.edge != before.edge {
        world.edges.set(encounter.u, encounter.v, after.edge);
    }
    Interaction { encounter, before, after }
}
