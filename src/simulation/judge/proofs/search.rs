//! Searching every future of the present configuration, within a budget.
//!
//! There are three ways to see a configuration. Counts alone suit any n, and are the whole truth for
//! a protocol with no edges if all may meet. For a few nodes there is the configuration itself; and the same with the
//! edges outside the output taken to be in both states, which leaves far fewer to search.

use std::collections::BTreeMap;
use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::moves::Moves;
use crate::input::protocol::{Predicate, Shape};
use crate::model::{ConfigurationStore, Edge, StateId, Triple};
use crate::simulation::scenario::Goal;
use crate::storage::small::{Small, canonical};
use crate::storage::{Configuration, Graph};

/// What a search has proved, with the number of configurations that it took.
pub(super) enum Proved {
    /// No future breaks the goal.
    Kept(u64),
    /// Every future can go on to break it, so a fair execution does that for ever.
    Unreachable(u64),
}

pub(super) struct ReachabilitySearch<'a> {
    moves: Moves<'a>,
    configuration: &'a Configuration,
    /// The condition whose truth is the goal, with what it sees of the graph.
    truth: Option<(&'a Predicate, Shape)>,
    /// Whether to go on past a step that breaks the goal, to see if the goal is unreachable.
    may_give_up: bool,
    budget: i64,
}

/// A configuration one step on, and whether that step breaks the goal.
type Next<K> = Vec<(K, bool)>;

impl<'a> ReachabilitySearch<'a> {
    pub fn new(
        moves: Moves<'a>,
        configuration: &'a Configuration,
        predicate: Option<&'a Predicate>,
        may_give_up: bool,
        budget: i64,
    ) -> Self {
        let predicate = predicate.filter(|_| moves.goal == Goal::Truth);
        let sees_graph = predicate.is_some_and(Predicate::asks_for_shape);
        let shape = if sees_graph {
            Shape::of(&Graph::of(moves.table, configuration.clone()))
        } else {
            Shape::default()
        };
        // Past a change of the output, that shape would be out of date.
        let may_give_up = may_give_up && !sees_graph;
        Self { moves, configuration, truth: predicate.map(|it| (it, shape)), may_give_up, budget }
    }

    /// The truth is judged itself, which asks less than that the sums behind it stay as they are.
    fn breaks(&self, before: Triple, after: Triple, count: impl Fn(StateId) -> u32) -> bool {
        let Some((predicate, shape)) = self.truth else { return self.moves.breaks(before, after) };
        let in_pair = |side: Triple, state| u32::from(side.a == state) + u32::from(side.b == state);
        let count_after = |state| count(state) + in_pair(after, state) - in_pair(before, state);
        let n = self.configuration.survivors();
        self.moves.table.changes_output(before, after)
            || predicate.holds(n, &count, shape) != predicate.holds(n, count_after, shape)
    }

    pub fn by_counts(&self) -> Option<Proved> {
        let (table, configuration) = (self.moves.table, self.configuration);
        let start: BTreeMap<StateId, u32> =
            configuration.live_states().map(|it| (it, configuration.count(it))).collect();
        self.explore(start, !self.moves.has_edges && self.moves.meetings.is_none(), |counts, next, budget| {
            for (&a, &b) in counts.keys().flat_map(|a| counts.keys().map(move |b| (a, b))) {
                *budget -= 1;
                for &edge in self.moves.edges().iter().filter(|_| *budget >= 0 && (a != b || counts[&a] > 1))
                {
                    let before = Triple { a, b, edge };
                    for after in table.changes(before) {
                        let breaks =
                            self.breaks(before, after, |state| counts.get(&state).copied().unwrap_or(0));
                        next.push((recounted(counts, before, after), breaks));
                    }
                }
                *budget -= (next.len().min(1) * counts.len()) as i64;
                if *budget < 0 {
                    return;
                }
            }
        })
    }

