//! Candidates over inactive edges: every ordered pair of nodes whose classes react.
//!
//! They are counted by class and never listed. A pair that turns out to be joined is a miss.

use super::pairs::Pairs;
use super::tickets::{AHEAD, Ticket, Tickets, steady};
use crate::model::{Interaction, NodeId};
use crate::simulation::schedule::words::scale;
use crate::storage::{Classes, Configuration, Table, prefetch};

/// A class and a position in its list.
#[derive(Clone, Copy, Default)]
struct Place {
    class: usize,
    position: usize,
}

/// Up to this many classes, each list gets room for all nodes. Room that is never written to costs nothing.
const FEW_CLASSES: usize = 16;

#[derive(Clone)]
pub(super) struct Unlinked {
    /// The nodes of each class. Inert classes are never drawn, so their lists stay empty.
    members: Vec<Vec<NodeId>>,
    pairs: Pairs,
    weight: u64,
    /// Each node's position in its list. If every pair comes from these lists it is not needed,
    /// which saves a cache miss at each step: `picked` has the two that matter.
    positions: Option<Vec<u32>>,
    picked: [usize; 2],
    /// Where the coming draws are expected to land.
    foreseen: [[Place; 2]; AHEAD],
    turn: usize,
}

impl Unlinked {
    pub fn new(table: &Table, configuration: &Configuration) -> Self {
        let (classes, n) = (table.classes(), configuration.states().len());
        let room = |class| if classes.count() <= FEW_CLASSES && !classes.is_inert(class) { n } else { 0 };
        let mut this = Self {
            members: (0..classes.count()).map(|class| Vec::with_capacity(room(class))).collect(),
            pairs: Pairs::default(),
            weight: 0,
            positions: configuration.can_use_active_edges(table).then(|| vec![0; n]),
            picked: [0; 2],
            foreseen: Default::default(),
            turn: 0,
        };
        for u in configuration.nodes() {
            this.join(classes, u, classes.class(configuration.state(u)));
        }
        this.weight = this.pairs.weight();
        this
    }

    /// How many candidates there are.
    #[inline(always)]
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// A uniform candidate from the two classes that hold the candidate of this rank.
    #[inline(always)]
    pub fn pick(
        &mut self,
        table: &Table,
        rank: u64,
        ticket: &Ticket,
        tickets: &mut Tickets,
    ) -> (NodeId, NodeId) {
        let (a, b) = self.pairs.classes_at(table.classes(), rank);
        let i = tickets.position(ticket.first, self.members[a].len(), None);
        let j = tickets.position(ticket.second, self.members[b].len(), (a == b).then_some(i));
        self.picked = [i, j];
        (self.members[a][i], self.members[b][j])
    }

    /// Prefetches in stages: the list entries of a far draw, and the nodes of a nearer one.
    #[inline(always)]
    pub fn look_ahead(
        &mut self,
        table: &Table,
        configuration: &Configuration,
        tickets: &Tickets,
        weight: u64,
    ) {
        self.turn = self.turn.wrapping_add(1);
        let pair_in = |draws: usize| {
            let node = |Place { class, position }| self.members[class].get(position).copied();
            let [first, second] = self.foreseen[self.turn.wrapping_add(draws) % AHEAD];
            node(first).zip(node(second))
        };
        if let Some((u, v)) = pair_in(AHEAD / 2) {
            configuration.prefetch(u);
            configuration.prefetch(v);
        }
        let ticket = tickets.coming(AHEAD - 1);
        self.foreseen[self.turn % AHEAD] = Default::default();
        if let Some((a, b)) = self.pairs.foresee(table.classes(), scale(ticket.choice, weight)) {
            let place = |class: usize, word| {
                let position = scale(word, steady(self.members[class].len())) as usize;
                prefetch::item(&self.members[class], position);
                Place { class, position }
            };
            self.foreseen[self.turn % AHEAD] = [place(a, ticket.first), place(b, ticket.second)];
        }
    }

    /// Catches up with an effective step.
    #[inline(always)]
    pub fn update(&mut self, table: &Table, done: &Interaction) {
        let classes = table.classes();
        let stays = |from, to| classes.class(from) == classes.class(to);
        if stays(done.before.a, done.after.a) && stays(done.before.b, done.after.b) {
            return;
        }
        let (u, v) = (done.encounter.u, done.encounter.v);
        let [i, j] = self.positions.as_ref().map_or(self.picked, |at| [u, v].map(|w| at[w.index()] as usize));
        let mut moves = [(u, i, done.before.a, done.after.a), (v, j, done.before.b, done.after.b)];
        // In one list the later position goes first, so that filling its gap cannot move the other.
        if classes.class(done.before.a) == classes.class(done.before.b) && i < j {
            moves.swap(0, 1);
        }
        for (node, position, from, to) in moves {
            let (from, to) = (classes.class(from), classes.class(to));
            if from != to {
                self.leave(classes, from, position);
                self.join(classes, node, to);
            }
        }
        self.weight = self.pairs.weight();
    }

    #[inline(always)]
    fn leave(&mut self, classes: &Classes, class: usize, position: usize) {
        if classes.is_inert(class) {
            return;
        }
        let list = &mut self.members[class];
        list.swap_remove(position);
        if let (Some(positions), Some(moved)) = (&mut self.positions, list.get(position)) {
            positions[moved.index()] = position as u32;
        }
        self.pairs.leave(classes, class, list.is_empty());
    }

    #[inline(always)]
    fn join(&mut self, classes: &Classes, node: NodeId, class: usize) {
        if classes.is_inert(class) {
            return;
        }
        let list = &mut self.members[class];
        self.pairs.join(classes, class, list.is_empty());
        if let Some(positions) = &mut self.positions {
            positions[node.index()] = list.len() as u32;
        }
        list.push(node);
    }
}
