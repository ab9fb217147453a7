//! The reference simulator with the rest of the model: a start, an interaction graph, chances and crashes.

use std::collections::{BTreeSet, HashSet};

use netknit::{Choices, Crash, NodeId, Protocol, Topology};
use rand::RngExt;

use super::random::{Output, rng};
use super::reference::{Rules, Side, World, mix, pair};

/// The state of a node that has crashed.
pub const CRASHED: usize = usize::MAX;

#[derive(Clone, Debug)]
pub struct Scene {
    pub rules: Rules,
    /// A chance for each rule, in eighths. Several may share a left side.
    eighths: Vec<u64>,
    notify: Vec<(usize, usize)>,
    pub start: World,
    /// Both orders of each pair that may meet, sorted.
    pub arcs: Vec<(usize, usize)>,
    /// Each with the step that it comes before, or none for once the network stands.
    pub crashes: Vec<(Option<u64>, usize)>,
}

/// A finished run.
pub struct Run {
    pub world: World,
    pub running_time: u64,
    pub effective: Vec<u64>,
}

fn word(seed: u64, kind: &str, step: u64) -> u64 {
    let kind = kind.bytes().fold(1, |hash, byte| mix(hash ^ u64::from(byte)));
    mix(mix(seed ^ kind) ^ mix(step))
}

impl Scene {
    /// The lowest four bits of the case say which of the four parts it has.
    pub fn random(case: u64, n: usize) -> Self {
        let (mut rng, rules) = (rng(case ^ 0x5CE4E), Rules::random(case));
        let pairs = || (0..n).flat_map(|u| (0..n).map(move |v| (u, v))).filter(|(u, v)| u != v);
        let mut scene = Self {
            eighths: vec![8; rules.rules.len()],
            notify: Vec::new(),
            start: rules.start(n),
            arcs: pairs().collect(),
            crashes: Vec::new(),
            rules,
        };
        let states: BTreeSet<usize> =
            scene.rules.rules.iter().flat_map(|&((a, b, _), (c, d, _))| [a, b, c, d]).collect();
        let states = Vec::from_iter(states);
        let mut state = || states[rng.random_range(0..states.len())];
        let spare: Vec<usize> = (0..n + 40).map(|_| state()).collect();

        if case & 1 != 0 {
            scene.start = World {
                states: spare[..n].to_vec(),
                edges: pairs().filter(|(u, v)| u < v && rng.random_bool(0.3)).collect(),
            };
        }
        if case & 2 != 0 {
            let edges: BTreeSet<_> =
                pairs().filter(|&(u, v)| u < v && (v == 1 || rng.random_bool(0.5))).collect();
            scene.arcs.retain(|&(u, v)| edges.contains(&(u.min(v), u.max(v))));
        }
        for i in (0..scene.eighths.len()).filter(|_| case & 4 != 0) {
            scene.eighths[i] = rng.random_range(0..=8);
            let (left, right) = scene.rules.rules[i];
            let other = (spare[n + 2 * i], spare[n + 2 * i + 1], rng.random());
            if scene.eighths[i] < 7 && other != right {
                scene.rules.rules.push((left, other));
                scene.eighths.push(rng.random_range(1..=8 - scene.eighths[i]).min(7));
            }
        }
        if case & 8 != 0 {
            scene.notify = states
                .iter()
                .zip(&spare[n + 20..])
                .map(|(&from, &to)| (from, to))
                .filter(|_| rng.random())
                .collect();
            for node in (1..n).map(|i| (i + case as usize / 16) % n).take(rng.random_range(1..=3)) {
                scene.crashes.push((rng.random_bool(0.7).then(|| rng.random_range(1..40)), node));
            }
        }
        scene
    }

    pub fn text(&self) -> String {
        let plain = self.rules.text();
        let mut eighths = self.eighths.iter();
        let mut with_chance = |line: &str| match line.contains("->").then(|| eighths.next().unwrap()) {
            Some(eighths @ ..8) => format!("{line} with probability {eighths}/8\n"),
            _ => format!("{line}\n"),
        };
        let rules: String = plain.lines().map(&mut with_chance).collect();
        rules + &self.notify.iter().map(|(from, to)| format!("notify s{from} -> s{to}\n")).collect::<String>()
    }

    pub fn protocol(&self) -> Protocol {
        super::parse(&self.text())
    }

    /// With no crash.
    pub fn graphs(&self) -> Choices {
        let nodes: String =
            self.start.states.iter().enumerate().map(|(u, state)| format!("{u} [state=s{state}];")).collect();
        let edges: String = self.start.edges.iter().map(|(u, v)| format!("{u} -- {v};")).collect();
        let arcs: String = self.arcs.iter().map(|(u, v)| format!("{u},{v}\n")).collect();
        let mut choices = Choices::default();
        choices.start_graph =
            Some(Topology::parse("start", &format!("graph {{ {nodes} {edges} }}")).unwrap());
        choices.interaction_graph = Some(Topology::parse("meetings", &arcs).unwrap());
        choices
    }

