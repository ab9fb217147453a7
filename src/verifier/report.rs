//! What the verifier found.

use indexmap::IndexMap;
use serde_json::json;

use crate::model::NodeId;
use crate::protocol::Protocol;
use crate::scenario::Script;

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
    /// A shortest schedule into a bottom component that is wrong.
    pub schedule: Script,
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
        json!({
            "protocol": self.protocol.name(),
            "params": self.protocol.params().collect::<IndexMap<_, _>>(),
            "n": self.n,
            "target": self.protocol.target().map(|target| target.to_string()),
            "correct": self.is_correct(),
            "verdict": verdict,
            "configurations": self.configurations,
            "expected_running_time": self.expected_running_time,
            "expected_silence_time": self.expected_silence_time,
            "unstable_probability": self.unstable_probability,
            "counterexample": self.counterexample().map(|it| json!({"problem": it.problem, "schedule": it.schedule.pairs()})),
            "networks": self.networks,
        })
        .serialize(serializer)
    }
}
