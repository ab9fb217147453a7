//! The pairs of states that react, each listed once, in few rows.
//!
//! Every rule of `k-slot` takes a free node, so it has the one row of `F`. The work of a jump or a batch then
//! grows with the number of states, and not with its square.

use std::cmp::Reverse;

use crate::model::{Edge, StateId};
use crate::storage::Table;

pub(super) struct Rows {
    /// A state, with those of its partners that have no earlier row. It may be one of them itself.
    pub rows: Vec<(StateId, Vec<StateId>)>,
    /// Every state: first those of the rows, in their order.
    pub states: Vec<StateId>,
}

/// What the rows come to with certain counts.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    /// The ordered pairs of nodes whose states react.
    pub reacting: u64,
    /// About how many random numbers it takes to make pairs in bulk.
    pub draws: u64,
    /// How many counts were read to find this out.
    pub readings: u64,
}

impl Rows {
    pub fn of(table: &Table) -> Self {
        let mut busiest_first: Vec<StateId> = table.states().collect();
        busiest_first.sort_by_cached_key(|&state| Reverse(table.partners(state, Edge::Inactive).count()));
        let mut has_row = vec![false; busiest_first.len()];
        let mut rows = Vec::new();
        for state in busiest_first {
            let partners: Vec<_> =
                table.partners(state, Edge::Inactive).filter(|it| !has_row[it.index()]).collect();
            if !partners.is_empty() {
                has_row[state.index()] = true;
                rows.push((state, partners));
            }
        }
        let others = table.states().filter(|state| !has_row[state.index()]);
        Self { states: rows.iter().map(|&(state, _)| state).chain(others).collect(), rows }
    }

    pub fn survey(&self, counts: &[u64]) -> Survey {
        /// A row takes so many draws before it comes to its partners.
        const DRAWS_PER_ROW: u64 = 3;
        let mut survey = Survey { readings: self.rows.len() as u64, ..Survey::default() };
        for (a, partners) in self.occupied(counts) {
            survey.draws += DRAWS_PER_ROW;
            survey.readings += partners.len() as u64;
            for &b in partners {
                survey.reacting += ordered_pairs(counts, *a, b);
                survey.draws += u64::from(counts[b.index()] > 0);
            }
        }
        survey
    }

    /// The states of the reacting pair that has this number, which must be below [`Survey::reacting`].
    pub fn reacting_pair(&self, counts: &[u64], mut number: u64) -> [StateId; 2] {
        for (a, partners) in self.occupied(counts) {
            for &b in partners {
                match number.checked_sub(ordered_pairs(counts, *a, b)) {
                    Some(rest) => number = rest,
                    None if number.is_multiple_of(2) => return [*a, b],
                    None => return [b, *a],
                }
            }
        }
        unreachable!("the survey has counted these very pairs")
    }

    fn occupied(&self, counts: &[u64]) -> impl Iterator<Item = &(StateId, Vec<StateId>)> {
        self.rows.iter().filter(|(state, _)| counts[state.index()] > 0)
    }
}

/// In either order. There must be a node in `a`.
fn ordered_pairs(counts: &[u64], a: StateId, b: StateId) -> u64 {
    let (in_a, in_b) = (counts[a.index()], counts[b.index()]);
    if a == b { in_a * (in_a - 1) } else { 2 * in_a * in_b }
}
