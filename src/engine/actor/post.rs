//! The post office: it carries every message, and is the one place that can delay, log or record one.

use std::future::poll_fn;
use std::sync::Arc;

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::mailbox::Mailbox;
use super::message::{Letter, Message, Seen};
use super::tap::Tap;
use crate::model::{Interaction, NodeId, hints};

/// The two channels need no capacity: each holds at most one message for each handshake in flight.
pub(super) struct Post {
    mailboxes: Vec<Mailbox>,
    to_observer: UnboundedSender<Interaction>,
    to_scheduler: UnboundedSender<Seen>,
    /// Absent in a plain run, which then pays one test for each message.
    tap: Option<Arc<Tap>>,
}

impl Post {
    pub fn new(
        n: usize,
        tap: Option<Arc<Tap>>,
    ) -> (Self, UnboundedReceiver<Interaction>, UnboundedReceiver<Seen>) {
        let (to_observer, reports) = unbounded_channel();
        let (to_scheduler, seen) = unbounded_channel();
        let mut mailboxes = hints::roomy_vec(n);
        mailboxes.resize_with(n, Mailbox::default);
        (Self { mailboxes, to_observer, to_scheduler, tap }, reports, seen)
    }

    /// Sends a message. Awaiting it takes time only under jitter.
    ///
    /// Written without `async`, so that the future stays small: every node's task has room for one.
    pub fn send(&self, message: Message) -> impl Future<Output = ()> {
        let mut slow_path = match &self.tap {
            None => {
                self.deliver(message);
                None
            }
            Some(tap) => Some(Box::pin(async move {
                tap.sending(message).await;
                self.deliver(message);
            })),
        };
        poll_fn(move |context| {
            slow_path.as_mut().map_or(std::task::Poll::Ready(()), |it| it.as_mut().poll(context))
        })
    }

    /// A send fails only during shutdown, when nobody is waiting for the message any more.
    #[inline]
    fn deliver(&self, message: Message) {
        match message {
            Message::Letter(letter) => self.mailboxes[letter.recipient().index()].put(letter),
            Message::Report(interaction) => self.to_observer.send(interaction).unwrap_or_default(),
            Message::Seen(seen) => self.to_scheduler.send(seen).unwrap_or_default(),
        }
    }

    /// A node's next letter, or `None` once the run is over.
    pub fn receive(&self, address: NodeId) -> impl Future<Output = Option<Letter>> {
        poll_fn(move |context| {
            let letter = self.mailboxes[address.index()].poll(context);
            letter.map(|letter| letter.inspect(|&letter| self.received(Message::Letter(letter))))
        })
    }

    /// Notes that a message has been taken out of its queue.
    #[inline]
    pub fn received(&self, message: Message) {
        if let Some(tap) = &self.tap {
            tap.received(message);
        }
    }

    pub fn close_mailboxes(&self) {
        self.mailboxes.iter().for_each(Mailbox::close);
    }
}
