//! Exact silence, edges included, at a cost that stays small.
//!
//! One pair with an effective rule shows that a configuration is not silent. That *witness* stays
//! good until one of its two nodes takes part in an effective step; only then is another looked for.

use std::sync::Arc;

use crate::model::{Edge, Encounter, NodeId};
use crate::simulation::scenario::Scenario;
use crate::storage::{Adjacency, Configuration, Table};

type Pair = (NodeId, NodeId);

const FIRST_PAIR: Pair = (NodeId(0), NodeId(1));

/// How many neighbours of a node that just changed are tried before the whole population.
const NEARBY: usize = 8;

/// The credit that any run starts with, and the credit for each of its nodes.
const FIRST_CREDIT: i64 = 1 << 16;
const FIRST_CREDIT_PER_NODE: i64 = 4;
/// Up to this many nodes, a search is cheap enough to be made at once.
const SMALL_POPULATION: u32 = 4096;
/// Beyond, the search waits one idle step for this many nodes.
const NODES_PER_IDLE_STEP: u32 = 4;

/// The work that an engine has done, in units of about four nanoseconds.
///
/// The search for silence is paid out of it, and so stays a small share of any run.
#[derive(Clone, Copy)]
pub(crate) struct Effort(u64);

impl Effort {
    pub const NONE: Self = Self(0);
    /// One step, taken the plain way.
    pub const STEP: Self = Self(2);
    /// One draw of the `skip` schedule.
    pub const DRAW: Self = Self(4);

    /// Steps of the tuned loop, which passes over most of them many at a time.
    pub fn of_tuned_steps(steps: u64) -> Self {
        const STEPS_PER_UNIT: u64 = 32;
        Self(steps / STEPS_PER_UNIT + 1)
    }
}

#[derive(Clone)]
pub(super) struct Silence {
    /// The interaction graph, if there is one. Only its pairs count.
    meetings: Option<Arc<Adjacency>>,
    witness: Pair,
    /// The witness may have gone stale.
    may_be_stale: bool,
    /// The last effective pair. The next witness is often beside it, as with a walking leader.
    latest: Pair,
    /// Work that may still be spent on searches. A small run never uses up what it starts with.
    credit: i64,
    /// A large population is searched only after this many idle steps. A small one is searched at once.
    patience: u64,
}

impl Silence {
    pub fn new(scenario: &Scenario) -> Self {
        let n = scenario.n;
        Self {
            meetings: scenario.meetings.clone(),
            witness: FIRST_PAIR,
            may_be_stale: true,
            latest: FIRST_PAIR,
            credit: FIRST_CREDIT + FIRST_CREDIT_PER_NODE * i64::from(n),
            patience: u64::from(n.saturating_sub(SMALL_POPULATION) / NODES_PER_IDLE_STEP),
        }
    }

    #[inline(always)]
    pub fn notice(&mut self, Encounter { u, v, .. }: Encounter) {
        let (x, y) = self.witness;
        self.may_be_stale |= (u == x) | (u == y) | (v == x) | (v == y);
        self.latest = (u, v);
        self.credit += 1;
    }

    /// Anything may have changed, even which nodes a stand-in has.
    pub fn forget_witness(&mut self) {
        (self.witness, self.latest) = (FIRST_PAIR, FIRST_PAIR);
        self.may_be_stale = true;
    }

    /// Adds credit, and tells whether a search is both needed and paid for.
    #[inline(always)]
    pub fn is_due(&mut self, effort: Effort, idle_steps: u64) -> bool {
        self.credit += effort.0 as i64;
        self.may_be_stale && self.credit >= 0 && idle_steps >= self.patience
    }

    /// Whether the configuration is silent.
    pub fn holds(&mut self, table: &Table, configuration: &Configuration) -> bool {
        if !self.may_be_stale {
            return false;
        }
        let mut search = WitnessSearch { table, configuration, work: 0 };
        let found = match &self.meetings {
            Some(graph) => search.along(graph, self.latest),
            None => search
                .nearby(self.witness, self.latest)
                .or_else(|| search.unlinked())
                .or_else(|| search.linked()),
        };
        self.credit -= search.work as i64;
        if let Some(witness) = found {
            (self.witness, self.may_be_stale) = (witness, false);
        }
        found.is_none()
    }
}

