//! While many steps are effective: pairs are drawn a block at a time, so that their nodes can be prefetched.

use std::ops::Range;

use super::{Pairs, Run, take_in_order};
use crate::model::{Encounter, Step};
use crate::simulation::schedule::lanes::{BLOCK, Block};

pub(super) fn take(pairs: &Pairs, steps: Range<u64>, run: &mut Run<'_>) {
    let (mut block, mut encounters) = (Block::default(), Vec::with_capacity(BLOCK));
    for first in steps.clone().step_by(BLOCK) {
        pairs.draw(first, &mut block);
        let drawn = (first..steps.end).zip(block.u.iter().zip(&block.v));
        encounters.clear();
        encounters.extend(drawn.map(|(step, (&u, &v))| Encounter { step: Step(step), u, v }));
        take_in_order(&encounters, run, |_| true);
    }
}
