//! The breadth-first search through every reachable configuration.
//!
//! Threads work out where a batch of configurations leads, while one of them numbers, in order, what
//! the batch before led to. So the numbers, and with them every answer, are the same for any number of threads.

use std::sync::Arc;

use super::Verifier;
use super::batch::{Batch, Expansion};
use super::store::{Packing, Store};
use super::transitions::{Transition, Transitions};
use super::turns::Turns;
use crate::error::Result;
use crate::input::machine::free_memory;
use crate::limits::MAX_VERIFIER_BYTES;
use crate::simulation::scenario::{Script, Turn};
use crate::storage::small::Small;

// Estimates of memory, with the work on the Markov chain. A configuration takes its packed form too.
const CONFIGURATION_BYTES: u64 = 100;
const TRANSITION_BYTES: u64 = 32;
/// What a raised limit allows for each configuration, with its transitions.
const ALLOWANCE_PER_CONFIGURATION: u64 = 1024;
/// Transitions are numbered with 32 bits.
const MOST_TRANSITIONS: usize = 1 << 31;

pub(super) struct Space {
    pub turns: Arc<Turns>,
    /// In the order found, so that a lower number is never further from the start.
    store: Store,
    /// For each configuration, the one that it was first reached from, by a meeting or a crash.
    parents: Vec<u32>,
    /// Meetings only: a fair execution need not have any crash.
    transitions: Transitions,
    pub is_complete: bool,
}

impl Space {
    pub fn explore(verifier: &Verifier, threads: usize) -> Result<Self> {
        // A configuration that is too hard to know under other names leaves only this way.
        let without_renaming = || Self::explore(&verifier.clone().up_to_renaming(false), threads);
        let turns = Turns::new(verifier);
        if turns.symmetry.try_order(&turns.start).is_none() {
            return without_renaming();
        }
        let mut space = Self::at_the_start(turns);
        let room = MAX_VERIFIER_BYTES
            .max(verifier.max_configurations.saturating_mul(ALLOWANCE_PER_CONFIGURATION))
            .min(free_memory() / 2)
            .min(verifier.most_bytes);

        let (turns, packing) = (Arc::clone(&space.turns), space.store.packing);
        let (mut next, mut expansions) = (0, Vec::new());
        while next < space.len() || !expansions.is_empty() {
            verifier.monitor.publish(space.len() as u64, 0);
            let end = space.len().min(next + Batch::size(threads, turns.pairs.len()));
            let packed = space.store.packed(next..end).to_vec();
            let batch = Batch { turns: &turns, packing, packed, monitor: &verifier.monitor };
            let add_if_it_fits = |expansion: &Expansion| {
                let fits = space.len() as u64 <= verifier.max_configurations && !space.outgrows(room);
                fits.then(|| space.add(expansion))
            };
            let (later, added) =
                batch.expand_beside(threads, || expansions.iter().try_for_each(add_if_it_fits));
            verifier.monitor.check()?;
            if added.is_none() {
                return Ok(space);
            }
            let Some(later) = later else { return without_renaming() };
            (next, expansions) = (end, later);
        }
        space.is_complete = true;
        Ok(space)
    }

    fn at_the_start(turns: Turns) -> Self {
        let store = Store::new(Packing::new(turns.start.len(), turns.table.all_states().len()));
        let mut space = Self {
            turns: Arc::new(turns),
            store,
            parents: vec![0],
            transitions: Transitions::default(),
            is_complete: false,
        };
        space.store.insert(&space.key(&space.turns.start));
        space
    }

    fn outgrows(&self, room: u64) -> bool {
        let each = CONFIGURATION_BYTES + 2 * self.store.packing.width() as u64;
        each * self.len() as u64 + TRANSITION_BYTES * self.transitions.len() as u64 > room
            || self.transitions.len() > MOST_TRANSITIONS
    }

    /// Takes the expansion of the first configuration that has had none.
    fn add(&mut self, expansion: &Expansion) {
        let from = self.transitions.sources();
        let mut found = Vec::with_capacity(expansion.meetings.len());
        for (place, packed) in expansion.packed.chunks(self.store.packing.width()).enumerate() {
            let (to, is_new) = self.store.insert(packed);
            self.parents.extend(is_new.then_some(from as u32));
            found.extend(
                expansion.meetings.get(place).map(|&(rate, changes_output)| ((to, changes_output), rate)),
            );
        }

        found.sort_by_key(|&(end, _)| end);
        self.transitions.add_source(found.chunk_by(|(a, _), (b, _)| a == b).map(|same| {
            let ((to, changes_output), _) = same[0];
            Transition { to: to as usize, rate: same.iter().map(|(_, rate)| rate).sum(), changes_output }
        }));
    }

    pub fn len(&self) -> usize {
        self.store.len()
    }

    pub fn get(&self, index: usize) -> Small {
        self.store.get(index)
    }

    /// The transitions out of a configuration. The search must be complete.
    pub fn transitions(&self, from: usize) -> impl ExactSizeIterator<Item = Transition> {
        self.transitions.out_of(from)
    }

    /// The number of a configuration, under any names that make no difference, if it was reached.
    pub fn find(&self, small: &Small) -> Option<usize> {
        self.store.find(&self.key(small)).map(|number| number as usize)
    }

    fn key(&self, small: &Small) -> Vec<u8> {
        let mut packed = Vec::new();
        self.store.packing.pack(small, &self.turns.symmetry.order(small), &mut packed);
        packed
    }

    /// A shortest schedule to a configuration, and that configuration under the run's own names.
    pub fn path_to(&self, index: usize) -> (Script, Small) {
        let parent = |&index: &usize| (index > 0).then(|| self.parents[index] as usize);
        let backwards: Vec<usize> = std::iter::successors(Some(index), parent).collect();
        let route = backwards.iter().rev().skip(1).map(|&to| (to, None));
        let (turns, reached) = self.walk(self.turns.start.clone(), route);
        (Script::of_turns(turns), reached)
    }

    /// Finds turns that lead through these configurations, each perhaps by a step that must, or
    /// must not, change the output. Gives them with the configuration that they lead to.
    pub fn walk(
        &self,
        mut small: Small,
        route: impl Iterator<Item = (usize, Option<bool>)>,
    ) -> (Vec<Turn>, Small) {
        let mut taken = Vec::new();
        for (wanted, must_change) in route {
            let leads_there = |&(turn, changes_output): &(Turn, bool)| {
                must_change.is_none_or(|it| it == changes_output)
                    && self.find(&self.turns.take(&small, turn)) == Some(wanted)
            };
            let (turn, _) = self
                .turns
                .all(&small)
                .find(leads_there)
                .expect("a renaming of a configuration has the same turns");
            taken.push(turn);
            small = self.turns.take(&small, turn);
        }
        (taken, small)
    }
}
