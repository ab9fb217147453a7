//! The lab's observer. It judges what nodes do to states, edges and `done`, and never a message's form.

use super::exercise::{COIN, Exercise};
use super::mistake::{Detail, Mistake, MistakeKind, Obstacle, Stopped};
use super::stage::Stage;
use super::wire::Held;
use crate::model::{Edge, Encounter, NodeId, Step, Triple};
use crate::simulation::network::{Legality, PastStep, legality};
use crate::storage::Configuration;
use crate::storage::small::bits;

/// Enough to try every order of the few steps that a case has open together.
const ORDER_BUDGET: u64 = 2_000_000;

pub(super) struct Judge<'a> {
    stage: Stage,
    exercise: &'a Exercise,
    /// The model, after every step that has been introduced.
    model: Vec<Held>,
    steps: Vec<PastStep>,
    /// What the model had before each.
    befores: Vec<Triple>,
    /// The places of those that are not done.
    open: Vec<usize>,
}

pub(super) fn triple(nodes: &[Held], u: NodeId, v: NodeId) -> Triple {
    let (first, second) = (nodes[u.index()], nodes[v.index()]);
    Triple { a: first.state, b: second.state, edge: Edge::active_if(first.edges >> v.0 & 1 == 1) }
}

/// Takes one step of the model. Returns what it began from.
pub(super) fn meet(exercise: &Exercise, nodes: &mut [Held], u: NodeId, v: NodeId) -> Triple {
    let before = triple(nodes, u, v);
    let after = exercise.delta(before);
    for (node, other, state) in [(u, v, after.a), (v, u, after.b)] {
        nodes[node.index()].state = state;
        nodes[node.index()].edges ^= u64::from(after.edge != before.edge) << other.0;
    }
    before
}

/// The rule with this left side, as in `(A, B, 0) → (D, A, 0)`.
pub(super) fn rule_text(exercise: &Exercise, before: Triple) -> String {
    match exercise.delta(before) {
        after if after == before => format!("{} does not change", triple_text(exercise, before)),
        after => format!("{} → {}", triple_text(exercise, before), triple_text(exercise, after)),
    }
}

fn triple_text(exercise: &Exercise, Triple { a, b, edge }: Triple) -> String {
    format!("({}, {}, {edge})", exercise.protocol.state_name(a), exercise.protocol.state_name(b))
}

impl<'a> Judge<'a> {
    pub fn new(stage: Stage, exercise: &'a Exercise, start: Vec<Held>) -> Self {
        Self { stage, exercise, model: start, steps: Vec::new(), befores: Vec::new(), open: Vec::new() }
    }

    fn open_step_of(&self, node: u32) -> Option<Encounter> {
        self.open.iter().map(|&place| self.steps[place].encounter).find(|it| it.u.0 == node || it.v.0 == node)
    }

    pub fn may_introduce(&self, u: u32, v: u32) -> bool {
        self.stage.has_overlap() || (self.open_step_of(u).is_none() && self.open_step_of(v).is_none())
    }

    pub fn introduce(&mut self, u: u32, v: u32, now: usize) {
        let encounter = Encounter { step: Step(self.steps.len() as u64 + 1), u: NodeId(u), v: NodeId(v) };
        self.befores.push(meet(self.exercise, &mut self.model, encounter.u, encounter.v));
        self.open.push(self.steps.len());
        self.steps.push(PastStep { encounter, coin: COIN, introduced: now as u64, done: None, seen: None });
    }

    /// Nothing may change but in a step. Where steps overlap, only the outcome counts.
    pub fn check_change(&self, me: u32, before: Held, after: Held) -> Result<(), Mistake> {
        if self.stage.has_overlap() {
            return Ok(());
        }
        let step = self.open_step_of(me);
        let partner = step.map(|it| (it.u.0 + it.v.0 - me) as usize);
        let text = if let Some(other) = bits(before.edges ^ after.edges).find(|&other| Some(other) != partner)
        {
            let how = if after.edges >> other & 1 == 1 { "on" } else { "off" };
            format!("node {me} switched its edge to node {other} {how}, although the two have no step open")
        } else if before.state != after.state && step.is_none() {
            let [from, to] = [before, after].map(|it| self.exercise.protocol.state_name(it.state));
            format!("node {me} went from {from} to {to}, although it has no step open")
        } else {
            return Ok(());
        };
        Err(Mistake::new(MistakeKind::OutsideAStep, text))
    }

