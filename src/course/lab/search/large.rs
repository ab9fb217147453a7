//! Runs that look for a number hidden in the node: how often it retries, how many steps or partners it remembers, how
//! many crashes it survives, or how long a circle it can break. No short run shows such a limit.

use super::{CaseSearch, Stop, handled};
use crate::course::lab::answers::Effort;
use crate::course::lab::case::{Case, InjectedFault, MessageId, Moment};
use crate::course::lab::history::{Entry, Letter};
use crate::course::lab::judge::meet;
use crate::course::lab::mistake::Obstacle;
use crate::course::lab::time::Time;
use crate::limits::MAX_LAB_NODES;
use crate::model::NodeId;

/// The network loses so many messages in a row from one node to another.
const LONGEST_BLACKOUT: u32 = 1_000;
/// It holds them all up for so many events; or for the second number, if a node's timers use up the first.
const LONG_DELAY: u32 = 3_000;
const LONGEST_DELAY: u32 = 15_000;
const LONG_RUN: u32 = 400;

/// What each of the kinds of run may cost.
const EFFORT: Effort = Effort { events: 150_000, questions: 15_000 };

impl CaseSearch<'_, '_> {
    pub(super) fn try_large_runs(&mut self) -> Result<(), Stop> {
        self.try_long_waits()?;
        if self.bench.stage.has_overlap() {
            self.try_circles()?;
            self.try_crowds()?;
            self.try_crowds_at_a_busy_node()?;
        }
        if self.bench.stage.has_repeats() {
            self.try_many_partners()?;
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
            let history = self.try_case(&case)?;
            let messages = history.iter().map(|entry| entry.letter).filter(Letter::is_between_nodes);
            for (place, Letter { id, .. }) in messages.enumerate() {
                if place > 0 && self.has_reached(limit) {
                    break;
                }
                if self.bench.stage.has_loss() {
                    self.try_large_case(
                        &case.with(InjectedFault::Lose { first: id, count: LONGEST_BLACKOUT }),
                    )?;
                }
                if self.try_delay(&case, id, LONG_DELAY)?
                    && place == 0
                    && self.try_delay(&case, id, LONGEST_DELAY)?
                {
                    self.tried.note_cut_short(pairs.len(), Obstacle::TimersUsedUpADelay);
                }
            }
        }
        Ok(())
    }

    /// Returns whether timers used up nearly all of the delay. The nodes then had little chance to use up their retries.
    fn try_delay(&mut self, case: &Case, id: MessageId, events: u32) -> Result<bool, Stop> {
        let history = self.try_large_case(&case.with(InjectedFault::Delay(id, Moment::Events(events))))?;
        let messages = history.iter().filter(|entry| entry.letter.is_between_nodes()).count();
        Ok(history.len() >= events as usize && messages < LONG_DELAY as usize / 4)
    }

    /// Each node is introduced to the next at the same moment, and the last to the first.
    fn try_circles(&mut self) -> Result<(), Stop> {
        let limit = self.limit_after(EFFORT);
        for length in 3..=MAX_LAB_NODES {
            let upwards: Vec<(u32, u32)> = (0..length).map(|u| (u, (u + 1) % length)).collect();
            let downwards: Vec<(u32, u32)> = upwards.iter().map(|&(u, v)| (v, u)).collect();
            for pairs in [upwards, downwards] {
                if let Some(case) = self.calm_case(&pairs).filter(|_| !self.has_reached(limit)) {
                    self.try_large_case(&case.rushed().in_lockstep(Time::hundredths(50)))?;
                }
            }
        }
        Ok(())
    }

    /// One node meets all the others in turn, and then the messages of its first steps come again. A node that
    /// remembers only its last few partners takes them for new.
    fn try_many_partners(&mut self) -> Result<(), Stop> {
        let n = self.nodes(MAX_LAB_NODES);
        for (hub, is_u) in [(0, true), (0, false), (n - 1, true), (n - 1, false)] {
            let others = (0..n).filter(|&other| other != hub);
            let pairs: Vec<_> = others.map(|other| if is_u { (hub, other) } else { (other, hub) }).collect();
            let mut case = Case::calm(n, &pairs, self.seed);
            let history = self.try_large_case(&case)?;
            case.faults.extend(repeats_at_the_end(&history));
            self.try_large_case(&case)?;
        }
        Ok(())
    }

    /// Two nodes meet again and again. Where the stage allows it, the messages of their first steps come
    /// again in each later step, so a node that forgets them at any age is caught at that age.
    fn try_long_run(&mut self, pair: (u32, u32)) -> Result<(), Stop> {
        let n = self.nodes(3);
        let mut calm = Case::calm(n, &self.mostly(pair, n), self.seed);
        let history = self.try_large_case(&calm)?;
        if self.bench.stage.has_crashes() {
            self.try_large_case(&Case { faults: a_crash_in_each_step(&calm), ..calm.clone() })?;
        }
        if !self.bench.stage.has_repeats() {
            return Ok(());
        }
        let repeating = Case { faults: late_repeats(&history), ..calm.clone() };
        if last_step(&self.try_large_case(&repeating)?) < LONG_RUN {
            // The node's memory has outgrown a reply. It may get further if the repeats come only at the end.
            calm.pairs.truncate(last_step(&history) as usize * 19 / 20 + 1);
            calm.faults.extend(repeats_at_the_end(&history));
            self.try_large_case(&calm)?;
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

/// Each message of the first two steps comes again when all else is over.
fn repeats_at_the_end(history: &[Entry]) -> impl Iterator<Item = InjectedFault> {
    let early =
        history.iter().map(|entry| entry.letter).filter(|it| it.id.step <= 2 && it.is_between_nodes());
    early.map(|letter| InjectedFault::Repeat(letter.id, Moment::End))
}

fn last_step(history: &[Entry]) -> u32 {
    history.iter().map(|entry| entry.letter.id.step).max().unwrap_or(0)
}

/// u crashes as soon as it has been introduced, and its first message is lost. So each step needs its recovery.
fn a_crash_in_each_step(calm: &Case) -> Vec<InjectedFault> {
    let mut faults = Vec::new();
    for (step, &(u, _)) in (1..).zip(&calm.pairs) {
        let introduce = MessageId { step, number: 0 };
        faults.push(InjectedFault::Crash { node: u, after: introduce, back: Moment::After(introduce) });
        faults.push(InjectedFault::Lose { first: MessageId { step, number: 1 }, count: 1 });
    }
    faults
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
