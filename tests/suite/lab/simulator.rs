//! A second opinion on whether a node is right, which shares no code with the lab.
//!
//! It is as plain as can be: real times in a sorted map, faults at random until a set moment, and no memory of
//! answers, no skipping and no shrinking. It has its own protocols, and judges by trying every order.

use std::collections::{BTreeMap, BTreeSet};

use netknit::lab::{Program, Stage};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::value::RawValue;
use serde_json::{Value, json};

const STATES: usize = 7;
/// A run that has not ended after so many events is taken never to end.
const MOST_EVENTS: usize = 25_000;

type Pair = (usize, usize);
type Delta = fn(usize, usize, bool) -> (usize, usize, bool);

/// Both the roles and the order of the steps matter.
fn mixing(a: usize, b: usize, edge: bool) -> (usize, usize, bool) {
    ((2 * a + b + 1) % STATES, (a + 3 * b + usize::from(edge)) % STATES, edge ^ (a != b))
}

/// Every order gives the same, so a run may be too long to try them all.
fn counting(a: usize, b: usize, edge: bool) -> (usize, usize, bool) {
    ((a + 1) % STATES, (b + 2) % STATES, !edge)
}

#[derive(Clone, Default)]
struct Trial {
    n: usize,
    /// Each pair, and the earliest time at which it is introduced.
    steps: Vec<(Pair, f64)>,
    /// Until this time, each fault that the stage has strikes with this chance.
    faults_until: f64,
    chance: f64,
    /// Until this time, whatever node 0 sends is lost, or else arrives only then.
    silent_until: f64,
    /// Copies of the first messages arrive at this time.
    late_copies_at: Option<f64>,
    lockstep: Option<f64>,
}

#[derive(Clone, PartialEq)]
struct World {
    states: Vec<usize>,
    edges: BTreeSet<Pair>,
}

impl World {
    fn new(n: usize) -> Self {
        Self { states: (0..n).map(|node| node % STATES).collect(), edges: BTreeSet::new() }
    }

    fn set_edge(&mut self, (u, v): Pair, is_on: bool) {
        for end in [(u, v), (v, u)] {
            if is_on {
                self.edges.insert(end)
            } else {
                self.edges.remove(&end)
            };
        }
    }

    fn after(&self, (u, v): Pair, delta: Delta) -> Self {
        let mut world = self.clone();
        let (a, b, edge) = delta(self.states[u], self.states[v], self.edges.contains(&(u, v)));
        (world.states[u], world.states[v]) = (a, b);
        world.set_edge((u, v), edge);
        world
    }
}

enum Happening {
    Introduce(usize),
    Arrival {
        from: Value,
        to: usize,
        message: String,
    },
    /// It is void if the node has crashed since it was set.
    Timer {
        node: usize,
        crashes: u32,
        message: String,
    },
    Restart(usize),
}

#[derive(Clone)]
struct Machine {
    memory: String,
    disk: String,
    crashes: u32,
    is_down: bool,
}

struct Run<'a> {
    trial: &'a Trial,
    stage: Stage,
    rng: &'a mut Xoshiro256PlusPlus,
    now: f64,
    /// By time, and then in the order of being added. The bits of a positive float sort as the float does.
    agenda: BTreeMap<(u64, usize), Happening>,
    added: usize,
    world: World,
    machines: Vec<Machine>,
    /// For each step, the number of the event at which it was introduced, and at which it was done.
    introduced: BTreeMap<usize, usize>,
    done: BTreeMap<usize, usize>,
}

#[derive(serde::Deserialize)]
struct Reply<'a> {
    state: String,
    edges: Vec<usize>,
    #[serde(borrow)]
    memory: Option<&'a RawValue>,
    disk: Option<&'a RawValue>,
    send: Vec<Sent<'a>>,
}

#[derive(serde::Deserialize)]
struct Sent<'a> {
    to: Value,
    #[serde(borrow)]
    message: &'a RawValue,
    after: Option<Value>,
}

