//! The pairs of classes, counted by a walk over all classes that have members. This defines their order.

use crate::storage::Classes;

#[derive(Clone)]
struct Live {
    class: usize,
    members: u64,
    /// How many other nodes each member reacts with.
    partners: u64,
}

/// The classes that have members, in the order in which they last got their first.
#[derive(Clone, Default)]
pub(super) struct Few(Vec<Live>);

impl Few {
    /// From classes in order, each with its number of members.
    pub fn of(classes: &Classes, census: &[(usize, u64)]) -> Self {
        let live = |&(class, members): &(usize, u64)| {
            let reacting = census.iter().filter(|(other, _)| classes.react(class, *other));
            let partners = reacting.map(|(_, members)| members).sum::<u64>();
            Live { class, members, partners: partners - u64::from(classes.react(class, class)) }
        };
        Self(census.iter().map(live).collect())
    }

    pub fn census(&self) -> Vec<(usize, u64)> {
        self.0.iter().map(|live| (live.class, live.members)).collect()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn weight(&self) -> u64 {
        self.0.iter().map(|live| live.members * live.partners).sum()
    }

    /// The classes of the candidate of this rank, if there are so many.
    #[inline(always)]
    pub fn classes_at(&self, classes: &Classes, mut rank: u64) -> Option<(usize, usize)> {
        let mut holds_rank = |weight: u64| {
            let holds = rank < weight;
            rank -= if holds { 0 } else { weight };
            holds
        };
        let a = self.0.iter().find(|a| holds_rank(a.members * a.partners))?;
        let b = self.0.iter().find(|b| {
            let others = b.members - u64::from(a.class == b.class);
            holds_rank(a.members * others * u64::from(classes.react(a.class, b.class)))
        })?;
        Some((a.class, b.class))
    }

    #[inline(always)]
    pub fn leave(&mut self, classes: &Classes, class: usize, is_last: bool) {
        if is_last {
            self.0.retain(|live| live.class != class);
        }
        for live in &mut self.0 {
            live.members -= u64::from(live.class == class);
            live.partners -= u64::from(classes.react(class, live.class));
        }
    }

    #[inline(always)]
    pub fn join(&mut self, classes: &Classes, class: usize, is_first: bool) {
        for live in &mut self.0 {
            live.members += u64::from(live.class == class);
            live.partners += u64::from(classes.react(class, live.class));
        }
        if is_first {
            let reacting = self.0.iter().filter(|live| classes.react(class, live.class));
            let partners = reacting.map(|live| live.members).sum();
            self.0.push(Live { class, members: 1, partners });
        }
    }
}
