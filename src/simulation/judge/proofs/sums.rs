//! A proof by a conserved sum, at any n.
//!
//! Give each state a weight of 0 or more, such that no step that keeps the goal raises the total
//! weight of all nodes. If the two states that a breaking step needs weigh more than that total, they
//! can never both be there. Counting birds is like that: two tokens never make a flock of three.
//!
//! A linear program proposes the weights, and they are then checked in whole numbers.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::moves::Moves;
use crate::model::StateId;
use crate::storage::Configuration;

/// The program's weights are multiplied by numbers up to this, until they are whole.
const LARGEST_DENOMINATOR: u32 = 120;

/// Two states, by their places among those that can arise.
type Pair = [usize; 2];

/// What can happen if any two states that arise can meet.
#[derive(Default)]
struct Steps {
    states: IndexSet<StateId>,
    keeping: BTreeSet<(Pair, Pair)>,
    breaking: BTreeSet<Pair>,
}

pub(super) fn prove(moves: Moves<'_>, configuration: &Configuration, mut budget: i64) -> Option<()> {
    let steps = Steps::of(moves, configuration, &mut budget)?;
    let counts: Vec<i128> = steps.states.iter().map(|&state| configuration.count(state).into()).collect();
    let mut open = steps.breaking.clone();
    if open.iter().any(|&[a, b]| counts[a] > i128::from(a == b) && counts[b] > 0) {
        return None;
    }
    while let Some(&pair) = open.first() {
        budget -= ((steps.keeping.len() + counts.len()) * counts.len()) as i64;
        let weights = (budget >= 0).then(|| steps.weights_against(pair, &counts))??;
        let total = total(&weights, &counts);
        open.retain(|&[a, b]| weights[a] + weights[b] <= total);
    }
    Some(())
}

fn total(weights: &[i128], counts: &[i128]) -> i128 {
    weights.iter().zip(counts).map(|(weight, count)| weight * count).sum()
}

impl Steps {
    fn of(moves: Moves<'_>, configuration: &Configuration, budget: &mut i64) -> Option<Self> {
        let mut steps = Self { states: configuration.live_states().collect(), ..Self::default() };
        let mut b = 0;
        while b < steps.states.len() {
            *budget -= 2 * (b as i64 + 1);
            if *budget < 0 {
                return None;
            }
            for (a, &edge) in (0..=b).flat_map(|a| moves.edges().iter().map(move |edge| (a, edge))) {
                for result in moves.of(steps.states[a], steps.states[b], edge) {
                    match result {
                        Some((new_a, new_b)) => {
                            let after = [new_a, new_b].map(|state| steps.states.insert_full(state).0);
                            steps.keeping.insert(([a, b], after))
                        }
                        None => steps.breaking.insert([a, b]),
                    };
                }
            }
            b += 1;
        }
        Some(steps)
    }

    /// Whole weights under which no step raises the total, and this pair weighs more than it.
    fn weights_against(&self, pair: Pair, counts: &[i128]) -> Option<Vec<i128>> {
        let proposed = self.propose(pair, counts)?;
        let is_proof = |weights: &Vec<i128>| {
            let weigh = |[a, b]: Pair| weights[a] + weights[b];
            weights.iter().all(|weight| (0..1 << 60).contains(weight))
                && weigh(pair) > total(weights, counts)
                && self.keeping.iter().all(|&(before, after)| weigh(after) <= weigh(before))
        };
        let scaled =
            |by: u32| proposed.iter().map(|weight| (weight * f64::from(by)).round() as i128).collect();
        (1..=LARGEST_DENOMINATOR).map(scaled).find(is_proof)
    }

    fn propose(&self, pair: Pair, counts: &[i128]) -> Option<Vec<f64>> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let weights: Vec<_> = counts.iter().map(|_| problem.add_var(1.0, (0.0, f64::INFINITY))).collect();
        // "These weights, so many times each, add up to at least that."
        let mut at_least = |terms: &mut dyn Iterator<Item = (usize, f64)>, least: f64| {
            let mut factors: BTreeMap<usize, f64> = BTreeMap::new();
            for (state, factor) in terms {
                *factors.entry(state).or_default() += factor;
            }
            let row: Vec<_> =
                factors.into_iter().filter(|&(_, it)| it != 0.0).map(|(i, it)| (weights[i], it)).collect();
            problem.add_constraint(row, ComparisonOp::Ge, least);
        };
        for (before, after) in &self.keeping {
            at_least(&mut before.map(|i| (i, 1.0)).into_iter().chain(after.map(|i| (i, -1.0))), 0.0);
        }
        let whole = counts.iter().enumerate().map(|(i, &count)| (i, -(count as f64)));
        at_least(&mut pair.map(|i| (i, 1.0)).into_iter().chain(whole), 1.0);
        let solution = problem.solve().ok()?.into_solution().ok()?;
        Some(weights.iter().map(|&weight| solution.var_value(weight)).collect())
    }
}
