//! Handing a run's effective steps to another thread as they happen.

use std::sync::mpsc::{SyncSender, sync_channel};

use crate::simulation::engine::Watcher;
use crate::storage::Change;

/// Steps go in batches, as waking the other thread for each would cost more than the step.
const BATCH: usize = 1024;
/// The run waits when it is this many batches ahead of the reader.
const MOST_WAITING: usize = 4;

/// A watcher to give to a run, and the steps that it sees. They end when the watcher is dropped.
pub(super) fn step_stream() -> (Watcher<'static>, impl Iterator<Item = Change>) {
    let (sender, receiver) = sync_channel(MOST_WAITING);
    let mut batcher = Batcher { batch: Vec::new(), sender };
    (Box::new(move |change| batcher.push(*change)), receiver.into_iter().flatten())
}

struct Batcher {
    batch: Vec<Change>,
    sender: SyncSender<Vec<Change>>,
}

impl Batcher {
    fn push(&mut self, change: Change) {
        self.batch.push(change);
        if self.batch.len() == BATCH {
            self.flush();
        }
    }

    /// If the reader has seen enough, the run just finishes.
    fn flush(&mut self) {
        self.sender.send(std::mem::take(&mut self.batch)).unwrap_or_default();
    }
}

impl Drop for Batcher {
    fn drop(&mut self) {
        self.flush();
    }
}
