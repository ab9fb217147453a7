//! The pairs of classes, in the order of [`Few`](super::few::Few), with no walk over all classes.
//!
//! Most protocols with many states have each react with a few others, or with all but a few. Either
//! way a class is described by its few *exceptions*. A node that moves then changes the sums of a few
//! classes, and the total that all the others share.

use std::sync::Arc;

use super::sum_tree::SumTree;
use crate::storage::Classes;

/// The slot of a class that has no members.
const NO_SLOT: usize = usize::MAX;

/// Inert classes are left out of all of this, as they are never drawn.
pub(super) struct Exceptions {
    /// Whether a class reacts with every class but its exceptions, and not with those alone.
    is_general: Vec<bool>,
    of_class: Vec<Vec<u16>>,
    /// For each class, those that have it among their exceptions.
    watchers: Vec<Vec<u16>>,
}

impl Exceptions {
    /// `None` if a class has more than `most` exceptions or watchers.
    pub fn of(classes: &Classes, most: usize) -> Option<Self> {
        let count = classes.count();
        let drawn: Vec<usize> = (0..count).filter(|&class| !classes.is_inert(class)).collect();
        let (mut is_general, mut of_class) = (vec![false; count], vec![Vec::new(); count]);
        let mut watchers = of_class.clone();
        for &a in &drawn {
            is_general[a] = 2 * drawn.iter().filter(|&&b| classes.react(a, b)).count() > drawn.len();
            for &b in drawn.iter().filter(|&&b| classes.react(a, b) != is_general[a]) {
                of_class[a].push(b as u16);
                watchers[b].push(a as u16);
                if of_class[a].len().max(watchers[b].len()) > most {
                    return None;
                }
            }
        }
        Some(Self { is_general, of_class, watchers })
    }

    /// The longest of its lists.
    pub fn most(&self) -> usize {
        self.of_class.iter().chain(&self.watchers).map(Vec::len).max().unwrap_or(0)
    }
}

#[derive(Clone, Copy)]
struct Class {
    members: u64,
    /// The other nodes that each member reacts with; for a general class, that less all nodes.
    partners: i64,
    slot: usize,
}

#[derive(Clone)]
pub(super) struct Many {
    exceptions: Arc<Exceptions>,
    classes: Vec<Class>,
    /// The classes in order. One that loses its last member leaves its slot unused.
    slots: Vec<usize>,
    room: usize,
    live: usize,
    /// For each slot: its members, the same if it is general, and members times `partners`.
    sums: SumTree<3>,
}

impl Many {
    /// From classes in order, each with its number of members.
    pub fn of(classes: &Classes, exceptions: Arc<Exceptions>, census: &[(usize, u64)]) -> Self {
        let empty =
            |class| Class { members: 0, partners: -i64::from(classes.react(class, class)), slot: NO_SLOT };
        // The spare slots pay for making all of this anew once they are used up.
        let room = census.len() + classes.count();
        let mut many = Self {
            exceptions,
            classes: (0..classes.count()).map(empty).collect(),
            slots: Vec::new(),
            room,
            live: 0,
            sums: SumTree::new(room),
        };
        for &(class, members) in census {
            many.add(class, members as i64);
        }
        many
    }

    pub fn census(&self) -> Vec<(usize, u64)> {
        let used = self.slots.iter().enumerate().filter(|&(slot, &class)| self.classes[class].slot == slot);
        used.map(|(_, &class)| (class, self.classes[class].members)).collect()
    }

    /// How many classes have members.
    pub fn len(&self) -> usize {
        self.live
    }

    /// Whether it has to be made anew before another class gets its first member.
    pub fn is_full(&self) -> bool {
        self.slots.len() == self.room
    }

    pub fn weight(&self) -> u64 {
        self.candidates(self.sums.total())
    }

    #[inline(always)]
    fn candidates(&self, [_, general, pairs]: [u64; 3]) -> u64 {
        (general * self.sums.total()[0]).wrapping_add(pairs)
    }

    /// Gives a class so many members more, or fewer.
    pub fn add(&mut self, class: usize, change: i64) {
        let Self { exceptions, classes, slots, live, sums, .. } = self;
        let mut store = |class: usize, &Class { members, partners, slot }: &Class| {
            let general = members * u64::from(exceptions.is_general[class]);
            sums.set(slot, [members, general, (members as i64 * partners) as u64]);
        };
        if classes[class].slot == NO_SLOT {
            (classes[class].slot, *live) = (slots.len(), *live + 1);
            slots.push(class);
        }
        for watcher in exceptions.watchers[class].iter().map(|&watcher| usize::from(watcher)) {
            classes[watcher].partners += if exceptions.is_general[watcher] { -change } else { change };
            if classes[watcher].slot != NO_SLOT && watcher != class {
                store(watcher, &classes[watcher]);
            }
        }
        classes[class].members = classes[class].members.wrapping_add_signed(change);
        store(class, &classes[class]);
        if classes[class].members == 0 {
            (classes[class].slot, *live) = (NO_SLOT, *live - 1);
        }
    }

    /// The classes of the candidate of this rank, which must be below the weight.
    pub fn classes_at(&self, classes: &Classes, rank: u64) -> (usize, usize) {
        let (slot, rank) = self.sums.find(rank, |sums| self.candidates(sums));
        let a = self.slots[slot];
        let rank = rank / self.classes[a].members;
        let exceptions = self.exceptions.of_class[a].iter().map(|&b| self.classes[usize::from(b)]);
        let slot = if self.exceptions.is_general[a] {
            let itself = classes.react(a, a).then_some(Class { members: 1, ..self.classes[a] });
            self.slot_without(exceptions.chain(itself), rank)
        } else {
            slot_among(exceptions.collect(), slot, rank)
        };
        (a, self.slots[slot])
    }

    /// The slot of the node of this rank, when the last so many members of some classes do not count.
    fn slot_without(&self, left_out: impl Iterator<Item = Class> + Clone, rank: u64) -> usize {
        let mut passed = 0;
        loop {
            let (slot, within) = self.sums.find(rank + passed, |[members, ..]| members);
            let members = self.classes[self.slots[slot]].members;
            let is_reached =
                |it: &Class| it.slot < slot || (it.slot == slot && within + it.members >= members);
            let reached = left_out.clone().map(|it| it.members * u64::from(is_reached(&it))).sum();
            if reached == passed {
                return slot;
            }
            passed = reached;
        }
    }
}

/// The slot of the node of this rank among a few classes, leaving out one node of the slot `own`.
fn slot_among(mut classes: Vec<Class>, own: usize, rank: u64) -> usize {
    classes.sort_unstable_by_key(|class| class.slot);
    let mut sum = 0;
    let holder = classes.iter().find(|class| {
        sum += class.members - u64::from(class.slot == own);
        sum > rank
    });
    holder.expect("the rank is below the class's partners").slot
}
