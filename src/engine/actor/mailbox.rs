//! A node's mailbox: room for exactly one letter.
//!
//! A node is in one handshake at a time, and each of its letters is the reply to its last message,
//! so a second letter can never be waiting. A tokio channel would do the job, but it allocates room
//! for 32 and would take several times the memory of the whole node.

use std::mem::replace;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use super::message::Letter;

#[derive(Default)]
pub(super) struct Mailbox(Mutex<Slot>);

#[derive(Default)]
enum Slot {
    /// Empty, and the node is busy or has not started.
    #[default]
    Empty,
    /// Empty, and the node is asleep until it is woken through this.
    Awaited(Waker),
    Full(Letter),
    Closed,
}

impl Mailbox {
    fn slot(&self) -> MutexGuard<'_, Slot> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn put(&self, letter: Letter) {
        let earlier = match &mut *self.slot() {
            Slot::Closed => return,
            Slot::Full(_) => panic!("two handshakes share a node"),
            slot => replace(slot, Slot::Full(letter)),
        };
        earlier.wake();
    }

    pub fn close(&self) {
        let earlier = replace(&mut *self.slot(), Slot::Closed);
        earlier.wake();
    }

    /// The next letter, or `None` once the mailbox is closed.
    pub fn poll(&self, context: &Context<'_>) -> Poll<Option<Letter>> {
        let mut slot = self.slot();
        match *slot {
            Slot::Closed => Poll::Ready(None),
            Slot::Full(letter) => {
                *slot = Slot::Empty;
                Poll::Ready(Some(letter))
            }
            Slot::Empty | Slot::Awaited(_) => {
                *slot = Slot::Awaited(context.waker().clone());
                Poll::Pending
            }
        }
    }
}

impl Slot {
    /// Called once the lock is let go, as the node may start on another thread at once.
    fn wake(self) {
        if let Self::Awaited(waker) = self {
            waker.wake();
        }
    }
}
