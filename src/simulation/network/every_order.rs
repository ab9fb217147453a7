//! A proof for small cases: stateright tries every order of delivery of the real actors and links.
//!
//! At any moment any packet may arrive. A budget says how many may be lost, and how many repeated.
//! A link may time out whenever its packet or the acknowledgement is gone; one that times out too
//! early is one way to repeat a packet.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::FxBuildHasher;
use stateright::{Checker, HasDiscoveries, Model, Property};

use crate::actors::link::Reception;
use crate::actors::{Addressed, StateMachine};
use crate::model::NodeId;
use crate::simulation::layers::{AllActors, AnyMessage, Links, Packet, Safeguard, Safeguards};
use crate::simulation::scenario::Scenario;
use crate::storage::Change;
use crate::{Mode, Outcome, Protocol, Scheduler, Script, Simulation};

const WINDOW: u64 = 2;

const SAME_STEPS: &str = "the observer's steps are the model's";
const SAME_END: &str = "a finished run has the model's states, edges and digest";
const NO_STALL: &str = "an unfinished run can go on";
const USES_BUDGET: &str = "some run finishes after all the losses and repeats";

struct System {
    scenario: Scenario,
    safeguards: Safeguards,
    losses: u8,
    repeats: u8,
    /// An acknowledgement arrives, is lost or is repeated before anything else happens. All that it
    /// does is to stop one timeout, so a late one is the same as an early timeout, which is tried.
    hurries_acks: bool,
    model: Outcome,
    model_steps: Vec<Change>,
}

#[derive(Clone)]
struct Moment {
    actors: AllActors,
    links: Links,
    in_transit: Vec<Packet>,
    /// The packets that a link would send again.
    unacknowledged: Vec<Packet>,
    losses_left: u8,
    repeats_left: u8,
    taken: Vec<Change>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Move {
    Deliver(Packet),
    Lose(Packet),
    Repeat(Packet),
    TimeOut(Packet),
}

impl System {
    /// 2-slot on these pairs, with one loss and one repeat.
    fn new(n: u64, pairs: &[(u32, u32)], safeguards: Safeguards, hurries_acks: bool) -> Self {
        let script = Script::new(pairs.iter().map(|&(u, v)| (NodeId(u), NodeId(v))));
        Self::of_script(n, script, safeguards, hurries_acks)
    }

    fn of_script(n: u64, script: Script, safeguards: Safeguards, hurries_acks: bool) -> Self {
        let protocol = Protocol::builtin("2-slot", &[]).unwrap();
        let builder = Simulation::builder(&protocol, n).scheduler(Scheduler::Script(script));
        let simulation = builder.mode(Mode::Sequential).build().unwrap();
        let mut model_steps = Vec::new();
        let model = simulation.run_sequentially(Some(Box::new(|step| model_steps.push(*step)))).unwrap();
        let scenario = simulation.scenario().clone();
        Self { scenario, safeguards, losses: 1, repeats: 1, hurries_acks, model, model_steps }
    }

    fn ends_as_the_model(&self, Moment { actors, .. }: &Moment) -> bool {
        let findings = actors.observer.judge().findings();
        (actors.states == self.model.states().collect::<Vec<_>>()
            && actors.edges == self.model.graph().edges().collect())
            && (findings.digest, findings.verdict) == (self.model.digest(), self.model.verdict())
    }
}

impl Moment {
    fn send(&mut self, messages: Vec<AnyMessage>) {
        for message in messages {
            let packet = self.links.of_mut(message.sender()).send(message);
            self.in_transit.push(packet);
            self.unacknowledged.push(packet);
        }
    }

    fn deliver(&mut self, packet: Packet, safeguards: Safeguards) {
        match safeguards.receive(packet, self.links.of_mut(packet.recipient()), WINDOW) {
            Reception::New(ack) => {
                self.in_transit.push(ack);
                let reaction = self.actors.deliver(packet.message);
                self.taken.extend(reaction.taken.into_iter().filter(Change::is_effective));
                self.send(reaction.sent);
            }
            Reception::Repeat(ack) => self.in_transit.push(ack),
            Reception::Acknowledged => {}
        }
    }

    fn take_from_transit(&mut self, packet: Packet) {
        let place = self.in_transit.iter().position(|it| *it == packet).unwrap();
        self.in_transit.swap_remove(place);
    }

    /// Whether the packet, or its acknowledgement, is on its way.
    fn is_under_way(&self, packet: Packet) -> bool {
        self.in_transit.iter().any(|it| Packet { is_ack: false, ..*it } == packet)
    }
}

impl Model for System {
    type State = Moment;
    type Action = Move;

    fn init_states(&self) -> Vec<Moment> {
        let mut start = Moment {
            actors: AllActors::new(&self.scenario, WINDOW, self.safeguards),
            links: Links::new(self.scenario.n),
            in_transit: Vec::new(),
            unacknowledged: Vec::new(),
            losses_left: self.losses,
            repeats_left: self.repeats,
            taken: Vec::new(),
        };
        let introductions = start.actors.introductions();
        start.send(introductions);
        start.unacknowledged.retain(|it| self.safeguards.must_resend(it, start.links.of(it.sender())));
        vec![start]
    }

