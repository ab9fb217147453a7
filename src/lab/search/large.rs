//! Runs that look for a number hidden in the node: how often it retries, how many steps it remembers, how
//! many may wait, or how long a circle it can break. No short run shows such a limit.

use super::{CaseSearch, Stop, handled};
use crate::lab::answers::Effort;
use crate::lab::case::{Case, InjectedFault, MessageId, Moment};
use crate::lab::history::Entry;
use crate::lab::judge::meet;
use crate::lab::time::Time;
use crate::limits::MAX_LAB_NODES;
use crate::model::NodeId;

/// The network loses so many messages in a row from one node to another.
const LONGEST_BLACKOUT: u32 = 1_000;
/// It holds them all up for so many events.
const LONGEST_DELAY: u32 = 3_000;
const LONG_RUN: u32 = 400;
/// So many steps are introduced at once.
const CROWDS: [u32; 3] = [8, MAX_LAB_NODES - 1, 300];

/// What each of the kinds of run may cost.
const EFFORT: Effort = Effort { events: 150_000, questions: 15_000 };
/// Steps that retry until they get their turn cost the square of their number, so a crowd is cut short.
const MOST_EVENTS_OF_A_CROWD: usize = 20_000;

impl CaseSearch<'_, '_> {
    pub(super) fn try_large_runs(&mut self) -> Result<(), Stop> {
        self.try_long_waits()?;
        if self.bench.stage.has_overlap() {
            self.try_circles()?;
            self.try_crowds()?;
        }
        self.try_long_run((0, 1))?;
        self.try_long_run((1, 0))
    }

    /// Each message of a step is kept from its node for a long time, while the others retry.
    fn try_long_waits(&mut self) -> Result<(), Stop> {
        let mut runs: Vec<&[(u32, u32)]> = vec![&[(0, 1)], &[(1, 0)]];
        if self.bench.stage.has_overlap() {
            runs.extend::<[&[_]; 4]>([
                &[(0, 1), (2, 0)],
                &[(0, 1), (1, 0)],
                &[(1, 2), (0, 1)],
                &[(0, 1), (0, 1)],
            ]);
        }
        for pairs in runs {
            let Some(case) = self.calm_case(pairs) else { continue };
            let limit = self.limit_after(EFFORT.share(3));
            for entry in self.try_case(&case)?.iter().filter(|entry| entry.letter.is_between_nodes()) {
                let id = entry.letter.id;
                let delay = InjectedFault::Delay(id, Moment::Events(LONGEST_DELAY));
                for fault in [InjectedFault::Lose { first: id, count: LONGEST_BLACKOUT }, delay] {
                    if fault.is_allowed_in(self.bench.stage) && !self.has_reached(limit) {
                        self.try_large_case(&case.with(fault), usize::MAX)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Each node is introduced to the next at the same moment, and the last to the first.
    fn try_circles(&mut self) -> Result<(), Stop> {
        let limit = self.limit_after(EFFORT);
        for length in 3..=MAX_LAB_NODES {
            let upwards: Vec<(u32, u32)> = (0..length).map(|u| (u, (u + 1) % length)).collect();
            let downwards: Vec<(u32, u32)> = upwards.iter().map(|&(u, v)| (v, u)).collect();
            for pairs in [upwards, downwards] {
                if let Some(case) = self.calm_case(&pairs).filter(|_| !self.has_reached(limit)) {
                    self.try_large_case(&case.rushed().in_lockstep(Time::hundredths(50)), usize::MAX)?;
                }
            }
        }
        Ok(())
    }

    /// Many steps want one node at once. It is the lowest or the highest, and it is u or v.
    fn try_crowds(&mut self) -> Result<(), Stop> {
        let limit = self.limit_after(EFFORT);
        for steps in CROWDS {
            let n = self.nodes((steps + 1).min(MAX_LAB_NODES));
            for (hub, is_u) in [(0, true), (0, false), (n - 1, true), (n - 1, false)] {
                let others = (0..n).filter(|&other| other != hub).cycle().take(steps as usize);
                let pairs: Vec<_> =
                    others.map(|other| if is_u { (hub, other) } else { (other, hub) }).collect();
                if !self.has_reached(limit) {
                    self.try_large_case(&Case::calm(n, &pairs, self.seed).rushed(), MOST_EVENTS_OF_A_CROWD)?;
                }
            }
        }
        Ok(())
    }

    /// Two nodes meet again and again. Where the stage allows it, the messages of their first steps come
    /// again in each later step, so a node that forgets them at any age is caught at that age.
    fn try_long_run(&mut self, pair: (u32, u32)) -> Result<(), Stop> {
        let n = self.nodes(3);
        let mut case = Case::calm(n, &self.mostly(pair, n), self.seed);
        let history = self.try_large_case(&case, EFFORT.events as usize)?;
        if self.bench.stage.has_repeats() {
            case.faults = late_repeats(&history);
            self.try_large_case(&case, EFFORT.events as usize)?;
        }
        Ok(())
    }

    /// Two nodes alone would soon stop changing, and hide any mistake. So a third stirs them now and then.
    fn mostly(&self, (u, v): (u32, u32), n: u32) -> Vec<(u32, u32)> {
        let exercise = self.bench.exercise;
        let (mut model, mut pairs) = (exercise.start(n), Vec::new());
        let mut is_stuck = false;
        for step in 1..=LONG_RUN {
            let stirring = if step % 2 == 0 { (2, v) } else { (u, 2) };
            let pair = if n > 2 && (is_stuck || step % 23 == 0) { stirring } else { (u, v) };
            let before = model.clone();
            meet(exercise, &mut model, NodeId(pair.0), NodeId(pair.1));
            is_stuck = model == before;
            pairs.push(pair);
        }
        pairs
    }
}

/// Each message of the first two steps comes again in every later step, just before the message that has
/// the same place there.
fn late_repeats(calm: &[Entry]) -> Vec<InjectedFault> {
    let mut of_step: Vec<Vec<MessageId>> = vec![Vec::new(); LONG_RUN as usize + 1];
    for id in handled(calm) {
        of_step[id.step as usize].push(id);
    }
    let is_between_nodes =
        |id| calm.iter().any(|entry| entry.letter.id == id && entry.letter.is_between_nodes());

    let mut repeats = Vec::new();
    for early in 1..=2 {
        for (place, &id) in of_step[early].iter().enumerate().filter(|&(_, &id)| is_between_nodes(id)) {
            let moments =
                of_step[early + 1..].iter().filter_map(|later| later.get(place - 1).or(later.last()));
            repeats.extend(moments.map(|&before| InjectedFault::Repeat(id, Moment::After(before))));
        }
    }
    repeats
}
