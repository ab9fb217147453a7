//! The layer for crashes. A crash comes between two steps, when no handshake is open.
//!
//! It is carried out one notice at a time: first for the node that crashes, and then for each of its neighbours.
//!
//! ```text
//! observer          scheduler          node
//!     │──NextNotice────▶│                │
//!     │                 │────Notice─────▶│
//!     │◀──────────────Noted──────────────│
//! ```
//!
//! The schedule goes on drawing the crashed node. Such a step has no handshake: the scheduler sends Missed in its place.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::observer::CoreObserver;
use super::scheduler::CoreScheduler;
use super::{AnyMessage, Safeguard, Safeguards};
use crate::actors::{Edges, node};
use crate::model::{ConfigurationStore, Edge, Encounter, Interaction, NodeId, StateId};
use crate::storage::{Change, Configuration, Notice, NoticeResult, Table};

/// The node's part: it takes a notice itself, and passes a message of the handshake to the core's node.
#[derive(Clone)]
pub(crate) struct CrashableNode {
    pub table: Arc<Table>,
}

impl CrashableNode {
    #[inline(always)]
    pub fn react(
        &self,
        state: StateId,
        message: AnyMessage,
        mut edges: impl Edges,
    ) -> (StateId, Option<AnyMessage>) {
        match message {
            AnyMessage::Handshake(message) => {
                let (new_state, reply) = node::handle(state, message, self.table.as_ref(), edges);
                (new_state, reply.map(AnyMessage::Handshake))
            }
            AnyMessage::Notice(notice) => {
                if !notice.is_fatal() {
                    edges.set(notice.node, notice.crashed, Edge::Inactive);
                }
                let result = self.table.notice_result(notice, state);
                (result.after, Some(AnyMessage::Noted(result)))
            }
            _ => (state, None),
        }
    }
}

/// The scheduler's part: it forwards notices, and introduces no node that has crashed.
#[derive(Clone, Debug, Default)]
pub(super) struct SchedulerPart {
    crashed: FxHashSet<NodeId>,
    pub forwarding: Forwarding,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Forwarding {
    /// The observer's newest message is not about a crash.
    #[default]
    Nothing,
    Due(Notice),
    Sent,
}

impl SchedulerPart {
    /// A Notice that is due, or Missed if the next step is ready and draws a node that has crashed.
    #[inline]
    pub fn next_to_send(&mut self, core: &mut CoreScheduler, safeguards: Safeguards) -> Option<AnyMessage> {
        if let Forwarding::Due(notice) = self.forwarding {
            self.forwarding = Forwarding::Sent;
            self.crashed.insert(notice.crashed);
            return Some(AnyMessage::Notice(notice));
        }
        if self.crashed.is_empty() {
            return None;
        }
        let encounter = core.next_in_window()?;
        let is_missed = self.crashed.contains(&encounter.u) || self.crashed.contains(&encounter.v);
        if !is_missed || (safeguards.has(Safeguard::Waiting) && core.must_wait(encounter)) {
            return None;
        }
        core.introduced = encounter.step;
        Some(AnyMessage::Missed(encounter))
    }
}

/// The observer's part: it hands out the judge's notices, and waits for the result of each.
#[derive(Clone, Default, Hash)]
pub(super) struct ObserverPart {
    awaited: Option<Notice>,
}

impl ObserverPart {
    /// The next notice of the crash that is under way. `None` when that crash is complete.
    pub fn next_notice(&mut self, core: &mut CoreObserver) -> Option<Notice> {
        self.awaited = core.judge.inner.next_notice(&core.view);
        self.awaited
    }

    pub fn receive_result(&mut self, result: NoticeResult, core: &mut CoreObserver) {
        // Without dedup, a Noted may come again after its turn.
        if self.awaited != Some(result.notice) {
            return;
        }
        self.awaited = None;
        core.view.suffer(&result);
        core.judge.inner.record_notice(&result);
        core.judge.accepted.push(Change::Crash(result));
        core.has_news = true;
    }
}

/// What the observer makes of Missed: the report of a step at which nothing happened.
pub(super) fn idle_step(encounter: Encounter, view: &Configuration) -> Interaction {
    let before = view.triple(encounter.u, encounter.v);
    Interaction { encounter, before, after: before }
}
