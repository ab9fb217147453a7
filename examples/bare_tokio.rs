//! The whole design with bare tokio channels and a `DashMap`: `cargo run --example bare_tokio`.
//!
//! Nodes meet in random pairs. At each meeting a function δ looks at their two states and at the edge between them,
//! and may change all three. Here δ is the protocol 2-slot, which grows a binary tree from one leader.
//!
//! Each node is a task that holds only its state, so a meeting takes five messages:
//!
//! 1. The scheduler *introduces* u to v.
//! 2. u *offers* its state to v, which applies δ and writes the edge.
//! 3. v *answers* with u's new state.
//! 4. u *reports* to the observer that the step is over.
//! 5. The observer tells the scheduler that it has *seen* this, so the next step may begin.
//!
//! For clarity there is one handshake at a time, on a network that loses nothing. Only the seed's pairs come from
//! netknit, and at the end the graph is compared with netknit's own. `docs/architecture.md` says what to read next.

use std::error::Error;
use std::sync::Arc;

use dashmap::DashMap;
use netknit::{Protocol, Simulation, Step, Uniform};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::oneshot;
use tokio_util::sync::CancellationToken;

const N: u32 = 30;
const SEED: u64 = 7;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    InTree { children: u8 },
}

/// A node of the tree with room for a child takes a free node. `None` is no change. δ sees no id.
fn delta(a: State, b: State, is_joined: bool) -> Option<(State, State)> {
    let leaf = State::InTree { children: 0 };
    match (a, b) {
        _ if is_joined => None,
        (State::InTree { children: children @ 0..2 }, State::Free) => {
            Some((State::InTree { children: children + 1 }, leaf))
        }
        (State::Free, State::InTree { .. }) => delta(b, a, is_joined).map(|(b, a)| (a, b)),
        _ => None,
    }
}

/// What a node can receive. The numbers are addresses only.
enum Message {
    Introduce { u: u32, v: u32 },
    Offer { u: u32, v: u32, state: State },
    Answer { state: State, made_an_edge: bool },
}

/// What all tasks share: the addresses, and the edges, which belong to no node.
struct World {
    nodes: Vec<UnboundedSender<Message>>,
    /// A Report says whether the step made an edge.
    observer: UnboundedSender<bool>,
    edges: DashMap<(u32, u32), ()>,
    shutdown: CancellationToken,
}

impl World {
    /// A channel refuses a message only during shutdown, when nobody is waiting for it.
    fn send(&self, node: u32, message: Message) {
        self.nodes[node as usize].send(message).unwrap_or_default();
    }
}

/// `state` is all that a node remembers.
async fn node(mut state: State, mut inbox: UnboundedReceiver<Message>, world: Arc<World>) {
    while let Some(Some(message)) = world.shutdown.run_until_cancelled(inbox.recv()).await {
        match message {
            Message::Introduce { u, v } => world.send(v, Message::Offer { u, v, state }),
            Message::Offer { u, v, state: offered } => {
                let edge = (u.min(v), u.max(v));
                let result = delta(offered, state, world.edges.contains_key(&edge));
                if result.is_some() {
                    world.edges.insert(edge, ());
                }
                let (theirs, own) = result.unwrap_or((offered, state));
                state = own;
                world.send(u, Message::Answer { state: theirs, made_an_edge: result.is_some() });
            }
            Message::Answer { state: new_state, made_an_edge } => {
                state = new_state;
                world.observer.send(made_an_edge).unwrap_or_default();
            }
        }
    }
}

/// Introduces a pair, and waits until the observer has seen that step. It knows no state.
async fn scheduler(pairs: Uniform, mut seen: UnboundedReceiver<()>, world: Arc<World>) {
    for step in 1.. {
        let pair = pairs.encounter(Step(step));
        world.send(pair.u.0, Message::Introduce { u: pair.u.0, v: pair.v.0 });
        if seen.recv().await.is_none() {
            return;
        }
    }
}

/// Each edge takes one free node, and every rule needs one. So n − 1 edges prove that nothing can change again.
async fn observer(
    mut reports: UnboundedReceiver<bool>,
    seen: UnboundedSender<()>,
    end: oneshot::Sender<u64>,
) {
    let (mut steps, mut free_nodes) = (0, N - 1);
    while let Some(made_an_edge) = reports.recv().await {
        steps += 1;
        free_nodes -= u32::from(made_an_edge);
        if free_nodes == 0 {
            break;
        }
        seen.send(()).unwrap_or_default();
    }
    end.send(steps).unwrap_or_default();
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let (nodes, inboxes): (Vec<_>, Vec<_>) = (0..N).map(|_| unbounded_channel()).unzip();
    let (to_observer, reports) = unbounded_channel();
    let (to_scheduler, seen) = unbounded_channel();
    let (end, ended) = oneshot::channel();
    let world = Arc::new(World {
        nodes,
        observer: to_observer,
        edges: DashMap::new(),
        shutdown: CancellationToken::new(),
    });

    for (number, inbox) in inboxes.into_iter().enumerate() {
        let state = if number == 0 { State::InTree { children: 0 } } else { State::Free };
        tokio::spawn(node(state, inbox, Arc::clone(&world)));
    }
    tokio::spawn(observer(reports, to_scheduler, end));
    tokio::spawn(scheduler(Uniform::new(SEED, N)?, seen, Arc::clone(&world)));
    let running_time = ended.await?;
    world.shutdown.cancel();

    let mut edges: Vec<(u32, u32)> = world.edges.iter().map(|entry| *entry.key()).collect();
    edges.sort_unstable();
    println!("by hand: {} edges, running time {running_time}", edges.len());

    let simulation = Simulation::builder(&Protocol::builtin("2-slot", &[])?, N.into()).seed(SEED).build()?;
    let outcome = simulation.run_async().await?;
    let mut expected: Vec<(u32, u32)> = outcome.graph().edges().map(|(u, v)| (u.0, v.0)).collect();
    expected.sort_unstable();
    println!("netknit: {} edges, running time {}", expected.len(), outcome.running_time());
    println!("the same graph: {}", edges == expected);
    Ok(())
}
