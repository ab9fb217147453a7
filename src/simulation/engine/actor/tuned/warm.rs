//! Fetching the nodes of coming handshakes into cache, all at once. This is tuning, and cannot change a result.
//!
//! Among a million nodes, each mailbox and each task is far away in memory. Met one by one, they
//! would take several times as long as the handshakes.

use super::mailbox::Mailbox;
use crate::simulation::layers::AnyMessage;
use crate::storage::prefetch;

/// Fewer nodes than this are all in cache anyway.
const WARM_FROM: usize = 2_000;
/// A tokio task with a node in it takes this much, in cache lines of this size.
const TASK_BYTES: usize = 256;
const LINE_BYTES: usize = 64;
const _: () = assert!(size_of::<Mailbox<AnyMessage>>() == LINE_BYTES);

#[inline]
pub(crate) fn nodes_of(messages: &[AnyMessage], mailboxes: &[Mailbox<AnyMessage>]) {
    if messages.len() > 1 && mailboxes.len() >= WARM_FROM {
        fetch(messages, mailboxes);
    }
}

#[inline(never)]
fn fetch(messages: &[AnyMessage], mailboxes: &[Mailbox<AnyMessage>]) {
    let nodes =
        || messages.iter().filter_map(AnyMessage::encounter).flat_map(|it| [it.u.index(), it.v.index()]);
    nodes().for_each(|node| prefetch::item(mailboxes, node));
    for task in nodes().filter_map(|node| mailboxes[node].task_address()) {
        for offset in (0..TASK_BYTES).step_by(LINE_BYTES) {
            prefetch::address(task.cast::<u8>().wrapping_add(offset));
        }
    }
}
