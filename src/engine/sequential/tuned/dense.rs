//! While many steps are effective: pairs are drawn a block at a time, and tested against a [`Sketch`].

use std::ops::Range;

use super::list::{List, Listed, SPAN};
use super::sketch::{Codes, Sketch};
use super::{Busy, PREFETCH_FROM, Pairs, Run, take_in_order, take_one};
use crate::model::{Encounter, Step};
use crate::schedule::lanes::{BLOCK, Block};

pub(super) fn start(codes: &Codes, run: &Run<'_>) -> Box<dyn Busy> {
    if codes.fit_in(2) {
        Box::new(Sketch::<2>::new(codes.clone(), &run.configuration))
    } else {
        Box::new(Sketch::<4>::new(codes.clone(), &run.configuration))
    }
}

impl<const BITS: usize> Busy for Sketch<BITS> {
    fn take(&mut self, pairs: &Pairs, steps: Range<u64>, run: &mut Run<'_>) {
        if run.configuration.n() < PREFETCH_FROM {
            take_at_once(self, pairs, steps, run);
        } else {
            take_by_lists(self, pairs, steps, run);
        }
    }
}

fn take_at_once<const BITS: usize>(
    sketch: &mut Sketch<BITS>,
    pairs: &Pairs,
    steps: Range<u64>,
    run: &mut Run<'_>,
) {
    let mut block = Block::default();
    for first in steps.clone().step_by(BLOCK) {
        pairs.draw(first, &mut block);
        for (step, (&u, &v)) in (first..steps.end).zip(block.u.iter().zip(&block.v)) {
            if sketch.may_react(u, v)
                && let Some(interaction) = take_one(Encounter { step: Step(step), u, v }, run)
            {
                sketch.follow(&interaction);
            }
        }
    }
}

/// For more nodes than the cache holds. It first lists the steps of a span that may be effective,
/// with no branch to mispredict, and then takes those with their nodes prefetched.
fn take_by_lists<const BITS: usize>(
    sketch: &mut Sketch<BITS>,
    pairs: &Pairs,
    steps: Range<u64>,
    run: &mut Run<'_>,
) {
    let (mut block, mut coming) = (&mut Block::default(), &mut Block::default());
    let mut list = List::default();
    pairs.draw(steps.start, coming);
    for first in steps.clone().step_by(SPAN) {
        list.clear();
        for offset in (0..SPAN).step_by(BLOCK) {
            std::mem::swap(&mut block, &mut coming);
            pairs.draw(first + (offset + BLOCK) as u64, coming);
            list.sift(sketch, offset, block, coming);
        }
        take_listed(sketch, first, list.before(steps.end - first), run);
    }
}

#[inline(never)]
fn take_listed<const BITS: usize>(
    sketch: &mut Sketch<BITS>,
    first: u64,
    listed: &[Listed],
    run: &mut Run<'_>,
) {
    let encounter_of = |Listed { offset, u, v }| Encounter { step: Step(first + u64::from(offset)), u, v };
    take_in_order(listed, encounter_of, run, |interaction| {
        sketch.follow(interaction);
        true
    });
}
