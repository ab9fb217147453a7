//! netknit's [`Transport`]: where each message waits for its recipient, and the route by which it gets there.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

use super::faults::jitter::Jitter;
use super::listeners::tap::Tap;
use super::tuned::mailbox::{Mailbox, MailboxReader};
use super::tuned::warm;
use crate::actors::system::Inboxes;
use crate::actors::tasks::{self, Transport};
use crate::actors::{Actor, Addressed};
use crate::model::NodeId;
use crate::simulation::layers::AnyMessage;

/// Where each actor's messages wait for it.
///
/// The two channels need no capacity: each holds at most one message for each handshake in flight.
pub(super) struct Addresses {
    mailboxes: Vec<Mailbox<AnyMessage>>,
    observer: UnboundedSender<AnyMessage>,
    scheduler: UnboundedSender<AnyMessage>,
    /// The messages that have gone into the two channels, and those that a mailbox's own count has no room for.
    counted: AtomicU64,
}

impl Addresses {
    pub fn new(n: usize) -> (Self, Inboxes<AnyMessage>) {
        let (to_observer, observer) = unbounded_channel();
        let (to_scheduler, scheduler) = unbounded_channel();
        let mailboxes = (0..n).map(|_| Mailbox::new()).collect();
        (
            Self { mailboxes, observer: to_observer, scheduler: to_scheduler, counted: AtomicU64::new(0) },
            Inboxes { observer, scheduler },
        )
    }

    /// A channel refuses a message only during shutdown, when nobody is waiting for it any more.
    #[inline(always)]
    pub fn deliver(&self, message: AnyMessage) {
        match message.recipient() {
            Actor::Node(node) => return self.put(node, message),
            Actor::Observer => self.observer.send(message).unwrap_or_default(),
            Actor::Scheduler => self.scheduler.send(message).unwrap_or_default(),
        }
        self.counted.fetch_add(1, Relaxed);
    }

    #[inline(always)]
    fn put(&self, node: NodeId, message: AnyMessage) {
        let mailbox = &self.mailboxes[node.index()];
        if mailbox.count() == u32::MAX {
            self.counted.fetch_add(1 << u32::BITS, Relaxed);
        }
        mailbox.put(message);
    }

    /// How many messages have been sent to these addresses.
    pub fn count(&self) -> u64 {
        self.counted.load(Relaxed) + self.mailboxes.iter().map(|it| u64::from(it.count())).sum::<u64>()
    }
}

impl tasks::Mailbox<AnyMessage> for MailboxReader<'_, AnyMessage> {
    #[inline]
    fn next(&mut self) -> impl Future<Output = Option<AnyMessage>> + Send {
        MailboxReader::next(self)
    }
}

/// How a message gets from its sender to its address.
pub(super) enum Route {
    /// At once.
    Direct,
    /// After a real delay.
    Delayed(Jitter),
    /// Over the simulated network, whose task takes all that an actor sends in one go.
    Simulated(UnboundedSender<Vec<AnyMessage>>),
}

pub(super) struct Post {
    pub addresses: Arc<Addresses>,
    route: Route,
    /// Absent unless someone listens to the messages here. The simulated network has its own.
    tap: Option<Tap>,
}

impl Post {
    pub fn new(addresses: Addresses, route: Route, tap: Option<Tap>) -> Self {
        Self { addresses: Arc::new(addresses), route, tap }
    }

    fn send_by_route(&self, messages: &[AnyMessage]) {
        if let Some(tap) = &self.tap {
            tap.sent(messages);
        }
        match &self.route {
            Route::Direct => {
                warm::nodes_of(messages, &self.addresses.mailboxes);
                for &message in messages {
                    self.addresses.deliver(message);
                }
            }
            Route::Delayed(jitter) => {
                for &message in messages {
                    let addresses = Arc::clone(&self.addresses);
                    jitter.later(message, move || addresses.deliver(message));
                }
            }
            Route::Simulated(network) => network.send(messages.to_vec()).unwrap_or_default(),
        }
    }
}

impl Transport for Post {
    type Message = AnyMessage;

    /// Most often a node has one message, which can go straight to its address.
    #[inline(always)]
    fn send(&self, messages: &[AnyMessage]) {
        match (messages, &self.route, &self.tap) {
            (&[message], Route::Direct, None) => self.addresses.deliver(message),
            _ => self.send_by_route(messages),
        }
    }

    fn mailbox(&self, node: NodeId) -> impl tasks::Mailbox<AnyMessage> + Send {
        self.addresses.mailboxes[node.index()].reader()
    }

    #[inline(always)]
    fn note_arrival(&self, message: AnyMessage) {
        if let Some(tap) = &self.tap {
            tap.received(message);
        }
    }

    fn close_mailboxes(&self) {
        for mailbox in &self.addresses.mailboxes {
            mailbox.close();
        }
    }
}
