//! The linear systems of one strongly connected component that the chain leaves for sure.
//!
//! With the rates of moving within it in R, and each configuration's total rate of moving on the
//! diagonal of D, these are (D − R) x = b and x (D − R) = b.

use crate::simulation::monitor::Monitor;

/// Up to this size a component is solved by elimination.
const DIRECT: usize = 1_200;
/// An iteration stops when all but this share of the probability has left the component.
const PRECISION: f64 = 1e-14;
/// An iteration gives up after this many multiplications.
const PATIENCE: u64 = 20_000_000_000;
/// From this round on, it gives up as soon as it is plain that so many would not do.
const SETTLED_ROUNDS: u64 = 2048;

/// How many ordered pairs lead from one configuration of a component to another.
#[derive(Clone, Copy)]
pub(super) struct Rate {
    pub from: u32,
    pub to: u32,
    pub rate: f64,
}

/// A component, with its configurations numbered from 0.
pub(super) struct Block {
    /// Within the component, sorted by `from`, and never from a configuration to itself.
    pub moves: Vec<Rate>,
    /// Each configuration's rate of leaving the component.
    pub exits: Vec<f64>,
}

impl Block {
    /// The x with (D − R) x = `gains`: what is gained from each configuration on, if leaving gains
    /// between 0 and 1. `None` if the iteration is given up or interrupted.
    pub fn gains(&self, gains: Vec<f64>, monitor: &Monitor) -> Option<Vec<f64>> {
        if self.exits.len() <= DIRECT {
            Some(self.eliminate().gains(gains))
        } else {
            self.iterate_gains(&gains, monitor)
        }
    }

    /// The x with x (D − R) = `inflow`: the expected time in each configuration, at rate 1 a pair.
    pub fn stays(&self, inflow: Vec<f64>, monitor: &Monitor) -> Option<Vec<f64>> {
        if self.exits.len() <= DIRECT {
            Some(self.eliminate().stays(inflow))
        } else {
            self.iterate_stays(inflow, monitor)
        }
    }

    /// Gaussian elimination in the form of Grassmann, Taksar and Heyman. It never subtracts, so it
    /// loses no digits however slowly the component is left.
    fn eliminate(&self) -> Factors {
        let size = self.exits.len();
        let (mut rates, mut exits) = (vec![0.0; size * size], self.exits.clone());
        for &Rate { from, to, rate } in &self.moves {
            rates[from as usize * size + to as usize] += rate;
        }
        for k in 0..size {
            let (done, later) = rates.split_at_mut((k + 1) * size);
            let (pivot, onward) = done[k * size + k..].split_at_mut(1);
            pivot[0] = exits[k] + onward.iter().sum::<f64>();
            for (i, row) in (k + 1..).zip(later.chunks_exact_mut(size)).filter(|(_, row)| row[k] > 0.0) {
                let share = row[k] / pivot[0];
                for (rate, through) in row[k + 1..].iter_mut().zip(&*onward) {
                    *rate += share * through;
                }
                exits[i] += share * exits[k];
            }
        }
        Factors { size, rates }
    }

    /// Gauss–Seidel sweeps, until the error is within [`PRECISION`]. `once` is given each configuration's total
    /// rate, and returns the error that is left.
    fn sweep(&self, monitor: &Monitor, mut once: impl FnMut(&[f64]) -> f64) -> Option<()> {
        let mut totals = self.exits.clone();
        for &Rate { from, rate, .. } in &self.moves {
            totals[from as usize] += rate;
        }
        let most_rounds = PATIENCE / (self.moves.len() + totals.len()) as u64;
        let mut earlier_error = 1.0;
        for round in (1..=most_rounds).take_while(|_| !monitor.is_interrupted()) {
            let error = once(&totals);
            if error <= PRECISION {
                return Some(());
            }
            if round.is_power_of_two() {
                // By now the error falls by the same factor in each round, so it is known how many it will take.
                let fall_per_round = (earlier_error / error).ln() / (round / 2).max(1) as f64;
                if round >= SETTLED_ROUNDS && (error / PRECISION).ln() > fall_per_round * most_rounds as f64 {
                    return None;
                }
                earlier_error = error;
            }
        }
        None
    }

