//! Many steps at once, in which no node comes twice. Their order makes no difference, so only the number of
//! pairs of each two states is drawn.

use super::population::{Impact, Population};
use crate::model::{Edge, StateId, Triple};

/// How many steps had each [`Impact`].
pub(super) type Impacts = [u64; Impact::ALL.len()];

/// Makes so many pairs of different nodes meet, all taken at random from the counts.
pub(super) fn meet(population: &mut Population<'_>, mut pairs: u64) -> Impacts {
    let mut impacts = Impacts::default();
    let (with_rows, others) = population.rows.states.split_at(population.rows.rows.len());
    let occupied =
        |state: &StateId| Some((*state, population.counts[state.index()])).filter(|&(_, nodes)| nodes > 0);
    // The nodes that may still be in one of the pairs. A row takes its own state out, and their partners.
    let mut urn: Vec<(StateId, u64)> = Vec::with_capacity(population.counts.len());
    urn.extend(with_rows.iter().filter_map(occupied));
    let rows = urn.len();
    urn.extend(others.iter().filter_map(occupied));
    let mut total: u64 = urn.iter().map(|&(_, nodes)| nodes).sum();

    for row in 0..rows {
        // How many pairs have a node in this state as their first, as their second, and as both.
        let ((a, in_a), dice) = (urn[row], &mut population.dice);
        let firsts = dice.hypergeometric(total, in_a, pairs);
        let seconds = dice.hypergeometric(total - pairs, in_a - firsts, pairs);
        let twins = dice.hypergeometric(pairs, firsts, seconds);
        let mut unmatched = firsts + seconds - 2 * twins;
        apply(population, Triple { a, b: a, edge: Edge::Inactive }, twins, &mut impacts);

        // The others have partners in the later states, which are drawn one state at a time.
        let mut candidates = total - in_a;
        (pairs, total) = (pairs - twins - unmatched, candidates - unmatched);
        for (b, in_b) in &mut urn[row + 1..] {
            if unmatched == 0 {
                break;
            }
            let matched = population.dice.hypergeometric(candidates, *in_b, unmatched);
            candidates -= *in_b;
            *in_b -= matched;
            unmatched -= matched;
            let before = Triple { a, b: *b, edge: Edge::Inactive };
            apply_in_either_order(population, before, matched, &mut impacts);
        }
    }
    impacts
}

/// A coin gives each pair its order. Most rules are mirrored, and then none is needed.
fn apply_in_either_order(population: &mut Population<'_>, before: Triple, pairs: u64, impacts: &mut Impacts) {
    let table = population.table;
    let results = table.branches(before).map(|it| (it.rule.after, it.chance));
    let mirrored_results = table.branches(before.mirrored()).map(|it| (it.rule.after.mirrored(), it.chance));
    let turned = if results.eq(mirrored_results) { 0 } else { population.dice.binomial(pairs, 0.5) };
    apply(population, before, pairs - turned, impacts);
    apply(population, before.mirrored(), turned, impacts);
}

/// Applies δ to so many pairs in the same two states. The results of a rule with chances share them out.
fn apply(population: &mut Population<'_>, before: Triple, mut pairs: u64, impacts: &mut Impacts) {
    let mut chance_left = 1.0;
    for branch in population.table.branches(before) {
        let (after, steps) =
            (branch.rule.after, population.dice.binomial(pairs, branch.chance / chance_left));
        pairs -= steps;
        chance_left -= branch.chance;
        if after != before && steps > 0 {
            for (from, to) in [(before.a, after.a), (before.b, after.b)] {
                population.counts[from.index()] -= steps;
                population.counts[to.index()] += steps;
            }
            impacts[population.tally(before, after, steps) as usize] += steps;
        }
    }
}
