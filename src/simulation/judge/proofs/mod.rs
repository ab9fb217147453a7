//! Which proofs are tried for a goal: a quick one often, and deeper ones in a run that has gone on for long.

mod moves;
mod multisets;
mod search;
mod stability;
mod sums;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::moves::Moves;
use self::search::{Proved, ReachabilitySearch};
use self::stability::Attempt;
use super::findings::Reason;
use crate::input::protocol::Predicate;
use crate::model::{Edge, StateId};
use crate::simulation::scenario::{Goal, Scenario};
use crate::storage::small::MOST_NODES;
use crate::storage::{Adjacency, Configuration, Table};

/// The quick proof counts the nodes in a state as none, one or many. The deep one counts further.
const QUICK_MANY: u8 = 2;
const DEEP_MANY: u8 = Configuration::STAND_INS;
/// A unit of a deep proof's budget is worth so many of the quick proof's.
const QUICK_UNITS: u64 = 4;

#[derive(Clone)]
pub(super) struct Prover {
    table: Arc<Table>,
    predicate: Option<Arc<Predicate>>,
    sums: Vec<BTreeMap<StateId, i64>>,
    meetings: Option<Arc<Adjacency>>,
}

impl Prover {
    pub fn new(scenario: &Scenario) -> Self {
        let mut prover = Self {
            table: Arc::clone(scenario.protocol.table()),
            predicate: scenario.protocol.predicate().cloned(),
            sums: Vec::new(),
            meetings: scenario.meetings.clone(),
        };
        prover.set_survivors(scenario.n);
        prover
    }

    /// In a condition, n is the number of nodes that have not crashed.
    pub fn set_survivors(&mut self, n: u32) {
        self.sums = self.predicate.as_ref().map_or_else(Vec::new, |predicate| predicate.sums(n));
    }

    fn moves(&self, goal: Goal, configuration: &Configuration) -> Moves<'_> {
        let has_edges = configuration.can_have_edges(&self.table);
        Moves { table: &self.table, goal, sums: &self.sums, has_edges, meetings: self.meetings.as_deref() }
    }

    /// Whether some effective rule keeps the goal. If none does, only silence can reach it.
    pub fn can_come_before_silence(&self, goal: Goal) -> bool {
        if goal == Goal::Counts { self.table.has_swaps } else { self.table.has_quiet_rules }
    }

    pub fn quick(&self, goal: Goal, configuration: &Configuration, budget: u64) -> Attempt {
        let moves = self.moves(goal, configuration);
        if goal == Goal::Counts && !moves.has_edges && moves.meetings.is_none() {
            return Attempt { is_proved: self.only_swaps_are_left(configuration), work: 0 };
        }
        stability::prove(moves, configuration, QUICK_MANY, budget)
    }

    /// Swaps leave the counts as they are, so what cannot happen now never can.
    fn only_swaps_are_left(&self, configuration: &Configuration) -> bool {
        let moves = self.moves(Goal::Counts, configuration);
        configuration.live_states().all(|a| {
            let mut partners = self
                .table
                .partners(a, Edge::Inactive)
                .filter(|&b| configuration.count(b) > u32::from(a == b));
            partners.all(|b| moves.of(a, b, Edge::Inactive).all(|result| result.is_some()))
        })
    }

    /// Where there is no graph of either kind, nodes in one state are alike. A few of each then stand for
    /// all, which spares the proof its memory for every node.
    fn deep_bound_holds(&self, moves: Moves<'_>, configuration: &Configuration, budget: u64) -> bool {
        if moves.has_edges || moves.meetings.is_some() {
            return stability::prove(moves, configuration, DEEP_MANY, budget).is_proved;
        }
        let census: Vec<_> = configuration.live_states().map(|it| (it, configuration.count(it))).collect();
        stability::prove(moves, &Configuration::stand_in(&self.table, &census), DEEP_MANY, budget).is_proved
    }

    /// Each proof may use the whole budget. If `may_give_up`, it may also prove that the goal is unreachable.
    pub fn deep(
        &self,
        goal: Goal,
        configuration: &Configuration,
        may_give_up: bool,
        budget: u64,
    ) -> Option<Reason> {
        let moves = self.moves(goal, configuration);
        let can_read_every_node = budget >= configuration.states().len() as u64 + configuration.edge_count();
        if self.can_come_before_silence(goal) {
            if sums::prove(moves, configuration, budget as i64).is_some() {
                return Some(Reason::Sum);
            }
            if can_read_every_node && self.deep_bound_holds(moves, configuration, QUICK_UNITS * budget) {
                return Some(Reason::Bound);
            }
        } else if !may_give_up {
            return None;
        }
        let can_read_the_graph = can_read_every_node && !configuration.is_stand_in();
        if !can_read_the_graph && self.predicate.as_ref().is_some_and(|predicate| predicate.asks_for_shape())
        {
            return None;
        }

        let search = ReachabilitySearch::new(
            moves,
            configuration,
            self.predicate.as_deref(),
            may_give_up,
            budget as i64,
        );
        let is_small = configuration.n() <= MOST_NODES && (moves.has_edges || moves.meetings.is_some());
        let mut proved = search.by_counts();
        if proved.is_none() && is_small && self.table.has_hidden_edges && goal != Goal::Counts {
            proved = search.by_nodes(true);
        }
        if proved.is_none() && is_small {
            proved = search.by_nodes(false);
        }
        Some(match proved? {
            Proved::Kept(configurations) => Reason::Search(configurations),
            Proved::Unreachable(configurations) => Reason::Unreachable(configurations),
        })
    }
}
