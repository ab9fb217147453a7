//! The `uniform` schedule at speed. The results are those of the plain loop in the folder above.
//!
//! A run goes by stretches of steps, and each is taken in one of two ways:
//!
//! | way | when | passes over an idle step by |
//! |---|---|---|
//! | [`sparse`] | few steps are effective | one bit for each node, read in vector lanes |
//! | [`dense`] | many are | looking at its nodes, which are prefetched |

mod dense;
mod sieve;
mod sparse;

use self::sieve::Sieve;
use super::Run;
use crate::model::{Encounter, Interaction, Judge, Step, Uniform};
use crate::simulation::judge::Effort;
use crate::simulation::schedule::lanes::{Block, Lanes};

/// The most steps between two looks at the monitor, while many are effective and while few are.
const BUSY_STRETCH: u64 = 1 << 16;
const SPARSE_STRETCH: u64 = 1 << 20;
/// The step at which a sieve is first considered.
const FIRST_REVIEW: u64 = 1024;

/// The pairs of a run, with the vector instructions that draw them.
#[derive(Clone, Copy)]
struct Pairs {
    uniform: Uniform,
    lanes: Lanes,
}

impl Pairs {
    fn draw(&self, first: u64, block: &mut Block) {
        self.lanes.draw(&self.uniform, first, block);
    }
}

pub(super) fn run(uniform: Uniform, lanes: Lanes, run: &mut Run<'_>) {
    let pairs = Pairs { uniform, lanes };
    let review_gap = review_gap(run.configuration.n(), run.table.states().len());
    let mut sieve = None;
    let mut next_review = FIRST_REVIEW;

    while run.goes_on() {
        if run.judge.is_idle_until_crash() {
            run.pass(run.judge.horizon(), Effort::NONE);
            continue;
        }
        let now = run.judge.now().0;
        if now >= next_review {
            sieve = Sieve::review(sieve, &run.table, &run.configuration);
            next_review = now + review_gap;
        }
        let stretch = if sieve.is_some() { SPARSE_STRETCH } else { BUSY_STRETCH };
        let last = run.judge.horizon().0.min(next_review).min(now + stretch);
        let steps = now + 1..last + 1;
        match &mut sieve {
            Some(sieve) => sparse::take(&pairs, steps, sieve, run),
            None => dense::take(&pairs, steps, run),
        }
        run.pass(Step(last), Effort::of_tuned_steps(last - now));
    }
}

/// A review of the sieve takes time for each node and each state, and some in any case. This many
/// steps between two keep that a small share.
fn review_gap(n: u32, states: usize) -> u64 {
    const STEPS_PER_STATE: u64 = 16;
    const LEAST: u64 = 4096;
    u64::from(n / 2) + STEPS_PER_STATE * states as u64 + LEAST
}

/// Takes steps in order, with the nodes of later ones on their way into the cache. `goes_on` hears of
/// each effective step. If it says no, that step is the last one taken, and is returned.
#[inline(always)]
fn take_in_order(
    encounters: &[Encounter],
    run: &mut Run<'_>,
    mut goes_on: impl FnMut(&Interaction) -> bool,
) -> Option<Step> {
    const LOOK_AHEAD: usize = 32;
    let prefetch = |run: &Run<'_>, encounter: &Encounter| {
        run.configuration.prefetch(encounter.u);
        run.configuration.prefetch(encounter.v);
    };
    for encounter in encounters.iter().take(LOOK_AHEAD) {
        prefetch(run, encounter);
    }
    for (position, &encounter) in encounters.iter().enumerate() {
        if let Some(later) = encounters.get(position + LOOK_AHEAD) {
            prefetch(run, later);
        }
        let interaction = run.interaction(encounter);
        if interaction.is_effective() {
            run.apply(&interaction);
            if !goes_on(&interaction) {
                return Some(encounter.step);
            }
        }
    }
    None
}
