//! Runs in which many steps want one node at once. They look for a queue or a window with too little room.
//!
//! A backlog matters most when something else goes wrong as well. If its first message is lost, all the later
//! ones have to be kept. If its last is lost, the sender needs a copy of that too. If its node crashes, all of it has to
//! be recovered.

use std::collections::BTreeSet;

use super::{CaseSearch, MOST_EVENTS_OF_A_LARGE_RUN, Stop};
use crate::course::lab::answers::Effort;
use crate::course::lab::case::{Case, InjectedFault, MessageId, Moment};
use crate::course::lab::history::Entry;
use crate::course::lab::wire::Sent;
use crate::limits::MAX_LAB_NODES;

/// So many steps are introduced at once.
const CROWDS: [u32; 3] = [8, 40, 300];
/// In so many events, every step of a crowd can reach the node that they all want.
const TIME_TO_GATHER: u32 = 300;
/// Every crowd is tried. Once so much has been spent on one size, its other crowds are tried without faults.
const EFFORT_FOR_FAULTS: Effort = Effort { events: 120_000, questions: 15_000 };

impl CaseSearch<'_, '_> {
    pub(super) fn try_crowds(&mut self) -> Result<(), Stop> {
        for steps in CROWDS {
            let limit = self.limit_after(EFFORT_FOR_FAULTS);
            for crowd in self.crowds_of(steps) {
                let history = self.try_crowd(&crowd)?;
                for faults in self.faults_for(&crowd, &history) {
                    if faults.iter().all(|fault| fault.is_allowed_in(self.bench.stage))
                        && !self.has_reached(limit)
                    {
                        self.try_crowd(&faults.into_iter().fold(crowd.clone(), |case, it| case.with(it)))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// A node that drops steps, and keeps a timer going, never falls quiet. Each open step adds to its budget, so a
    /// large crowd is cut short before that runs out. Such a crowd is therefore tried again, with just one step
    /// more than the node got done. If that step is dropped too, the budget is small enough to run out.
    fn try_crowd(&mut self, crowd: &Case) -> Result<Vec<Entry>, Stop> {
        let history = self.try_large_case(crowd)?;
        let steps = steps_done(&history) + 1;
        if history.len() >= MOST_EVENTS_OF_A_LARGE_RUN && steps < crowd.pairs.len() {
            let mut smaller = crowd.clone();
            smaller.pairs.truncate(steps);
            smaller.faults.retain(|fault| fault.subject().step as usize <= steps);
            self.try_large_case(&smaller)?;
        }
        Ok(history)
    }

    /// One node begins a step with a partner, and is kept waiting for it. Meanwhile all other nodes want that first node.
    ///
    /// In the crowds above, a node has the same part in every step. So it may answer each at once, and never need a queue
    /// for them. Here it has one part in the first step and the other part in the rest, whether a design gives the lead
    /// to u, to v, to the lower node or to the higher.
    pub(super) fn try_crowds_at_a_busy_node(&mut self) -> Result<(), Stop> {
        let n = self.nodes(MAX_LAB_NODES);
        for (busy, partner) in [(n - 2, n - 1), (1, 0)] {
            let others = (0..n).filter(|&other| other != busy && other != partner);
            let pairs: Vec<_> =
                [(busy, partner)].into_iter().chain(others.map(|other| (other, busy))).collect();
            let mirrored = pairs.iter().map(|&(u, v)| (v, u)).collect();
            for pairs in [pairs, mirrored] {
                let crowd = Case::calm(n, &pairs, self.seed).rushed();
                let history = self.try_crowd(&crowd)?;
                // The partner's first message is the one that the busy node waits for.
                let is_from_partner =
                    |entry: &&Entry| entry.letter.is_between_nodes() && entry.letter.from == Some(partner);
                if let Some(entry) = history.iter().find(is_from_partner) {
                    let delay = InjectedFault::Delay(entry.letter.id, Moment::Events(TIME_TO_GATHER));
                    self.try_crowd(&crowd.with(delay))?;
                }
            }
        }
        Ok(())
    }

    /// The steps have one pair, or one node in common. That is the lowest or the highest, and it is u or v.
    fn crowds_of(&self, steps: u32) -> Vec<Case> {
        let crowd = |n: u32, pairs: Vec<(u32, u32)>| Case::calm(n, &pairs, self.seed).rushed();
        let mut crowds =
            Vec::from([(1, 0), (0, 1)].map(|pair| crowd(self.nodes(2), vec![pair; steps as usize])));
        let n = self.nodes((steps + 1).min(MAX_LAB_NODES));
        for (hub, is_u) in [(0, true), (0, false), (n - 1, true), (n - 1, false)] {
            let others = (0..n).filter(|&other| other != hub).cycle().take(steps as usize);
            crowds
                .push(crowd(n, others.map(|other| if is_u { (hub, other) } else { (other, hub) }).collect()));
        }
        crowds
    }

    /// Each list is for one more run.
    fn faults_for(&self, crowd: &Case, history: &[Entry]) -> Vec<Vec<InjectedFault>> {
        let kept =
            |entry: &&Entry| entry.reply().map(|reply| reply.held.bytes_kept(&self.bench.answers.texts));
        let first = history.iter().map(|entry| entry.letter).find(|letter| letter.is_between_nodes());
        // A memory that only grows is largest at the end, when the backlog is gone. So the end is left out.
        let fullest = history[..history.len() / 2].iter().max_by_key(kept).map(|entry| entry.letter);
        let (Some(first), Some(fullest), Some(&(u, _))) = (first, fullest, crowd.pairs.last()) else {
            return Vec::new();
        };

        let steps = crowd.pairs.len() as u32;
        let crash = |node, after| InjectedFault::Crash { node, after, back: Moment::After(after) };
        let hold_back = match self.bench.stage.has_loss() {
            true => InjectedFault::Lose { first: first.id, count: 1 },
            false => InjectedFault::Delay(first.id, Moment::End),
        };
        let lose_all = InjectedFault::Lose { first: first.id, count: steps };
        // The first message of the last step is sent when the sender's table of copies is fullest.
        let lose_the_last = InjectedFault::Lose { first: MessageId { step: steps, number: 1 }, count: 1 };
        vec![
            vec![hold_back],
            vec![lose_the_last],
            vec![lose_all],
            vec![crash(fullest.to, fullest.id)],
            vec![lose_all, crash(u, MessageId { step: steps, number: 0 })],
        ]
    }
}

/// A node may say twice that a step is done, so the steps are counted and not the messages.
fn steps_done(history: &[Entry]) -> usize {
    let sent = history.iter().filter_map(Entry::reply).flat_map(|reply| &reply.sent);
    let done = sent.filter_map(|sent| if let Sent::Done { step } = sent { Some(step) } else { None });
    done.collect::<BTreeSet<_>>().len()
}
