//! Is an outcome that of its steps, taken one at a time in some order?
//!
//! The order must keep one thing: a step that was done before another was introduced comes first. An outcome
//! that some serial order gives is called *serialisable*, and with this condition on the order the property is called
//! *linearizability*. To decide it is NP-complete in general. So the search tries the likeliest order first, and has a budget.

mod degrees;

pub(crate) use degrees::wrong_degree;

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::model::{Coin, ConfigurationStore, Encounter, Interaction, NodeId, StateId, TransitionFunction};
use crate::storage::{Configuration, Table};

/// What a run of the actors is to the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Legality {
    /// It is the seed's run, step for step.
    #[default]
    Seed,
    /// It is not, but its steps give its outcome when they are taken one at a time in some order.
    Legal,
    /// No order of its steps gives its outcome, or a step never ends.
    Illegal,
    /// It is not the seed's run, and more is not known: it is too long to decide, has crashes, or has
    /// handshakes open.
    Unknown,
}

/// A step that has been introduced. Times only have to be in the right order.
#[derive(Clone, Copy)]
pub(crate) struct PastStep {
    pub encounter: Encounter,
    pub coin: Coin,
    pub introduced: u64,
    /// A step that is not done may count, or not.
    pub done: Option<u64>,
    /// What it did and when, if that is known. This only guides the search.
    pub seen: Option<(u64, Interaction)>,
}

/// `steps` are in the order of their introduction. The answer is never [`Legality::Seed`].
pub(crate) fn legality(
    table: &Table,
    start: Configuration,
    steps: &[PastStep],
    end: &Configuration,
    budget: u64,
) -> Legality {
    let mut steps_left = vec![0; start.n() as usize];
    for PastStep { encounter, .. } in steps {
        steps_left[encounter.u.index()] += 1;
        steps_left[encounter.v.index()] += 1;
    }
    let untaken = (0..steps.len()).collect();
    let mut search = SerialOrderSearch {
        table,
        steps,
        end,
        now: start,
        untaken,
        steps_left,
        dead_ends: FxHashSet::default(),
        budget,
    };
    match search.run() {
        Some(true) => Legality::Legal,
        Some(false) => Legality::Illegal,
        None => Legality::Unknown,
    }
}

/// The steps that may come next, and each node's state and neighbours. The first tell which steps are taken.
type Moment = (Vec<usize>, Vec<StateId>, Vec<(NodeId, NodeId)>);

struct SerialOrderSearch<'a> {
    table: &'a Table,
    steps: &'a [PastStep],
    end: &'a Configuration,
    now: Configuration,
    untaken: BTreeSet<usize>,
    /// For each node, how many of those it is in.
    steps_left: Vec<u32>,
    dead_ends: FxHashSet<Moment>,
    budget: u64,
}

/// A step on the present path, and how many of the candidates for its place have been tried.
struct Taken {
    step: usize,
    interaction: Interaction,
    tried: usize,
}

