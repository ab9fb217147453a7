//! Real delays on the way, which shuffle the order in which messages arrive.

use std::time::{Duration, Instant};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use tokio_util::task::TaskTracker;

use crate::actors::Addressed;
use crate::error::{Result, refuse};
use crate::model::uniform::mix;
use crate::simulation::layers::AnyMessage;
use crate::simulation::monitor::Monitor;

/// tokio's timer counts whole milliseconds, so it is used only for waits of at least this long.
const SHORTEST_SLEEP: Duration = Duration::from_millis(2);

pub(crate) struct Jitter {
    pub seed: u64,
    pub longest: Duration,
    /// Each delayed message is carried by a task of its own.
    pub tasks: TaskTracker,
    /// After an interrupt nothing is delayed, so that the open handshakes are soon over.
    pub monitor: Monitor,
}

impl Jitter {
    /// On a runtime with no timer, a task that sleeps panics, and its message would never arrive.
    pub async fn check_timer(&self) -> Result<()> {
        let sleeps = async { drop(tokio::time::sleep(Duration::ZERO)) };
        if self.longest >= SHORTEST_SLEEP && tokio::spawn(sleeps).await.is_err() {
            refuse!(
                "a jitter of {:?} needs tokio's timer, which this runtime lacks. Build it with `enable_time`, or call `run`",
                self.longest
            );
        }
        Ok(())
    }

    /// Calls `deliver` once this message has had its delay.
    pub fn later(&self, message: AnyMessage, deliver: impl FnOnce() + Send + 'static) {
        let delay = self.delay(message);
        self.tasks.spawn(async move {
            wait(delay).await;
            deliver();
        });
    }

    /// A function of the seed and the message, so that no generator is shared between tasks.
    fn delay(&self, message: AnyMessage) -> Duration {
        if self.monitor.is_interrupted() {
            return Duration::ZERO;
        }
        let seed = mix(mix(self.seed) ^ message.step().0) ^ message.kind() as u64;
        self.longest.mul_f64(Xoshiro256PlusPlus::seed_from_u64(seed).random())
    }
}

async fn wait(delay: Duration) {
    if delay >= SHORTEST_SLEEP {
        return tokio::time::sleep(delay).await;
    }
    let start = Instant::now();
    while start.elapsed() < delay {
        tokio::task::yield_now().await;
    }
}