    /// The chance of not having left yet bounds the error.
    fn iterate_gains(&self, gains: &[f64], monitor: &Monitor) -> Option<Vec<f64>> {
        let (mut x, mut staying) = (vec![0.0; gains.len()], vec![1.0; gains.len()]);
        self.sweep(monitor, |totals| {
            let mut moves = self.moves.iter().rev().peekable();
            for (i, total) in totals.iter().enumerate().rev() {
                let (mut gained, mut stays) = (gains[i], 0.0);
                while let Some(&Rate { to, rate, .. }) = moves.next_if(|it| it.from as usize == i) {
                    gained += rate * x[to as usize];
                    stays += rate * staying[to as usize];
                }
                (x[i], staying[i]) = (gained / total, stays / total);
            }
            staying.iter().copied().fold(0.0, f64::max)
        })?;
        Some(x)
    }

    /// Pushes the probability on until nearly all has left.
    fn iterate_stays(&self, mut waiting: Vec<f64>, monitor: &Monitor) -> Option<Vec<f64>> {
        let (mut x, arrived) = (vec![0.0; waiting.len()], waiting.iter().sum::<f64>());
        self.sweep(monitor, |totals| {
            let mut moves = self.moves.iter().peekable();
            for (i, total) in totals.iter().enumerate() {
                let time = std::mem::take(&mut waiting[i]) / total;
                x[i] += time;
                while let Some(&Rate { to, rate, .. }) = moves.next_if(|it| it.from as usize == i) {
                    waiting[to as usize] += time * rate;
                }
            }
            if arrived > 0.0 { waiting.iter().sum::<f64>() / arrived } else { 0.0 }
        })?;
        Some(x)
    }
}

/// The rates after elimination, with the pivots on the diagonal.
struct Factors {
    size: usize,
    rates: Vec<f64>,
}

impl Factors {
    fn gains(&self, gains: Vec<f64>) -> Vec<f64> {
        substitute(gains, |i, j| self.rates[i * self.size + j])
    }

    fn stays(&self, inflow: Vec<f64>) -> Vec<f64> {
        substitute(inflow, |i, j| self.rates[j * self.size + i])
    }
}

fn substitute(mut x: Vec<f64>, rate: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    for i in 0..x.len() {
        x[i] += (0..i).map(|k| rate(i, k) * x[k] / rate(k, k)).sum::<f64>();
    }
    for i in (0..x.len()).rev() {
        x[i] = (x[i] + (i + 1..x.len()).map(|j| rate(i, j) * x[j]).sum::<f64>()) / rate(i, i);
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_methods_solve_the_gamblers_ruin() {
        // A fair walk on 1..=9, absorbed at 0 and 10: from i it ends at 10 with chance i / 10, and
        // from 5 it takes 25 steps.
        let moves = (0..9u32)
            .flat_map(|i| [i.wrapping_sub(1), i + 1].map(|to| Rate { from: i, to, rate: 0.5 }))
            .filter(|it| it.to < 9)
            .collect();
        let only =
            |at: usize, value: f64| (0..9).map(|i| if i == at { value } else { 0.0 }).collect::<Vec<f64>>();
        let block = Block { moves, exits: (0..9).map(|i| if i % 8 == 0 { 0.5 } else { 0.0 }).collect() };
        let (monitor, factors) = (Monitor::new(), block.eliminate());
        let iterated =
            block.iterate_gains(&only(8, 0.5), &monitor).zip(block.iterate_stays(only(4, 1.0), &monitor));
        for (x, y) in [(factors.gains(only(8, 0.5)), factors.stays(only(4, 1.0))), iterated.unwrap()] {
            assert!((1..).zip(x).all(|(i, chance)| (chance - f64::from(i) / 10.0).abs() < 1e-12));
            assert!((y.iter().sum::<f64>() - 25.0).abs() < 1e-11);
        }
    }
}
