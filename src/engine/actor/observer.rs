//! The observer's task: it puts reports back in step order, and tells the scheduler how far it is.

use std::collections::VecDeque;
use std::sync::Arc;

use tokio::sync::mpsc::UnboundedReceiver;

use super::message::{Message, Seen};
use super::{SharedObserver, World};
use crate::model::{Interaction, Step};
use crate::observer::Observer;

/// What this task measures beside the run's result.
#[derive(Default)]
pub(super) struct Tally {
    /// Four for each report, as it is the last message of its handshake, and each `Seen`.
    pub messages: u64,
    /// The longest chain of handshakes, each sharing a node with the next, so far.
    pub depth: u64,
    /// The same, as of the last effective step.
    pub effective_depth: u64,
}

/// Runs until shutdown. `gathers` says that many handshakes can be in flight at once.
pub(super) async fn run(
    world: Arc<World>,
    mut inbox: UnboundedReceiver<Interaction>,
    observer: SharedObserver,
    gathers: bool,
) -> Tally {
    let _alarm = world.shutdown.drop_guard_ref();
    let mut tally = Tally::default();
    // The length of the longest chain that ends at each node.
    let mut depths = vec![0; observer.lock().view().states().len()];
    // Reports that came early. The front is the place of the next step in order.
    let mut early: VecDeque<Option<Interaction>> = VecDeque::new();
    let mut batch = Vec::new();

    let serve = async {
        while inbox.recv_many(&mut batch, 256).await > 0 {
            if gathers {
                // Lets the other handshakes land first. One word on them all is far cheaper than one each.
                tokio::task::yield_now().await;
                batch.extend(std::iter::from_fn(|| inbox.try_recv().ok()));
            }
            tally.messages += 4 * batch.len() as u64;
            let seen = {
                let mut observer = observer.lock();
                let before = observer.now();
                for report in batch.drain(..) {
                    world.post.received(Message::Report(report));
                    let place = (report.encounter.step.0 - before.0 - 1) as usize;
                    while early.len() <= place {
                        early.push_back(None);
                    }
                    early[place] = Some(report);
                }
                while let Some(&Some(next)) = early.front() {
                    early.pop_front();
                    tally.follow(&next, &mut depths);
                    observer.step(&next);
                }
                (observer.now() > before).then(|| progress(&observer))
            };
            if let Some(seen) = seen {
                tally.messages += 1;
                world.post.send(Message::Seen(seen)).await;
            }
        }
    };
    world.shutdown.run_until_cancelled(serve).await;
    tally
}

pub(super) fn progress(observer: &Observer<'_>) -> Seen {
    Seen {
        through: observer.now(),
        horizon: if observer.carries_on() { observer.horizon() } else { Step(0) },
    }
}

impl Tally {
    fn follow(&mut self, interaction: &Interaction, depths: &mut [u64]) {
        let (u, v) = (interaction.encounter.u.index(), interaction.encounter.v.index());
        let depth = depths[u].max(depths[v]) + 1;
        (depths[u], depths[v]) = (depth, depth);
        self.depth = self.depth.max(depth);
        if interaction.is_effective() {
            self.effective_depth = self.depth;
        }
    }
}
