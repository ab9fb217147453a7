//! While few steps are effective: the vector lanes scan for those that pass a [`Sieve`].
//!
//! Steps that pass are gathered before any is taken, so that their cache misses overlap. One of them
//! may widen the sieve. Steps that were passed over could then pass, so the scan starts again there.

use std::ops::Range;

use super::sieve::Sieve;
use super::{Pairs, Run, take_in_order};
use crate::model::{Encounter, Step};

/// The most steps that are gathered at a time.
const BATCH: usize = 64;
/// Below this many nodes everything is in cache, and looking ahead would only cost time.
const PREFETCH_FROM: u32 = 1 << 15;

pub(super) fn take(pairs: &Pairs, mut steps: Range<u64>, sieve: &mut Sieve, run: &mut Run<'_>) {
    let most = if run.configuration.n() >= PREFETCH_FROM { BATCH } else { 1 };
    let (mut batch, mut size) = (Vec::with_capacity(most), 1);
    while !steps.is_empty() {
        batch.clear();
        steps.start = gather(pairs, steps.clone(), sieve, size, &mut batch);
        size = (2 * size).min(most);
        if let Some(step) = take_in_order(&batch, run, |interaction| !sieve.follow(interaction)) {
            (steps.start, size) = (step.0 + 1, 1);
        }
    }
}

/// Adds the steps that pass, until the batch has `most` or a few more. Returns the first step that it has not looked at.
fn gather(
    pairs: &Pairs,
    mut steps: Range<u64>,
    sieve: &Sieve,
    most: usize,
    batch: &mut Vec<Encounter>,
) -> u64 {
    while batch.len() < most && !steps.is_empty() {
        let window = pairs.lanes.scan(&pairs.uniform, steps.clone(), &sieve.marks, sieve.need);
        let encounters = window.steps().map(|step| pairs.uniform.encounter(Step(step)));
        batch.extend(encounters.filter(|pair| sieve.marks.pass(pair.u, pair.v, sieve.need)));
        steps.start = window.end;
    }
    steps.start
}
