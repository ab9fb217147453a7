//! The post office, which every message goes through.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::faults::jitter::Jitter;
use super::listeners::tap::Tap;
use super::tuned::mailbox::Mailbox;
use super::tuned::warm;
use crate::model::NodeId;
use crate::simulation::handshake::{Letter, Message, Seen};

/// Where each actor's messages wait for it.
///
/// The two channels need no capacity: each holds at most one message for each handshake in flight.
pub(super) struct Addresses {
    mailboxes: Vec<Mailbox<Letter>>,
    observer: UnboundedSender<Message>,
    scheduler: UnboundedSender<Seen>,
    /// The messages that have gone into the two channels, and those that a mailbox's own count has no room for.
    counted: AtomicU64,
}

/// The receiving ends of the two channels.
pub(super) struct Inboxes {
    pub observer: UnboundedReceiver<Message>,
    pub scheduler: UnboundedReceiver<Seen>,
}

impl Addresses {
    pub fn new(n: usize) -> (Self, Inboxes) {
        let (observer, reports) = unbounded_channel();
        let (scheduler, words) = unbounded_channel();
        let mailboxes = (0..n).map(|_| Mailbox::new()).collect();
        (
            Self { mailboxes, observer, scheduler, counted: AtomicU64::new(0) },
            Inboxes { observer: reports, scheduler: words },
        )
    }

    /// A channel refuses a message only during shutdown, when nobody is waiting for it any more.
    #[inline(always)]
    pub fn deliver(&self, message: Message) {
        match message {
            Message::Letter(letter) => return self.put(letter),
            Message::Report(_) | Message::Noted(_) | Message::Missed(_) => {
                self.observer.send(message).unwrap_or_default()
            }
            Message::Seen(seen) => self.scheduler.send(seen).unwrap_or_default(),
        }
        self.counted.fetch_add(1, Relaxed);
    }

    #[inline(always)]
    fn put(&self, letter: Letter) {
        let mailbox = self.mailbox(letter.recipient());
        if mailbox.count() == u32::MAX {
            self.counted.fetch_add(1 << u32::BITS, Relaxed);
        }
        mailbox.put(letter);
    }

    /// How many messages have been sent to these addresses.
    pub fn count(&self) -> u64 {
        self.counted.load(Relaxed) + self.mailboxes.iter().map(|it| u64::from(it.count())).sum::<u64>()
    }

    pub fn mailbox(&self, node: NodeId) -> &Mailbox<Letter> {
        &self.mailboxes[node.index()]
    }

    pub fn close_mailboxes(&self) {
        for mailbox in &self.mailboxes {
            mailbox.close();
        }
    }
}

/// How a message gets from its sender to its address.
pub(super) enum Route {
    /// At once.
    Direct,
    /// After a real delay.
    Delayed(Jitter),
    /// Over the simulated network, whose task takes all that an actor sends in one go.
    Simulated(UnboundedSender<Vec<Message>>),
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

    /// Sends what an actor has to say after handling a message. The actor never waits for that.
    pub fn send(&self, messages: &[Message]) {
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

    /// The same for a node, which always has one thing to say. Most often that can go straight to its address.
    #[inline(always)]
    pub fn send_one(&self, message: Message) {
        match (&self.route, &self.tap) {
            (Route::Direct, None) => self.addresses.deliver(message),
            _ => self.send(&[message]),
        }
    }

    /// Notes that an actor has taken a message out of its queue.
    #[inline(always)]
    pub fn received(&self, message: Message) {
        if let Some(tap) = &self.tap {
            tap.received(message);
        }
    }
}