impl Run<'_> {
    fn add(&mut self, after: f64, happening: Happening) {
        self.added += 1;
        self.agenda.insert(((self.now + after).to_bits(), self.added), happening);
    }

    fn strikes(&mut self, stages: &[Stage]) -> bool {
        self.now < self.trial.faults_until
            && stages.contains(&self.stage)
            && self.rng.random_bool(self.trial.chance)
    }

    fn post(&mut self, from: usize, to: usize, message: &str) {
        use Stage::{Loss, Repeats, Restart, Together};
        let arrival = || Happening::Arrival { from: from.into(), to, message: message.into() };
        let is_silenced = from == 0 && self.now < self.trial.silent_until;
        if (is_silenced && [Loss, Together, Restart].contains(&self.stage))
            || self.strikes(&[Loss, Together, Restart])
        {
            return;
        }
        let lockstep = self.trial.lockstep;
        let latency = match lockstep {
            Some(latency) => latency,
            None if is_silenced => self.trial.silent_until - self.now,
            None if self.strikes(&[self.stage]) => self.rng.random_range(1.0..10.0),
            None => self.rng.random_range(0.01..1.0),
        };
        self.add(latency, arrival());
        if self.strikes(&[Repeats, Loss, Together, Restart]) {
            let later = self.rng.random_range(0.0..20.0);
            self.add(later, arrival());
        }
        if let Some(time) = self.trial.late_copies_at.filter(|_| self.now < 2.0) {
            self.add(time - self.now, arrival());
        }
    }

    fn handle(&mut self, program: &mut dyn Program, me: usize, from: Value, message: &str, events: usize) {
        let Machine { memory, disk, crashes, .. } = self.machines[me].clone();
        let edges: Vec<usize> =
            self.world.edges.iter().filter(|edge| edge.0 == me).map(|edge| edge.1).collect();
        let state = self.world.states[me];
        let event = format!(
            r#"{{"me": {me}, "state": "S{state}", "edges": {edges:?}, "memory": {memory}, "disk": {disk}, "from": {from}, "message": {message}}}"#
        );
        let line = program.answer(&event).unwrap();
        let reply: Reply<'_> = serde_json::from_str(&line).unwrap();

        self.world.states[me] = reply.state[1..].parse().unwrap();
        for other in 0..self.trial.n {
            self.world.set_edge((me, other), reply.edges.contains(&other));
        }
        self.machines[me].memory = reply.memory.map_or("null", RawValue::get).into();
        self.machines[me].disk = reply.disk.map_or("null", RawValue::get).into();
        for Sent { to, message, after } in reply.send {
            if let Some(after) = after {
                let between = |least: &Value, most: &Value| least.as_f64().unwrap()..=most.as_f64().unwrap();
                let wait =
                    after.as_f64().unwrap_or_else(|| self.rng.random_range(between(&after[0], &after[1])));
                self.add(wait, Happening::Timer { node: me, crashes, message: message.get().into() });
            } else if let Some(to) = to.as_u64() {
                self.post(me, to as usize, message.get());
            } else {
                let step = serde_json::from_str::<Value>(message.get()).unwrap()["step"].as_u64().unwrap();
                self.done.entry(step as usize - 1).or_insert(events);
            }
        }
        if self.strikes(&[Stage::Restart]) {
            self.machines[me] = Machine {
                memory: "null".into(),
                crashes: crashes + 1,
                is_down: true,
                ..self.machines[me].clone()
            };
            let down_for = self.rng.random_range(0.0..3.0);
            self.add(down_for, Happening::Restart(me));
        }
    }

    fn may_introduce(&self, step: usize) -> bool {
        let (u, v) = self.trial.steps[step].0;
        let shares_a_node = |earlier: usize| {
            [u, v].iter().any(|node| <[_; 2]>::from(self.trial.steps[earlier].0).contains(node))
        };
        let must_wait = (0..step).any(|earlier| !self.done.contains_key(&earlier) && shares_a_node(earlier));
        !self.machines[u].is_down && (self.stage_overlaps() || !must_wait)
    }

    fn stage_overlaps(&self) -> bool {
        [Stage::Overlap, Stage::Together, Stage::Restart].contains(&self.stage)
    }

    /// Returns whether the network fell quiet.
    fn play(&mut self, program: &mut dyn Program) -> bool {
        self.add(self.trial.steps[0].1, Happening::Introduce(0));
        let mut blocked = None;
        for events in 0..MOST_EVENTS {
            if let Some(step) = blocked.take_if(|step| self.may_introduce(*step)) {
                self.add(0.0, Happening::Introduce(step));
            }
            let Some(((time, _), happening)) = self.agenda.pop_first() else { return true };
            self.now = f64::from_bits(time);
            match happening {
                Happening::Introduce(step) if !self.may_introduce(step) => blocked = Some(step),
                Happening::Introduce(step) => {
                    if let Some((_, time)) = self.trial.steps.get(step + 1) {
                        self.add((time - self.now).max(0.0), Happening::Introduce(step + 1));
                    }
                    let (u, v) = self.trial.steps[step].0;
                    self.introduced.insert(step, events);
                    let message = json!({"type": "introduce", "step": step + 1, "partner": v}).to_string();
                    self.handle(program, u, "scheduler".into(), &message, events);
                }
                Happening::Arrival { from, to, message } if !self.machines[to].is_down => {
                    self.handle(program, to, from, &message, events)
                }
                Happening::Timer { node, crashes, message } if crashes == self.machines[node].crashes => {
                    self.handle(program, node, node.into(), &message, events)
                }
                Happening::Restart(node) => {
                    self.machines[node].is_down = false;
                    self.handle(program, node, "scheduler".into(), r#"{"type": "restart"}"#, events);
                }
                Happening::Arrival { .. } | Happening::Timer { .. } => {}
            }
        }
        false
    }

    /// Whether the steps that are left can be taken in some order that leads from `world` to the outcome.
    fn has_an_order(&self, world: &World, left: &[usize]) -> bool {
        let may_be_next =
            |&&step: &&usize| left.iter().all(|other| self.done[other] >= self.introduced[&step]);
        let leads_there = |&step: &usize| {
            let rest: Vec<usize> = left.iter().copied().filter(|&other| other != step).collect();
            self.has_an_order(&world.after(self.trial.steps[step].0, mixing), &rest)
        };
        if left.is_empty() { *world == self.world } else { left.iter().filter(may_be_next).any(leads_there) }
    }
}

