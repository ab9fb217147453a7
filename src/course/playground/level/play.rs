//! A level in which the student is the scheduler or the network. What the actors hold and did decides it.

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{Mistake, Task};
use crate::course::playground::choice::{self, Choice};
use crate::course::playground::setup::Setup;
use crate::error::{Error, Result, refuse};
use crate::input::protocol::Definition;
use crate::model::Encounter;
use crate::simulation::layers::{Happening, Kind, Safeguard};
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
    without: Vec<Safeguard>,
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
    /// A node was introduced while it was still in a handshake.
    Overlap,
    /// A node has died, and half a step stands for ever.
    HalfStep,
}

impl Play {
    fn setup(&self) -> Setup {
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
        Ok(Task::Play { setup, choices: choice::write_list(&settings), can: self.can.clone() })
    }

    pub fn allow(&self, choice: Choice) -> Result<()> {
        let can = |power| self.can.contains(&power);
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

    pub fn is_won(&self, stepper: &Stepper) -> bool {
        let (win, protocol) = (self.win.get_ref(), &stepper.scenario.protocol);
        let held = stepper.actors.configuration();
        let graph = Graph::of(protocol.table(), held.clone());
        let has = |wanted: &SomeNode| {
            graph.survivors().any(|u| {
                wanted.is_named(protocol.state_name(graph.final_state(u)))
                    && graph.active_neighbours(u).len() >= wanted.edges
            })
        };
        !stepper.planned.is_empty()
            && protocol.miss(&graph, |state| held.count(state), protocol.leader()).is_none()
            && win.node.iter().all(|node| has(node.get_ref()))
            && win.facts.iter().all(|fact| fact.holds(stepper))
    }
}

impl SomeNode {
    fn is_named(&self, name: &str) -> bool {
        name.strip_prefix(&self.state).is_some_and(|index| index.is_empty() || index.starts_with('_'))
    }
}

impl Fact {
    fn holds(self, stepper: &Stepper) -> bool {
        match self {
            Self::Quiet => stepper.unfinished() == 0 && stepper.messages().is_empty(),
            Self::Legal => matches!(stepper.legality(), Legality::Seed | Legality::Legal),
            Self::LostAnswer => stepper.events.iter().any(|event| {
                event.what == Happening::Lost
                    && !event.packet.is_ack
                    && event.packet.message.kind() == Kind::Answer
            }),
            Self::Overlap => has_overlapped(stepper),
            Self::HalfStep => stepper.has_half_a_step(),
        }
    }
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
