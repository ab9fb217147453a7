//! A level in which the student is the scheduler or the network. What the actors hold and did decides it.

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{Mistake, Task};
use crate::actors::Message;
use crate::course::playground::choice::{self, Choice};
use crate::course::playground::setup::Setup;
use crate::error::{Error, Result, refuse};
use crate::input::protocol::Definition;
use crate::model::{Edge, Encounter, Interaction};
use crate::simulation::layers::{AnyMessage, Happening, Kind, Safeguard};
use crate::simulation::network::Legality;
use crate::simulation::stepper::Stepper;
use crate::storage::Graph;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::course::playground) struct Play {
    /// A built-in's name, or a protocol's text.
    protocol: Spanned<String>,
    n: Spanned<u64>,
    #[serde(default)]
    pub without: Vec<Safeguard>,
    /// With none, the student only chooses pairs, and each meets in a whole step.
    #[serde(default)]
    can: Vec<Power>,
    win: Spanned<Win>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub(super) enum Power {
    Deliver,
    Drop,
    Repeat,
    Timeout,
    Kill,
}

/// All that is given must hold at one moment.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Win {
    /// Written as a protocol's target.
    target: Option<Spanned<String>>,
    node: Option<Spanned<SomeNode>>,
    #[serde(default)]
    facts: Vec<Fact>,
}

/// Some node is in this state, or one of its family, and has at least so many edges.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SomeNode {
    state: String,
    edges: usize,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Fact {
    /// Every step is over, and no message is on its way.
    Quiet,
    /// Some order of the steps, one at a time, explains what the actors hold.
    Legal,
    /// An Answer has been lost.
    LostAnswer,
    /// The Answer of a meeting that joined two nodes has been lost.
    LostJoiningAnswer,
    /// A node was introduced while it was still in a handshake.
    Overlap,
    /// A node has died, and half a step stands for ever.
    HalfStep,
}

impl Play {
    pub(super) fn setup(&self) -> Setup {
        let given = self.protocol.get_ref();
        let (name, text) = match Definition::builtin(given) {
            Ok(builtin) => (given.clone(), builtin.text().into()),
            Err(_) => ("protocol".into(), given.clone()),
        };
        let target = self.win.get_ref().target.as_ref().map_or("none", |it| it.get_ref());
        let (n, target) = (self.n.get_ref().to_string(), Some(target.into()));
        Setup { name, text, n, seed: "1".into(), target, ..Setup::default() }
    }

    /// The parts are tried one by one, to tell which is wrong.
    pub(super) fn describe(&self) -> Result<Task, Mistake> {
        let (setup, win) = (self.setup(), self.win.get_ref());
        let untargeted = Setup { target: None, ..setup.clone() };
        if !self.protocol.get_ref().contains('\n') {
            Definition::builtin(self.protocol.get_ref()).map_err(|it| Mistake::at(&self.protocol, it))?;
        }
        untargeted.definition().map_err(|it| Mistake::at(&self.protocol, it))?;
        let protocol = untargeted.checked().map_err(|it| Mistake::at(&self.n, it))?.protocol;
        if let Some(target) = &win.target {
            setup.checked().map_err(|it| Mistake::at(target, it))?;
        }
        if let Some(node) = &win.node
            && !protocol.states().any(|state| node.get_ref().is_named(protocol.state_name(state)))
        {
            let why = format!("the protocol has no state `{}`. Name one, or a family", node.get_ref().state);
            return Err(Mistake::at(node, Error::Invalid(why)));
        }
        if win.target.is_none() && win.node.is_none() && win.facts.is_empty() {
            let why = "this asks for nothing. Give a target, a node or facts";
            return Err(Mistake::at(&self.win, Error::Invalid(why.into())));
        }
        let settings: Vec<Choice> = self.without.iter().copied().map(Choice::Off).collect();
        Ok(Task::Play { setup, choices: choice::write_list(&settings), can: self.powers() })
    }

    /// Only a timeout leads on from a loss, so whoever may drop a message may also have it sent again.
    fn powers(&self) -> Vec<Power> {
        let lacks_a_way_on = self.can.contains(&Power::Drop) && !self.can.contains(&Power::Timeout);
        self.can.iter().copied().chain(lacks_a_way_on.then_some(Power::Timeout)).collect()
    }

