//! While many steps are effective in a run with no edges and no coins.
//!
//! δ is then a small table of bits to flip, and an idle step flips none. So a first pass takes every
//! step of a block alike, with no branch to mispredict. A second tells the observer of the effective ones.

use std::ops::Range;

use super::{Busy, Pairs, Run};
use crate::model::{Edge, Encounter, Interaction, Packed, StateId, Step, Table, Triple};
use crate::schedule::lanes::{BLOCK, Block};

/// δ for states of `BITS` bits.
struct Flips<const BITS: usize> {
    /// For the two states side by side, the bits that change in each.
    cells: Vec<[u8; 2]>,
}

/// An effective step: its place in the block, and its cell.
#[derive(Clone, Copy, Default)]
struct Taken {
    place: u16,
    cell: u16,
}

/// `None` if the run cannot be taken in this way, or is too small to repay making the table.
pub(super) fn start(run: &Run<'_>) -> Option<Box<dyn Busy>> {
    let Run { table, configuration, .. } = run;
    let is_small = (configuration.n() as usize) < table.all_states().len().pow(2);
    if table.makes_edges || table.has_chances() || is_small {
        return None;
    }
    match configuration.bits_per_bare_node()? {
        2 => Some(Box::new(Flips::<2>::new(table))),
        4 => Some(Box::new(Flips::<4>::new(table))),
        8 => Some(Box::new(Flips::<8>::new(table))),
        _ => None,
    }
}

impl<const BITS: usize> Flips<BITS> {
    fn new(table: &Table) -> Self {
        let mut cells = vec![[0; 2]; 1 << (2 * BITS)];
        for (a, b) in table.states().flat_map(|a| table.states().map(move |b| (a, b))) {
            let before = Triple { a, b, edge: Edge::Inactive };
            let after = table.changes(before).next().unwrap_or(before);
            cells[a.index() << BITS | b.index()] = [(a.0 ^ after.a.0) as u8, (b.0 ^ after.b.0) as u8];
        }
        Self { cells }
    }

    /// Takes the first so many steps of a block, and prefetches the nodes of the next. Returns how many
    /// were effective.
    #[inline(never)]
    fn flip(
        &self,
        mut states: Packed<'_, BITS>,
        [block, next]: [&Block; 2],
        steps: usize,
        taken: &mut [Taken; BLOCK],
    ) -> usize {
        let cells = &self.cells[..1 << (2 * BITS)];
        let mut count = 0;
        for place in 0..steps.min(BLOCK) {
            states.prefetch(next.u[place]);
            states.prefetch(next.v[place]);
            let (u, v) = (block.u[place], block.v[place]);
            let cell = states.get(u) << BITS | states.get(v);
            let [flip_u, flip_v] = cells[cell];
            states.flip(u, flip_u);
            states.flip(v, flip_v);
            taken[count % BLOCK] = Taken { place: place as u16, cell: cell as u16 };
            count += usize::from(flip_u | flip_v != 0);
        }
        count
    }

    #[inline(never)]
    fn report(&self, first: u64, block: &Block, taken: &[Taken], run: &mut Run<'_>) {
        let triple = |a, b| Triple { a: StateId(a), b: StateId(b), edge: Edge::Inactive };
        for &Taken { place, cell } in taken {
            let (a, b) = (cell >> BITS, cell % (1 << BITS));
            let [flip_u, flip_v] = self.cells[usize::from(cell)].map(u16::from);
            let (u, v) = (block.u[usize::from(place) % BLOCK], block.v[usize::from(place) % BLOCK]);
            let interaction = Interaction {
                encounter: Encounter { step: Step(first + u64::from(place)), u, v },
                before: triple(a, b),
                after: triple(a ^ flip_u, b ^ flip_v),
            };
            run.configuration.recount(&interaction);
            run.record(&interaction);
        }
    }
}

impl<const BITS: usize> Busy for Flips<BITS> {
    fn take(&mut self, pairs: &Pairs, steps: Range<u64>, run: &mut Run<'_>) {
        let (mut block, mut coming) = (&mut Block::default(), &mut Block::default());
        let mut taken = [Taken::default(); BLOCK];
        pairs.draw(steps.start, coming);
        for first in steps.clone().step_by(BLOCK) {
            std::mem::swap(&mut block, &mut coming);
            pairs.draw(first + BLOCK as u64, coming);
            let states = run.configuration.packed_states();
            let count = self.flip(states, [block, coming], (steps.end - first) as usize, &mut taken);
            self.report(first, block, &taken[..count], run);
        }
    }
}
