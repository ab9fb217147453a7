//! The model written out as plainly as possible, sharing no code with netknit.

use std::collections::BTreeSet;

/// Two states and an edge.
pub type Side = (usize, usize, bool);

#[derive(Clone, Debug)]
pub struct Rules {
    pub rules: Vec<(Side, Side)>,
    pub output: Vec<bool>,
    pub leader: usize,
    pub rest: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct World {
    pub states: Vec<usize>,
    pub edges: BTreeSet<(usize, usize)>,
}

pub fn mix(mut z: u64) -> u64 {
    z = (z ^ z >> 30).wrapping_mul(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27).wrapping_mul(0x94D049BB133111EB);
    z ^ z >> 31
}

pub fn pair(seed: u64, n: u64, step: u64) -> (usize, usize) {
    const G: u64 = 0x9E3779B97F4A7C15;
    const WORD: u64 = 1 << 32;
    let mut r = mix(mix(seed.wrapping_add(G)).wrapping_add(step.wrapping_mul(G)));
    loop {
        let (a, b) = (r / WORD * n, r % WORD * (n - 1));
        if a % WORD >= WORD % n && b % WORD >= WORD % (n - 1) {
            let (u, v) = (a / WORD, b / WORD);
            return (u as usize, (if v >= u { v + 1 } else { v }) as usize);
        }
        r = mix(r.wrapping_add(G));
    }
}

impl Rules {
    pub fn start(&self, n: usize) -> World {
        let mut states = vec![self.rest; n];
        states[0] = self.leader;
        World { states, edges: BTreeSet::new() }
    }

    /// Lets u meet v, and tells whether that was effective.
    pub fn meet(&self, world: &mut World, u: usize, v: usize) -> bool {
        let key = (u.min(v), u.max(v));
        let before @ (a, b, edge) = (world.states[u], world.states[v], world.edges.contains(&key));
        let written = |left: Side| self.rules.iter().find(|rule| rule.0 == left).map(|rule| rule.1);
        let mirrored = || written((b, a, edge)).map(|(b, a, edge)| (a, b, edge));
        let Some(after) = written(before).or_else(mirrored) else { return false };
        (world.states[u], world.states[v]) = (after.0, after.1);
        let _ = if after.2 { world.edges.insert(key) } else { world.edges.remove(&key) };
        after != before
    }
}
