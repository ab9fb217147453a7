//! Taking the observer's reports many at a time. This is tuning, and cannot change a result.
//!
//! Waking the observer, and through it the scheduler, costs more than a whole handshake. One word
//! on many reports is far cheaper than one on each.

use tokio::sync::mpsc::UnboundedReceiver;

use crate::handshake::Message;

/// Among this many nodes or fewer, so few handshakes can be in flight that waiting gains nothing.
const FEW_NODES: u32 = 16;

pub(super) struct Reports {
    inbox: UnboundedReceiver<Message>,
    batch: Vec<Message>,
    waits_for_more: bool,
}

impl Reports {
    pub fn new(inbox: UnboundedReceiver<Message>, n: u32, can_come_together: bool) -> Self {
        Self { inbox, batch: Vec::new(), waits_for_more: can_come_together && n > FEW_NODES }
    }

    /// Waits for a report, and gives it with all others that have come.
    pub async fn next_batch(&mut self) -> &[Message] {
        self.batch.clear();
        self.inbox.recv_many(&mut self.batch, usize::MAX).await;
        if self.waits_for_more {
            // Lets the other handshakes that are under way finish first.
            tokio::task::yield_now().await;
            while let Ok(report) = self.inbox.try_recv() {
                self.batch.push(report);
            }
        }
        &self.batch
    }
}
