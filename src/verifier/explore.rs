//! The breadth-first search through every reachable configuration.
//!
//! Threads work out where a batch of configurations leads. One thread then numbers what they found, in
//! order. So the numbers, and with them every answer, are the same for any number of threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Verifier;
use super::store::{Packing, Store};
use super::turns::Turns;
use crate::error::{Error, Result};
use crate::limits::MAX_VERIFIER_BYTES;
use crate::machine::{free_memory, threads_within};
use crate::model::small::Small;
use crate::scenario::{Script, Turn};

// Estimates of memory, with the work on the Markov chain. A configuration takes its packed form too.
const CONFIGURATION_BYTES: u64 = 100;
const TRANSITION_BYTES: u64 = 32;
/// What a raised limit allows for each configuration, with its transitions.
const ALLOWANCE_PER_CONFIGURATION: u64 = 1024;
/// Transitions are numbered with 32 bits.
const MOST_TRANSITIONS: usize = 1 << 31;

/// A thread takes this many configurations at a time, and a batch has this many shares for each thread.
const SHARE: usize = 32;
const SHARES_PER_THREAD: usize = 32;

/// The effective steps from one configuration to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub to: usize,
    /// How many ordered pairs take it, each weighted by the chance of its rule.
    pub rate: f64,
    pub changes_output: bool,
}

/// A transition in half the room. Few rates occur, so it has the number of its own.
#[derive(Clone, Copy)]
struct Arrow {
    to: u32,
    kind: u32,
}

pub(super) struct Space {
    pub turns: Turns,
    /// In the order found, so that a lower number is never further from the start.
    store: Store,
    /// For each configuration, the one that it was first reached from, by a meeting or a crash.
    parents: Vec<u32>,
    /// Meetings only: a fair execution need not have any crash.
    arrows: Vec<Arrow>,
    /// Where each configuration's arrows begin.
    first_arrows: Vec<u32>,
    /// The bits of a rate, and whether the output changes.
    kinds: IndexSet<(u64, bool), FxBuildHasher>,
    pub is_complete: bool,
}

/// Where one configuration leads.
#[derive(Default)]
struct Expansion {
    /// The configurations after its meetings, and then those after its crashes.
    packed: Vec<u8>,
    /// For each of the first, its rate and whether the output changes.
    meetings: Vec<(f64, bool)>,
}

impl Space {
    pub fn explore(verifier: &Verifier) -> Result<Self> {
        let mut space = Self::at_the_start(Turns::new(verifier));
        let threads = threads_within(free_memory() / 2, verifier.threads)?;
        let room = MAX_VERIFIER_BYTES
            .max(verifier.max_configurations.saturating_mul(ALLOWANCE_PER_CONFIGURATION))
            .min(free_memory() / 2)
            .min(verifier.most_bytes);

        let mut next = 0;
        while next < space.len() {
            verifier.monitor.publish(space.len() as u64, 0);
            if verifier.monitor.is_interrupted() {
                return Err(Error::Interrupted);
            }
            let batch = next..space.len().min(next + threads * SHARES_PER_THREAD * SHARE);
            for expansion in space.expand_all(batch, threads) {
                if space.len() as u64 > verifier.max_configurations || space.outgrows(room) {
                    return Ok(space);
                }
                space.add(next, &expansion);
                next += 1;
            }
        }
        space.is_complete = true;
        Ok(space)
    }

    fn at_the_start(turns: Turns) -> Self {
        let store = Store::new(Packing::new(turns.start.len(), turns.table.all_states().len()));
        let mut space = Self {
            turns,
            store,
            parents: vec![0],
            arrows: Vec::new(),
            first_arrows: vec![0],
            kinds: IndexSet::default(),
            is_complete: false,
        };
        space.store.insert(&space.key(&space.turns.start));
        space
    }

    fn outgrows(&self, room: u64) -> bool {
        let each = CONFIGURATION_BYTES + 2 * self.store.packing.width() as u64;
        each * self.len() as u64 + TRANSITION_BYTES * self.arrows.len() as u64 > room
            || self.arrows.len() > MOST_TRANSITIONS
    }

    /// The threads take shares of the batch as they come free. If one cannot be started, the others do its work.
    fn expand_all(&self, batch: Range<usize>, threads: usize) -> Vec<Expansion> {
        let next_share = AtomicUsize::new(batch.start);
        let work = || {
            let mut done = Vec::new();
            while let first = next_share.fetch_add(SHARE, Ordering::Relaxed)
                && first < batch.end
            {
                done.extend((first..batch.end.min(first + SHARE)).map(|from| (from, self.expand(from))));
            }
            done
        };
        let mut done = thread::scope(|scope| {
            let helpers = (1..threads.min(batch.len() / SHARE))
                .flat_map(|_| thread::Builder::new().spawn_scoped(scope, work));
            let helpers: Vec<_> = helpers.collect();
            let mut done = work();
            for helper in helpers {
                done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            done
        });
        done.sort_by_key(|&(from, _)| from);
        done.into_iter().map(|(_, expansion)| expansion).collect()
    }

    fn expand(&self, from: usize) -> Expansion {
        let (small, mut expansion) = (self.get(from), Expansion::default());
        for successor in self.turns.successors(&small) {
            self.store.packing.pack(&successor.to, &mut expansion.packed);
            expansion.meetings.push((successor.rate, successor.changes_output));
        }
        for victim in self.turns.victims(&small) {
            expansion.packed.extend(self.key(&small.after_crash(&self.turns.table, victim)));
        }
        expansion
    }

    fn add(&mut self, from: usize, expansion: &Expansion) {
        let mut found = Vec::with_capacity(expansion.meetings.len());
        for (place, packed) in expansion.packed.chunks(self.store.packing.width()).enumerate() {
            let (to, is_new) = self.store.insert(packed);
            self.parents.extend(is_new.then_some(from as u32));
            found.extend(
                expansion.meetings.get(place).map(|&(rate, changes_output)| ((to, changes_output), rate)),
            );
        }

        found.sort_by_key(|&(end, _)| end);
        for same in found.chunk_by(|(a, _), (b, _)| a == b) {
            let (((to, changes_output), _), rate) = (same[0], same.iter().map(|(_, rate)| rate).sum::<f64>());
            let (kind, _) = self.kinds.insert_full((rate.to_bits(), changes_output));
            self.arrows.push(Arrow { to, kind: kind as u32 });
        }
        self.first_arrows.push(self.arrows.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.store.len()
    }

    pub fn get(&self, index: usize) -> Small {
        self.store.get(index)
    }

    /// The transitions out of a configuration. The search must be complete.
    pub fn transitions(&self, from: usize) -> impl ExactSizeIterator<Item = Transition> {
        self.arrows[self.first_arrows[from] as usize..self.first_arrows[from + 1] as usize].iter().map(
            |arrow| {
                let (rate, changes_output) = self.kinds[arrow.kind as usize];
                Transition { to: arrow.to as usize, rate: f64::from_bits(rate), changes_output }
            },
        )
    }

    /// The number of a configuration, under any names that make no difference, if it was reached.
    pub fn find(&self, small: &Small) -> Option<usize> {
        self.store.find(&self.key(small)).map(|number| number as usize)
    }

    fn key(&self, small: &Small) -> Vec<u8> {
        let mut packed = Vec::new();
        self.store.packing.pack(&self.turns.symmetry.representative(small), &mut packed);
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
