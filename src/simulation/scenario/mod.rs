//! One description of what is run. It knows nothing of how: engines, threads and messages.
//!
//! Runs, sweeps, censuses and the verifier all start from a [`Scenario`].
//! It is made of [`Choices`], which [`Scenario::new`] checks.

mod choices;
mod crashes;
mod ending;
mod script;
mod script_line;
mod start;
mod topology;

pub use choices::{Choices, Scheduler, Until};
pub use crashes::Crash;
pub(crate) use crashes::CrashPlan;
pub(crate) use ending::{Ending, Goal, IfUnreachable, ProofTimes, WithoutAGoal};
pub use script::Script;
pub(crate) use script::Turn;
pub use topology::Topology;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::start::Start;
use self::topology::Role;
use crate::error::{Result, refuse};
use crate::input::protocol::{Population, Protocol};
use crate::limits::MAX_NODES;
use crate::model::{NodeId, StateId};
use crate::storage::{Adjacency, Coins, Configuration};

/// A protocol, a population and choices that have been checked, with every default filled in.
#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    pub protocol: Protocol,
    pub n: u32,
    pub seed: u64,
    pub scheduler: Scheduler,
    pub ending: Ending,
    /// The interaction graph. `None` if any two nodes may meet.
    pub meetings: Option<Arc<Adjacency>>,
    pub coins: Coins,
    pub crashes: Arc<CrashPlan>,
    /// What is allowed, but may not be what was meant.
    pub warnings: Vec<String>,
    start: Arc<Start>,
}

impl Scenario {
    pub fn new(protocol: &Protocol, n: u64, choices: &Choices) -> Result<Self> {
        if n > MAX_NODES {
            refuse!("n = {n} is past the limit of {MAX_NODES} nodes. Use a smaller n");
        }
        let n = n as u32;
        check_has_a_pair(n)?;
        let Population { starts, limit } = protocol.population(n)?;

        let scheduler = choices.scheduler.clone().unwrap_or_default();
        let seed = match (choices.seed, &scheduler) {
            (Some(seed), _) => seed,
            (None, Scheduler::Script(_)) => 0,
            (None, _) => crate::input::machine::fresh_seed().into(),
        };

        let mut warnings = Vec::new();
        if let Some(target) = protocol.target().filter(|target| target.leaves_all_over(n)) {
            warnings.push(format!(
                "at n = {n} any graph meets the target, {target}, as all nodes may be left over. Use a larger n"
            ));
        }
        let start = Start::new(protocol, starts, n, seed, choices, &mut warnings)?;
        let meetings = meetings(n, seed, choices, &mut warnings)?;

        let (mut crashes, mut chosen_coins) = (choices.crashes.clone(), BTreeMap::new());
        if let Scheduler::Script(script) = &scheduler {
            script.check(n, meetings.as_deref())?;
            crashes.extend(script.crashes().map(|(step, node)| Crash::of(node).before(step)));
            chosen_coins = script.chosen_coins().clone();
        }
        let crashes = CrashPlan::new(&crashes, n, seed)?;
        if !crashes.is_empty() && meetings.as_ref().is_some_and(|it| it.arcs().is_empty()) {
            refuse!(
                "the interaction graph has no edge, so there is no step for a crash to come before. Give it some"
            );
        }

        let ending = Ending::new(protocol, n, choices, limit, &crashes)?;
        if crashes.last_step() > ending.last_crash {
            let (due, last) = (crashes.last_step(), ending.last_step);
            warnings.push(format!(
                "a crash is due at step {due}, after the limit of {last} steps, so no verdict can come"
            ));
        }
        Ok(Self {
            protocol: protocol.clone(),
            n,
            seed,
            scheduler,
            ending,
            meetings,
            coins: Coins::new(seed, chosen_coins),
            crashes: Arc::new(crashes),
            warnings,
            start: Arc::new(start),
        })
    }

    /// The configuration at step 0.
    pub fn start(&self) -> Configuration {
        let mut configuration = Configuration::new(self.protocol.table(), &self.start.states);
        for &(u, v) in self.starting_edges() {
            configuration.connect(u, v);
        }
        configuration
    }

    /// Each node's state at step 0.
    pub fn starting_states(&self) -> Vec<StateId> {
        self.start.each_state().collect()
    }

    /// How many nodes start in which state. A state may come more than once.
    pub fn starting_counts(&self) -> impl Iterator<Item = (StateId, u32)> {
        self.start.states.iter().copied().filter(|&(_, nodes)| nodes > 0)
    }

    /// The active edges at step 0, each with its lower end first.
    pub fn starting_edges(&self) -> &[(NodeId, NodeId)] {
        &self.start.edges
    }

    /// Whether an edge can ever be active.
    pub fn has_edges(&self) -> bool {
        self.protocol.has_edges() || !self.starting_edges().is_empty()
    }

    /// Whether a state is all that a node takes: it has no edges, and the proofs need only the counts.
    pub fn needs_only_states(&self) -> bool {
        let first_goal = self.ending.goals.first();
        !self.has_edges() && self.meetings.is_none() && first_goal.is_none_or(|&goal| goal == Goal::Counts)
    }

    pub fn may_meet(&self, u: NodeId, v: NodeId) -> bool {
        self.meetings.as_ref().is_none_or(|graph| graph.joins(u, v))
    }
}

/// A complete interaction graph restricts nothing, so it leaves a seed's run as it is without one.
fn meetings(
    n: u32,
    seed: u64,
    choices: &Choices,
    warnings: &mut Vec<String>,
) -> Result<Option<Arc<Adjacency>>> {
    let Some(topology) = choices.interaction_graph.as_ref().filter(|it| !it.is_clique()) else {
        return Ok(None);
    };
    let edges = topology.lay_out(Role::Meetings, n, seed, choices, warnings)?.edges;
    if edges.len() as u64 == u64::from(n) * u64::from(n - 1) / 2 {
        return Ok(None);
    }

    let graph = Adjacency::new(n, &edges);
    if let parts @ 2.. = graph.components() {
        warnings.push(format!(
            "the interaction graph is not connected: its {parts} parts can never influence each other"
        ));
    }
    Ok(Some(Arc::new(graph)))
}

pub(crate) fn check_has_a_pair(n: u32) -> Result<()> {
    if n < 2 {
        refuse!("n = {n} is too small: a pair takes two nodes. Use n = 2 or more");
    }
    Ok(())
}