impl SerialOrderSearch<'_> {
    /// Depth first. `None` if the budget runs out.
    fn run(&mut self) -> Option<bool> {
        let (mut path, mut tried) = (Vec::new(), 0);
        loop {
            let candidates = self.candidates()?;
            let may_end = candidates.iter().all(|&step| self.steps[step].done.is_none());
            if may_end && self.now.nodes().all(|node| self.has_its_outcome(node)) {
                return Some(true);
            }
            let is_dead_end = tried == 0 && !self.dead_ends.is_empty() && {
                let moment = self.moment(&candidates)?;
                self.dead_ends.contains(&moment)
            };
            if let Some(&step) = candidates.get(tried).filter(|_| !is_dead_end) {
                let taken = self.take(step, tried + 1);
                let Encounter { u, v, .. } = taken.interaction.encounter;
                // A node with no step left can change no more.
                if [u, v]
                    .into_iter()
                    .all(|node| self.steps_left[node.index()] > 0 || self.has_its_outcome(node))
                {
                    path.push(taken);
                    tried = 0;
                } else {
                    tried = self.undo(taken);
                }
            } else {
                let moment = self.moment(&candidates)?;
                self.dead_ends.insert(moment);
                let Some(taken) = path.pop() else { return Some(false) };
                tried = self.undo(taken);
            }
        }
    }

    /// The steps that may come next, the likeliest first.
    fn candidates(&mut self) -> Option<Vec<usize>> {
        let (mut candidates, mut first_done) = (Vec::new(), u64::MAX);
        for &step in &self.untaken {
            if self.steps[step].introduced > first_done {
                break;
            }
            first_done = first_done.min(self.steps[step].done.unwrap_or(u64::MAX));
            candidates.push(step);
        }
        self.budget = self.budget.checked_sub(1 + candidates.len() as u64)?;
        candidates.sort_by_cached_key(|&step| match (self.steps[step].seen, self.interaction(step)) {
            (Some((time, seen)), now) if !seen.is_effective() && !now.is_effective() => (0, time),
            (Some((time, seen)), now) if seen == now => (1, time),
            _ => (2, self.steps[step].done.unwrap_or(u64::MAX)),
        });
        Some(candidates)
    }

    fn interaction(&self, step: usize) -> Interaction {
        let PastStep { encounter, coin, .. } = self.steps[step];
        let before = self.now.triple(encounter.u, encounter.v);
        Interaction { encounter, before, after: self.table.delta(before, || coin) }
    }

    fn take(&mut self, step: usize, tried: usize) -> Taken {
        let interaction = self.interaction(step);
        self.now.apply(&interaction);
        self.untaken.remove(&step);
        self.steps_left[interaction.encounter.u.index()] -= 1;
        self.steps_left[interaction.encounter.v.index()] -= 1;
        Taken { step, interaction, tried }
    }

    /// Returns how many candidates have been tried for its place.
    fn undo(&mut self, Taken { step, interaction, tried }: Taken) -> usize {
        self.now.overwrite(interaction.encounter, interaction.before);
        self.untaken.insert(step);
        self.steps_left[interaction.encounter.u.index()] += 1;
        self.steps_left[interaction.encounter.v.index()] += 1;
        tried
    }

    fn has_its_outcome(&self, u: NodeId) -> bool {
        let neighbours = self.now.neighbours(u);
        self.now.state(u) == self.end.state(u)
            && neighbours.len() == self.end.neighbours(u).len()
            && neighbours.iter().all(|&v| self.end.edge(u, v).is_active())
    }

    fn moment(&mut self, candidates: &[usize]) -> Option<Moment> {
        let size = candidates.len() as u64 + u64::from(self.now.n()) + self.now.edge_count();
        self.budget = self.budget.checked_sub(size)?;
        let arcs = |u| self.now.neighbours(u).iter().map(move |&v| (u, v));
        let mut edges: Vec<_> = self.now.nodes().flat_map(arcs).filter(|(u, v)| u < v).collect();
        edges.sort_unstable();
        Some((candidates.to_vec(), self.now.states().collect(), edges))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    use super::*;
    use crate::Protocol;
    use crate::model::Step;
    use crate::simulation::scenario::{Choices, Scenario};

    /// The outcome of every order that the times allow.
    fn outcomes(table: &Table, now: Configuration, left: &[PastStep], all: &mut Vec<Configuration>) {
        for (i, step) in left.iter().enumerate() {
            if left.iter().all(|other| other.done > Some(step.introduced)) {
                let (mut next, before) = (now.clone(), now.triple(step.encounter.u, step.encounter.v));
                next.overwrite(step.encounter, table.delta(before, || step.coin));
                outcomes(table, next, &[&left[..i], &left[i + 1..]].concat(), all);
            }
        }
        all.extend(left.is_empty().then_some(now));
    }

    #[test]
    fn the_search_agrees_with_trying_every_order() {
        let protocol = Protocol::builtin("global-star", &[]).unwrap();
        let (table, scenario) = (protocol.table(), Scenario::new(&protocol, 4, &Choices::default()).unwrap());
        let key = |it: &Configuration| {
            it.nodes().flat_map(|u| it.nodes().map(move |v| it.triple(u, v))).collect::<Vec<_>>()
        };
        let (mut rng, mut illegal) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
        for _ in 0..60 {
            let step = |i: u64| {
                let u = rng.random_range(0..4);
                let encounter =
                    Encounter { step: Step(i), u: NodeId(u), v: NodeId((u + rng.random_range(1..4)) % 4) };
                let done = Some(2 * (i + rng.random_range(0..3)) + 1);
                PastStep { encounter, coin: Coin::new(0.0), introduced: 2 * i, done, seen: None }
            };
            let steps: Vec<PastStep> = (1..=5).map(step).collect();
            let unordered: Vec<PastStep> =
                steps.iter().map(|&it| PastStep { done: Some(99), ..it }).collect();
            let (mut allowed, mut any) = (Vec::new(), Vec::new());
            outcomes(table, scenario.start(), &steps, &mut allowed);
            outcomes(table, scenario.start(), &unordered, &mut any);
            for end in any.iter().step_by(7) {
                let is_legal = allowed.iter().any(|it| key(it) == key(end));
                let expected = if is_legal { Legality::Legal } else { Legality::Illegal };
                assert_eq!(legality(table, scenario.start(), &steps, end, u64::MAX), expected);
                assert_eq!(legality(table, scenario.start(), &steps, end, 1), Legality::Unknown);
                illegal += usize::from(!is_legal);
            }
        }
        assert!(illegal > 100, "only {illegal} outcomes were illegal");
    }
}
