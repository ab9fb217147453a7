//! How many candidates each pair of classes holds, counted in whichever of two ways is quicker now.
//!
//! Both give every rank the same classes, so the choice cannot change a result.

use std::sync::{Arc, OnceLock};

use super::few::Few;
use super::many::{Exceptions, Many};
use crate::storage::Classes;

/// A walk is given up at this many classes with members, and this many for each exception of a class.
const LONGEST_WALK: usize = 32;
const WALK_PER_EXCEPTION: usize = 8;
/// It is taken up again at this share of that, so that the two do not keep changing places.
const WALK_AGAIN_DIVISOR: usize = 3;

#[derive(Clone)]
enum Counter {
    Few(Few),
    Many(Box<Many>),
}

#[derive(Clone)]
pub(super) struct Pairs {
    counter: Counter,
    /// Worked out when a walk first gets long. `None` if they are too many to help.
    exceptions: OnceLock<Option<Arc<Exceptions>>>,
    longest_walk: usize,
}

impl Default for Pairs {
    fn default() -> Self {
        Self {
            counter: Counter::Few(Few::default()),
            exceptions: OnceLock::new(),
            longest_walk: LONGEST_WALK,
        }
    }
}

impl Pairs {
    /// How many candidates there are.
    #[inline(always)]
    pub fn weight(&self) -> u64 {
        match &self.counter {
            Counter::Few(few) => few.weight(),
            Counter::Many(many) => many.weight(),
        }
    }

    /// The classes of the candidate of this rank, which must be below the weight.
    #[inline(always)]
    pub fn classes_at(&self, classes: &Classes, rank: u64) -> (usize, usize) {
        match &self.counter {
            Counter::Few(few) => few.classes_at(classes, rank).expect("the rank is below the weight"),
            Counter::Many(many) => many.classes_at(classes, rank),
        }
    }

    /// The same for a draw that is yet to come. Among many classes that cannot be foreseen.
    #[inline(always)]
    pub fn foresee(&self, classes: &Classes, rank: u64) -> Option<(usize, usize)> {
        match &self.counter {
            Counter::Few(few) if few.len() <= LONGEST_WALK => few.classes_at(classes, rank),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn leave(&mut self, classes: &Classes, class: usize, is_last: bool) {
        match &mut self.counter {
            Counter::Few(few) => few.leave(classes, class, is_last),
            Counter::Many(many) => many.add(class, -1),
        }
    }

    #[inline(always)]
    pub fn join(&mut self, classes: &Classes, class: usize, is_first: bool) {
        let is_due = match &mut self.counter {
            Counter::Few(few) => {
                few.join(classes, class, is_first);
                few.len() > self.longest_walk
            }
            Counter::Many(many) => {
                many.add(class, 1);
                many.is_full() || many.len() < self.longest_walk / WALK_AGAIN_DIVISOR
            }
        };
        if is_due {
            self.choose_counter(classes);
        }
    }

    #[cold]
    fn choose_counter(&mut self, classes: &Classes) {
        let census = match &self.counter {
            Counter::Few(few) => few.census(),
            Counter::Many(many) => many.census(),
        };
        let find = || Exceptions::of(classes, classes.count() / WALK_PER_EXCEPTION).map(Arc::new);
        let exceptions = self.exceptions.get_or_init(find).clone();
        self.longest_walk =
            exceptions.as_ref().map_or(usize::MAX, |it| LONGEST_WALK.max(WALK_PER_EXCEPTION * it.most()));
        self.counter = match exceptions.filter(|_| census.len() > self.longest_walk / 2) {
            Some(exceptions) => Counter::Many(Box::new(Many::of(classes, exceptions, &census))),
            None => Counter::Few(Few::of(classes, &census)),
        };
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    use super::*;
    use crate::storage::Reactions;

    const STATES: usize = 120;

    #[test]
    fn both_counters_give_each_rank_the_same_classes() {
        let relations: [fn(usize, usize) -> bool; 5] = [
            |a, b| a.abs_diff(b) > 1,
            |a, b| a.abs_diff(b) != 2,
            |a, b| a.abs_diff(b) <= 1,
            |a, b| a.abs_diff(b) == 3,
            // Some states are inert.
            |a, b| a.min(b) >= 3 && a != b,
        ];
        for (number, relation) in relations.into_iter().enumerate() {
            let mut reactions = Reactions::new(STATES);
            for (a, b) in (0..STATES).flat_map(|a| (0..STATES).map(move |b| (a, b))) {
                if relation(a, b) {
                    reactions.insert(a, b);
                }
            }
            assert!(changes_of_counter(&Classes::of(&reactions)) >= 4, "relation {number}");
        }
    }

    /// Moves nodes at random, in turns among all classes and among a few.
    fn changes_of_counter(classes: &Classes) -> usize {
        let drawn: Vec<usize> = (0..classes.count()).filter(|&class| !classes.is_inert(class)).collect();
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut pairs, mut few, mut nodes, mut changes) = (Pairs::default(), Few::default(), Vec::new(), 0);
        for round in 0..12_000 {
            let was_few = matches!(pairs.counter, Counter::Few(_));
            if nodes.len() == 150 {
                let class = nodes.swap_remove(rng.random_range(0..nodes.len()));
                pairs.leave(classes, class, !nodes.contains(&class));
                few.leave(classes, class, !nodes.contains(&class));
            }
            let class = drawn[rng.random_range(0..if round / 2_000 % 2 == 0 { drawn.len() } else { 7 })];
            pairs.join(classes, class, !nodes.contains(&class));
            few.join(classes, class, !nodes.contains(&class));
            nodes.push(class);
            changes += usize::from(was_few != matches!(pairs.counter, Counter::Few(_)));

            let weight = few.weight();
            assert_eq!(pairs.weight(), weight);
            if weight > 0 {
                for rank in [0, rng.random_range(0..weight), rng.random_range(0..weight), weight - 1] {
                    assert_eq!(Some(pairs.classes_at(classes, rank)), few.classes_at(classes, rank));
                }
            }
        }
        changes
    }
}