fn passes(trial: &Trial, stage: Stage, program: &mut dyn Program, rng: &mut Xoshiro256PlusPlus) -> bool {
    let is_short = trial.steps.len() <= 5;
    let delta: Delta = if is_short { mixing } else { counting };
    let mut rules = Vec::new();
    for (a, b, edge) in (0..2 * STATES * STATES).map(|it| (it / 2 / STATES, it / 2 % STATES, it % 2)) {
        let (c, d, new) = delta(a, b, edge == 1);
        rules.push(json!([
            format!("S{a}"),
            format!("S{b}"),
            edge,
            format!("S{c}"),
            format!("S{d}"),
            u8::from(new)
        ]));
    }
    program.answer(&json!({"rules": rules}).to_string()).unwrap();

    let start = World::new(trial.n);
    let machine = Machine { memory: "null".into(), disk: "null".into(), crashes: 0, is_down: false };
    let (agenda, introduced, done) = Default::default();
    let (world, machines) = (start.clone(), vec![machine; trial.n]);
    let mut run = Run { trial, stage, rng, now: 0.0, agenda, added: 0, world, machines, introduced, done };
    if !run.play(program) || run.done.len() < trial.steps.len() {
        return false;
    }
    if is_short {
        run.has_an_order(&start, &Vec::from_iter(0..trial.steps.len()))
    } else {
        run.world == trial.steps.iter().fold(start, |world, &(pair, _)| world.after(pair, counting))
    }
}

fn at_once(n: usize, pairs: impl IntoIterator<Item = Pair>) -> Trial {
    Trial { n, steps: pairs.into_iter().map(|pair| (pair, 0.0)).collect(), ..Trial::default() }
}

/// Whether the node gets through `random_trials` small runs with faults, and a few large or regular ones.
pub fn is_right(stage: Stage, program: &mut dyn Program, random_trials: usize) -> bool {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut trials = Vec::new();
    for _ in 0..random_trials {
        let n = rng.random_range(2..=4);
        let mut step = || {
            let u = rng.random_range(0..n);
            ((u, (u + rng.random_range(1..n)) % n), rng.random_range(0.0..3.0))
        };
        trials.push(Trial {
            n,
            steps: vec![step(), step(), step(), step()],
            faults_until: 15.0,
            chance: 0.15,
            ..Trial::default()
        });
    }
    for length in 2..=6 {
        trials.push(Trial {
            lockstep: Some(0.5),
            ..at_once(length, (0..length).map(|u| (u, (u + 1) % length)))
        });
    }
    trials.push(at_once(3, vec![(0, 1); 45]));
    trials.push(Trial { silent_until: 1_000.0, ..at_once(3, [(0, 1), (2, 0)]) });
    trials.push(Trial { silent_until: 1_000.0, ..at_once(3, [(2, 0), (1, 2)]) });
    let has_repeats = ![Stage::Handshake, Stage::Overlap].contains(&stage);
    let steps = (0..320).map(|step| ((0, 1), f64::from(step) * 3.0)).collect();
    trials.push(Trial { n: 2, steps, late_copies_at: has_repeats.then_some(2_000.0), ..Trial::default() });
    trials.iter().all(|trial| passes(trial, stage, program, rng))
}