    pub fn allow(&self, choice: Choice) -> Result<()> {
        let can = |power| self.powers().contains(&power);
        let is_allowed = match choice {
            Choice::Meet(..) => self.can.is_empty(),
            Choice::Open(Some(_)) | Choice::Deliver(_) => !self.can.is_empty(),
            Choice::Drop(_) => can(Power::Drop),
            Choice::Repeat(_) => can(Power::Repeat),
            Choice::Timeout(_) => can(Power::Timeout),
            Choice::Kill(_) => can(Power::Kill),
            Choice::Off(safeguard) => self.without.contains(&safeguard),
            _ => false,
        };
        if !is_allowed {
            refuse!("that is not part of this level. Here you choose each pair yourself");
        }
        Ok(())
    }

    /// The first thing that the level asks for and that does not hold, in words. `None` if the level is won.
    pub fn why_not_won(&self, stepper: &Stepper) -> Option<String> {
        if stepper.planned.is_empty() {
            return Some("no two nodes have met".into());
        }
        let (win, protocol) = (self.win.get_ref(), &stepper.scenario.protocol);
        let held = stepper.actors.configuration();
        let graph = Graph::of(protocol.table(), held.clone());
        if let Some(witness) = protocol.miss(&graph, |state| held.count(state), protocol.leader()) {
            let target = protocol.target_text().unwrap_or_default();
            return Some(format!("the target is “{target}”, but {}", witness.text));
        }
        if let Some(wanted) = win.node.as_ref().map(Spanned::get_ref) {
            let is_such_a_node = |u| {
                wanted.is_named(protocol.state_name(graph.final_state(u)))
                    && graph.active_neighbours(u).len() >= wanted.edges
            };
            if !graph.survivors().any(is_such_a_node) {
                return Some(wanted.lack());
            }
        }
        win.facts.iter().find(|fact| !fact.holds(stepper)).map(|fact| fact.lack().into())
    }
}

impl SomeNode {
    fn is_named(&self, name: &str) -> bool {
        name.strip_prefix(&self.state).is_some_and(|index| index.is_empty() || index.starts_with('_'))
    }

    fn lack(&self) -> String {
        let state = &self.state;
        match self.edges {
            0 => format!("no node is in state {state}"),
            1 => format!("no node in state {state} has an edge"),
            edges => format!("no node in state {state} has {edges} edges"),
        }
    }
}

impl Fact {
    fn holds(self, stepper: &Stepper) -> bool {
        match self {
            Self::Quiet => stepper.unfinished() == 0 && stepper.messages().is_empty(),
            Self::Legal => matches!(stepper.legality(), Legality::Seed | Legality::Legal),
            Self::LostAnswer => lost_answers(stepper).next().is_some(),
            Self::LostJoiningAnswer => lost_answers(stepper)
                .any(|answer| (answer.before.edge, answer.after.edge) == (Edge::Inactive, Edge::Active)),
            Self::Overlap => has_overlapped(stepper),
            Self::HalfStep => stepper.has_half_a_step(),
        }
    }

    /// What to say if it does not hold.
    fn lack(self) -> &'static str {
        match self {
            Self::Quiet => "a step is still open, or a message is still on its way",
            Self::Legal => "no order of the steps, taken one at a time, is known to give what the nodes hold",
            Self::LostAnswer => "no Answer has been lost",
            Self::LostJoiningAnswer => "no Answer has been lost in a meeting that joined two nodes",
            Self::Overlap => "no node has been introduced while it was still in another handshake",
            Self::HalfStep => "no step stands half done for ever, with one node changed and the other not",
        }
    }
}

fn lost_answers(stepper: &Stepper) -> impl Iterator<Item = Interaction> {
    let lost = stepper.events.iter().filter(|event| event.what == Happening::Lost && !event.packet.is_ack);
    lost.filter_map(|event| match event.packet.message {
        AnyMessage::Handshake(Message::Answer(answer)) => Some(answer),
        _ => None,
    })
}

fn has_overlapped(stepper: &Stepper) -> bool {
    let mut open: Vec<Encounter> = Vec::new();
    for message in stepper.events.iter().filter_map(|event| event.new_message()) {
        let Some(pair) = message.encounter() else { continue };
        let shares_a_node = |it: &Encounter| [it.u, it.v].iter().any(|node| [pair.u, pair.v].contains(node));
        match message.kind() {
            Kind::Introduce if open.iter().any(shares_a_node) => return true,
            Kind::Introduce => open.push(pair),
            Kind::Report => open.retain(|it| it.step != pair.step),
            _ => {}
        }
    }
    false
}