    fn actions(&self, moment: &Moment, moves: &mut Vec<Move>) {
        if moment.actors.scheduler.is_done() {
            return;
        }
        let hurried = moment.in_transit.iter().find(|packet| packet.is_ack && self.hurries_acks);
        for &packet in hurried.map_or(moment.in_transit.as_slice(), std::slice::from_ref) {
            moves.push(Move::Deliver(packet));
            moves.extend((moment.losses_left > 0).then_some(Move::Lose(packet)));
            moves.extend((moment.repeats_left > 0).then_some(Move::Repeat(packet)));
        }
        for &packet in moment.unacknowledged.iter().filter(|_| hurried.is_none()) {
            if !moment.is_under_way(packet) || moment.repeats_left > 0 {
                moves.push(Move::TimeOut(packet));
            }
        }
    }

    fn next_state(&self, moment: &Moment, chosen: Move) -> Option<Moment> {
        let mut next = moment.clone();
        match chosen {
            Move::Deliver(packet) => {
                next.take_from_transit(packet);
                next.deliver(packet, self.safeguards);
            }
            Move::Lose(packet) => {
                next.take_from_transit(packet);
                next.losses_left -= 1;
            }
            Move::Repeat(packet) | Move::TimeOut(packet) => {
                next.repeats_left -= u8::from(moment.is_under_way(Packet { is_ack: false, ..packet }));
                next.in_transit.push(packet);
            }
        }
        next.unacknowledged.retain(|it| self.safeguards.must_resend(it, next.links.of(it.sender())));
        // The network has no order, so two lists of the same packets are one moment.
        next.in_transit.sort_by_key(|packet| FxBuildHasher.hash_one(packet));
        Some(next)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        fn is_done(moment: &Moment) -> bool {
            moment.actors.scheduler.is_done()
        }
        vec![
            Property::always(SAME_STEPS, |system: &Self, moment: &Moment| {
                system.model_steps.starts_with(&moment.taken)
            }),
            Property::always(SAME_END, |system: &Self, moment: &Moment| {
                !is_done(moment) || system.ends_as_the_model(moment)
            }),
            Property::always(NO_STALL, |_, moment: &Moment| {
                is_done(moment) || !moment.in_transit.is_empty() || !moment.unacknowledged.is_empty()
            }),
            Property::sometimes(USES_BUDGET, |_, moment: &Moment| {
                is_done(moment) && moment.losses_left + moment.repeats_left == 0
            }),
        ]
    }
}

impl Hash for Moment {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let Self { actors, links, in_transit, losses_left, repeats_left, taken, .. } = self;
        (&actors.scheduler, &actors.observer, &actors.states, &actors.edges).hash(hasher);
        (links, in_transit, losses_left, repeats_left, taken).hash(hasher);
    }
}

impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        FxBuildHasher.hash_one(self) == FxBuildHasher.hash_one(other)
    }
}

impl std::fmt::Debug for Moment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} with {:?} on their way", self.actors.states, self.in_transit)
    }
}

/// The leader takes both free nodes, which then meet each other in vain.
const OF_THREE: &[(u32, u32)] = &[(0, 1), (2, 0), (1, 2)];
/// Steps 2 and 3 have no node in common, so they overlap.
const OF_FOUR: &[(u32, u32)] = &[(0, 1), (0, 2), (3, 1)];

fn assert_sound(system: System, least_moments: usize) {
    let checker = system.checker().spawn_dfs().join();
    checker.assert_properties();
    assert!(checker.unique_state_count() > least_moments, "{} moments", checker.unique_state_count());
}

#[test]
fn every_order_around_a_crash_is_the_model_s_run() {
    let script = Script::parse("with a crash", "0 1\ncrash 0\n0 2", 3).unwrap();
    System::of_script(3, script, Safeguards::default(), true)
        .checker()
        .spawn_bfs()
        .join()
        .assert_properties();
}

#[test]
fn no_order_of_any_packets_differs_from_the_model_in_two_steps() {
    assert_sound(System::new(3, &OF_THREE[..2], Safeguards::default(), false), 10_000);
}

#[test]
fn no_order_of_the_messages_differs_from_the_model_on_three_nodes() {
    assert_sound(System::new(3, &[(1, 2), (0, 1), (1, 0), (2, 0)], Safeguards::default(), true), 1_000);
}

#[test]
fn no_order_of_the_messages_differs_from_the_model_on_four_nodes() {
    assert_sound(System::new(4, OF_FOUR, Safeguards::default(), true), 10_000);
}

#[test]
fn each_safeguard_that_is_removed_has_a_counterexample() {
    let cases = [
        (Safeguard::Retries, 3, OF_THREE, NO_STALL),
        (Safeguard::Dedup, 3, OF_THREE, SAME_END),
        (Safeguard::Waiting, 3, OF_THREE, SAME_END),
        (Safeguard::Ordering, 4, OF_FOUR, SAME_STEPS),
    ];
    for (safeguard, n, pairs, broken) in cases {
        let system = System::new(n, pairs, Safeguards::default().without(safeguard), true);
        let checker = system.checker().finish_when(HasDiscoveries::AnyOf([broken].into())).spawn_dfs().join();
        assert!(checker.discoveries().contains_key(broken), "without {safeguard}");
    }
}
