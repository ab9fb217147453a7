//! The Markov chain of the uniform scheduler: where it ends, and how long that takes.
//!
//! The running time T is the last step that changes the output. So T > t exactly when another change
//! is still to come after step t, and E\[T\] is the sum, over configurations, of the expected steps
//! spent there times the chance of another change from there. That is less than the time to reach
//! a stable configuration if a quiet step can take the last chance of a change away.

use super::components::{Components, Move};
use super::solve::{Block, Rate};
use super::transitions::Transition;
use crate::simulation::monitor::Monitor;

pub(super) struct Expectations {
    /// For each configuration, the chance that its component is entered there.
    pub entered: Vec<f64>,
    /// Meaningful only if no bottom component changes the output.
    pub running_time: f64,
    /// The expected steps until a bottom component is entered.
    pub time_to_bottom: f64,
}

impl Components<'_> {
    /// A component's system of equations, in which `leaves` says what else counts as leaving it.
    fn block(&self, component: usize, leaves: impl Fn(Transition) -> bool) -> Block {
        let mut block = Block { moves: Vec::new(), exits: vec![0.0; self.members(component).len()] };
        for Move { from, within, transition } in self.moves(component) {
            match within.filter(|_| !leaves(transition)) {
                None => block.exits[from] += transition.rate,
                Some(to) if to != from => {
                    block.moves.push(Rate { from: from as u32, to: to as u32, rate: transition.rate })
                }
                Some(_) => {}
            }
        }
        block
    }

    /// The components that are not at the bottom, each after all that it leads to.
    fn open(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.len()).filter(|&component| !self.is_bottom(component))
    }

    /// Of the executions with no crash. `None` if a component could not be solved, or the work is interrupted.
    pub fn expectations(&self, monitor: &Monitor) -> Option<Expectations> {
        let pairs = self.space.turns.pairs.len() as f64;
        let may_change = self.chances_of_another_change(monitor)?;

        // The probability flows from the start through the components, in their order.
        let mut entered = vec![0.0; self.space.len()];
        entered[0] = 1.0;
        let (mut running_time, mut time_to_bottom) = (0.0, 0.0);
        for component in self.open().rev() {
            if monitor.is_interrupted() {
                return None;
            }
            let arriving = self.members(component).map(|member| entered[member]).collect();
            let stays = self.block(component, |_| false).stays(arriving, monitor)?;
            for exit in self.moves(component).filter(|it| it.within.is_none()) {
                entered[exit.transition.to] += stays[exit.from] * exit.transition.rate;
            }
            time_to_bottom += pairs * stays.iter().sum::<f64>();
            let before_a_change =
                self.members(component).zip(stays).map(|(member, stay)| stay * may_change[member]);
            running_time += pairs * before_a_change.sum::<f64>();
        }
        Some(Expectations { entered, running_time, time_to_bottom })
    }

    /// For each configuration, the chance that the output changes again.
    fn chances_of_another_change(&self, monitor: &Monitor) -> Option<Vec<f64>> {
        let mut may_change = vec![0.0; self.space.len()];
        for component in self.open() {
            if monitor.is_interrupted() {
                return None;
            }
            let mut gains = vec![0.0; self.members(component).len()];
            for Move { from, transition, .. } in self.moves(component) {
                // Within the component `may_change` is still 0: those moves are in the block.
                let chance = if transition.changes_output { 1.0 } else { may_change[transition.to] };
                gains[from] += transition.rate * chance;
            }
            let chances =
                self.block(component, |transition| transition.changes_output).gains(gains, monitor)?;
            for (member, chance) in self.members(component).zip(chances) {
                may_change[member] = chance;
            }
        }
        Some(may_change)
    }
}
