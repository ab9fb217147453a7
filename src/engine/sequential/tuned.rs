//! The `uniform` schedule at speed. The results are those of the plain loop beside it.
//!
//! While many steps are effective, pairs are drawn a block at a time and tested against a [`Sketch`].
//! Once few are, a [`Sieve`] lets the vector lanes pass over the rest without leaving registers.

use std::ops::Range;

use super::sieve::Sieve;
use super::sketch::Sketch;
use crate::model::{Encounter, Interaction, NodeId, Step};
use crate::observer::Observer;
use crate::schedule::Uniform;
use crate::schedule::lanes::{BLOCK, Block, Lanes};

/// Below this many nodes everything is in cache, and looking ahead would only cost time.
const PREFETCH_FROM: u32 = 1 << 15;
/// The most steps that pass the sieve before any is taken.
const BATCH: usize = 32;
/// The most steps between two looks at the monitor.
const STRETCH: u64 = 1 << 16;

struct Engine<'a, 'o> {
    uniform: &'a Uniform,
    lanes: Lanes,
    observer: &'a mut Observer<'o>,
    sketch: Sketch,
    prefetches: bool,
}

pub(super) fn run(uniform: &Uniform, lanes: Lanes, observer: &mut Observer<'_>) {
    let (n, sketch) = (observer.view().n(), Sketch::new(observer.table(), observer.view()));
    // A review of the sieve may cost O(n), so they are spaced by about n steps.
    let spacing = u64::from(n / 2) + 16 * observer.table().states().len() as u64 + 4096;
    let mut engine = Engine { uniform, lanes, observer, sketch, prefetches: n >= PREFETCH_FROM };
    let (mut sieve, mut review) = (None, 1024);
    while engine.observer.carries_on() {
        let now = engine.observer.now().0;
        if now >= review {
            sieve = Sieve::review(sieve, engine.observer.table(), engine.observer.view());
            review = now + spacing;
        }
        let last = engine.observer.horizon().0.min(review).min(now + STRETCH);
        match &mut sieve {
            Some(sieve) => engine.sparse(now + 1..last + 1, sieve),
            None => engine.dense(now + 1..last + 1),
        }
        engine.observer.pass(Step(last), (last - now) / 32 + 1);
    }
}

impl Engine<'_, '_> {
    /// Takes one step, and returns it if it was effective.
    #[inline(always)]
    fn take(&mut self, encounter: Encounter) -> Option<Interaction> {
        if !self.sketch.may_react(encounter.u, encounter.v) {
            return None;
        }
        let interaction = self.observer.view().interaction(self.observer.table(), encounter);
        interaction.is_effective().then(|| {
            self.observer.record(&interaction);
            self.sketch.follow(&interaction);
            interaction
        })
    }

    /// Works one block behind the draw, and meanwhile prefetches the next block's likely pairs.
    fn dense(&mut self, steps: Range<u64>) {
        let (mut block, mut next) = (&mut Block::default(), &mut Block::default());
        let mut likely = [[NodeId(0); 2]; BLOCK];
        self.lanes.draw(self.uniform, steps.start, next);
        for first in steps.clone().step_by(BLOCK) {
            std::mem::swap(&mut block, &mut next);
            let mut count = 0;
            if first + (BLOCK as u64) < steps.end {
                self.lanes.draw(self.uniform, first + BLOCK as u64, next);
                for (&u, &v) in next.u.iter().zip(&next.v).filter(|_| self.prefetches) {
                    likely[count % BLOCK] = [u, v];
                    count += usize::from(self.sketch.may_react(u, v));
                }
            }
            // One pair for each effective step: a burst of prefetches would only queue up.
            let mut ahead = likely[..count].iter();
            for (step, (&u, &v)) in (first..steps.end).zip(block.u.iter().zip(&block.v)) {
                if self.take(Encounter { step: Step(step), u, v }).is_some() {
                    self.prefetch(ahead.next());
                }
            }
            ahead.for_each(|pair| self.prefetch(Some(pair)));
        }
    }

    #[inline(always)]
    fn prefetch(&self, pair: Option<&[NodeId; 2]>) {
        pair.into_iter().flatten().for_each(|&u| self.observer.view().prefetch(u));
    }

    /// Gathers the steps that pass the sieve in batches, so that their cache misses overlap.
    fn sparse(&mut self, mut steps: Range<u64>, sieve: &mut Sieve) {
        let most = if self.prefetches { BATCH } else { 1 };
        let (mut batch, mut size) = (Vec::with_capacity(most), 1);
        while !steps.is_empty() {
            batch.clear();
            while batch.len() < size && !steps.is_empty() {
                let step = self.lanes.scan(self.uniform, steps.clone(), &sieve.marks, sieve.need);
                if step < steps.end {
                    let encounter = self.uniform.encounter(Step(step));
                    self.prefetch(Some(&[encounter.u, encounter.v]));
                    batch.push(encounter);
                }
                steps.start = step + 1;
            }
            size = (2 * size).min(most);
            for &encounter in &batch {
                if self.take(encounter).is_some_and(|interaction| sieve.follow(&interaction)) {
                    // Steps that were passed over may now pass, so the scan starts again from here.
                    (steps.start, size) = (encounter.step.0 + 1, 1);
                    break;
                }
            }
        }
    }
}
