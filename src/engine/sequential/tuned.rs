//! The `uniform` schedule at speed. The results are those of the plain loop beside it.
//!
//! While many steps are effective, pairs are drawn a block at a time and tested against a [`Sketch`].
//! Once few are, a [`Sieve`] lets the vector lanes pass over the rest without leaving registers.

use std::ops::Range;

use super::Run;
use super::list::{List, Listed, SPAN};
use super::sieve::Sieve;
use super::sketch::{Codes, Sketch};
use crate::model::{Encounter, Interaction, NodeId, Step};
use crate::observer::Effort;
use crate::schedule::Uniform;
use crate::schedule::lanes::{BLOCK, Block, Lanes};

/// Below this many nodes everything is in cache, and looking ahead would only cost time.
const PREFETCH_FROM: u32 = 1 << 15;
/// How many listed steps ahead nodes are prefetched.
const LOOK_AHEAD: usize = 32;
/// The most steps that pass the sieve before any is taken.
const BATCH: usize = 32;
/// The most steps between two looks at the monitor.
const STRETCH: u64 = 1 << 16;
/// The step at which a sieve is first considered.
const FIRST_REVIEW: u64 = 1024;

struct Engine<'a, 'o, const BITS: usize> {
    uniform: &'a Uniform,
    lanes: Lanes,
    run: &'a mut Run<'o>,
    sketch: Sketch<BITS>,
    prefetches: bool,
}

pub(super) fn run(uniform: &Uniform, lanes: Lanes, run: &mut Run<'_>) {
    let codes = Codes::new(&run.table);
    if codes.fit_in(2) {
        run_with(Sketch::<2>::new(codes, &run.configuration), uniform, lanes, run);
    } else {
        run_with(Sketch::<4>::new(codes, &run.configuration), uniform, lanes, run);
    }
}

fn run_with<const BITS: usize>(sketch: Sketch<BITS>, uniform: &Uniform, lanes: Lanes, run: &mut Run<'_>) {
    let n = run.configuration.n();
    let review_gap = review_gap(n, run.table.states().len());
    let mut engine = Engine { uniform, lanes, run, sketch, prefetches: n >= PREFETCH_FROM };
    let mut sieve = None;
    let mut next_review = FIRST_REVIEW;

    while engine.run.goes_on() {
        if engine.run.observer.is_waiting() {
            engine.run.pass(engine.run.observer.horizon(), Effort::NONE);
            continue;
        }
        let now = engine.run.observer.now().0;
        if now >= next_review {
            sieve = Sieve::review(sieve, &engine.run.table, &engine.run.configuration);
            next_review = now + review_gap;
        }
        let last = engine.run.observer.horizon().0.min(next_review).min(now + STRETCH);
        let steps = now + 1..last + 1;
        match &mut sieve {
            Some(sieve) => engine.sparse(steps, sieve),
            None if engine.prefetches => engine.dense_and_large(steps),
            None => engine.dense(steps),
        }
        engine.run.pass(Step(last), Effort::of_tuned_steps(last - now));
    }
}

/// A review of the sieve takes time for each node and each state, and some in any case. This many
/// steps between two keep that a small share.
fn review_gap(n: u32, states: usize) -> u64 {
    const STEPS_PER_STATE: u64 = 16;
    const LEAST: u64 = 4096;
    u64::from(n / 2) + STEPS_PER_STATE * states as u64 + LEAST
}

impl<const BITS: usize> Engine<'_, '_, BITS> {
    /// Takes one step, and returns it if it was effective.
    #[inline(always)]
    fn take(&mut self, encounter: Encounter) -> Option<Interaction> {
        let interaction = self.run.interaction(encounter);
        if !interaction.is_effective() {
            return None;
        }
        self.run.apply(&interaction);
        self.sketch.follow(&interaction);
        Some(interaction)
    }

    fn dense(&mut self, steps: Range<u64>) {
        let mut block = Block::default();
        for first in steps.clone().step_by(BLOCK) {
            self.lanes.draw(self.uniform, first, &mut block);
            for (step, (&u, &v)) in (first..steps.end).zip(block.u.iter().zip(&block.v)) {
                if self.sketch.may_react(u, v) {
                    self.take(Encounter { step: Step(step), u, v });
                }
            }
        }
    }

    /// As `dense`, for more nodes than the cache holds. It first lists the steps of a span that may
    /// be effective, with no branch to mispredict, and then takes those with their nodes prefetched.
    fn dense_and_large(&mut self, steps: Range<u64>) {
        let (mut block, mut coming) = (&mut Block::default(), &mut Block::default());
        let mut list = List::default();
        self.lanes.draw(self.uniform, steps.start, coming);
        for first in steps.clone().step_by(SPAN) {
            list.clear();
            for offset in (0..SPAN).step_by(BLOCK) {
                std::mem::swap(&mut block, &mut coming);
                self.lanes.draw(self.uniform, first + (offset + BLOCK) as u64, coming);
                list.sift(&self.sketch, offset, block, coming);
            }
            self.take_listed(first, list.before(steps.end - first));
        }
    }

    #[inline(never)]
    fn take_listed(&mut self, first: u64, listed: &[Listed]) {
        for step in listed.iter().take(LOOK_AHEAD) {
            self.prefetch(step.u, step.v);
        }
        for (position, &Listed { offset, u, v }) in listed.iter().enumerate() {
            if let Some(later) = listed.get(position + LOOK_AHEAD) {
                self.prefetch(later.u, later.v);
            }
            self.take(Encounter { step: Step(first + u64::from(offset)), u, v });
        }
    }

    #[inline(always)]
    fn prefetch(&self, u: NodeId, v: NodeId) {
        self.run.configuration.prefetch(u);
        self.run.configuration.prefetch(v);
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
                    self.prefetch(encounter.u, encounter.v);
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
