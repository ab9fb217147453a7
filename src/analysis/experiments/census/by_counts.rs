//! A census under `batch`. Each trial is run once, and brings its own samples.

use std::collections::BTreeMap;

use super::counter::{Class, Sums, Totals};
use crate::model::StateId;
use crate::simulation::engine::batch::{Samples, Spacing};

/// The sums over some trials at one step, by state.
#[derive(Clone, Default)]
struct Moment(BTreeMap<StateId, Sums>);

impl Moment {
    fn of(census: &[(StateId, u32)]) -> Self {
        Self(census.iter().map(|&(state, nodes)| (state, Sums::of(nodes))).collect())
    }

    fn plus(mut self, other: &Self) -> Self {
        for (&state, &more) in &other.0 {
            self.0.entry(state).or_default().add(more);
        }
        self
    }
}

/// The sums over some trials, at each sample and once all have ended.
pub(super) struct Course {
    spacing: Spacing,
    samples: Vec<Moment>,
    end: Moment,
}

impl Course {
    pub fn of(samples: &Samples, end: &[(StateId, u32)]) -> Self {
        let moments = samples.censuses.iter().map(|census| Moment::of(census));
        Self { spacing: samples.spacing, samples: moments.collect(), end: Moment::of(end) }
    }

    /// The longer run has the wider gap, and each of its samples is at a step at which the other has one too.
    pub fn joined(self, other: Self) -> Self {
        let (wide, narrow) =
            if self.spacing.halvings <= other.spacing.halvings { (self, other) } else { (other, self) };
        let stride = 1 << (narrow.spacing.halvings - wide.spacing.halvings).min(16);
        let count = wide.samples.len().max(narrow.samples.len().div_ceil(stride));
        let samples =
            (0..count).map(|sample| wide.at(sample).clone().plus(narrow.at(sample * stride))).collect();
        Self { spacing: wide.spacing, samples, end: wide.end.plus(&narrow.end) }
    }

    /// A run that has ended keeps its last counts.
    fn at(&self, sample: usize) -> &Moment {
        self.samples.get(sample).unwrap_or(&self.end)
    }

    /// The steps before `last_step` that have a sample, and then that step itself.
    pub fn into_totals(self, last_step: u64) -> (Vec<u64>, Totals) {
        let sampled =
            self.samples.iter().enumerate().map(|(sample, moment)| (self.spacing.step(sample), moment));
        let (mut steps, mut totals) = (Vec::new(), Totals::default());
        for (step, moment) in
            sampled.take_while(|&(step, _)| step < last_step).chain([(last_step, &self.end)])
        {
            for (&state, &sums) in &moment.0 {
                totals.insert(Class::State(state), steps.len(), sums);
            }
            steps.push(step);
        }
        (steps, totals)
    }
}
