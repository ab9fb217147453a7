//! The Markov chain of the uniform scheduler: where it ends, and how long that takes.
//!
//! The running time T is the last step that changes the output. So T > t exactly when another change
//! is still to come after step t, and E\[T\] is the sum, over configurations, of the expected steps
//! spent there times the chance of another change from there. That is less than the time to reach
//! a stable configuration if a quiet step can take the last chance of a change away.

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::explore::{Space, Transition};
use super::solve::{Block, Rate};
use crate::monitor::Monitor;

/// The strongly connected components, each before all that it leads to.
pub(super) struct Components<'a> {
    space: &'a Space,
    pub members: Vec<Vec<NodeIndex>>,
    /// Where each configuration is.
    places: Vec<Place>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    component: u32,
    /// Its position among the component's members.
    position: u32,
}

/// A transition out of one of a component's configurations.
pub(super) struct Move {
    /// The position among the component's members.
    pub from: usize,
    /// The configuration that it leads to, in this component or another.
    pub to: usize,
    pub transition: Transition,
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
        let mut places = vec![Place::default(); space.len()];
        for (component, members) in (0..).zip(&mut members) {
            members.sort_unstable();
            for (position, member) in (0..).zip(members) {
                places[member.index()] = Place { component, position };
            }
        }
        Self { space, members, places }
    }

    pub fn moves(&self, component: usize) -> impl Iterator<Item = Move> {
        self.members[component].iter().enumerate().flat_map(|(from, &member)| {
            let edges = self.space.transitions.edges(member);
            edges.map(move |edge| Move { from, to: edge.target().index(), transition: *edge.weight() })
        })
    }

    fn holds(&self, component: usize, configuration: usize) -> bool {
        self.places[configuration].component as usize == component
    }

    pub fn is_bottom(&self, component: usize) -> bool {
        self.moves(component).all(|it| self.holds(component, it.to))
    }

    /// A component's system of equations, in which `leaves` says what else counts as leaving it.
    fn block(&self, component: usize, leaves: impl Fn(Transition) -> bool) -> Block {
        let mut block = Block { moves: Vec::new(), exits: vec![0.0; self.members[component].len()] };
        for Move { from, to, transition } in self.moves(component) {
            let (rate, position) = (f64::from(transition.pairs), self.places[to].position);
            if !self.holds(component, to) || leaves(transition) {
                block.exits[from] += rate;
            } else if position as usize != from {
                block.moves.push(Rate { from: from as u32, to: position, rate });
            }
        }
        block
    }

    /// `pairs` is n(n − 1). `None` if a component could not be solved, or the work is interrupted.
    pub fn expectations(&self, pairs: f64, monitor: &Monitor) -> Option<Expectations> {
        let open: Vec<usize> =
            (0..self.members.len()).filter(|&component| !self.is_bottom(component)).collect();
        let may_change = self.chances_of_another_change(&open, monitor)?;

        // The probability flows from the start through the components, in their order.
        let mut inflow = vec![0.0; self.space.len()];
        inflow[0] = 1.0;
        let (mut running_time, mut time_to_bottom) = (0.0, 0.0);
        for &component in &open {
            if monitor.is_interrupted() {
                return None;
            }
            let members = &self.members[component];
            let arriving = members.iter().map(|member| inflow[member.index()]).collect();
            let stays = self.block(component, |_| false).stays(arriving, monitor)?;
            for exit in self.moves(component).filter(|it| !self.holds(component, it.to)) {
                inflow[exit.to] += stays[exit.from] * f64::from(exit.transition.pairs);
            }
            time_to_bottom += pairs * stays.iter().sum::<f64>();
            let before_a_change =
                members.iter().zip(stays).map(|(member, stay)| stay * may_change[member.index()]);
            running_time += pairs * before_a_change.sum::<f64>();
        }
        let entered =
            self.members.iter().map(|members| members.iter().map(|it| inflow[it.index()]).sum()).collect();
        Some(Expectations { entered, running_time, time_to_bottom })
    }

    /// For each configuration, the chance that the output changes again. `open` are the components
    /// that are not at the bottom; each is solved after all that it leads to.
    fn chances_of_another_change(&self, open: &[usize], monitor: &Monitor) -> Option<Vec<f64>> {
        let mut may_change = vec![0.0; self.space.len()];
        for &component in open.iter().rev() {
            if monitor.is_interrupted() {
                return None;
            }
            let mut gains = vec![0.0; self.members[component].len()];
            for Move { from, to, transition } in self.moves(component) {
                // Within the component `may_change` is still 0: those moves are in the block.
                let chance = if transition.changes_output { 1.0 } else { may_change[to] };
                gains[from] += f64::from(transition.pairs) * chance;
            }
            let chances =
                self.block(component, |transition| transition.changes_output).gains(gains, monitor)?;
            for (member, chance) in self.members[component].iter().zip(chances) {
                may_change[member.index()] = chance;
            }
        }
        Some(may_change)
    }
}
