//! Stepping a run by hand, through the library.

use netknit::{
    Actor, Envelope, Legality, MessageKind, NodeId, Safeguard, Scheduler, Simulation, Stepper, Verdict,
};

use crate::support::{builtin, run, sequential};

fn stepper(name: &str, n: u64) -> Stepper {
    Stepper::new(&Simulation::builder(&builtin(name, &[]), n).seed(1).build().unwrap()).unwrap()
}

fn deliver_oldest(stepper: &mut Stepper) -> (MessageKind, Actor) {
    let message = stepper.messages().remove(0);
    stepper.deliver(message.id).unwrap();
    (message.kind, message.to)
}

#[test]
fn left_to_the_seed_it_gives_the_seeds_run_even_on_a_faulty_network() {
    let protocol = builtin("cross-edges", &[]);
    let expected = run(sequential(&protocol, 12, 5));
    let simulation = Simulation::builder(&protocol, 12).seed(5).loss(0.3).duplicate(0.2).build().unwrap();
    let mut stepper = Stepper::new(&simulation).unwrap();
    while stepper.verdict().is_none() {
        stepper.step().unwrap();
    }
    let mut edges: Vec<_> = expected.graph().edges().collect();
    edges.sort_unstable();
    assert_eq!((stepper.verdict(), stepper.edges()), (Some(Verdict::Silent), edges));
    assert!(stepper.step().unwrap_err().to_string().contains("the run is over"));
}

#[test]
fn a_handshake_is_five_messages() {
    let mut stepper = stepper("2-slot", 3);
    stepper.introduce(NodeId(2), NodeId(0)).unwrap();
    let expected = [
        (MessageKind::Introduce, Actor::Node(NodeId(2))),
        (MessageKind::Offer, Actor::Node(NodeId(0))),
        (MessageKind::Answer, Actor::Node(NodeId(2))),
        (MessageKind::Report, Actor::Observer),
        (MessageKind::Seen, Actor::Scheduler),
    ];
    assert_eq!(expected.map(|_| deliver_oldest(&mut stepper)), expected);
    assert!(stepper.messages().is_empty() && stepper.timers().is_empty());
    assert_eq!(stepper.states(), ["L_1", "F", "O_0"]);
}

#[test]
fn a_repeated_offer_does_harm_only_without_dedup() {
    let mut start = stepper("2-slot", 3);
    start.introduce(NodeId(1), NodeId(0)).unwrap();
    deliver_oldest(&mut start);
    start.repeat(start.messages()[0].id).unwrap();
    for has_dedup in [true, false] {
        let mut branch = start.clone();
        branch.set_safeguard(Safeguard::Dedup, has_dedup);
        while !branch.messages().is_empty() {
            deliver_oldest(&mut branch);
        }
        assert_eq!(branch.divergence().is_none(), has_dedup);
    }
}

#[test]
fn a_crash_takes_a_nodes_edges_and_what_cannot_be_done_is_refused() {
    let mut stepper = stepper("2-slot", 3);
    stepper.introduce(NodeId(0), NodeId(1)).unwrap();
    let introduce = stepper.messages()[0].id;
    stepper.meet(NodeId(0), NodeId(2)).unwrap();
    stepper.crash(NodeId(1)).unwrap();
    assert_eq!((stepper.states()[1], stepper.edges()), ("(crashed)", vec![(NodeId(0), NodeId(2))]));

    assert!(stepper.deliver(introduce).is_err() && stepper.time_out(introduce).is_err());
    assert!(stepper.crash(NodeId(1)).is_err() && stepper.introduce(NodeId(0), NodeId(9)).is_err());
    let skipping =
        Simulation::builder(&builtin("2-slot", &[]), 3).scheduler(Scheduler::Skip).build().unwrap();
    assert!(Stepper::new(&skipping).is_err());
}

#[test]
fn steps_that_overlap_are_the_seeds_run_another_legal_one_or_none() {
    let mut start = stepper("2-slot", 4);
    start.set_safeguard(Safeguard::Waiting, false);
    for partner in 1..=3 {
        start.introduce(NodeId(0), NodeId(partner)).unwrap();
    }
    let finished = |order: fn(&Envelope) -> i64| {
        let mut branch = start.clone();
        while let Some(message) = branch.messages().into_iter().min_by_key(order) {
            branch.deliver(message.id).unwrap();
        }
        branch.legality()
    };
    assert_eq!(finished(|message| message.step.0 as i64), Legality::Seed);
    assert_eq!(finished(|message| -(message.step.0 as i64)), Legality::Legal);
    assert_eq!(finished(|_| 0), Legality::Illegal);
}