    pub fn choices(&self) -> Choices {
        let mut choices = self.graphs();
        for &(step, node) in &self.crashes {
            let crash = Crash::of(NodeId(node as u32));
            choices.crashes.push(step.map_or(crash, |step| crash.before(step)));
        }
        choices
    }

    pub fn pair(&self, seed: u64, step: u64) -> (usize, usize) {
        let n = self.start.states.len();
        if self.arcs.len() == n * (n - 1) {
            return pair(seed, n as u64, step);
        }
        self.arcs[((u128::from(word(seed, "meetings", step)) * self.arcs.len() as u128) >> 64) as usize]
    }

    /// The results for an ordered pair, each with its chance in eighths, in the order in which they share the coin.
    fn results(&self, (a, b, edge): Side) -> Vec<(Side, u64)> {
        let written = |left: Side| {
            let all = self.rules.rules.iter().zip(&self.eighths).filter(|(rule, _)| rule.0 == left);
            all.map(|(rule, &eighths)| (rule.1, eighths)).collect::<BTreeSet<_>>()
        };
        match written((a, b, edge)) {
            own if own.is_empty() => {
                written((b, a, edge)).into_iter().map(|((b, a, edge), it)| ((a, b, edge), it)).collect()
            }
            own => own.into_iter().collect(),
        }
    }

    /// `eighth` is where the coin falls, from 0 to 7.
    pub fn meet(&self, world: &World, (u, v): (usize, usize), mut eighth: u64) -> World {
        let (mut next, key) = (world.clone(), (u.min(v), u.max(v)));
        for ((a, b, edge), eighths) in
            self.results((world.states[u], world.states[v], world.edges.contains(&key)))
        {
            if eighth < eighths {
                (next.states[u], next.states[v]) = (a, b);
                let _ = if edge { next.edges.insert(key) } else { next.edges.remove(&key) };
                break;
            }
            eighth -= eighths;
        }
        next
    }

    pub fn crash(&self, world: &World, node: usize) -> World {
        let mut next = world.clone();
        for &(u, v) in world.edges.iter().filter(|&&(u, v)| u == node || v == node) {
            next.edges.remove(&(u, v));
            let state = &mut next.states[u + v - node];
            *state = self.notify.iter().find(|(from, _)| from == state).map_or(*state, |&(_, to)| to);
        }
        next.states[node] = CRASHED;
        next
    }

    pub fn output_of(&self, world: &World) -> Output {
        let shown = |u: &usize| self.rules.output.get(world.states[*u]) == Some(&true);
        let edges = world.edges.iter().copied().filter(|(u, v)| shown(u) && shown(v));
        ((0..world.states.len()).filter(shown).collect(), edges.collect())
    }

    /// `crashes` are each step with the node that crashes just before it. `pair` gives each step's pair.
    pub fn run(
        &self,
        seed: u64,
        steps: u64,
        crashes: &[(u64, usize)],
        pair: impl Fn(u64) -> Option<(usize, usize)>,
    ) -> Run {
        let mut run = Run { world: self.start.clone(), running_time: 0, effective: Vec::new() };
        for step in 1..=steps {
            for &(_, node) in crashes.iter().filter(|(at, _)| *at == step) {
                (run.world, run.running_time) = (self.crash(&run.world, node), step);
            }
            let Some(pair) = pair(step) else { continue };
            let next = self.meet(&run.world, pair, word(seed, "coins", step) >> 61);
            if next != run.world {
                run.effective.push(step);
                run.running_time =
                    if self.output_of(&next) == self.output_of(&run.world) { run.running_time } else { step };
                run.world = next;
            }
        }
        run
    }

    pub fn successors(&self, world: &World) -> HashSet<World> {
        let all = self.arcs.iter().flat_map(|&arc| (0..8).map(move |eighth| self.meet(world, arc, eighth)));
        all.filter(|next| next != world).collect()
    }

    /// Every configuration that can be reached with so many more crashes, this one included.
    pub fn futures(&self, world: &World, crashes: usize) -> HashSet<World> {
        let dead = |world: &World| world.states.iter().filter(|&&state| state == CRASHED).count();
        let (n, most_dead) = (world.states.len(), dead(world) + crashes);
        let (mut seen, mut pending) = (HashSet::from([world.clone()]), vec![world.clone()]);
        while let Some(world) = pending.pop() {
            let victims =
                (0..n).filter(|&u| world.states[u] != CRASHED && dead(&world) < most_dead.min(n - 1));
            let all = self.successors(&world).into_iter().chain(victims.map(|u| self.crash(&world, u)));
            pending.extend(all.filter(|next| seen.insert(next.clone())).collect::<Vec<_>>());
        }
        seen
    }

    pub fn is_stable(&self, world: &World) -> bool {
        self.futures(world, 0).iter().all(|future| self.output_of(future) == self.output_of(world))
    }
}
