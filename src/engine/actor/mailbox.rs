//! A node's mailbox: room for exactly one letter.
//!
//! A node is in one handshake at a time, and each of its letters is the reply to its last message,
//! so a second letter can never be waiting. A tokio channel would do the job, but it allocates room
//! for 32 and would take several times the memory of the whole node.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use super::message::Letter;

#[derive(Default)]
pub(super) struct Mailbox(Mutex<Slot>);

#[derive(Default)]
struct Slot {
    letter: Option<Letter>,
    /// How to wake the node while it waits.
    waker: Option<Waker>,
    delivered: u64,
    closed: bool,
}

impl Mailbox {
    fn slot(&self) -> MutexGuard<'_, Slot> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn put(&self, letter: Letter) {
        let mut slot = self.slot();
        assert!(slot.letter.replace(letter).is_none(), "two handshakes share a node");
        slot.delivered += 1;
        wake(slot);
    }

    pub fn close(&self) {
        let mut slot = self.slot();
        slot.closed = true;
        wake(slot);
    }

    /// The next letter, or `None` once the mailbox is closed.
    pub fn poll(&self, context: &Context<'_>) -> Poll<Option<Letter>> {
        let mut slot = self.slot();
        if slot.letter.is_none() && !slot.closed {
            slot.waker = Some(context.waker().clone());
            return Poll::Pending;
        }
        Poll::Ready(slot.letter.take())
    }

    pub fn delivered(&self) -> u64 {
        self.slot().delivered
    }
}

/// Lets go of the lock first, as the node may start on another thread at once.
fn wake(mut slot: MutexGuard<'_, Slot>) {
    let waker = slot.waker.take();
    drop(slot);
    waker.into_iter().for_each(Waker::wake);
}
