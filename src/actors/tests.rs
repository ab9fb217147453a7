//! The core with nothing around it: the matching protocol on tokio channels, compared with the model's loop.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::link::{Link, Reception};
use super::system::{self, Actors, Inboxes};
use super::tasks::{Mailbox, NodeProgram, Transport, World};
use super::{Actor, Addressed, EdgeMap, Message, ObserverActor, SchedulerActor, node};
use crate::model::execution::execute;
use crate::model::execution::tests::{CountsSingles, Lists, Matching, SINGLE};
use crate::model::{Coin, Encounter, NodeId, StateId, Step, Uniform};

impl NodeProgram<Message> for Matching {
    fn handle(&self, state: StateId, message: Message, edges: &EdgeMap) -> (StateId, Option<Message>) {
        node::handle(state, message, self, edges)
    }
}

/// One channel for each actor. A node's channel closes when its sender is dropped.
struct Channels {
    to_nodes: Mutex<Vec<UnboundedSender<Message>>>,
    mailboxes: Vec<Mutex<Option<UnboundedReceiver<Message>>>>,
    to_scheduler: UnboundedSender<Message>,
    to_observer: UnboundedSender<Message>,
}

impl Transport for Channels {
    type Message = Message;

    fn send(&self, messages: &[Message]) {
        for &message in messages {
            let sent = match message.recipient() {
                Actor::Node(node) => self.to_nodes.lock().unwrap()[node.index()].send(message),
                Actor::Scheduler => self.to_scheduler.send(message),
                Actor::Observer => self.to_observer.send(message),
            };
            sent.expect("no message is sent once the scheduler is done");
        }
    }

    fn mailbox(&self, node: NodeId) -> impl Mailbox<Message> + Send {
        self.mailboxes[node.index()].lock().unwrap().take().unwrap()
    }

    fn close_mailboxes(&self) {
        self.to_nodes.lock().unwrap().clear();
    }
}

impl Mailbox<Message> for UnboundedReceiver<Message> {
    async fn next(&mut self) -> Option<Message> {
        self.recv().await
    }
}

fn channels(n: u32) -> (Channels, Inboxes<Message>) {
    let (to_nodes, mailboxes): (Vec<_>, Vec<_>) = (0..n).map(|_| unbounded_channel()).unzip();
    let (to_scheduler, scheduler) = unbounded_channel();
    let (to_observer, observer) = unbounded_channel();
    let mailboxes = mailboxes.into_iter().map(|mailbox| Mutex::new(Some(mailbox))).collect();
    let channels = Channels { to_nodes: Mutex::new(to_nodes), mailboxes, to_scheduler, to_observer };
    (channels, Inboxes { scheduler, observer })
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn the_actors_build_the_graph_that_the_loop_builds_and_end_at_the_same_step() {
    const N: u32 = 40;
    for seed in 0..10 {
        let schedule = Uniform::for_checked(seed, N);
        let (mut expected, mut judge) = (Lists::all_single(N), CountsSingles::default());
        execute(&Matching, &schedule, &mut expected, &mut judge);

        let (transport, inboxes) = channels(N);
        let shutdown = CancellationToken::new();
        let world = Arc::new(World { transport, program: Matching, edges: EdgeMap::new(&[]), shutdown });
        let actors = Actors {
            states: vec![SINGLE; N as usize],
            scheduler: SchedulerActor::new(schedule, N, 16),
            observer: ObserverActor::new(Lists::all_single(N), CountsSingles::default()),
        };
        let actors = system::run(actors, inboxes, &world, &TaskTracker::new()).await.unwrap();

        let edges: BTreeSet<_> = world.edges.active().collect();
        assert_eq!((actors.states, edges), (expected.states, expected.active_edges));
        assert_eq!(actors.observer.judge.ended_at, judge.ended_at);
    }
}

#[test]
fn after_a_lost_acknowledgement_a_message_is_sent_twice_and_handed_over_once() {
    const WINDOW: u64 = 4;
    let (mut link_of_u, mut link_of_v) = (Link::new(), Link::new());
    let encounter = Encounter { step: Step(1), u: NodeId(0), v: NodeId(1) };
    let offer = link_of_u.send(Message::Offer(encounter, Coin::new(0.0), SINGLE));

    // The Offer arrives, and v is handed it. But the network loses the acknowledgement.
    let Reception::New(_lost_ack) = link_of_v.receive(offer, WINDOW) else { panic!("the Offer is new") };

    // The timer of u's link fires, so it sends the Offer again. v's link drops it, and acknowledges again.
    assert!(link_of_u.must_resend(&offer));
    let Reception::Repeat(ack) = link_of_v.receive(offer, WINDOW) else { panic!("the Offer is a repeat") };

    // This acknowledgement arrives, so when the timer fires once more there is nothing to do.
    assert!(matches!(link_of_u.receive(ack, WINDOW), Reception::Acknowledged));
    assert!(!link_of_u.must_resend(&offer));
}
