//! The answer to a click: everything that the page draws.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::blame::{Field, blame};
use super::choice;
use super::navigate::{Move, Path, Position};
use super::setup::{Remark, Setup};
use super::status::Status;
use super::transit::{Parcel, parcels};
use crate::course::page::{self, Data, Death, Excerpt, Places, Snapshot, Talk};
use crate::input::diagnostic::Problem;
use crate::input::target::Witness;
use crate::limits::MAX_PLAYGROUND_STEPS;
use crate::model::{ConfigurationStore, Judge, NodeId, Step};
use crate::simulation::judge::{Verdict, log};
use crate::simulation::layers::{Event, Safeguard};
use crate::simulation::run::{Difference, Mode, Simulation};
use crate::simulation::stepper::{EventsKept, MOST_OPEN, Stepper};
use crate::storage::{Change, Configuration, Graph};

/// Up to this many nodes start on a circle, where any two can be seen to meet.
const MOST_ON_A_CIRCLE: u32 = 12;

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
enum Arrange {
    /// For a run that is yet to be played.
    Start,
    /// By the edges that there are now, if there are any.
    Now,
}

/// The answer to a move.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct View<'a> {
    choices: String,
    /// How many of the choices have been made, and how many there are.
    moment: usize,
    moments: usize,
    /// Why the move could not go all the way.
    refusal: Option<String>,
    run: Data<'a>,
    /// The places of the nodes, if they were asked for.
    places: Option<Places>,
    /// Each parameter, with the value that it has.
    params: Vec<(&'a str, String)>,
    warnings: Vec<Remark>,
    status: Status,
    is_won: bool,
    /// The choices that have been made, if they win the level.
    winning_moves: Option<String>,
    /// In a level that is won by playing: what it still lacks.
    why_not_won: Option<String>,
    /// The last step that the scheduler has introduced.
    introduced: Step,
    /// The pairs that it is holding back.
    waiting: Vec<HeldBack>,
    /// The node that has been killed.
    dead: Option<NodeId>,
    packets: Vec<Parcel>,
    /// The nodes with which the picked one has an effective rule.
    partners: Vec<NodeId>,
    /// A good node to click first.
    suggestion: Option<NodeId>,
    settings: Settings,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct HeldBack {
    step: Step,
    u: NodeId,
    v: NodeId,
}

/// The faults and the safeguards at this moment. Chances are in percent.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct Settings {
    loss: f64,
    duplicate: f64,
    overlap: u64,
    without: Vec<Safeguard>,
    holds_acks: bool,
}

/// The answer to any question whose setup has a mistake.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Complaint {
    problem: Remark,
    field: Field,
    /// The remedy may be to set one of these.
    param_names: Option<Vec<String>>,
}

pub(super) fn answer(request: &Request) -> Value {
    let setup = &request.position.setup;
    match Path::follow(&request.position, &request.wanted, EventsKept::Latest) {
        Ok(path) => view(path, request),
        Err(problem) => complaint(setup, &problem),
    }
}

pub(super) fn complaint(setup: &Setup, problem: &Problem) -> Value {
    json!(Complaint {
        problem: setup.remark(problem.error.to_string(), problem.spot.as_ref()),
        field: blame(setup, problem),
        param_names: setup.definition().ok().map(|it| it.param_names().map(String::from).collect()),
    })
}

fn view(Path { setup, stepper, choices, moment, refusal, level }: Path, request: &Request) -> Value {
    let protocol = &stepper.scenario.protocol;
    let why_not_won = level.as_ref().and_then(|level| level.why_not_won(&stepper));
    let is_won = level.is_some() && why_not_won.is_none();
    let present = Present::of(&stepper);
    let mut excerpt = present.excerpt(&stepper, stepper.introduced().0.saturating_sub(2 * MOST_OPEN));
    if request.position.by_message || present.divergence.is_some() {
        excerpt.model = Some(Snapshot::of(stepper.referee.model()));
    }
    let warnings = protocol.warnings().iter().zip(protocol.warning_spots());
    let picked = request.picked.filter(|&node| node < stepper.scenario.n).map(NodeId);
    let faults = stepper.network.faults();
    let waiting = &stepper.planned[stepper.introduced().0 as usize..];
    let is_a_good_first_click = |&u: &NodeId| moment == 0 && !present.partners(&stepper, u).is_empty();
    json!(View {
        choices: choice::write_list(&choices),
        moment,
        moments: choices.len(),
        refusal: refusal.map(|error| error.to_string()),
        run: Data::of(&excerpt),
        places: request.arrange.map(|arrange| places(&stepper, &setup, &present, arrange)),
        params: protocol.params().map(|(name, value)| (name, value.to_string())).collect(),
        warnings: warnings.map(|(text, spot)| setup.remark(text.clone(), Some(spot))).collect(),
        status: present.status(&stepper),
        is_won,
        winning_moves: is_won.then(|| choice::write_list(&choices[..moment])),
        why_not_won,
        introduced: stepper.introduced(),
        waiting: waiting.iter().map(|it| HeldBack { step: it.step, u: it.u, v: it.v }).collect(),
        dead: stepper.network.dead(),
        packets: parcels(&stepper),
        partners: picked.map_or(Vec::new(), |node| present.partners(&stepper, node)),
        suggestion: present.configuration.nodes().find(is_a_good_first_click),
        settings: Settings {
            loss: (100.0 * faults.loss).round(),
            duplicate: (100.0 * faults.duplicate).round(),
            overlap: stepper.overlap,
            without: faults.safeguards.removed(),
            holds_acks: stepper.holds_acks,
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
            traffic: format!("Packets sent so far: {}. Lost: {}.", counts.sent, counts.lost),
            divergence: self.divergence.as_ref(),
            legality: stepper.legality(),
            witness: self.witness.as_ref().filter(|_| judge.is_over()),
            model: None,
            death: stepper.network.dead().map(|node| Death { node, events: stepper.events_before_death }),
        }
    }

    pub fn status(&self, stepper: &Stepper) -> Status {
        Status::of(stepper, self.witness.is_none())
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
