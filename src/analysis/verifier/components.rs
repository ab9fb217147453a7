//! The strongly connected components: the groups of configurations that all lead to each other.
//!
//! This is Tarjan's algorithm with a stack of its own, since recursion would overflow on a long path.
//! Kosaraju's needs every arrow backwards too, which would double the memory.

use super::explore::Space;
use super::transitions::Transition;

const UNSEEN: u32 = u32::MAX;

/// Each is numbered after all that it leads to.
pub(super) struct Components<'a> {
    pub space: &'a Space,
    /// The configurations, one component after the other, each in order.
    members: Vec<u32>,
    /// Where each component begins in `members`, and at the end, how many there are.
    starts: Vec<u32>,
    /// Where each configuration stands in `members`.
    places: Vec<u32>,
}

/// A transition out of one of a component's configurations.
pub(super) struct Move {
    /// The position among the component's members.
    pub from: usize,
    /// The same of the configuration that it leads to, if that is in the component.
    pub within: Option<usize>,
    pub transition: Transition,
}

/// A configuration on the path of the depth-first search.
struct Visit<Rest> {
    /// Where it stands on the stack of configurations that have no component yet.
    depth: u32,
    /// The lowest place on that stack that it is known to lead to.
    lowest: u32,
    transitions: Rest,
}

impl<'a> Components<'a> {
    pub fn of(space: &'a Space) -> Self {
        let members = Vec::with_capacity(space.len());
        let mut components = Self { space, members, starts: vec![0], places: vec![UNSEEN; space.len()] };
        let mut depths = vec![UNSEEN; space.len()];
        // With crashes, not every configuration can be reached by meetings.
        for root in 0..space.len() {
            if depths[root] == UNSEEN {
                components.search_from(root, &mut depths);
            }
        }
        components
    }

    fn search_from(&mut self, root: usize, depths: &mut [u32]) {
        let (space, mut stack, mut path) = (self.space, Vec::new(), Vec::new());
        let mut entering = Some(root);
        loop {
            if let Some(configuration) = entering.take() {
                let depth = stack.len() as u32;
                depths[configuration] = depth;
                stack.push(configuration as u32);
                path.push(Visit { depth, lowest: depth, transitions: space.transitions(configuration) });
            }
            let Some(visit) = path.last_mut() else { return };
            match visit.transitions.next() {
                Some(Transition { to, .. }) if depths[to] == UNSEEN => entering = Some(to),
                Some(Transition { to, .. }) if self.places[to] == UNSEEN => {
                    visit.lowest = visit.lowest.min(depths[to])
                }
                Some(_) => {}
                None => {
                    let (depth, lowest) = (visit.depth, visit.lowest);
                    path.pop();
                    match path.last_mut() {
                        Some(parent) if lowest < depth => parent.lowest = parent.lowest.min(lowest),
                        _ => self.add(stack.drain(depth as usize..)),
                    }
                }
            }
        }
    }

    fn add(&mut self, members: impl Iterator<Item = u32>) {
        let start = self.members.len();
        self.members.extend(members);
        self.members[start..].sort_unstable();
        for place in start..self.members.len() {
            self.places[self.members[place] as usize] = place as u32;
        }
        self.starts.push(self.members.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn members(&self, component: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let places = self.starts[component] as usize..self.starts[component + 1] as usize;
        self.members[places].iter().map(|&member| member as usize)
    }

    /// The configuration at a position among a component's members.
    pub fn member(&self, component: usize, position: usize) -> usize {
        self.members[self.starts[component] as usize + position] as usize
    }

    pub fn moves(&self, component: usize) -> impl Iterator<Item = Move> {
        // A move leads to this component or to one that is numbered before it.
        let start = self.starts[component];
        self.members(component).enumerate().flat_map(move |(from, member)| {
            self.space.transitions(member).map(move |transition| {
                let within = self.places[transition.to].checked_sub(start).map(|position| position as usize);
                Move { from, within, transition }
            })
        })
    }

    pub fn is_bottom(&self, component: usize) -> bool {
        self.moves(component).all(|it| it.within.is_some())
    }
}
