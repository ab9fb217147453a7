//! One batch: a few times √n steps, in which few nodes come twice.
//!
//! A step between two nodes that are new to the batch is *put off*: not even their states are drawn. Only a
//! *collision*, a step with a node that has come before, is worked out at once, and so is the step that was put off
//! for that node. All the others are taken in bulk at the end.

use super::bulk;
use super::population::{Impact, Population};
use crate::model::StateId;
use crate::simulation::schedule::Gap;

/// With a few states, the lists of a batch seldom outgrow this.
const USUAL_ROOM: usize = 64;

pub(super) struct Batch<'a, 'b> {
    population: &'a mut Population<'b>,
    first_step: u64,
    /// How many steps are put off. Their nodes are still in the counts, as those that have not come yet are.
    put_off: u64,
    /// The other steps, in order.
    worked_out: Vec<u64>,
    /// The states of their nodes, which are out of the counts until the batch ends.
    known: Vec<StateId>,
    /// How many nodes the counts hold meanwhile.
    unknown: u64,
}

/// Takes the next so many steps.
pub(super) fn take(population: &mut Population<'_>, steps: u64) {
    let mut batch = Batch::begin(population);
    batch.draw(steps);
    batch.end();
}

impl<'a, 'b> Batch<'a, 'b> {
    pub fn begin(population: &'a mut Population<'b>) -> Self {
        let (first_step, unknown) = (population.now + 1, population.n);
        let (worked_out, known) = (Vec::with_capacity(USUAL_ROOM), Vec::with_capacity(USUAL_ROOM));
        Self { population, first_step, put_off: 0, worked_out, known, unknown }
    }

    /// Collisions grow likelier as the batch goes on. So this stops at steps as often as they could collide at the
    /// very end, and then draws whether this one really does.
    fn draw(&mut self, steps: u64) {
        let (n, last) = (self.population.n, self.population.now + steps);
        let pairs_with_one_of = |nodes: u64| nodes * (n - 1) + (n - nodes) * nodes;
        let at_most = pairs_with_one_of(n.min(2 * steps));
        let gap = Gap::new(at_most, self.population.pairs());
        loop {
            let (wait, left) = (gap.steps(self.population.dice.word()), last - self.population.now);
            if wait > left {
                return self.put_off(left);
            }
            self.put_off(wait - 1);
            let old = self.known.len() as u64 + 2 * self.put_off;
            let pair = self.population.dice.below(at_most);
            if pair < old * (n - 1) {
                let a = self.take_node(pair / (n - 1));
                let b = self.take_node(pair % (n - 1));
                self.collide(a, b);
            } else if pair < pairs_with_one_of(old) {
                let b = self.take_node(pair % old);
                let a = self.take_unknown_node();
                self.collide(a, b);
            } else {
                self.put_off(1);
            }
        }
    }

    pub fn put_off(&mut self, steps: u64) {
        self.put_off += steps;
        self.population.now += steps;
    }

    fn collide(&mut self, a: StateId, b: StateId) {
        self.population.now += 1;
        let step = self.population.now;
        self.worked_out.push(step);
        self.known.extend(self.population.meet(a, b, step));
    }

    /// Takes a node out, and gives its state. The known nodes have the lowest numbers, and then come those of the
    /// steps that are put off.
    fn take_node(&mut self, number: u64) -> StateId {
        let Some(number) = number.checked_sub(self.known.len() as u64) else {
            return self.known.swap_remove(number as usize);
        };
        let (rank, side) = (number / 2, (number % 2) as usize);
        if rank >= self.put_off {
            return self.take_unknown_node();
        }
        let (step, earlier) = self.find_put_off(rank);
        self.worked_out.insert(earlier, step);
        self.put_off -= 1;
        let (a, b) = (self.take_unknown_node(), self.take_unknown_node());
        let after = self.population.meet(a, b, step);
        self.known.push(after[1 - side]);
        after[side]
    }

    /// Nothing is known of the nodes in the counts, so each is as likely to be in a state as any other.
    fn take_unknown_node(&mut self) -> StateId {
        let Population { counts, dice, .. } = self.population;
        let state = dice.place_among(counts, self.unknown);
        counts[state] -= 1;
        self.unknown -= 1;
        StateId(state as u16)
    }

    /// The step that is put off after `rank` others, and how many steps before it are worked out.
    fn find_put_off(&self, rank: u64) -> (u64, usize) {
        let (mut step, mut earlier) = (self.first_step + rank, 0);
        while self.worked_out.get(earlier).is_some_and(|&taken| taken <= step) {
            step += 1;
            earlier += 1;
        }
        (step, earlier)
    }

    pub fn end(mut self) {
        let impacts = bulk::meet(self.population, self.put_off);
        self.date(impacts);
        for state in self.known {
            self.population.counts[state.index()] += 1;
        }
    }

    /// Every order of the steps taken in bulk is as likely as any other. So this draws the place of the last
    /// effective one, then of the last before that with more impact, and so on.
    fn date(&mut self, mut impacts: bulk::Impacts) {
        let mut places = self.put_off;
        while let steps @ 1.. = impacts.iter().sum() {
            let rank = self.population.dice.highest_of(steps, places);
            let kind = self.population.dice.place_among(&impacts, steps);
            let (step, _) = self.find_put_off(rank);
            self.population.date(Impact::ALL[kind], step);
            impacts[..=kind].fill(0);
            places = rank;
        }
    }
}
