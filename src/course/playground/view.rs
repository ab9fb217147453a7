//! The answer to a click: everything that the page draws. `types.js` describes it from the page's side.

use serde::Deserialize;
use serde_json::{Value, json};

use super::choice;
use super::navigate::{Move, Path, Position};
use super::setup::Setup;
use crate::course::page::{self, Data, Excerpt, Places, Snapshot, Talk, number_of};
use crate::input::diagnostic::Problem;
use crate::input::target::Witness;
use crate::limits::MAX_PLAYGROUND_STEPS;
use crate::model::{ConfigurationStore, Judge, NodeId, Step};
use crate::simulation::judge::{Verdict, log};
use crate::simulation::layers::Event;
use crate::simulation::run::{Difference, Mode, Simulation};
use crate::simulation::stepper::{Envelope, EventsKept, MOST_OPEN, PacketId, Stepper};
use crate::storage::{Change, Configuration, Graph};

/// Up to this many nodes start on a circle, where any two can be seen to meet.
const MOST_ON_A_CIRCLE: u32 = 12;
/// Of a flood, the page lists only so many packets.
const MOST_LISTED: usize = 60;

#[derive(Deserialize)]
pub(super) struct Request {
    #[serde(flatten)]
    position: Position,
    #[serde(rename = "move")]
    wanted: Move,
    /// The node that has been clicked, and is waiting for a partner.
    picked: Option<u32>,
    arrange: Option<Arrange>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Arrange {
    /// For a run that is yet to be played.
    Start,
    /// By the edges that there are now, if there are any.
    Now,
}

pub(super) fn answer(request: &Request) -> Value {
    let setup = &request.position.setup;
    match Path::follow(&request.position, &request.wanted, EventsKept::Latest) {
        Ok(path) => view(path, request),
        Err(problem) => complaint(setup, &problem),
    }
}

/// The parameters come with it, as the remedy may be to set one.
pub(super) fn complaint(setup: &Setup, problem: &Problem) -> Value {
    let params = setup.definition().ok().map(|it| it.param_names().map(String::from).collect::<Vec<_>>());
    json!({"problem": setup.remark(problem.error.to_string(), problem.spot.as_ref()), "paramNames": params})
}

fn view(Path { stepper, choices, moment, refusal, level }: Path, request: &Request) -> Value {
    let (protocol, setup) = (&stepper.scenario.protocol, &request.position.setup);
    let present = Present::of(&stepper);
    let mut excerpt = present.excerpt(&stepper, stepper.introduced().0.saturating_sub(2 * MOST_OPEN));
    if request.position.by_message || present.divergence.is_some() {
        excerpt.model = Some(Snapshot::of(stepper.referee.model()));
    }
    let warnings = protocol.warnings().iter().zip(protocol.warning_spots());
    let picked = request.picked.filter(|&node| node < stepper.scenario.n).map(NodeId);
    let faults = stepper.network.faults();
    let waiting = &stepper.planned[stepper.introduced().0 as usize..];
    json!({
        "choices": choice::write_list(&choices),
        "moment": moment,
        "moments": choices.len(),
        "refusal": refusal.map(|error| error.to_string()),
        "run": Data::of(&excerpt),
        "places": request.arrange.map(|arrange| places(&stepper, setup, &present, arrange)),
        "params": protocol.params().map(|(name, value)| (name, value.to_string())).collect::<Vec<_>>(),
        "warnings": warnings.map(|(text, spot)| setup.remark(text.clone(), Some(spot))).collect::<Vec<_>>(),
        "status": present.status(&stepper),
        "isWon": level.is_some_and(|level| level.is_won(&stepper)),
        "introduced": stepper.introduced(),
        "waiting": waiting.iter().map(|it| json!({"step": it.step, "u": it.u, "v": it.v})).collect::<Vec<_>>(),
        "dead": stepper.network.dead(),
        "packets": packets(&stepper),
        "partners": picked.map_or(Vec::new(), |node| present.partners(&stepper, node)),
        "suggestion": present.configuration.nodes().find(|&u| moment == 0 && !present.partners(&stepper, u).is_empty()),
        "settings": {
            "loss": (100.0 * faults.loss).round(),
            "duplicate": (100.0 * faults.duplicate).round(),
            "overlap": stepper.overlap,
            "without": faults.safeguards.removed(),
            "holdsAcks": stepper.holds_acks,
        },
    })
}

/// What the actors hold now, and what is to be said of it.
pub(super) struct Present {
    configuration: Configuration,
    graph: Graph,
    witness: Option<Witness>,
    divergence: Option<Difference>,
    /// In step order.
    effective: Vec<Change>,
    events: Vec<Event>,
}

impl Present {
    pub fn of(stepper: &Stepper) -> Self {
        let (protocol, configuration) = (&stepper.scenario.protocol, stepper.actors.configuration());
        let graph = Graph::of(protocol.table(), configuration.clone());
        let witness = protocol.miss(&graph, |state| configuration.count(state), protocol.leader());
        let mut effective = stepper.effective.clone();
        effective.sort_by_key(Change::place);
        let events = stepper.events.iter().copied().collect();
        Self { configuration, graph, witness, divergence: stepper.divergence(), effective, events }
    }

