//! The `uniform` schedule at speed. The results are those of the plain loop beside it.
//!
//! While many steps are effective, pairs are drawn a block at a time and their nodes prefetched.
//! Once few are, a [`Sieve`] lets the vector lanes pass over the rest without leaving registers.

use std::ops::Range;

use super::sieve::Sieve;
use crate::model::{Encounter, Interaction, Step, hints};
use crate::observer::Observer;
use crate::schedule::Uniform;
use crate::schedule::lanes::{BLOCK, Block, Lanes};

/// Below this many nodes everything is in cache, and a pass to prefetch would only cost time.
const PREFETCH_FROM: u32 = 1 << 15;
/// The most steps between two looks at the monitor.
const STRETCH: u64 = 1 << 16;

pub(super) fn run(uniform: &Uniform, lanes: Lanes, observer: &mut Observer<'_>) {
    let mut block = Block::default();
    let mut sieve: Option<Sieve> = None;
    // A review may cost O(n), so they are spaced by about n steps.
    let spacing = u64::from(observer.view().n() / 2) + 16 * observer.table().states().len() as u64 + 4096;
    let mut review = 1024;
    while observer.carries_on() {
        let now = observer.now().0;
        if now >= review {
            sieve = Sieve::review(sieve, observer.table(), observer.view());
            review = now + spacing;
        }
        let steps = now + 1..observer.horizon().0.min(review).min(now + STRETCH) + 1;
        match &mut sieve {
            Some(sieve) => sparse(uniform, lanes, steps.clone(), sieve, observer),
            None => dense(uniform, lanes, steps.clone(), &mut block, observer),
        }
        observer.pass(Step(steps.end - 1), (steps.end - steps.start) / 32 + 1);
    }
}

/// Takes one step whose states may react, and returns it if it was effective.
#[inline(always)]
fn take(encounter: Encounter, observer: &mut Observer<'_>) -> Option<Interaction> {
    let (table, view) = (observer.table(), observer.view());
    if !table.may_react(view.state(encounter.u), view.state(encounter.v)) {
        return None;
    }
    let interaction = view.interaction(table, encounter);
    interaction.is_effective().then(|| {
        observer.record(&interaction);
        interaction
    })
}

fn sparse(
    uniform: &Uniform,
    lanes: Lanes,
    mut steps: Range<u64>,
    sieve: &mut Sieve,
    observer: &mut Observer<'_>,
) {
    loop {
        let step = lanes.scan(uniform, steps.clone(), &sieve.marks, sieve.need);
        if step == steps.end {
            return;
        }
        if let Some(interaction) = take(uniform.encounter(Step(step)), observer) {
            sieve.follow(&interaction);
        }
        steps.start = step + 1;
    }
}

fn dense(uniform: &Uniform, lanes: Lanes, steps: Range<u64>, block: &mut Block, observer: &mut Observer<'_>) {
    for first in steps.clone().step_by(BLOCK) {
        lanes.draw(uniform, first, block);
        if observer.view().n() >= PREFETCH_FROM {
            prefetch(block, observer);
        }
        for (step, (&u, &v)) in (first..steps.end).zip(block.u.iter().zip(&block.v)) {
            take(Encounter { step: Step(step), u, v }, observer);
        }
    }
}

/// Loads the block's states, and then the edges of the pairs that look effective as things stand.
fn prefetch(block: &Block, observer: &Observer<'_>) {
    let (table, view) = (observer.table(), observer.view());
    for (u, v) in block.u.iter().zip(&block.v) {
        hints::prefetch(view.states(), u.index());
        hints::prefetch(view.states(), v.index());
    }
    let (mut likely, mut count) = ([0u8; BLOCK], 0);
    for i in 0..BLOCK {
        likely[count % BLOCK] = i as u8;
        count += usize::from(table.may_react(view.state(block.u[i]), view.state(block.v[i])));
    }
    for &i in &likely[..count] {
        view.edges().prefetch(block.u[usize::from(i)]);
        view.edges().prefetch(block.v[usize::from(i)]);
    }
}
