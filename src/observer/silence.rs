//! Exact silence, edges included, at a cost that stays small.
//!
//! One pair with an effective rule shows that a configuration is not silent. That *witness* stays
//! good until one of its two nodes takes part in an effective step; only then is another looked for.

use crate::model::{Configuration, Edge, Encounter, NodeId, Table};

type Pair = (NodeId, NodeId);

/// How many neighbours of a node that just changed are tried before the whole population.
const NEARBY: usize = 8;

pub(super) struct Silence {
    witness: Pair,
    /// The witness may have gone stale.
    in_doubt: bool,
    /// The last effective pair. The next witness is often beside it, as with a walking leader.
    latest: Pair,
    /// Work that may still be spent on searches. A small run never uses up what it starts with.
    credit: i64,
    /// A large population is searched only after this many idle steps. A small one is searched at once.
    patience: u64,
}

impl Silence {
    pub fn new(n: u32) -> Self {
        let pair = (NodeId(0), NodeId(1));
        Self {
            witness: pair,
            in_doubt: true,
            latest: pair,
            credit: (1 << 16) + 4 * i64::from(n),
            patience: u64::from(n.saturating_sub(4096) / 4),
        }
    }

    #[inline(always)]
    pub fn notice(&mut self, Encounter { u, v, .. }: Encounter) {
        let (x, y) = self.witness;
        self.in_doubt |= (u == x) | (u == y) | (v == x) | (v == y);
        self.latest = (u, v);
        self.credit += 1;
    }

    /// Adds credit, and tells whether a search is both needed and paid for.
    #[inline(always)]
    pub fn is_due(&mut self, effort: u64, idle_steps: u64) -> bool {
        self.credit += effort as i64;
        self.in_doubt && self.credit >= 0 && idle_steps >= self.patience
    }

    /// Whether the configuration is silent.
    pub fn holds(&mut self, table: &Table, configuration: &Configuration) -> bool {
        if !self.in_doubt {
            return false;
        }
        let mut search = Search { table, configuration, work: 0 };
        let found = search
            .nearby(self.witness, self.latest)
            .or_else(|| search.unlinked())
            .or_else(|| search.linked());
        self.credit -= search.work as i64;
        if let Some(witness) = found {
            (self.witness, self.in_doubt) = (witness, false);
        }
        found.is_none()
    }
}

struct Search<'a> {
    table: &'a Table,
    configuration: &'a Configuration,
    work: usize,
}

impl Search<'_> {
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
        let mut counts = vec![0; classes.count()];
        configuration
            .live_states()
            .for_each(|state| counts[classes.class(state)] += configuration.count(state));
        let live: Vec<usize> = (0..counts.len()).filter(|&class| counts[class] > 0).collect();
        let mut wanted = vec![false; counts.len()];
        for &a in &live {
            let partner = live.iter().position(|&b| classes.react(a, b) && (a != b || counts[a] > 1));
            wanted[a] = partner.is_some();
            self.work += partner.unwrap_or(live.len());
        }
        self.work += self.table.states().len();
        if !wanted.contains(&true) {
            return None;
        }

        let mut seen: Vec<Vec<NodeId>> = vec![Vec::new(); counts.len()];
        let mut seen_classes = Vec::new();
        let found = configuration.nodes().find_map(|u| {
            let class = classes.class(configuration.state(u));
            if !wanted[class] {
                return None;
            }
            self.work += seen_classes.len();
            let partners = seen_classes.iter().filter(|&&other| classes.react(class, other));
            let partner = partners.flat_map(|&other| &seen[other]).copied().find(|&v| {
                self.work += 1;
                configuration.edge(u, v) == Edge::Inactive
            });
            seen_classes.extend(seen[class].is_empty().then_some(class));
            seen[class].push(u);
            partner.map(|v| (u, v))
        });
        self.work += found.map_or(configuration.states().len(), |(u, _)| u.index());
        found
    }

    /// A pair that reacts over an active edge.
    fn linked(&mut self) -> Option<Pair> {
        let (table, configuration) = (self.table, self.configuration);
        let has_rules =
            |state| table.partners(state, Edge::Active).any(|other| configuration.count(other) > 0);
        if !table.uses_active_edges || !configuration.live_states().any(has_rules) {
            return None;
        }
        configuration.nodes().find_map(|u| {
            let neighbours = configuration.neighbours(u);
            let reacts =
                |&v: &NodeId| table.reacts(configuration.state(u), configuration.state(v), Edge::Active);
            let position = neighbours.iter().position(reacts);
            self.work += 1 + position.unwrap_or(neighbours.len());
            position.map(|position| (u, neighbours[position]))
        })
    }
}
