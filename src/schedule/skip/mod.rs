//! The `skip` schedule: straight from one effective step to the next.
//!
//! It keeps a set of *candidates*: ordered pairs that include every effective pair exactly once,
//! and perhaps some others. With W of them among the n(n − 1) pairs, the next step that meets a
//! candidate is a geometric gap away, and meets a uniform one. If that pair is not effective after
//! all, the step was one more idle step. So a run has exactly the distribution of `uniform`.
//!
//! Seeds rest on every choice made here, down to the order of lists. Golden tests pin them.

mod awake;
mod tickets;
mod unlinked;

use self::awake::Awake;
use self::tickets::{Ticket, Tickets};
use self::unlinked::Unlinked;
use crate::model::{Configuration, Edge, Encounter, Interaction, NodeId, Step, Table};

/// Below this many nodes everything is in cache, and looking ahead would only cost time.
const PREFETCH_FROM: u32 = 1 << 16;

/// What the next candidate turned out to be.
pub(crate) enum Draw {
    Effective(Interaction),
    /// Nothing happens up to and including this step.
    Idle(Step),
    /// There is no candidate, so nothing will ever happen.
    Never,
}

#[derive(Clone)]
pub(crate) struct Skip {
    tickets: Tickets,
    /// Candidates over inactive edges.
    unlinked: Unlinked,
    /// Candidates over active edges, if the protocol has rules for those.
    awake: Option<Awake>,
    pairs: u64,
    /// The last effective draw, to be caught up with once it has been applied.
    pending: Option<Interaction>,
}

impl Skip {
    pub fn new(seed: u64, table: &Table, configuration: &Configuration) -> Self {
        let n = u64::from(configuration.n());
        Self {
            tickets: Tickets::new(seed),
            unlinked: Unlinked::new(table, configuration),
            awake: table.uses_active_edges.then(|| Awake::new(n as usize)),
            pairs: n * (n - 1),
            pending: None,
        }
    }

    /// The next candidate after step `now`. The last effective draw must have been applied.
    #[inline]
    pub fn draw(&mut self, table: &Table, configuration: &Configuration, now: Step) -> Draw {
        if let Some(done) = self.pending.take() {
            self.unlinked.update(table, &done);
            if let Some(awake) = &mut self.awake {
                awake.update(table, configuration, &done);
            }
        }
        let unlinked = self.unlinked.weight();
        let weight = unlinked + self.awake.as_ref().map_or(0, Awake::weight);
        if weight == 0 {
            return Draw::Never;
        }
        if configuration.n() >= PREFETCH_FROM {
            self.unlinked.look_ahead(table, configuration, &self.tickets, weight);
        }
        let ticket = self.tickets.next();
        let step = Step(now.0.saturating_add(gap(ticket.gap, weight, self.pairs)));
        let meet = |(u, v)| configuration.interaction(table, Encounter { step, u, v });

        let rank = self.tickets.below(ticket.choice, weight);
        let found = match &mut self.awake {
            // A pair can stand among both kinds of candidate. When they outnumber the pairs, it is
            // quicker to take one ordinary step.
            Some(awake) if weight > self.pairs => {
                let (u, v) = any_pair(&ticket, &mut self.tickets, configuration.n());
                awake.try_to_sleep(table, configuration, u, rank);
                Some(meet((u, v)))
            }
            Some(awake) if rank >= unlinked => awake.pick(table, configuration, rank - unlinked).map(meet),
            _ => Some(meet(self.unlinked.pick(table, rank, &ticket, &mut self.tickets)))
                .filter(|met| met.before.edge == Edge::Inactive),
        };
        self.pending = found.filter(Interaction::is_effective);
        self.pending.map_or(Draw::Idle(step), Draw::Effective)
    }
}

fn any_pair(ticket: &Ticket, tickets: &mut Tickets, n: u32) -> (NodeId, NodeId) {
    let u = tickets.below(ticket.first, n.into()) as u32;
    let v = tickets.below(ticket.second, u64::from(n) - 1) as u32;
    (NodeId(u), NodeId(v + u32::from(v >= u)))
}

/// The steps until one of `weight` pairs out of `pairs` is met: geometric, by inversion.
///
/// The logarithms are those of the `libm` crate, which are the same on every platform.
#[inline]
fn gap(word: u64, weight: u64, pairs: u64) -> u64 {
    if weight >= pairs {
        return 1;
    }
    let uniform = ((word >> 11) + 1) as f64 / (1u64 << 53) as f64;
    let idle = libm::log(uniform) / libm::log1p(-(weight as f64 / pairs as f64));
    (idle as u64).saturating_add(1)
}
