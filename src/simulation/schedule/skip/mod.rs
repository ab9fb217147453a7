//! The `skip` schedule: straight from one effective step to the next.
//!
//! It keeps a set of *candidates*: ordered pairs that include every effective pair exactly once,
//! and perhaps some others. With W of them among all the pairs that may meet, the next step that meets a
//! candidate is a geometric gap away, and meets a uniform one. If that pair is not effective after
//! all, the step was one more idle step. So a run has exactly the distribution of `uniform`.
//!
//! Seeds rest on every choice made here, down to the order of lists. Golden tests pin them.

mod anyone;
mod awake;
mod few;
mod listed;
mod many;
mod pairs;
mod sum_tree;
mod tickets;
mod unlinked;

use self::anyone::Anyone;
use self::listed::Listed;
use self::tickets::Tickets;
use super::Gap;
use crate::model::{Encounter, Interaction, Step};
use crate::simulation::scenario::Scenario;
use crate::storage::{Coins, Configuration, Stream, Table};

/// What the next candidate turned out to be.
pub(crate) enum Draw {
    Effective(Interaction),
    /// Nothing happens up to and including this step.
    Idle(Step),
    /// There is no candidate, so nothing will ever happen.
    Never,
}

#[derive(Clone)]
enum Candidates {
    /// Where any two nodes may meet, they are counted.
    Anyone(Box<Anyone>),
    /// On an interaction graph, they are listed.
    Listed(Listed),
}

#[derive(Clone)]
pub(crate) struct Skip {
    tickets: Tickets,
    coins: Coins,
    candidates: Candidates,
    /// How many ordered pairs may meet.
    pairs: u64,
    /// The last effective draw, to be caught up with once it has been applied.
    pending: Option<Interaction>,
}

impl Skip {
    /// The schedule of the steps after `now`. A run begins one at step 0, and another after each crash.
    pub fn new(scenario: &Scenario, configuration: &Configuration, now: Step) -> Self {
        let (table, n) = (scenario.protocol.table(), u64::from(scenario.n));
        let seed =
            if now == Step(0) { scenario.seed } else { Stream::new(scenario.seed, "skip").word(now.0) };
        let (candidates, pairs) = match &scenario.meetings {
            Some(graph) => (
                Candidates::Listed(Listed::new(graph.clone(), table, configuration)),
                graph.arcs().len() as u64,
            ),
            None => (Candidates::Anyone(Box::new(Anyone::new(table, configuration))), n * (n - 1)),
        };
        Self { tickets: Tickets::new(seed), coins: scenario.coins.clone(), candidates, pairs, pending: None }
    }

    /// The next candidate after step `now`. The last effective draw must have been applied.
    #[inline]
    pub fn draw(&mut self, table: &Table, configuration: &Configuration, now: Step) -> Draw {
        let done = self.pending.take();
        let weight = match &mut self.candidates {
            Candidates::Anyone(anyone) => anyone.weigh(table, configuration, done.as_ref(), &self.tickets),
            Candidates::Listed(listed) => listed.weigh(table, configuration, done.as_ref()),
        };
        if weight == 0 {
            return Draw::Never;
        }

        let ticket = self.tickets.next();
        let step = Step(now.0.saturating_add(Gap::new(weight, self.pairs).steps(ticket.gap)));
        let rank = self.tickets.below(ticket.choice, weight);
        let pair = match &mut self.candidates {
            Candidates::Anyone(anyone) => {
                anyone.pick(table, configuration, rank, weight > self.pairs, &ticket, &mut self.tickets)
            }
            Candidates::Listed(listed) => Some(listed.pick(rank)),
        };
        let met = pair.map(|(u, v)| configuration.interaction(table, &self.coins, Encounter { step, u, v }));
        let Some(effective) = met.filter(Interaction::is_effective) else { return Draw::Idle(step) };
        self.pending = Some(effective);
        Draw::Effective(effective)
    }
}
