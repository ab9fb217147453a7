//! A node's mailbox: room for exactly one letter.
//!
//! A node is in one handshake at a time, and each of its letters is the reply to its last message,
//! so a second letter can never be waiting. A tokio channel would do the job, but it allocates room
//! for 32 and would take several times the memory of the whole node.
//!
//! Locks would be most of a handshake's cost, so the letter lies in plain atomic words. A sender
//! writes them and then sets `kind`; the node reads them once it has seen `kind` set.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU16, AtomicU32, AtomicU64, fence};
use std::task::{Context, Poll, Waker};

use super::message::Letter;
use crate::model::{Edge, Encounter, Interaction, NodeId, StateId, Step, Triple};

const EMPTY: u8 = 0;
const INTRODUCE: u8 = 1;
const OFFER: u8 = 2;
const ANSWER: u8 = 3;

#[derive(Default)]
pub(super) struct Mailbox {
    kind: AtomicU8,
    step: AtomicU64,
    pair: [AtomicU32; 2],
    /// Both states before, then both after. An offer uses only the first.
    states: [AtomicU16; 4],
    /// The edge before and after.
    edges: [AtomicBool; 2],
    is_closed: AtomicBool,
    /// Wakes the node's task, which is the same for all its life.
    waker: OnceLock<Waker>,
}

impl Mailbox {
    #[inline]
    pub fn put(&self, letter: Letter) {
        assert!(self.kind.load(Relaxed) == EMPTY, "two handshakes share a node");
        let (kind, encounter) = match letter {
            Letter::Introduce(encounter) => (INTRODUCE, encounter),
            Letter::Offer(encounter, state) => {
                self.states[0].store(state.0, Relaxed);
                (OFFER, encounter)
            }
            Letter::Answer(Interaction { encounter, before, after }) => {
                for (i, side) in [before, after].into_iter().enumerate() {
                    self.states[2 * i].store(side.a.0, Relaxed);
                    self.states[2 * i + 1].store(side.b.0, Relaxed);
                    self.edges[i].store(side.edge.is_active(), Relaxed);
                }
                (ANSWER, encounter)
            }
        };
        self.step.store(encounter.step.0, Relaxed);
        self.pair[0].store(encounter.u.0, Relaxed);
        self.pair[1].store(encounter.v.0, Relaxed);
        self.kind.store(kind, Release);
        self.wake();
    }

    pub fn close(&self) {
        self.is_closed.store(true, Release);
        self.wake();
    }

    /// The node may not have started yet. This fence and the one in `poll` then make sure that either
    /// the sender sees its waker, or the node sees what was sent.
    #[inline]
    fn wake(&self) {
        let after_fence = || {
            fence(SeqCst);
            self.waker.get()
        };
        self.waker.get().or_else(after_fence).into_iter().for_each(Waker::wake_by_ref);
    }

    /// The next letter, or `None` once the mailbox is closed.
    #[inline]
    pub fn poll(&self, context: &Context<'_>) -> Poll<Option<Letter>> {
        if self.waker.get().is_none() {
            self.waker.get_or_init(|| context.waker().clone());
            fence(SeqCst);
        }
        let kind = self.kind.load(Acquire);
        if kind == EMPTY {
            return if self.is_closed.load(Acquire) { Poll::Ready(None) } else { Poll::Pending };
        }
        let (node, state) =
            (|i: usize| NodeId(self.pair[i].load(Relaxed)), |i: usize| StateId(self.states[i].load(Relaxed)));
        let side = |i: usize| Triple {
            a: state(2 * i),
            b: state(2 * i + 1),
            edge: Edge::active_if(self.edges[i].load(Relaxed)),
        };
        let encounter = Encounter { step: Step(self.step.load(Relaxed)), u: node(0), v: node(1) };
        let letter = match kind {
            INTRODUCE => Letter::Introduce(encounter),
            OFFER => Letter::Offer(encounter, state(0)),
            _ => Letter::Answer(Interaction { encounter, before: side(0), after: side(1) }),
        };
        self.kind.store(EMPTY, Release);
        Poll::Ready(Some(letter))
    }
}
