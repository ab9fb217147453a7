//! A node's mailbox: a channel with room for exactly one message. This is tuning, not the lesson.
//!
//! A node is in one handshake at a time, and each of its messages is the reply to its last message,
//! so a second message can never be waiting. A tokio channel would do the job, but takes several
//! times the memory of the whole node. A mutex makes a handshake half as long again, and tokio's
//! `Notify` twice as long. So this is written by hand, and `tests/mailbox.rs` has loom check this
//! very file.
#![allow(unsafe_code)]

use std::future::poll_fn;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::task::{Context, Poll, Waker};

use super::sync::{AtomicU8, AtomicU32, UnsafeCell};

// What `slot` can be. It goes round in this order.
const EMPTY: u8 = 0;
/// One sender may write the message.
const FILLING: u8 = 1;
/// The reader may take the message.
const FULL: u8 = 2;

// The bits of `flags`. Each is set once, and stays.
const HAS_READER: u8 = 1;
/// The waker is written, and from now on only read.
const HAS_WAKER: u8 = 2;
const CLOSED: u8 = 4;

/// It fills one cache line.
#[repr(align(64))]
pub(crate) struct Mailbox<T> {
    slot: AtomicU8,
    flags: AtomicU8,
    message: UnsafeCell<Option<T>>,
    /// How many messages have been put in, modulo 2³². One counter for all nodes would slow every sender down.
    count: AtomicU32,
    /// Wakes the reader's task, which must be the same for all its life.
    waker: UnsafeCell<Option<Waker>>,
}

// SAFETY: `slot` gives the message to one thread at a time, and the waker is written once, before
// `HAS_WAKER` lets anyone read it.
unsafe impl<T: Send> Sync for Mailbox<T> {}

/// The one handle through which messages can be taken out.
pub(crate) struct MailboxReader<'a, T> {
    mailbox: &'a Mailbox<T>,
    has_left_waker: bool,
}

impl<T> Mailbox<T> {
    pub fn new() -> Self {
        Self {
            slot: AtomicU8::new(EMPTY),
            flags: AtomicU8::new(0),
            message: UnsafeCell::new(None),
            count: AtomicU32::new(0),
            waker: UnsafeCell::new(None),
        }
    }

    pub fn reader(&self) -> MailboxReader<'_, T> {
        let earlier = self.flags.fetch_or(HAS_READER, AcqRel);
        assert!(earlier & HAS_READER == 0, "a mailbox has one reader");
        MailboxReader { mailbox: self, has_left_waker: false }
    }

    #[inline]
    pub fn put(&self, message: T) {
        let claimed = self.slot.compare_exchange(EMPTY, FILLING, Acquire, Acquire);
        assert!(claimed.is_ok(), "two handshakes share a node");
        // SAFETY: we made the slot `FILLING`, so nobody else touches the message until it is `FULL`.
        self.message.with_mut(|place| unsafe { *place = Some(message) });
        self.count.store(self.count().wrapping_add(1), Relaxed);
        self.slot.store(FULL, Release);
        self.wake();
    }

    pub fn count(&self) -> u32 {
        self.count.load(Relaxed)
    }

    /// Where the reader's task is in memory, once it has waited here. It is good only for a prefetch.
    #[inline]
    pub fn task_address(&self) -> Option<*const ()> {
        let has_waker = self.flags.load(Acquire) & HAS_WAKER != 0;
        // SAFETY: with `HAS_WAKER` set, the waker is never written again.
        has_waker.then(|| self.waker.with(|waker| unsafe { &*waker }).as_ref().map(Waker::data))?
    }

    pub fn close(&self) {
        self.flags.fetch_or(CLOSED, AcqRel);
        self.wake();
    }

    #[inline]
    fn wake(&self) {
        // The reader may be leaving its waker just now. The second look is a write, as the reader's
        // is, so one comes first: either we see its waker, or it sees what we have stored.
        let has_waker =
            self.flags.load(Acquire) & HAS_WAKER != 0 || self.flags.fetch_or(0, AcqRel) & HAS_WAKER != 0;
        // SAFETY: with `HAS_WAKER` set, the waker is never written again.
        if has_waker && let Some(waker) = self.waker.with(|waker| unsafe { &*waker }) {
            waker.wake_by_ref();
        }
    }
}

impl<T> MailboxReader<'_, T> {
    /// Waits for the next message. `None` once the mailbox is closed.
    #[inline]
    pub fn next(&mut self) -> impl Future<Output = Option<T>> {
        poll_fn(|context| self.look(context))
    }

    #[inline]
    fn look(&mut self, context: &Context<'_>) -> Poll<Option<T>> {
        let mailbox = self.mailbox;
        if !self.has_left_waker {
            // SAFETY: this is the only reader, and nobody reads the waker until `HAS_WAKER` is set.
            mailbox.waker.with_mut(|place| unsafe { *place = Some(context.waker().clone()) });
            mailbox.flags.fetch_or(HAS_WAKER, AcqRel);
            self.has_left_waker = true;
        }
        if mailbox.slot.load(Acquire) == FULL {
            // SAFETY: this is the only reader, and no sender touches the message until it is `EMPTY`.
            let message = mailbox.message.with_mut(|place| unsafe { (*place).take() });
            mailbox.slot.store(EMPTY, Release);
            return Poll::Ready(message);
        }
        if mailbox.flags.load(Acquire) & CLOSED != 0 { Poll::Ready(None) } else { Poll::Pending }
    }
}
