//! The result of a run.

use std::time::Duration;

use indexmap::IndexMap;
use serde_json::json;

use web_time::Instant;

use super::forest::Forest;
use super::{Difference, Mode};
use crate::input::protocol::Protocol;
use crate::input::target::Witness;
use crate::model::{NodeId, StateId};
use crate::simulation::engine::Finished;
use crate::simulation::engine::actor::Traffic;
use crate::simulation::engine::batch::Counted;
use crate::simulation::judge::{Findings, Verdict, log};
use crate::simulation::layers::Safeguard;
use crate::simulation::network::{Legality, Stall};
use crate::simulation::scenario::{Scenario, Scheduler};
use crate::storage::Graph;

/// What a run came to. Everything but [`elapsed`](Self::elapsed), [`mode`](Self::mode) and
/// [`traffic`](Self::traffic) is the same in both modes, unless a safeguard was taken away.
///
/// A run under [`Scheduler::Batch`] has counts and sizes, but [no nodes](Self::has_nodes).
///
/// It serialises to the object that `netknit run --json` prints.
#[derive(Clone, Debug)]
pub struct Outcome {
    scenario: Scenario,
    pub(crate) findings: Findings,
    census: Vec<(StateId, u32)>,
    graph: Graph,
    /// Under `batch`, all that is known of the output graph.
    forest: Option<Forest>,
    /// Why the graph is not in the target language, if it is not.
    witness: Option<Witness>,
    elapsed: Duration,
    /// `None` in sequential mode.
    traffic: Option<Traffic>,
    without_safeguards: WithoutSafeguards,
}

/// What came of taking safeguards away. It is empty if none was.
#[derive(Clone, Debug, Default)]
pub(super) struct WithoutSafeguards {
    pub without: Vec<Safeguard>,
    pub divergence: Option<Difference>,
    pub legality: Legality,
    pub stall: Option<Stall>,
    /// Why the run had to be cut short, other than by a stall.
    pub cut_short: Option<String>,
}

impl Outcome {
    pub(crate) fn new(
        scenario: &Scenario,
        finished: Finished,
        traffic: Option<Traffic>,
        started: Instant,
    ) -> Self {
        let Finished { findings, configuration } = finished;
        let protocol = &scenario.protocol;
        let census: Vec<_> =
            configuration.live_states().map(|state| (state, configuration.count(state))).collect();
        let graph = Graph::of(protocol.table(), configuration);
        let witness = protocol.miss(&graph, |state| count(&census, state), protocol.leader());
        Self { graph, witness, traffic, ..Self::without_nodes(scenario, findings, census, started) }
    }

    pub(super) fn of_counts(scenario: &Scenario, counted: Counted, started: Instant) -> Self {
        let (Counted { findings, census, edges }, protocol) = (counted, &scenario.protocol);
        let shown = census.iter().filter(|&&(state, _)| protocol.table().is_output(state));
        let forest = Forest { nodes: shown.map(|&(_, nodes)| nodes).sum(), edges };
        let witness = forest.miss(protocol, scenario.n, |state| count(&census, state));
        Self { forest: Some(forest), witness, ..Self::without_nodes(scenario, findings, census, started) }
    }

    fn without_nodes(
        scenario: &Scenario,
        findings: Findings,
        census: Vec<(StateId, u32)>,
        started: Instant,
    ) -> Self {
        let Findings { verdict, steps, running_time, .. } = findings;
        tracing::info!(target: log::OBSERVER, "verdict: {verdict} at step {steps}, running time {running_time}");
        Self {
            scenario: scenario.clone(),
            findings,
            census,
            graph: Graph::from_edges(0, &[]),
            forest: None,
            witness: None,
            elapsed: started.elapsed(),
            traffic: None,
            without_safeguards: WithoutSafeguards::default(),
        }
    }

    pub(super) fn without_safeguards(self, without_safeguards: WithoutSafeguards) -> Self {
        Self { without_safeguards, ..self }
    }

    /// The protocol that was run.
    pub fn protocol(&self) -> &Protocol {
        &self.scenario.protocol
    }

    /// The number of nodes.
    pub fn n(&self) -> u32 {
        self.scenario.n
    }

    /// Whether the run named its nodes, as every run does but one under [`Scheduler::Batch`]. If not, its
    /// [`graph`](Self::graph) has no node, and its [`digest`](Self::digest) covers no step.
    pub fn has_nodes(&self) -> bool {
        self.forest.is_none()
    }

    /// How many nodes have not crashed.
    pub fn survivors(&self) -> u32 {
        self.census.iter().map(|&(_, nodes)| nodes).sum()
    }

    /// How many nodes the final output graph has.
    pub fn output_nodes(&self) -> u32 {
        self.forest.map_or_else(|| self.graph.node_count(), |forest| forest.nodes)
    }

    /// How many edges it has.
    pub fn edge_count(&self) -> u64 {
        self.forest.map_or_else(|| self.graph.edge_count(), |forest| forest.edges)
    }

    /// How many connected components it has.
    pub fn components(&self) -> u32 {
        self.forest.map_or(self.graph.components(), Forest::components)
    }

