//! What is made to go wrong, and whether it could make any difference.

use crate::error::{Result, refuse};
use crate::limits::MAX_LOSS;
use crate::simulation::layers::{Safeguard, Safeguards};
use crate::simulation::scenario::Scheduler;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Faults {
    /// The chance that a packet is lost.
    pub loss: f64,
    /// The chance that a packet which is not lost arrives twice.
    pub duplicate: f64,
    pub safeguards: Safeguards,
}

impl Faults {
    /// Whether anything is to go wrong. If not, the actors need no simulated network.
    pub fn any(&self) -> bool {
        *self != Self::default()
    }

    pub fn check_range(&self) -> Result<()> {
        let Self { loss, duplicate, .. } = *self;
        if !(0.0..=MAX_LOSS).contains(&loss) {
            refuse!(
                "a loss of {loss} is out of range. Use a chance from 0 to {MAX_LOSS}, such as 0.2 or 20%"
            );
        }
        if !(0.0..=1.0).contains(&duplicate) {
            refuse!("a chance of {duplicate} for a repeat is out of range. Use 0 to 1, such as 0.2 or 20%");
        }
        Ok(())
    }

    /// Refuses to take away a safeguard that would have nothing to do.
    pub fn check_matter(&self, scheduler: &Scheduler, in_flight: usize) -> Result<()> {
        for safeguard in self.safeguards.removed() {
            if let Some(why) = self.why_idle(safeguard, scheduler, in_flight) {
                refuse!("nothing would change without `{safeguard}`, because {why}");
            }
        }
        Ok(())
    }

    fn why_idle(
        &self,
        safeguard: Safeguard,
        scheduler: &Scheduler,
        in_flight: usize,
    ) -> Option<&'static str> {
        // A lost acknowledgement makes the link repeat a message.
        let has_repeats =
            self.duplicate > 0.0 || (self.loss > 0.0 && self.safeguards.has(Safeguard::Retries));
        match safeguard {
            Safeguard::Retries if self.loss == 0.0 => {
                Some("no message is lost. Add some loss, as in --loss 0.1")
            }
            Safeguard::Dedup if !has_repeats => {
                Some("no message is repeated. Add some repeats, as in --duplicate 0.1")
            }
            Safeguard::Waiting | Safeguard::Ordering if *scheduler == Scheduler::Skip => {
                Some("`skip` has one handshake at a time. Use the scheduler `uniform`")
            }
            Safeguard::Waiting | Safeguard::Ordering if in_flight == 1 => {
                Some("only one handshake may be in flight. Allow more, as in --in-flight 2")
            }
            _ => None,
        }
    }
}
