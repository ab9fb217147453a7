//! The network itself: the packets on their way, the links at their ends, and the clock.

mod by_hand;

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::dice::Dice;
use super::halt::Watch;
use super::{Faults, Halt};
use crate::actors::link::Reception;
use crate::actors::{Actor, Addressed};
use crate::model::NodeId;
use crate::simulation::layers::{AnyMessage, Event, Happening, Journey, Links, Packet};
use crate::simulation::scenario::Scenario;

/// A packet takes from 1 to this many ticks of the clock.
const LONGEST_DELAY: u64 = 1000;
/// A link waits for as long as a packet and its acknowledgement can take. So it sends again only
/// if one of the two was lost.
const TIMEOUT: u64 = 2 * LONGEST_DELAY + 1;

/// A packet on its way, or one whose acknowledgement is awaited.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Pending {
    /// The tick at which it arrives, or at which its time is up.
    due: u64,
    journey: u64,
    packet: Packet,
}

/// What comes of letting time pass.
pub(crate) enum Tick {
    /// A link has this message for its actor.
    HandsOver(AnyMessage),
    /// Only the links had anything to do.
    GoesOn,
    /// Nothing is on its way, and no timer is set.
    Rests,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PacketCounts {
    /// With acknowledgements and the packets that were sent again, but not the network's copies.
    pub sent: u64,
    pub acknowledgements: u64,
    pub resent: u64,
    pub lost: u64,
    pub duplicated: u64,
}

#[derive(Clone)]
pub(crate) struct Network {
    faults: Faults,
    links: Links,
    /// The most steps that the scheduler has open.
    window: u64,
    dice: Dice,
    now: u64,
    /// What `LONGEST_DELAY` ticks stand for.
    longest_delay: Duration,
    journeys: u64,
    in_transit: BinaryHeap<Pending>,
    /// All timeouts are equally long, so this is in the order in which they are due.
    timers: VecDeque<Pending>,
    /// The nodes that have ended. Their links still acknowledge, but have nobody to hand a message to.
    crashed: FxHashSet<Actor>,
    /// The node that has died together with its link, and without a word to anybody.
    dead: Option<NodeId>,
    watch: Watch,
    counts: PacketCounts,
    /// What has happened and has not been taken away. `None` if nobody wants to know.
    events: Option<Vec<Event>>,
}

impl Network {
    pub fn new(scenario: &Scenario, faults: Faults, most_in_flight: u64, longest_delay: Duration) -> Self {
        Self {
            faults,
            links: Links::new(scenario.n),
            window: most_in_flight,
            dice: Dice::new(scenario.seed),
            now: 0,
            longest_delay,
            journeys: 0,
            in_transit: BinaryHeap::new(),
            timers: VecDeque::new(),
            crashed: FxHashSet::default(),
            dead: None,
            watch: Watch::default(),
            counts: PacketCounts::default(),
            events: None,
        }
    }

    /// Takes a message from an actor, and passes it through that actor's link.
    pub fn send(&mut self, message: AnyMessage) {
        self.watch.sent(message);
        if matches!(message, AnyMessage::Noted(result) if result.notice.is_fatal()) {
            self.crashed.insert(message.sender());
        }
        let packet = self.links.of_mut(message.sender()).send(message);
        self.transmit(packet, Happening::Sent);
    }

    /// Lets time pass until a link has a message for its actor.
    pub fn next_message(&mut self) -> Result<AnyMessage, Halt> {
        while !self.watch.is_flooded() {
            match self.tick() {
                Tick::HandsOver(message) => return Ok(message),
                Tick::GoesOn => {}
                Tick::Rests => {
                    let awaited =
                        self.watch.awaited().expect("only a lost message can leave every actor waiting");
                    return Err(Halt::Stalled(awaited));
                }
            }
        }
        Err(Halt::Flooded)
    }

    /// Lets time pass until the next arrival or timeout.
    pub fn tick(&mut self) -> Tick {
        let next_arrival = self.in_transit.peek().map_or(u64::MAX, |pending| pending.due);
        if let Some(timer) = self.timers.pop_front_if(|timer| timer.due < next_arrival) {
            self.time_out(timer);
            return Tick::GoesOn;
        }
        match self.in_transit.pop() {
            Some(pending) => self.arrive(pending).map_or(Tick::GoesOn, Tick::HandsOver),
            None => Tick::Rests,
        }
    }

    /// Puts a packet on the network, where it may be lost or repeated.
    fn transmit(&mut self, packet: Packet, how: Happening) {
        self.counts.sent += 1;
        let pending = self.begin_journey(packet, how);
        if !packet.is_ack {
            self.timers.push_back(Pending { due: self.now + TIMEOUT, ..pending });
        }
        if self.dice.chance(self.faults.loss) {
            return self.lose(pending);
        }
        self.in_transit.push(pending);
        if self.dice.chance(self.faults.duplicate) {
            self.repeat(packet);
        }
    }

