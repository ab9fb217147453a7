//! Seeded random protocols, and what the reference simulator makes of them.

use std::collections::HashSet;

use netknit::{Outcome, Protocol};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::reference::{Rules, World, pair};

pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// The output graph: its nodes and its edges.
pub type Output = (Vec<usize>, Vec<(usize, usize)>);

/// A finished run of the reference simulator.
pub struct Run {
    pub world: World,
    pub running_time: u64,
    pub effective: Vec<u64>,
}

impl Rules {
    /// A mix of free rules, rules that use up a state, and tokens that walk or blink for ever. Some
    /// remove edges, change nothing, or are written in both orders; some states are not output.
    pub fn random(seed: u64) -> Self {
        let mut rng = rng(seed);
        let states = rng.random_range(2..=5);
        let is_ordered = rng.random_bool(0.6);
        let mut rules = Vec::new();
        for i in 0..rng.random_range(2..=9) {
            let [mut a, mut b, mut c, mut d] = [(); 4].map(|()| rng.random_range(0..states));
            let (mut before, mut after) = (rng.random_bool(0.45), rng.random_bool(0.6));
            match rng.random_range(0..10) {
                _ if i == 0 => (a, b, before) = (rng.random_range(0..2), 0, false),
                0..=2 => (c, d, after) = (b, a, before),
                3 => (d, after) = (b, before),
                _ if is_ordered => (c, d) = (c.max(a + 1).min(states - 1), d.max(b)),
                _ => {}
            }
            if rules.iter().all(|&(left, _)| left != (a, b, before)) {
                rules.push(((a, b, before), (c, d, after)));
            }
        }
        let hides = rng.random_bool(0.4);
        let output = (0..states).map(|state| !hides || state == 1 || rng.random_bool(0.6)).collect();
        Self { rules, output, leader: rng.random_range(0..2), rest: 0 }
    }

    pub fn text(&self) -> String {
        let side = |(a, b, edge): (usize, usize, bool)| format!("(s{a}, s{b}, {})", u8::from(edge));
        let rules: String =
            self.rules.iter().map(|&(left, right)| format!("{} -> {}\n", side(left), side(right))).collect();
        let output: String =
            (0..self.output.len()).filter(|&it| self.output[it]).map(|it| format!(" s{it}")).collect();
        format!("start s{}\nleader s{}\noutput{output}\n{rules}", self.rest, self.leader)
    }

    pub fn protocol(&self) -> Protocol {
        Protocol::parse("random", &self.text()).unwrap()
    }

    pub fn output_of(&self, world: &World) -> Output {
        let shown = |u: &usize| self.output[world.states[*u]];
        let edges = world.edges.iter().copied().filter(|(u, v)| shown(u) && shown(v));
        ((0..world.states.len()).filter(shown).collect(), edges.collect())
    }

    pub fn run(&self, n: usize, seed: u64, steps: u64) -> Run {
        let mut run = Run { world: self.start(n), running_time: 0, effective: Vec::new() };
        let mut output = self.output_of(&run.world);
        for step in 1..=steps {
            let (u, v) = pair(seed, n as u64, step);
            if self.meet(&mut run.world, u, v) {
                run.effective.push(step);
                if std::mem::replace(&mut output, self.output_of(&run.world)) != output {
                    run.running_time = step;
                }
            }
        }
        run
    }

    /// The configurations one effective step away, once for each ordered pair.
    pub fn successors(&self, world: &World) -> Vec<World> {
        let n = world.states.len();
        let next = |(u, v)| {
            let mut next = world.clone();
            (u != v && self.meet(&mut next, u, v)).then_some(next)
        };
        (0..n).flat_map(|u| (0..n).map(move |v| (u, v))).filter_map(next).collect()
    }

    /// Every configuration that can be reached, this one included.
    pub fn futures(&self, world: &World) -> HashSet<World> {
        let (mut seen, mut pending) = (HashSet::from([world.clone()]), vec![world.clone()]);
        while let Some(world) = pending.pop() {
            pending.extend(self.successors(&world).into_iter().filter(|next| seen.insert(next.clone())));
        }
        seen
    }

    /// By exhaustive search: whether any reachable configuration has another output.
    pub fn output_can_change(&self, world: &World) -> bool {
        let (output, mut seen, mut pending) =
            (self.output_of(world), HashSet::from([world.clone()]), vec![world.clone()]);
        while let Some(world) = pending.pop() {
            if self.output_of(&world) != output {
                return true;
            }
            pending.extend(self.successors(&world).into_iter().filter(|next| seen.insert(next.clone())));
        }
        false
    }
}

pub fn output_of(outcome: &Outcome) -> Output {
    let graph = outcome.graph();
    (
        graph.nodes().map(|u| u.0 as usize).collect(),
        graph.edges().map(|(u, v)| (u.0 as usize, v.0 as usize)).collect(),
    )
}