struct WitnessSearch<'a> {
    table: &'a Table,
    configuration: &'a Configuration,
    work: usize,
}

impl WitnessSearch<'_> {
    /// Tries every edge of an interaction graph, those at the latest pair first.
    fn along(&mut self, graph: &Adjacency, (u, v): Pair) -> Option<Pair> {
        let edges = |x: NodeId| graph.neighbours(x).take(NEARBY).map(move |y| (x, y));
        edges(u).chain(edges(v)).chain(graph.edges()).find(|&(x, y)| {
            self.work += 2;
            self.configuration.can_react(self.table, x, y)
        })
    }

    fn nearby(&mut self, old: Pair, (u, v): Pair) -> Option<Pair> {
        let configuration = self.configuration;
        let edges = |x: NodeId| configuration.neighbours(x).iter().take(NEARBY).map(move |&y| (x, y));
        [old, (u, v)].into_iter().chain(edges(u)).chain(edges(v)).find(|&(x, y)| {
            self.work += 1;
            configuration.can_react(self.table, x, y)
        })
    }

    /// A pair that reacts over an inactive edge. Each pair that is tried in vain is an active edge,
    /// so this takes O(nodes + edges) beyond the classes.
    fn unlinked(&mut self) -> Option<Pair> {
        let (configuration, classes) = (self.configuration, self.table.classes());
        let has_partner = self.classes_with_a_partner();
        if !has_partner.contains(&true) {
            return None;
        }

        // Each node is tried against the earlier nodes of the classes that it reacts with.
        let mut earlier: Vec<Vec<NodeId>> = vec![Vec::new(); classes.count()];
        let mut earlier_classes = Vec::new();
        for u in configuration.nodes() {
            self.work += 1;
            let class = classes.class(configuration.state(u));
            if !has_partner[class] {
                continue;
            }
            self.work += earlier_classes.len();
            for &other in earlier_classes.iter().filter(|&&other| classes.react(class, other)) {
                for &v in &earlier[other] {
                    self.work += 1;
                    if configuration.edge(u, v) == Edge::Inactive {
                        return Some((u, v));
                    }
                }
            }
            if earlier[class].is_empty() {
                earlier_classes.push(class);
            }
            // With more of them than there are edges, one is sure to have no edge to a later node.
            if earlier[class].len() as u64 <= configuration.edge_count() {
                earlier[class].push(u);
            }
        }
        None
    }

    /// For each class, whether it has a node, and another node is in a class that it reacts with.
    fn classes_with_a_partner(&mut self) -> Vec<bool> {
        let classes = self.table.classes();
        let mut counts = vec![0; classes.count()];
        for state in self.configuration.live_states() {
            counts[classes.class(state)] += self.configuration.count(state);
        }
        self.work += self.table.states().len();

        let live: Vec<usize> = (0..counts.len()).filter(|&class| counts[class] > 0).collect();
        let mut has_partner = vec![false; counts.len()];
        for &a in &live {
            let partner = live.iter().position(|&b| classes.react(a, b) && (a != b || counts[a] > 1));
            has_partner[a] = partner.is_some();
            self.work += partner.unwrap_or(live.len());
        }
        has_partner
    }

    /// A pair that reacts over an active edge.
    fn linked(&mut self) -> Option<Pair> {
        let (table, configuration) = (self.table, self.configuration);
        let has_rules =
            |state| table.partners(state, Edge::Active).any(|other| configuration.count(other) > 0);
        if !configuration.can_use_active_edges(table) || !configuration.live_states().any(has_rules) {
            return None;
        }
        for u in configuration.nodes() {
            self.work += 1;
            for &v in configuration.neighbours(u) {
                if table.reacts(configuration.state(u), configuration.state(v), Edge::Active) {
                    return Some((u, v));
                }
                self.work += 1;
            }
        }
        None
    }
}
