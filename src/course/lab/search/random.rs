//! Seeded random runs, for the mistakes that need more faults than can be tried in every way.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::{IndexedRandom, SliceRandom};

use super::{CaseSearch, Stop, handled};
use crate::course::lab::answers::Effort;
use crate::course::lab::case::{Case, InjectedFault, MessageId, Moment};
use crate::course::lab::judge::meet;
use crate::course::lab::time::Time;
use crate::model::NodeId;

type Rng = Xoshiro256PlusPlus;

/// The steps of the run in which messages and memory are measured.
const MEASURED_STEPS: usize = 120;

impl CaseSearch<'_, '_> {
    /// Adds faults to a short run one at a time, each to a message that the run so far has sent.
    pub(super) fn try_a_few_faults(
        &mut self,
        short: &[Case],
        rng: &mut Rng,
        effort: Effort,
    ) -> Result<(), Stop> {
        const MOST_FAULTS: usize = 5;
        let limit = self.limit_after(effort);
        while let Some(calm) = short.choose(rng).filter(|_| !self.has_reached(limit)) {
            let mut case = with_random_timing(calm.clone(), rng);
            for _ in 0..=MOST_FAULTS {
                let history = self.try_large_case(&case)?;
                self.tried.random_runs += 1;
                let ids: Vec<MessageId> = handled(&history).collect();
                if ids.is_empty() {
                    break;
                }
                let place = rng.random_range(0..ids.len());
                let moment = Moment::After(ids[rng.random_range(place..ids.len())]);
                case.faults.push(self.random_fault(rng, case.n, ids[place], moment));
            }
        }
        Ok(())
    }

    pub(super) fn try_many_faults(&mut self, rng: &mut Rng, effort: Effort) -> Result<(), Stop> {
        let messages_a_step = self.measure(rng)?;
        let limit = self.limit_after(effort);
        while !self.has_reached(limit) {
            let case = self.case_with_many_faults(rng, messages_a_step);
            self.try_large_case(&case)?;
            self.tried.random_runs += 1;
        }
        Ok(())
    }

    /// Plays a calm run for the report's figures. Returns the most messages and timers that stem from one step.
    fn measure(&mut self, rng: &mut Rng) -> Result<u32, Stop> {
        let n = self.nodes(3);
        let case = Case::calm(n, &self.random_pairs(rng, n, MEASURED_STEPS), self.seed);
        let history = self.try_large_case(&case)?;
        self.tried.measure(&history, MEASURED_STEPS, &self.bench.answers.texts);
        Ok(handled(&history).map(|id| id.number + 1).max().unwrap_or(1))
    }

    /// Faults are dealt blindly. One that names a message which is never sent does nothing.
    fn case_with_many_faults(&self, rng: &mut Rng, messages_a_step: u32) -> Case {
        // Every order of the steps that overlap may have to be tried, so they are fewer.
        let has_overlap = self.bench.stage.has_overlap();
        let n = self.nodes(rng.random_range(2..=if has_overlap { 7 } else { 5 }));
        let pairs = if has_overlap && rng.random_bool(0.2) {
            random_circle(rng, n)
        } else {
            let steps = rng.random_range(3..=if has_overlap { 7 } else { 16 });
            self.random_pairs(rng, n, steps)
        };
        let mut case = with_random_timing(Case::calm(n, &pairs, self.seed), rng);

        let (steps, numbers) = (pairs.len() as u32, 2 * messages_a_step.min(50));
        let most_faults = rng.random_range(0..=steps * numbers);
        for _ in 0..rng.random_range(0..=most_faults) {
            let id = MessageId { step: rng.random_range(1..=steps), number: rng.random_range(0..numbers) };
            let reach = if rng.random_bool(0.7) { 1 } else { steps };
            let step = rng.random_range(id.step..=steps.min(id.step + reach));
            let moment = Moment::After(MessageId { step, number: rng.random_range(0..=messages_a_step) });
            case.faults.push(self.random_fault(rng, n, id, moment));
        }
        case
    }

    /// One of those that the stage allows.
    fn random_fault(&self, rng: &mut Rng, n: u32, id: MessageId, moment: Moment) -> InjectedFault {
        let mut faults = vec![
            InjectedFault::Delay(id, moment),
            InjectedFault::Delay(id, Moment::Events(rng.random_range(1..=20))),
            InjectedFault::Repeat(id, moment),
            InjectedFault::Lose { first: id, count: 1 },
            InjectedFault::Crash { node: rng.random_range(0..n), after: id, back: moment },
        ];
        faults.retain(|fault| fault.is_allowed_in(self.bench.stage));
        faults[rng.random_range(0..faults.len())]
    }

    /// Most pairs are picked so that they change something.
    fn random_pairs(&self, rng: &mut Rng, n: u32, steps: usize) -> Vec<(u32, u32)> {
        const PICKS: usize = 4;
        let (exercise, mut pairs) = (self.bench.exercise, Vec::new());
        let mut model = exercise.start(n);
        for _ in 0..steps {
            for picks_left in (0..rng.random_range(1..=PICKS)).rev() {
                let (u, before) = (rng.random_range(0..n), model.clone());
                let v = (u + rng.random_range(1..n)) % n;
                meet(exercise, &mut model, NodeId(u), NodeId(v));
                if model != before || picks_left == 0 {
                    pairs.push((u, v));
                    break;
                }
            }
        }
        pairs
    }
}

/// Some of the nodes, in any order, each introduced to the next.
fn random_circle(rng: &mut Rng, n: u32) -> Vec<(u32, u32)> {
    let mut nodes: Vec<u32> = (0..n).collect();
    nodes.shuffle(rng);
    let length = rng.random_range(2..=nodes.len().min(7));
    (0..length).map(|place| (nodes[place], nodes[(place + 1) % length])).collect()
}

/// Rushes none, some or all of the steps, and puts one run in four into lockstep.
fn with_random_timing(mut case: Case, rng: &mut Rng) -> Case {
    let chance_of_a_rush = rng.random_range(0.0..1.5f64).min(1.0);
    let rushed = (2..=case.pairs.len() as u32).filter(|_| rng.random_bool(chance_of_a_rush));
    case.faults.extend(rushed.map(InjectedFault::Rush));
    case.lockstep = rng.random_bool(0.25).then(|| Time::hundredths(rng.random_range(1..=100)));
    case.seed = rng.random_range(0..100);
    case
}
