//! The candidates where any two nodes may meet: those over inactive edges, and those over active ones.

use super::awake::Awake;
use super::tickets::{Ticket, Tickets};
use super::unlinked::Unlinked;
use crate::model::{Edge, Interaction, NodeId};
use crate::storage::{Configuration, Table};

/// Below this many nodes everything is in cache, and looking ahead would only cost time.
const PREFETCH_FROM: u32 = 1 << 16;

#[derive(Clone)]
pub(super) struct Anyone {
    unlinked: Unlinked,
    /// Only if the protocol has rules for active edges.
    awake: Option<Awake>,
}

impl Anyone {
    pub fn new(table: &Table, configuration: &Configuration) -> Self {
        let awake = configuration.can_use_active_edges(table).then(|| Awake::new(table, configuration));
        Self { unlinked: Unlinked::new(table, configuration), awake }
    }

    /// Catches up with the last effective step, and tells how many candidates there are.
    #[inline(always)]
    pub fn weigh(
        &mut self,
        table: &Table,
        configuration: &Configuration,
        done: Option<&Interaction>,
        tickets: &Tickets,
    ) -> u64 {
        if let Some(done) = done {
            self.unlinked.update(table, done);
            if let Some(awake) = &mut self.awake {
                awake.update(table, configuration, done);
            }
        }
        let weight = self.unlinked.weight() + self.awake.as_ref().map_or(0, Awake::weight);
        if configuration.n() >= PREFETCH_FROM {
            self.unlinked.look_ahead(table, configuration, tickets, weight);
        }
        weight
    }

    /// The candidate of this rank, unless it is known to be a miss.
    ///
    /// A pair can stand among both kinds of candidate. When they so `outnumber` the pairs, it is
    /// quicker to take one ordinary step.
    #[inline(always)]
    pub fn pick(
        &mut self,
        table: &Table,
        configuration: &Configuration,
        rank: u64,
        outnumber: bool,
        ticket: &Ticket,
        tickets: &mut Tickets,
    ) -> Option<(NodeId, NodeId)> {
        let unlinked = self.unlinked.weight();
        match &mut self.awake {
            Some(awake) if outnumber => {
                let (u, v) = any_pair(ticket, tickets, configuration.n());
                awake.try_to_sleep(table, configuration, u, rank);
                Some((u, v))
            }
            Some(awake) if rank >= unlinked => awake.pick(table, configuration, rank - unlinked),
            _ => Some(self.unlinked.pick(table, rank, ticket, tickets))
                .filter(|&(u, v)| configuration.edge(u, v) == Edge::Inactive),
        }
    }
}

fn any_pair(ticket: &Ticket, tickets: &mut Tickets, n: u32) -> (NodeId, NodeId) {
    let u = tickets.below(ticket.first, n.into()) as u32;
    let v = tickets.below(ticket.second, u64::from(n) - 1) as u32;
    (NodeId(u), NodeId(v + u32::from(v >= u)))
}
