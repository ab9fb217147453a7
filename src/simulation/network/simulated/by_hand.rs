//! Playing the network oneself: choosing the fate of any packet, in place of the seed and the clock.
//!
//! A packet is named by the number of its journey.

use super::{Network, Pending, TIMEOUT};
use crate::error::{Error, Result};
use crate::model::NodeId;
use crate::simulation::layers::{AnyMessage, Packet, Safeguard};
use crate::simulation::network::{Faults, Halt};

impl Network {
    pub fn faults(&self) -> Faults {
        self.faults
    }

    pub fn set_faults(&mut self, faults: Faults) {
        let had_retries = self.faults.safeguards.has(Safeguard::Retries);
        self.faults = faults;
        if faults.safeguards.has(Safeguard::Retries) && !had_retries {
            self.set_timers_again();
        }
    }

    /// Without retries, timers ran out to no effect.
    fn set_timers_again(&mut self) {
        self.timers.clear();
        for packet in self.links.all().flat_map(|link| link.unacknowledged()) {
            self.journeys += 1;
            self.timers.push_back(Pending { due: self.now + TIMEOUT, journey: self.journeys, packet });
        }
    }

    pub fn kill(&mut self, node: NodeId) {
        self.dead = Some(node);
    }

    pub fn dead(&self) -> Option<NodeId> {
        self.dead
    }

    /// The packets on their way, the oldest first.
    pub fn on_their_way(&self) -> Vec<(u64, Packet)> {
        let mut packets: Vec<_> = self.in_transit.iter().map(|it| (it.journey, it.packet)).collect();
        packets.sort_unstable_by_key(|&(journey, _)| journey);
        packets
    }

    /// The packets that a link would send again if their time were up.
    pub fn running_timers(&self) -> Vec<(u64, Packet)> {
        self.timers
            .iter()
            .filter(|it| self.would_resend(&it.packet))
            .map(|it| (it.journey, it.packet))
            .collect()
    }

    /// Returns the packet's message, if the link passes that on to its actor.
    pub fn deliver_by_hand(&mut self, journey: u64) -> Result<Option<AnyMessage>> {
        let pending = self.take(journey)?;
        Ok(self.arrive(pending))
    }

    pub fn lose_by_hand(&mut self, journey: u64) -> Result<()> {
        let pending = self.take(journey)?;
        self.lose(pending);
        Ok(())
    }

    pub fn repeat_by_hand(&mut self, journey: u64) -> Result<()> {
        let pending = self.find(journey)?;
        self.repeat(pending.packet);
        Ok(())
    }

    pub fn time_out_by_hand(&mut self, journey: u64) -> Result<()> {
        let is_running = self.running_timers().iter().any(|&(running, _)| running == journey);
        let place = self.timers.iter().position(|timer| timer.journey == journey && is_running);
        let timer = place.and_then(|place| self.timers.remove(place));
        self.time_out(
            timer.ok_or_else(|| Error::Invalid(format!("no link is waiting for packet {journey}")))?,
        );
        Ok(())
    }

    /// Delivers every acknowledgement that is on its way.
    pub fn deliver_acknowledgements(&mut self) {
        while let Some(&ack) = self.in_transit.iter().filter(|it| it.packet.is_ack).max() {
            self.in_transit.retain(|it| it.journey != ack.journey);
            self.arrive(ack);
        }
    }

    pub fn is_flooded(&self) -> bool {
        self.watch.is_flooded()
    }

    /// Why nothing more can come of it, if that is so and an actor is waiting.
    pub fn halt(&self) -> Option<Halt> {
        if self.is_flooded() {
            return Some(Halt::Flooded);
        }
        let has_messages = self.in_transit.iter().any(|it| !it.packet.is_ack);
        if has_messages || !self.running_timers().is_empty() {
            None
        } else {
            self.watch.awaited().map(Halt::Stalled)
        }
    }

    fn find(&self, journey: u64) -> Result<Pending> {
        let found = self.in_transit.iter().find(|it| it.journey == journey);
        found.copied().ok_or_else(|| Error::Invalid(format!("packet {journey} is not on its way")))
    }

    fn take(&mut self, journey: u64) -> Result<Pending> {
        let pending = self.find(journey)?;
        self.in_transit.retain(|it| it.journey != journey);
        Ok(pending)
    }
}