    /// The seed that gives this run again.
    pub fn seed(&self) -> u64 {
        self.scenario.seed
    }

    /// The [name](crate::Scheduler::name) of the scheduler.
    pub fn scheduler_name(&self) -> &'static str {
        self.scheduler().name()
    }

    /// How the pairs were chosen.
    pub fn scheduler(&self) -> &Scheduler {
        &self.scenario.scheduler
    }

    /// What was proved.
    pub fn verdict(&self) -> Verdict {
        self.findings.verdict
    }

    /// Why the verdict is true, in a sentence. For an undecided run there is one only if it is proved
    /// that it [could never end otherwise](Self::never_settles).
    pub fn reason(&self) -> Option<String> {
        match self.verdict() {
            Verdict::Silent => Some("no pair of nodes has a rule that would change anything".into()),
            _ if self.divergence().is_some() => None,
            _ => self.findings.proof.map(|proof| proof.to_string()),
        }
    }

    /// Whether the run is undecided because it is proved that it can never become stable.
    pub fn never_settles(&self) -> bool {
        self.verdict() == Verdict::Undecided && self.reason().is_some()
    }

    /// The step after which nothing changes, or nodes only swap states, if that is proved. For a
    /// protocol with no edges, this is the time that matters.
    pub fn settling_time(&self) -> Option<u64> {
        self.verdict().has_final_counts().then_some(self.findings.settling_time)
    }

    /// The step at which the target's condition last came true, if it is proved to hold from then on. There is
    /// none unless the condition is about the counts alone. Under [`Scheduler::Batch`] it is the end of the batch.
    pub fn convergence_time(&self) -> Option<u64> {
        self.findings.true_since.filter(|_| self.verdict() != Verdict::Undecided)
    }

    /// Each step that a crash came just before, with the node, in order.
    pub fn crashes(&self) -> impl ExactSizeIterator<Item = (u64, NodeId)> {
        self.findings.crashes.iter().map(|&(step, node)| (step.0, node))
    }

    /// How many nodes were to crash, and had not when the run ended undecided.
    pub fn crashes_still_due(&self) -> usize {
        let plan = &self.scenario.crashes;
        (plan.timed.len() + plan.once_stable.len()).saturating_sub(self.findings.crashes.len())
    }

    /// The steps from the last crash to the last change of the output; or of the counts, if no rule can
    /// change the output. `None` if no node crashed, or the run is undecided.
    pub fn repair_time(&self) -> Option<u64> {
        self.findings.repair_time
    }

    /// Whether an edge could ever be active: by a rule, or from the start.
    pub fn has_edges(&self) -> bool {
        self.scenario.has_edges()
    }

    /// Whether the run is undecided because it was interrupted.
    pub fn was_interrupted(&self) -> bool {
        self.findings.interrupted
    }

    /// The last step that changed the output graph, or 0. If undecided, the last so far.
    pub fn running_time(&self) -> u64 {
        self.findings.running_time
    }

    /// Running time / n.
    pub fn parallel_time(&self) -> f64 {
        self.running_time() as f64 / f64::from(self.n())
    }

    /// The step at which the run ended: when it fell silent, was proved stable, or was stopped.
    pub fn steps(&self) -> u64 {
        self.findings.steps
    }

    /// How many steps changed a state or an edge.
    pub fn effective_steps(&self) -> u64 {
        self.findings.effective_steps
    }

    /// A hash of every effective step: its number, its pair and its result.
    pub fn digest(&self) -> u64 {
        self.findings.digest
    }

    /// The name of a node's final state, or "(crashed)".
    ///
    /// # Panics
    /// If there is no such node, as in a run that [has none](Self::has_nodes).
    pub fn state(&self, node: NodeId) -> &str {
        self.protocol().state_name(self.state_id(node))
    }

    /// Each final state that occurs, with its number of nodes.
    pub fn census(&self) -> impl Iterator<Item = (&str, u32)> {
        self.census.iter().map(|&(state, count)| (self.protocol().state_name(state), count))
    }

    /// The final output graph, if the run [has nodes](Self::has_nodes).
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Whether the run ended in the target, if the protocol has one.
    ///
    /// A target with a condition is judged only once its truth can no longer change. In an undecided
    /// run it gives `None`, unless no rule could ever change it. So does one that is
    /// [not checked](Self::target_is_unchecked).
    pub fn target_holds(&self) -> Option<bool> {
        let is_judged = match self.protocol().predicate() {
            Some(_) => {
                self.verdict() != Verdict::Undecided
                    || (self.protocol().has_fixed_truth() && self.crashes_still_due() == 0)
            }
            None => self.protocol().target().is_some(),
        };
        (is_judged && !self.target_is_unchecked()).then_some(self.witness.is_none())
    }

    /// Whether the target needs the graph, which a run with no nodes lacks, and is not missed on the counts alone.
    pub fn target_is_unchecked(&self) -> bool {
        !self.has_nodes() && self.protocol().target_needs_graph() && self.witness.is_none()
    }

    /// Why the target is missed, if it is.
    pub fn witness(&self) -> Option<&str> {
        self.witness_with_nodes().map(|witness| witness.text.as_str())
    }

    pub(crate) fn witness_with_nodes(&self) -> Option<&Witness> {
        self.witness.as_ref().filter(|_| self.target_holds().is_some())
    }

    /// The engine that ran it.
    pub fn mode(&self) -> Mode {
        if self.traffic.is_some() { Mode::Actor } else { Mode::Sequential }
    }

    /// How long it took.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Messages and concurrency, for an actor run.
    pub fn traffic(&self) -> Option<Traffic> {
        self.traffic
    }

    /// The safeguards that were taken away.
    pub fn missing_safeguards(&self) -> &[Safeguard] {
        &self.without_safeguards.without
    }

    /// Where the actors first left the seed's run, for lack of a safeguard. If they did, its
    /// verdict is [`Undecided`](Verdict::Undecided).
    pub fn divergence(&self) -> Option<&Difference> {
        self.without_safeguards.divergence.as_ref()
    }

    /// Whether this is the seed's run, another legal one, or one that no order of its steps explains.
    pub fn legality(&self) -> Legality {
        self.without_safeguards.legality
    }

    /// What the run waits for, if a lost message has stalled it.
    pub fn stall(&self) -> Option<&Stall> {
        self.without_safeguards.stall.as_ref()
    }

    /// Why a run that had left the model was cut short, if it was and did not stall.
    pub fn cut_short(&self) -> Option<&str> {
        self.without_safeguards.cut_short.as_deref()
    }

    pub(crate) fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    pub(crate) fn state_id(&self, node: NodeId) -> StateId {
        self.graph.final_state(node)
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> {
        (0..self.n()).map(|u| self.state_id(NodeId(u)))
    }

    /// Every field of the JSON object that is the same in both modes.
    pub(crate) fn result_json(&self) -> serde_json::Value {
        let target = (self.protocol().target_text())
            .map(|name| json!({"name": name, "holds": self.target_holds(), "witness": self.witness()}));
        json!({
            "protocol": self.protocol().name(),
            "params": self.protocol().params().collect::<IndexMap<_, _>>(),
            "n": self.n(),
            "seed": self.scenario.seed,
            "scheduler": self.scheduler_name(),
            "verdict": self.verdict().name(),
            "running_time": self.running_time(),
            "parallel_time": self.parallel_time(),
            "steps": self.steps(),
            "effective_steps": self.effective_steps(),
            "states": self.census().collect::<IndexMap<_, _>>(),
            "output_nodes": self.output_nodes(),
            "edges": self.edge_count(),
            "degrees": self.has_nodes().then(|| self.graph.degrees().collect::<IndexMap<_, _>>()),
            "components": self.components(),
            "connected": self.components() == 1,
            "target": target,
            "digest": self.has_nodes().then(|| format!("{:016x}", self.digest())),
            // JavaScript and jq round a number above 2^53, and read text exactly.
            "seed_text": self.scenario.seed.to_string(),
            "steps_text": self.steps().to_string(),
            "running_time_text": self.running_time().to_string(),
            "reason": self.reason(),
            "never_settles": self.never_settles(),
            "settling_time": self.settling_time(),
            "parallel_settling_time": self.settling_time().map(|steps| steps as f64 / f64::from(self.n())),
            "convergence_time": self.convergence_time(),
            "parallel_convergence_time": self.convergence_time().map(|steps| steps as f64 / f64::from(self.n())),
            "survivors": self.survivors(),
            "crashes": self.crashes().map(|(step, node)| json!({"node": node, "step": step})).collect::<Vec<_>>(),
            "repair_time": self.repair_time(),
            "parallel_repair_time": self.repair_time().map(|steps| steps as f64 / f64::from(self.n())),
        })
    }
}

fn count(census: &[(StateId, u32)], state: StateId) -> u32 {
    census.binary_search_by_key(&state, |&(live, _)| live).map_or(0, |place| census[place].1)
}

impl serde::Serialize for Outcome {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut execution = json!({
            "mode": self.mode().to_string(),
            "seconds": self.elapsed.as_secs_f64(),
            "interrupted": self.was_interrupted(),
        });
        if let Some(traffic) = self.traffic {
            execution["messages"] = traffic.messages.into();
            execution["peak_in_flight"] = traffic.peak_in_flight.into();
            execution["causal_depth"] = traffic.causal_depth.into();
            execution["acknowledgements"] = traffic.acknowledgements.into();
            execution["lost"] = traffic.lost.into();
            execution["duplicated"] = traffic.duplicated.into();
            execution["resent"] = traffic.resent.into();
        }
        if !self.missing_safeguards().is_empty() {
            execution["without"] = json!(self.missing_safeguards());
            execution["divergence"] = json!(self.divergence());
            execution["legality"] = json!(self.legality());
            execution["stall"] = json!(self.stall());
            execution["cut_short"] = json!(self.cut_short());
        }
        let mut object = self.result_json();
        object["execution"] = execution;
        object.serialize(serializer)
    }
}