    /// The run so far, with the idle pairs after this many steps.
    pub fn excerpt<'a>(&'a self, stepper: &'a Stepper, pairs_after: u64) -> Excerpt<'a> {
        let (judge, counts) = (stepper.actors.observer.judge(), stepper.network.counts());
        Excerpt {
            protocol: &stepper.scenario.protocol,
            has_edges: stepper.scenario.has_edges(),
            meetings: stepper.scenario.meetings.as_deref(),
            facts: vec![format!("n = {}", stepper.scenario.n), format!("seed {}", stepper.scenario.seed)],
            notes: stepper.scenario.warnings.clone(),
            first: Step(0),
            start: Snapshot::of(&stepper.scenario.start()),
            effective: &self.effective,
            encounters: stepper.planned[pairs_after as usize..stepper.introduced().0 as usize].to_vec(),
            last_kept: judge.now(),
            last: judge.now(),
            ending: Some(Snapshot::of(&self.configuration)),
            verdict: stepper.verdict().map(Verdict::name),
            talk: Some(Talk::Actors(&self.events)),
            mistake: None,
            traffic: format!("{} packets so far, of which {} were lost.", counts.sent, counts.lost),
            divergence: self.divergence.as_ref(),
            legality: stepper.legality(),
            witness: self.witness.as_ref().filter(|_| judge.is_over()),
            model: None,
        }
    }

    fn status(&self, stepper: &Stepper) -> Value {
        let judge = stepper.actors.observer.judge();
        let findings = judge.findings();
        let verdict = match (stepper.stall(), stepper.verdict()) {
            (Some(stall), _) => format!("stalled at step {}", stall.step),
            (None, Some(verdict)) => format!("{verdict} at step {}", findings.steps),
            (None, None) => "none yet".into(),
        };
        let so_far = if judge.is_over() { "" } else { " so far" };
        let target = match (stepper.scenario.protocol.target_text(), &self.witness) {
            (None, _) => "none declared".into(),
            (Some(target), None) => format!("{target}: holds{so_far}"),
            (Some(target), Some(_)) => format!("{target}: missed{so_far}"),
        };
        json!({
            "verdict": verdict,
            "isOver": judge.is_over() && stepper.unfinished() == 0,
            "target": target,
            "targetHolds": stepper.scenario.protocol.target_text().map(|_| self.witness.is_none()),
            "digest": format!("{:016x}", findings.digest),
            "runningTime": findings.running_time,
        })
    }

    /// The nodes whose meeting with this one, in that order, could change something.
    fn partners(&self, stepper: &Stepper, u: NodeId) -> Vec<NodeId> {
        let table = stepper.scenario.protocol.table();
        let can_change = |v| table.changes(self.configuration.triple(u, v)).next().is_some();
        self.configuration
            .nodes()
            .filter(|&v| v != u && stepper.scenario.may_meet(u, v) && can_change(v))
            .collect()
    }

    pub fn places(&self, stepper: &Stepper) -> Places {
        laid_out(&self.graph, stepper)
    }
}

fn laid_out(graph: &Graph, stepper: &Stepper) -> Places {
    page::places(graph, &stepper.scenario, 1.2)
}

/// Many nodes start where the seed's own run will want them, so that it grows into its shape.
fn places(stepper: &Stepper, setup: &Setup, present: &Present, arrange: Arrange) -> Places {
    let scenario = &stepper.scenario;
    match arrange {
        Arrange::Now if present.graph.edges().next().is_some() => present.places(stepper),
        _ if scenario.meetings.is_some() => present.places(stepper),
        _ if scenario.n <= MOST_ON_A_CIRCLE => Places::on_a_circle(scenario.n),
        _ => {
            let builder = Simulation::builder(&scenario.protocol, scenario.n.into()).mode(Mode::Sequential);
            let run = || builder.choices(setup.choices()?).max_steps(MAX_PLAYGROUND_STEPS).build()?.run();
            log::silently(run)
                .map_or_else(|_| present.places(stepper), |outcome| laid_out(outcome.graph(), stepper))
        }
    }
}

/// The packets on their way, and then those that are gone while a link still waits for their acknowledgement.
fn packets(stepper: &Stepper) -> Vec<Value> {
    let (messages, timers) = (stepper.messages(), stepper.timers());
    let describe = |id: Option<PacketId>, envelope: &Envelope| {
        json!({
            "id": id,
            "timer": timers.iter().find(|timer| timer.packet == envelope.packet).map(|timer| timer.id),
            "step": envelope.step,
            "from": number_of(envelope.from),
            "to": number_of(envelope.to),
            "label": envelope.text,
            "isAck": envelope.packet.is_ack,
        })
    };
    let is_gone = |timer: &&Envelope| messages.iter().all(|message| message.packet != timer.packet);
    let gone = timers.iter().filter(is_gone).map(|timer| describe(None, timer));
    messages.iter().map(|message| describe(Some(message.id), message)).chain(gone).take(MOST_LISTED).collect()
}
