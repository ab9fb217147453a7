//! Counting the nodes of one run as it goes, and adding up the counts of several.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::analysis::experiments::Estimate;
use crate::model::{Interaction, NodeId, StateId};
use crate::storage::{Change, Configuration, NoticeResult};

/// A group of nodes that is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Class {
    State(StateId),
    /// By active edges, in the output or not.
    Degree(u32),
}

impl Class {
    pub fn kind(self) -> &'static str {
        match self {
            Self::State(_) => "state",
            Self::Degree(_) => "degree",
        }
    }
}

/// Enough of some counts to give their mean and deviation. Whole numbers add up to the same in any
/// order, so the threads cannot change a result.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    counts: u64,
    squares: u128,
}

impl Sums {
    pub fn of(count: u32) -> Self {
        Self { counts: count.into(), squares: u128::from(count).pow(2) }
    }

    pub fn add(&mut self, more: Self) {
        self.counts += more.counts;
        self.squares += more.squares;
    }
}

/// The sums over trials, for each class and each sample at which it had a node.
#[derive(Clone, Debug, Default)]
pub(super) struct Totals(BTreeMap<(Class, usize), Sums>);

impl Totals {
    pub fn joined(mut self, other: Self) -> Self {
        for (key, more) in other.0 {
            self.0.entry(key).or_default().add(more);
        }
        self
    }

    pub fn insert(&mut self, class: Class, sample: usize, sums: Sums) {
        self.0.insert((class, sample), sums);
    }

    pub fn classes(&self) -> impl Iterator<Item = Class> {
        self.0.keys().map(|&(class, _)| class)
    }

    pub fn estimate(&self, class: Class, sample: usize, trials: u64) -> Estimate {
        let Sums { counts, squares } = self.0.get(&(class, sample)).copied().unwrap_or_default();
        let spread = squares * u128::from(trials) - u128::from(counts).pow(2);
        Estimate::new(trials, counts as f64 / trials as f64, spread as f64 / trials as f64)
    }
}

/// Follows one run.
pub(super) struct Counter<'a> {
    /// The steps at which to take a sample.
    steps: &'a [u64],
    samples_taken: usize,
    degrees: Vec<u32>,
    counts: FxHashMap<Class, u32>,
    totals: Totals,
}

impl<'a> Counter<'a> {
    pub fn new(start: &Configuration, steps: &'a [u64]) -> Self {
        let states = start.live_states().map(|state| (Class::State(state), start.count(state)));
        let mut counts: FxHashMap<Class, u32> = states.collect();
        let degrees: Vec<u32> = start.nodes().map(|u| start.neighbours(u).len() as u32).collect();
        for &degree in &degrees {
            *counts.entry(Class::Degree(degree)).or_default() += 1;
        }
        Self { steps, samples_taken: 0, degrees, counts, totals: Totals::default() }
    }

    pub fn follow(&mut self, change: &Change) {
        self.take_samples_before(change.step().0);
        match change {
            Change::Meeting(interaction) => self.follow_meeting(interaction),
            Change::Crash(result) => self.follow_crash(result),
        }
    }

    fn follow_meeting(&mut self, Interaction { encounter, before, after }: &Interaction) {
        self.transfer(Class::State(before.a), Class::State(after.a));
        self.transfer(Class::State(before.b), Class::State(after.b));
        let change = after.edge as i32 - before.edge as i32;
        self.change_degree(encounter.u, change);
        self.change_degree(encounter.v, change);
    }

    /// A node that has crashed is in no count.
    fn follow_crash(&mut self, &NoticeResult { notice, before, after }: &NoticeResult) {
        if notice.is_fatal() {
            for class in [Class::State(before), Class::Degree(self.degrees[notice.node.index()])] {
                *self.counts.entry(class).or_default() -= 1;
            }
        } else {
            self.transfer(Class::State(before), Class::State(after));
            self.change_degree(notice.node, -1);
        }
    }

    pub fn finish(mut self) -> Totals {
        self.take_samples_before(u64::MAX);
        self.totals
    }

    fn change_degree(&mut self, node: NodeId, change: i32) {
        let old = self.degrees[node.index()];
        let new = old.wrapping_add_signed(change);
        self.degrees[node.index()] = new;
        self.transfer(Class::Degree(old), Class::Degree(new));
    }

    fn transfer(&mut self, from: Class, to: Class) {
        *self.counts.entry(to).or_default() += 1;
        *self.counts.entry(from).or_default() -= 1;
    }

    fn take_samples_before(&mut self, step: u64) {
        while self.steps.get(self.samples_taken).is_some_and(|&next| next < step) {
            self.counts.retain(|_, count| *count > 0);
            for (&class, &count) in &self.counts {
                self.totals.insert(class, self.samples_taken, Sums::of(count));
            }
            self.samples_taken += 1;
        }
    }
}