    /// For at most 64 nodes. If `is_loose`, the edges outside the output are in both states at once.
    pub fn by_nodes(&self, is_loose: bool) -> Option<Proved> {
        let (table, configuration) = (self.moves.table, self.configuration);
        let is_hidden = |side: Triple| is_loose && !(table.is_output(side.a) && table.is_output(side.b));
        let firm_neighbours = |u| {
            configuration
                .neighbours(u)
                .iter()
                .copied()
                .filter(|&v| !is_hidden(configuration.triple(u, v)))
                .collect()
        };
        let start = Small::of(configuration.states(), firm_neighbours);
        let n = start.len();
        // On an interaction graph, nodes are not interchangeable.
        let key = |small: &Small| {
            if self.moves.meetings.is_some() {
                Some(small.pack())
            } else {
                canonical(small).map(|it| it.pack())
            }
        };
        let pairs = |small: &Small| match self.moves.meetings {
            Some(graph) => graph.arcs().iter().map(|(u, v)| (u.index(), v.index())).collect(),
            None => small.distinct_pairs(),
        };
        self.explore(key(&start)?, !is_loose, |packed, next, budget| {
            let small = Small::unpack(packed, n);
            *budget -= (n * n / 4) as i64;
            for (u, v) in pairs(&small) {
                let present = small.triple(u, v);
                for edge in Edge::BOTH.into_iter().filter(|&edge| edge == present.edge || is_hidden(present))
                {
                    let before = Triple { edge, ..present };
                    for after in table.changes(before) {
                        if *budget < 0 {
                            return;
                        }
                        let kept =
                            if is_hidden(after) { Triple { edge: Edge::Inactive, ..after } } else { after };
                        let Some(key) = key(&small.with(u, v, kept)) else { return *budget = -1 };
                        next.push((key, self.breaks(before, after, |it| small.count(it))));
                        *budget -= 6 * n as i64;
                    }
                }
            }
        })
    }

    /// `is_exact` says that the futures which `expand` gives can all really happen.
    fn explore<K: Hash + Eq>(
        &self,
        start: K,
        is_exact: bool,
        expand: impl Fn(&K, &mut Next<K>, &mut i64),
    ) -> Option<Proved> {
        let mut found: IndexSet<K, FxBuildHasher> = IndexSet::from_iter([start]);
        let (mut arrows, mut breaking) = (Vec::new(), Vec::new());
        let (mut budget, mut next, mut from) = (self.budget, Vec::new(), 0);
        while let Some(configuration) = found.get_index(from) {
            expand(configuration, &mut next, &mut budget);
            for (configuration, breaks) in next.drain(..) {
                arrows.push((found.insert_full(configuration).0, from));
                breaking.extend(breaks.then_some(from));
            }
            if budget < 0 || !(breaking.is_empty() || (is_exact && self.may_give_up)) {
                return None;
            }
            from += 1;
        }
        let size = found.len() as u64;
        if breaking.is_empty() {
            return Some(Proved::Kept(size));
        }
        all_lead_to(breaking, arrows, found.len()).then_some(Proved::Unreachable(size))
    }
}

fn recounted(counts: &BTreeMap<StateId, u32>, before: Triple, after: Triple) -> BTreeMap<StateId, u32> {
    let mut counts = counts.clone();
    for (from, to) in [(before.a, after.a), (before.b, after.b)] {
        *counts.entry(to).or_default() += 1;
        *counts.entry(from).or_default() -= 1;
    }
    counts.retain(|_, count| *count > 0);
    counts
}

/// Whether each of so many configurations leads to one of `ends`. An arrow is (to, from).
fn all_lead_to(mut ends: Vec<usize>, mut arrows: Vec<(usize, usize)>, configurations: usize) -> bool {
    arrows.sort_unstable();
    let mut leads = vec![false; configurations];
    while let Some(here) = ends.pop() {
        if !std::mem::replace(&mut leads[here], true) {
            let first = arrows.partition_point(|&(to, _)| to < here);
            ends.extend(arrows[first..].iter().take_while(|&&(to, _)| to == here).map(|&(_, from)| from));
        }
    }
    !leads.contains(&false)
}