    /// Returns whether that is news.
    pub fn take_done(&mut self, me: u32, step: u64, nodes: &[Held], now: usize) -> Result<bool, Mistake> {
        let mistake = |text| {
            Err(Mistake::new(
                MistakeKind::WrongStep,
                format!("node {me} said that step {step} is done, but {text}"),
            ))
        };
        let place = usize::try_from(step).unwrap_or(0).wrapping_sub(1);
        let Some(&PastStep { encounter: Encounter { u, v, .. }, done, .. }) = self.steps.get(place) else {
            return mistake("no such step has been introduced".into());
        };
        if done.is_some() {
            return Ok(false);
        }
        if me != u.0 && me != v.0 {
            return mistake(format!("that is a step of nodes {u} and {v}"));
        }
        let (actual, model) = (triple(nodes, u, v), triple(&self.model, u, v));
        if !self.stage.has_overlap() && actual != model {
            let (actual, rule) =
                (triple_text(self.exercise, actual), rule_text(self.exercise, self.befores[place]));
            let text = format!("nodes {u} and {v} and their edge are {actual}. In the model, {rule}");
            return mistake(text).map_err(|mistake| mistake.with(self.edge_left_on(nodes, u.0)));
        }
        self.steps[place].done = Some(now as u64);
        self.open.retain(|&open| open != place);
        Ok(true)
    }

    /// An edge of this node that is on, although the last step of its two ends should have switched it off.
    fn edge_left_on(&self, nodes: &[Held], u: u32) -> Detail {
        let was_on = |&v: &u32| {
            let is_theirs =
                |step: &PastStep| [(u, v), (v, u)].contains(&(step.encounter.u.0, step.encounter.v.0));
            self.steps.iter().rposition(is_theirs).is_some_and(|place| self.befores[place].edge.is_active())
        };
        let extra_edges = nodes[u as usize].edges & !self.model[u as usize].edges;
        bits(extra_edges).map(|v| v as u32).find(was_on).map_or(Detail::None, |v| Detail::EdgeLeftOn { u, v })
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    /// The start of a sentence, such as "step 2 of nodes 0 and 1 is", if any step is open.
    pub fn open_steps(&self) -> Option<String> {
        const MOST_NAMED: usize = 4;
        let open: Vec<Encounter> = self.open.iter().map(|&place| self.steps[place].encounter).collect();
        let in_full = |Encounter { step, u, v }: Encounter| format!("step {step} of nodes {u} and {v}");
        let numbers =
            |steps: &[Encounter]| Vec::from_iter(steps.iter().map(|it| it.step.to_string())).join(", ");
        Some(match open[..] {
            [] => return None,
            [only] => format!("{} is", in_full(only)),
            [first, second] => format!("{} and {} are", in_full(first), in_full(second)),
            [ref others @ .., last] if open.len() <= MOST_NAMED + 1 => {
                format!("steps {} and {} are", numbers(others), last.step)
            }
            _ => format!("steps {} and {} more are", numbers(&open[..MOST_NAMED]), open.len() - MOST_NAMED),
        })
    }

    /// The network has fallen quiet.
    pub fn check_end(&self, nodes: &[Held]) -> Result<(), Stopped> {
        if let Some(open) = self.open_steps() {
            return Err(Mistake::new(
                MistakeKind::Stall,
                format!("nothing is on its way and no timer is set, so {open} never done"),
            )
            .into());
        }
        let is_in_step_order =
            nodes.iter().zip(&self.model).all(|(a, b)| (a.state, a.edges) == (b.state, b.edges));
        if is_in_step_order {
            return Ok(());
        }
        let start = self.exercise.configuration(&self.exercise.start(nodes.len() as u32));
        let end = self.exercise.configuration(nodes);
        match legality(self.exercise.protocol.table(), start, &self.steps, &end, ORDER_BUDGET) {
            Legality::Illegal => {}
            Legality::Unknown => return Err(Stopped::CutShort(Obstacle::TooManyOrders)),
            Legality::Seed | Legality::Legal => return Ok(()),
        }
        let [actual, model] = [end, self.exercise.configuration(&self.model)].map(|it| self.described(&it));
        let text = format!(
            "the nodes end in {actual}. No order of the steps, one at a time, gives that. Step order would give {model}"
        );
        let mut details = (0..nodes.len() as u32).map(|node| self.edge_left_on(nodes, node));
        let detail = details.find(|&detail| detail != Detail::None).unwrap_or(Detail::None);
        Err(Mistake::new(MistakeKind::NoOrder, text).with(detail).into())
    }

    fn described(&self, configuration: &Configuration) -> String {
        let states: Vec<&str> =
            configuration.states().map(|it| self.exercise.protocol.state_name(it)).collect();
        let later = |u: NodeId| {
            configuration.neighbours(u).iter().filter(move |&&v| u < v).map(move |v| format!("{u}-{v}"))
        };
        let edges: Vec<String> = configuration.nodes().flat_map(later).collect();
        let edges = match edges.len() {
            0 => "no edge".into(),
            1 => format!("the edge {}", edges[0]),
            _ => format!("the edges {}", edges.join(" ")),
        };
        format!("{} with {edges}", states.join(", "))
    }
}
