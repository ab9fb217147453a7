//! The task that carries the messages when the network is simulated.
//!
//! It hands one message to one actor, and waits to hear what that actor sends. Only then does it
//! let the clock move on to the next arrival. So one task works at a time, in an order that the seed
//! decides, however many threads there are. A timeout costs no real time, and a stall shows at once.

use std::sync::Arc;

use tokio::sync::mpsc::UnboundedReceiver;

use crate::simulation::engine::actor::World;
use crate::simulation::engine::actor::listeners::tap::Tap;
use crate::simulation::layers::AnyMessage;
use crate::simulation::network::{Halt, Network, PacketCounts};

/// Carries messages until the run shuts down or comes to a halt.
///
/// `replies` has one entry for each message that an actor has handled, even if it sends nothing.
pub(in crate::simulation::engine::actor) async fn carry(
    mut network: Network,
    mut replies: UnboundedReceiver<Vec<AnyMessage>>,
    tap: Option<Tap>,
    world: Arc<World>,
) -> (PacketCounts, Option<Halt>) {
    let _shut_down_on_exit = world.shutdown.drop_guard_ref();
    if tap.is_some() {
        network.keep_events();
    }
    let mut halt = None;
    let carrying = async {
        while let Some(messages) = replies.recv().await {
            for message in messages {
                network.send(message);
            }
            let next = network.next_message();
            if let Some(tap) = &tap {
                tap.follow(&network.take_events());
            }
            match next {
                Ok(message) => world.transport.addresses.deliver(message),
                Err(why) => return halt = Some(why),
            }
        }
    };
    world.shutdown.run_until_cancelled(carrying).await;
    (network.counts(), halt)
}
