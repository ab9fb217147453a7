//! What the verifier found.

use indexmap::IndexMap;
use serde::ser::SerializeMap;
use serde_json::json;

use crate::input::protocol::Protocol;
use crate::model::NodeId;
use crate::simulation::scenario::Script;

/// The verifier's answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// Every fair execution stabilises, in the target if there is one.
    Correct,
    /// Some fair execution does not.
    Incorrect(Counterexample),
    /// The search met its limit. A partial search proves nothing.
    Undecided,
}

/// A way to fail.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// What is wrong once the schedule has been played, in its own node numbers.
    pub problem: String,
    /// A shortest schedule into a bottom component that is wrong, with its crashes and coins.
    pub schedule: Script,
    /// If something changes for ever: the pairs that then lead back to the very same configuration,
    /// by way of that change.
    pub cycle: Option<Script>,
}

/// How many of the target's graphs on n nodes, up to isomorphism, some execution builds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coverage {
    /// How many are built.
    pub built: u64,
    /// How many there are.
    pub of: u64,
    /// Those that are not built, the fewest edges first.
    pub missing: Vec<Missing>,
}

/// A graph of the target that no execution builds.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Missing {
    /// How many nodes it has.
    pub nodes: u32,
    /// Its edges.
    pub edges: Vec<(NodeId, NodeId)>,
}

/// How many nodes are in each state at the end of some executions.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct FinalCounts {
    /// Each state that occurs, with its number of nodes.
    #[serde(serialize_with = "as_map")]
    pub counts: Vec<(String, u32)>,
    /// The chance that the uniform scheduler ends so.
    pub probability: Option<f64>,
    /// False if the counts go on changing for ever, so that these are only some that come round.
    pub settled: bool,
    /// Whether all those executions meet the target, if there is one.
    pub in_target: Option<bool>,
}

fn as_map<S: serde::Serializer>(counts: &[(String, u32)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(counts.iter().map(|(state, nodes)| (state, nodes)))
}

/// A final output graph, up to isomorphism.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Network {
    /// How many nodes it has. They are numbered from 0, in no relation to a run's.
    pub nodes: u32,
    /// Its edges.
    pub edges: Vec<(NodeId, NodeId)>,
    /// The chance that the uniform scheduler ends in it.
    pub probability: Option<f64>,
    /// Whether it is in the target language, if there is one.
    pub in_target: Option<bool>,
}

/// The result of a search. It serialises to the object that `netknit verify --json` prints.
///
/// Chances and times are `None` if the search is undecided, or the chain was too large to solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The protocol.
    pub protocol: Protocol,
    /// The number of nodes.
    pub n: u32,
    /// The most nodes that the adversary could crash. Chances and times are of executions with no crash.
    pub crashes: u32,
    /// Whether an edge can be active: by a rule, or from the start.
    pub has_edges: bool,
    /// How many edges are active at the start.
    pub starting_edges: u64,
    /// The answer.
    pub finding: Finding,
    /// How many configurations were found.
    pub configurations: u64,
    /// The distinct stable networks, the likeliest first.
    pub networks: Vec<Network>,
    /// The chance that the output never stabilises under the uniform scheduler.
    pub unstable_probability: Option<f64>,
    /// In steps. Also `None` if the output may never stabilise.
    pub expected_running_time: Option<f64>,
    /// The expected step of the last effective interaction. Also `None` if there may be no last.
    pub expected_silence_time: Option<f64>,
    /// The chance that the uniform scheduler stabilises in the target, if there is one.
    pub target_probability: Option<f64>,
    /// The distinct counts that executions end with, the likeliest first.
    pub final_counts: Vec<FinalCounts>,
    /// Whether it is proved that every fair execution falls silent.
    pub always_silent: bool,
    /// How much of the target's language is built, or why that is not known.
    pub coverage: Result<Coverage, String>,
}

impl Report {
    /// Whether the protocol is proved correct at this n.
    pub fn is_correct(&self) -> bool {
        matches!(self.finding, Finding::Correct)
    }

    /// How it fails, if it does.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        if let Finding::Incorrect(counterexample) = &self.finding { Some(counterexample) } else { None }
    }
}

impl serde::Serialize for Report {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let verdict = match self.finding {
            Finding::Correct => "correct",
            Finding::Incorrect(_) => "incorrect",
            Finding::Undecided => "undecided",
        };
        let coins = |script: &Script| {
            script.coins().map(|(step, coin)| json!({"step": step, "coin": coin})).collect::<Vec<_>>()
        };
        let counterexample = self.counterexample().map(|it| {
            let crashes = it.schedule.crashes().map(|(step, node)| json!({"node": node, "step": step}));
            json!({
                "problem": it.problem,
                "schedule": it.schedule.pairs(),
                "cycle": it.cycle.as_ref().map(Script::pairs),
                "crashes": crashes.collect::<Vec<_>>(),
                "coins": coins(&it.schedule),
                "cycle_coins": it.cycle.as_ref().map(coins),
            })
        });
        let coverage = self
            .coverage
            .as_ref()
            .ok()
            .map(|it| json!({"built": it.built, "of": it.of, "missing": it.missing.first()}));
        // Entry by entry, as a tree of JSON values would take many times the room of the networks.
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("protocol", self.protocol.name())?;
        map.serialize_entry("params", &self.protocol.params().collect::<IndexMap<_, _>>())?;
        map.serialize_entry("n", &self.n)?;
        map.serialize_entry("target", &self.protocol.target_text())?;
        map.serialize_entry("correct", &self.is_correct())?;
        map.serialize_entry("verdict", verdict)?;
        map.serialize_entry("configurations", &self.configurations)?;
        map.serialize_entry("expected_running_time", &self.expected_running_time)?;
        map.serialize_entry("expected_silence_time", &self.expected_silence_time)?;
        map.serialize_entry("unstable_probability", &self.unstable_probability)?;
        map.serialize_entry("counterexample", &counterexample)?;
        map.serialize_entry("networks", &self.networks)?;
        map.serialize_entry("target_probability", &self.target_probability)?;
        map.serialize_entry("final_counts", &self.final_counts)?;
        map.serialize_entry("always_silent", &self.always_silent)?;
        map.serialize_entry("crashes", &self.crashes)?;
        map.serialize_entry("coverage", &coverage)?;
        map.serialize_entry("coverage_reason", &self.coverage.as_ref().err())?;
        map.serialize_entry("starting_edges", &self.starting_edges)?;
        map.end()
    }
}
