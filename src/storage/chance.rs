//! The coin that chooses among the results of a rule with chances.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::model::{Coin, Step};
use crate::storage::Stream;

/// A coin has 53 bits, so it cannot do justice to a chance that is much smaller than this.
pub(crate) const LEAST_CHANCE: f64 = 1e-12;

impl Coin {
    /// A coin with few digits, well inside a range.
    pub fn between(low: f64, high: f64) -> Self {
        let middle = (low + high) / 2.0;
        let rounded = |digits| (middle * 10f64.powi(digits)).round() / 10f64.powi(digits);
        Self::new((1..16).map(rounded).find(|it| (it - middle).abs() < (high - low) / 4.0).unwrap_or(middle))
    }
}

/// The coin of every step of a run.
#[derive(Clone, Debug)]
pub(crate) struct Coins {
    stream: Stream,
    /// The steps at which an adversary has chosen how it falls.
    chosen: Arc<BTreeMap<Step, Coin>>,
}

impl Coins {
    pub fn new(seed: u64, chosen: BTreeMap<Step, Coin>) -> Self {
        Self { stream: Stream::new(seed, "coins"), chosen: Arc::new(chosen) }
    }

    #[inline]
    pub fn toss(&self, step: Step) -> Coin {
        self.chosen.get(&step).copied().unwrap_or_else(|| Coin::new(self.stream.fraction(step.0)))
    }

    pub fn choose(&mut self, step: Step, coin: Coin) {
        Arc::make_mut(&mut self.chosen).insert(step, coin);
    }
}
