//! Millions of transitions, in five bytes each. This is tuning, and cannot change a result.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The effective steps from one configuration to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub to: usize,
    /// How many ordered pairs take it, each weighted by the chance of its rule.
    pub rate: f64,
    pub changes_output: bool,
}

#[derive(Default)]
pub(super) struct Transitions {
    targets: Vec<u32>,
    /// Where those of each configuration end.
    ends: Vec<u32>,
    /// The bits of a rate, and whether the output changes. Few of these occur, so each has a number.
    kinds: IndexSet<(u64, bool), FxBuildHasher>,
    /// The lowest byte of each transition's kind, and the rest as far as any kind has had more.
    low: Vec<u8>,
    high: Vec<u32>,
}

impl Transitions {
    pub fn len(&self) -> usize {
        self.targets.len()
    }

    /// How many configurations have had theirs added.
    pub fn sources(&self) -> usize {
        self.ends.len()
    }

    /// Adds those of the next configuration.
    pub fn add_source(&mut self, transitions: impl Iterator<Item = Transition>) {
        for Transition { to, rate, changes_output } in transitions {
            let (kind, _) = self.kinds.insert_full((rate.to_bits(), changes_output));
            if kind > u8::MAX.into() {
                self.high.resize(self.targets.len(), 0);
                self.high.push((kind >> 8) as u32);
            }
            self.low.push(kind as u8);
            self.targets.push(to as u32);
        }
        self.ends.push(self.targets.len() as u32);
    }

    pub fn out_of(&self, from: usize) -> impl ExactSizeIterator<Item = Transition> {
        let start = from.checked_sub(1).map_or(0, |earlier| self.ends[earlier]);
        (start as usize..self.ends[from] as usize).map(|at| {
            let kind = usize::from(self.low[at]) | self.high.get(at).map_or(0, |&high| (high as usize) << 8);
            let (rate, changes_output) = self.kinds[kind];
            Transition { to: self.targets[at] as usize, rate: f64::from_bits(rate), changes_output }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_come_back_whole_when_there_are_more_than_a_byte_can_number() {
        let rate = |from: usize, to: usize| (from * to % 700) as f64 / 8.0;
        let mut transitions = Transitions::default();
        for from in 0..90 {
            transitions.add_source((0..from).map(|to| Transition {
                to,
                rate: rate(from, to),
                changes_output: to % 3 == 0,
            }));
        }
        for from in 0..90 {
            let found: Vec<_> =
                transitions.out_of(from).map(|it| (it.to, it.rate, it.changes_output)).collect();
            assert_eq!(found, (0..from).map(|to| (to, rate(from, to), to % 3 == 0)).collect::<Vec<_>>());
        }
    }
}
