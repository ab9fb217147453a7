//! Breaks the scheduler's one rule on purpose: `cargo run --example broken_overlap`.
//!
//! Handshakes that share a node must keep step order. Here a few hand-written actors play 2-slot on
//! the schedule (0, 1), (0, 2), (0, 3), first by that rule and then without it. Without it, node 0
//! offers the same state three times before any answer comes back, and takes three children.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use netknit::{NodeId, Protocol, Scheduler, Script, Simulation};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

const SCHEDULE: [(u32, u32); 3] = [(0, 1), (0, 2), (0, 3)];

type Edges = BTreeSet<(u32, u32)>;

#[derive(Clone, Copy, Debug)]
enum State {
    Free,
    /// In the tree, with this many children.
    Member(u32),
}

enum Letter {
    Introduce { partner: u32 },
    Offer { from: u32, state: State },
    Answer { state: State },
}

struct World {
    mailboxes: Vec<UnboundedSender<Letter>>,
    reports: UnboundedSender<()>,
    edges: Mutex<Edges>,
}

async fn node(me: u32, mut state: State, mut mailbox: UnboundedReceiver<Letter>, world: Arc<World>) {
    let send = |to: u32, letter| world.mailboxes[to as usize].send(letter).expect("nodes outlive the run");
    while let Some(letter) = mailbox.recv().await {
        match (letter, state) {
            (Letter::Introduce { partner }, _) => {
                println!("  node {me} offers {state:?} to node {partner}");
                send(partner, Letter::Offer { from: me, state });
            }
            // The one rule of 2-slot: a member with a free slot takes a free node as its child.
            (Letter::Offer { from, state: State::Member(children @ 0..2) }, State::Free) => {
                state = State::Member(0);
                world.edges.lock().expect("no task panics").insert((from, me));
                send(from, Letter::Answer { state: State::Member(children + 1) });
            }
            (Letter::Offer { from, state: unchanged }, _) => send(from, Letter::Answer { state: unchanged }),
            (Letter::Answer { state: next }, _) => {
                state = next;
                world.reports.send(()).expect("the scheduler waits for every report");
            }
        }
    }
}

async fn play(keeps_order: bool) -> Edges {
    let (mailboxes, inboxes): (Vec<_>, Vec<_>) = (0..4).map(|_| unbounded_channel()).unzip();
    let (reports, mut finished) = unbounded_channel();
    let world = Arc::new(World { mailboxes, reports, edges: Mutex::default() });
    let mut tasks = tokio::task::JoinSet::new();
    for (me, inbox) in (0..).zip(inboxes) {
        tasks.spawn(node(
            me,
            if me == 0 { State::Member(0) } else { State::Free },
            inbox,
            Arc::clone(&world),
        ));
    }
    // All three steps share node 0, so by the rule each has to wait for the one before.
    for batch in SCHEDULE.chunks(if keeps_order { 1 } else { SCHEDULE.len() }) {
        for &(u, partner) in batch {
            world.mailboxes[u as usize].send(Letter::Introduce { partner }).expect("nodes outlive the run");
        }
        for _ in batch {
            finished.recv().await;
        }
    }
    world.edges.lock().expect("no task panics").clone()
}

/// The edges by netknit, by the actors here in step order, and by them with overlaps.
async fn three_ways() -> netknit::Result<[Edges; 3]> {
    let script = Script::new(SCHEDULE.map(|(u, v)| (NodeId(u), NodeId(v))));
    let simulation =
        Simulation::builder(&Protocol::builtin("2-slot", &[])?, 4).scheduler(Scheduler::Script(script));
    let model = simulation.build()?.run_async().await?.graph().edges().map(|(u, v)| (u.0, v.0)).collect();
    println!("In step order:");
    let ordered = play(true).await;
    println!("Overlapping:");
    Ok([model, ordered, play(false).await])
}

// One thread makes the bad interleaving happen every time. On several it would come and go.
#[tokio::main(flavor = "current_thread")]
async fn main() -> netknit::Result<()> {
    let [model, ordered, overlapping] = three_ways().await?;
    println!("\nnetknit        {model:?}\nin step order  {ordered:?}\noverlapping    {overlapping:?}");
    println!("\nWith overlaps node 0 has {} children, and 2-slot allows 2.", overlapping.len());
    Ok(())
}

#[tokio::test]
async fn overlapping_handshakes_build_a_network_that_the_model_cannot() {
    let [model, ordered, overlapping] = three_ways().await.unwrap();
    assert_eq!((&model, &ordered), (&Edges::from([(0, 1), (0, 2)]), &model));
    assert_eq!(overlapping, Edges::from(SCHEDULE));
}
