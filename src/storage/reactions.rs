//! Which states react with which, and the classes of states that react alike.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::model::StateId;

/// A symmetric relation, as a matrix of bits.
#[derive(Debug)]
pub(crate) struct Reactions {
    rows: Vec<FixedBitSet>,
}

impl Reactions {
    pub fn new(size: usize) -> Self {
        Self { rows: vec![FixedBitSet::with_capacity(size); size] }
    }

    pub fn insert(&mut self, a: usize, b: usize) {
        self.rows[a].insert(b);
        self.rows[b].insert(a);
    }

    #[inline(always)]
    pub fn contains(&self, a: usize, b: usize) -> bool {
        self.rows[a].contains(b)
    }

    pub fn row(&self, a: usize) -> impl Iterator<Item = usize> {
        self.rows[a].ones()
    }
}

/// States grouped by their partners over an inactive edge.
///
/// `cross-edges` has 2k + 3 states but at most seven classes, so whatever is counted by class
/// costs the same for any k. Classes are numbered by their first state.
#[derive(Debug)]
pub(crate) struct Classes {
    of_state: Vec<u16>,
    reactions: Reactions,
    inert: Vec<bool>,
}

impl Classes {
    pub fn of(states: &Reactions) -> Self {
        let mut numbers = FxHashMap::default();
        let mut members = Vec::new();
        let mut of_state = Vec::with_capacity(states.rows.len());
        for (state, row) in states.rows.iter().enumerate() {
            of_state.push(*numbers.entry(row).or_insert_with(|| {
                members.push(state);
                members.len() as u16 - 1
            }));
        }
        let mut reactions = Reactions::new(members.len());
        for (class, &member) in members.iter().enumerate() {
            reactions.rows[class].extend(states.row(member).map(|b| usize::from(of_state[b])));
        }
        let inert = reactions.rows.iter().map(FixedBitSet::is_clear).collect();
        Self { of_state, reactions, inert }
    }

    pub fn count(&self) -> usize {
        self.inert.len()
    }

    #[inline(always)]
    pub fn class(&self, state: StateId) -> usize {
        usize::from(self.of_state[state.index()])
    }

    #[inline(always)]
    pub fn react(&self, a: usize, b: usize) -> bool {
        self.reactions.contains(a, b)
    }

    /// Whether the class reacts with nothing.
    #[inline(always)]
    pub fn is_inert(&self, class: usize) -> bool {
        self.inert[class]
    }
}
