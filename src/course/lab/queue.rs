//! The event queue of a discrete-event simulation: what is due, in the order of time.
//!
//! Each item holds the time that it has left, and not the moment at which it is due. So two queues can be
//! compared whatever the clock says, which is how `liveness` sees that a run has come back to where it was.

use std::collections::VecDeque;

use super::history::{Letter, Way};
use super::time::Time;

#[derive(Clone, Copy)]
pub(super) enum Due {
    Letter(Letter),
    /// The scheduler introduces the next step.
    NextStep,
}

#[derive(Clone, Copy)]
struct Item {
    due: Due,
    time_left: Time,
    /// Items are numbered as they are added.
    number: u64,
}

#[derive(Clone, Default)]
pub(super) struct EventQueue {
    items: VecDeque<Item>,
    added: u64,
}

/// Divides the items that were added before some moment from those added since.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark(u64);

impl Item {
    fn is_timer(&self) -> bool {
        matches!(self.due, Due::Letter(letter) if letter.way == Way::Timer)
    }

    /// At the same moment a message comes before a timer. So an answer that takes just as long as a node
    /// has allowed for it is still in time.
    fn order(&self) -> (Time, bool) {
        (self.time_left, self.is_timer())
    }

    fn is_like(&self, other: &Self) -> bool {
        let is_same_thing = match (&self.due, &other.due) {
            (Due::Letter(one), Due::Letter(another)) => one.looks_like(another),
            (Due::NextStep, Due::NextStep) => true,
            _ => false,
        };
        is_same_thing && self.order() == other.order()
    }
}

impl EventQueue {
    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn holds_only_timers(&self) -> bool {
        self.items.iter().all(Item::is_timer)
    }

    pub fn add(&mut self, due: Due, after: Time) {
        let item = self.numbered(due, after);
        self.insert(item);
    }

    /// It comes next, and no time passes.
    pub fn add_first(&mut self, letter: Letter) {
        let item = self.numbered(Due::Letter(letter), Time::ZERO);
        self.items.push_front(item);
    }

    fn numbered(&mut self, due: Due, time_left: Time) -> Item {
        self.added += 1;
        Item { due, time_left, number: self.added }
    }

    fn insert(&mut self, item: Item) {
        let place = self.items.partition_point(|other| other.order() <= item.order());
        self.items.insert(place, item);
    }

    /// What is due next, and the time that passes until then.
    pub fn take_next(&mut self) -> Option<(Due, Time)> {
        let next = self.items.pop_front()?;
        if next.time_left > Time::ZERO {
            for item in &mut self.items {
                item.time_left = item.time_left - next.time_left;
            }
        }
        Some((next.due, next.time_left))
    }

    pub fn cancel_timers(&mut self, node: u32) {
        let is_for_it = |item: &Item| matches!(item.due, Due::Letter(letter) if letter.to == node);
        self.items.retain(|item| !(item.is_timer() && is_for_it(item)));
    }

    pub fn mark(&self) -> Mark {
        Mark(self.added)
    }

    /// The time left to the first of the items that have been waiting since the mark.
    pub fn first_waiting_since(&self, mark: Mark) -> Option<Time> {
        self.items.iter().find(|item| item.number <= mark.0).map(|item| item.time_left)
    }

    pub fn has_a_distant_item_from_before(&self, mark: Mark) -> bool {
        self.items.iter().any(|item| item.number <= mark.0 && item.time_left > Time::TICK)
    }

    /// Whether everything that has come due since `earlier` has been replaced by its like.
    pub fn repeats(&self, earlier: &Self) -> bool {
        // Items leave from the front, so those that have come due stood first in the earlier queue.
        let added_since = self.items.iter().filter(|item| item.number > earlier.added);
        self.len() == earlier.len() && added_since.zip(&earlier.items).all(|(new, old)| new.is_like(old))
    }

    /// Every item that has been waiting since the mark is due at once, in the order that they had. Returns the
    /// time that the last of them had left.
    pub fn make_due(&mut self, mark: Mark) -> Time {
        let (waiting, others): (Vec<Item>, Vec<Item>) =
            self.items.iter().partition(|item| item.number <= mark.0);
        let longest = waiting.last().map_or(Time::ZERO, |item| item.time_left);
        self.items = others.into();
        for item in waiting {
            self.insert(Item { time_left: Time::HUNDREDTH, ..item });
        }
        longest
    }

    /// Lets time pass for the items that have been waiting since the mark, and for no others, until the first
    /// of them has `time_left`. Returns the time that has passed.
    pub fn bring_forward(&mut self, mark: Mark, time_left: Time) -> Time {
        let Some(first) = self.first_waiting_since(mark) else { return Time::ZERO };
        let mut items = Vec::from(std::mem::take(&mut self.items));
        items.sort_by_key(|item| item.number);
        for mut item in items {
            if item.number <= mark.0 {
                item.time_left = item.time_left - first + time_left;
            }
            self.insert(item);
        }
        first - time_left
    }
}
