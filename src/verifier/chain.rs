//! The Markov chain of the uniform scheduler: where it ends, and how long that takes.
//!
//! The running time T is the last step that changes the output. So T > t exactly when another change
//! is still to come after step t, and E\[T\] is the sum, over configurations, of the expected steps
//! spent there times the chance of another change from there. That is less than the time to reach
//! a stable configuration if a quiet step can take the last chance of a change away.

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::explore::{Space, Transition};
use super::solve::Block;
use crate::monitor::Monitor;

/// The strongly connected components, each before all that it leads to.
pub(super) struct Components<'a> {
    space: &'a Space,
    pub members: Vec<Vec<NodeIndex>>,
    /// Each configuration's component, and its place in it.
    places: Vec<(u32, u32)>,
}

pub(super) struct Expectations {
    /// The chance of ever entering each component.
    pub entered: Vec<f64>,
    /// Meaningful only if no bottom component changes the output.
    pub running_time: f64,
    /// The expected steps until a bottom component is entered.
    pub time_to_bottom: f64,
}

impl<'a> Components<'a> {
    pub fn of(space: &'a Space) -> Self {
        let mut members = petgraph::algo::kosaraju_scc(&space.transitions);
        members.reverse();
        let mut places = vec![(0, 0); space.len()];
        for (component, members) in (0..).zip(&mut members) {
            members.sort_unstable();
            (0..).zip(members.iter()).for_each(|(place, member)| places[member.index()] = (component, place));
        }
        Self { space, members, places }
    }

    /// Every transition out of a component's configurations: its place there, its end, and itself.
    pub fn transitions(&self, component: usize) -> impl Iterator<Item = (usize, usize, Transition)> {
        let out_of = |(place, &member)| {
            self.space.transitions.edges(member).map(move |it| (place, it.target().index(), *it.weight()))
        };
        self.members[component].iter().enumerate().flat_map(out_of)
    }

    fn holds(&self, component: usize, configuration: usize) -> bool {
        self.places[configuration].0 as usize == component
    }

    pub fn is_bottom(&self, component: usize) -> bool {
        self.transitions(component).all(|(_, to, _)| self.holds(component, to))
    }

    /// A component's system. With `quiet_only`, a change of output counts as leaving it.
    fn block(&self, component: usize, quiet_only: bool) -> Block {
        let mut block = Block { moves: Vec::new(), exits: vec![0.0; self.members[component].len()] };
        for (from, to, transition) in self.transitions(component) {
            let (rate, place) = (f64::from(transition.pairs), self.places[to].1);
            if !self.holds(component, to) || (quiet_only && transition.changes_output) {
                block.exits[from] += rate;
            } else if place as usize != from {
                block.moves.push((from as u32, place, rate));
            }
        }
        block
    }

    /// `pairs` is n(n − 1). `None` if a component could not be solved, or the work is interrupted.
    pub fn expectations(&self, pairs: f64, monitor: &Monitor) -> Option<Expectations> {
        let open: Vec<usize> =
            (0..self.members.len()).filter(|&component| !self.is_bottom(component)).collect();
        let mut may_change = vec![0.0; self.space.len()];
        for &component in open.iter().rev() {
            if monitor.is_interrupted() {
                return None;
            }
            let mut gains = vec![0.0; self.members[component].len()];
            for (from, to, transition) in self.transitions(component) {
                // Within the component `may_change` is still 0: those moves are in the block.
                gains[from] += f64::from(transition.pairs)
                    * if transition.changes_output { 1.0 } else { may_change[to] };
            }
            let chances = self.block(component, true).gains(gains, monitor)?;
            self.members[component]
                .iter()
                .zip(chances)
                .for_each(|(member, chance)| may_change[member.index()] = chance);
        }

        let mut inflow = vec![0.0; self.space.len()];
        inflow[0] = 1.0;
        let (mut running_time, mut time_to_bottom) = (0.0, 0.0);
        for &component in &open {
            if monitor.is_interrupted() {
                return None;
            }
            let members = &self.members[component];
            let stays = self
                .block(component, false)
                .stays(members.iter().map(|it| inflow[it.index()]).collect(), monitor)?;
            for (from, to, transition) in
                self.transitions(component).filter(|&(_, to, _)| !self.holds(component, to))
            {
                inflow[to] += stays[from] * f64::from(transition.pairs);
            }
            time_to_bottom += pairs * stays.iter().sum::<f64>();
            running_time += pairs
                * members.iter().zip(stays).map(|(it, stay)| stay * may_change[it.index()]).sum::<f64>();
        }
        let entered =
            self.members.iter().map(|members| members.iter().map(|it| inflow[it.index()]).sum()).collect();
        Some(Expectations { entered, running_time, time_to_bottom })
    }
}