    fn begin_journey(&mut self, packet: Packet, how: Happening) -> Pending {
        self.journeys += 1;
        let pending =
            Pending { due: self.now + self.dice.up_to(LONGEST_DELAY), journey: self.journeys, packet };
        self.note(pending, how);
        pending
    }

    fn lose(&mut self, pending: Pending) {
        self.counts.lost += 1;
        self.note(pending, Happening::Lost);
        if !pending.packet.is_ack {
            self.watch.lost(pending.packet.message);
        }
    }

    fn repeat(&mut self, packet: Packet) {
        self.counts.duplicated += 1;
        let copy = self.begin_journey(packet, Happening::Repeated);
        self.in_transit.push(copy);
    }

    /// Gives a packet to the link of its recipient. Returns its message if the link passes that on.
    fn arrive(&mut self, pending: Pending) -> Option<AnyMessage> {
        let packet = pending.packet;
        self.now = self.now.max(pending.due);
        if self.is_dead(packet.recipient()) {
            self.lose(pending);
            return None;
        }
        match self.faults.safeguards.receive(packet, self.links.of_mut(packet.recipient()), self.window) {
            Reception::New(ack) => {
                self.note(pending, Happening::Arrived);
                self.acknowledge(ack);
                (!self.crashed.contains(&packet.recipient())).then_some(packet.message)
            }
            Reception::Repeat(ack) => {
                self.note(pending, Happening::Discarded);
                self.acknowledge(ack);
                None
            }
            Reception::Acknowledged => {
                self.note(pending, Happening::Arrived);
                None
            }
        }
    }

    fn acknowledge(&mut self, ack: Packet) {
        self.counts.acknowledgements += 1;
        self.transmit(ack, Happening::Sent);
    }

    fn is_dead(&self, actor: Actor) -> bool {
        self.dead.is_some_and(|node| actor == Actor::Node(node))
    }

    /// A real link would go on sending to a dead node for ever. This one is spared that, so that the run can rest.
    fn would_resend(&self, packet: &Packet) -> bool {
        !self.is_dead(packet.sender())
            && !self.is_dead(packet.recipient())
            && self.faults.safeguards.must_resend(packet, self.links.of(packet.sender()))
    }

    fn time_out(&mut self, Pending { due, packet, .. }: Pending) {
        if self.would_resend(&packet) {
            self.now = self.now.max(due);
            self.counts.resent += 1;
            self.transmit(packet, Happening::Resent);
        }
    }

    fn note(&mut self, Pending { journey, packet, .. }: Pending, what: Happening) {
        if let Some(events) = &mut self.events {
            let nanos = self.longest_delay.as_nanos() * u128::from(self.now) / u128::from(LONGEST_DELAY);
            let time = Duration::from_nanos(nanos as u64);
            events.push(Event { journey: Journey::Number(journey), packet, what, time });
        }
    }

    /// From now on, keeps what happens for [`take_events`](Self::take_events).
    pub fn keep_events(&mut self) {
        self.events = Some(Vec::new());
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        self.events.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub fn counts(&self) -> PacketCounts {
        self.counts
    }
}

/// The heap gives its greatest first, so the earliest counts as the greatest.
impl Ord for Pending {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.due, other.journey).cmp(&(self.due, self.journey))
    }
}

impl PartialOrd for Pending {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::actors::StateMachine;
    use crate::model::Judge;
    use crate::simulation::layers::{AllActors, Safeguards};
    use crate::{Choices, Protocol};

    #[test]
    fn memory_is_bounded_by_n_and_the_window_however_long_the_run() {
        const WINDOW: u64 = 8;
        let protocol = Protocol::parse("flicker", "start a\n(a, a, 0) -> (a, a, 1)\n(a, a, 1) -> (a, a, 0)");
        let choices = Choices { seed: Some(1), max_steps: Some(20_000), ..Choices::default() };
        let scenario = Scenario::new(&protocol.unwrap(), 10, &choices).unwrap();
        let faults = Faults { loss: 0.5, duplicate: 0.5, safeguards: Safeguards::default() };
        let mut network = Network::new(&scenario, faults, WINDOW, Duration::from_micros(100));
        let mut actors = AllActors::new(&scenario, WINDOW, faults.safeguards);

        let (mut outbox, mut most) = (actors.introductions(), 0);
        while !actors.scheduler.is_done() {
            for message in outbox {
                network.send(message);
            }
            outbox = actors.deliver(network.next_message().unwrap()).sent;
            let in_links: usize = network.links.all().map(|link| link.remembered()).sum();
            most = most.max(in_links + network.in_transit.len() + network.timers.len());
        }
        assert_eq!(actors.observer.judge().now().0, 20_000);
        assert!((30..200).contains(&most), "{most} entries at once");
    }
}
