//! The crashes of a run: which are still due, which are under way, and which are done.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::model::{NodeId, Step};
use crate::simulation::scenario::CrashPlan;
use crate::storage::{Configuration, Notice};

#[derive(Clone)]
pub(super) struct Crashes {
    plan: Arc<CrashPlan>,
    /// How many of the timed ones have begun.
    begun: usize,
    awaits_stability: bool,
    /// The nodes that are to crash now, one after the other.
    victims: VecDeque<(Step, NodeId)>,
    /// What is left to do of the present crash.
    notices: VecDeque<Notice>,
    is_under_way: bool,
    pub done: Vec<(Step, NodeId)>,
}

impl Crashes {
    pub fn new(plan: Arc<CrashPlan>) -> Self {
        Self {
            begun: 0,
            awaits_stability: !plan.once_stable.is_empty(),
            victims: VecDeque::new(),
            notices: VecDeque::new(),
            is_under_way: false,
            done: Vec::new(),
            plan,
        }
    }

    /// The step of the next crash that has one.
    pub fn next_timed(&self) -> Option<Step> {
        self.plan.timed.get(self.begun).map(|&(step, _)| step)
    }

    pub fn awaits_stability(&self) -> bool {
        self.awaits_stability
    }

    #[inline(always)]
    pub fn is_under_way(&self) -> bool {
        self.is_under_way
    }

    /// Whether any is yet to be done.
    pub fn are_due(&self) -> bool {
        self.is_under_way || self.awaits_stability || self.next_timed().is_some()
    }

    /// Begins those that come just before this step.
    pub fn begin_timed(&mut self, step: Step) {
        while self.next_timed() == Some(step) {
            self.begin(step, self.plan.timed[self.begun].1);
            self.begun += 1;
        }
    }

    /// The network stands, so those that have waited for that come just before this step.
    pub fn begin_once_stable(&mut self, step: Step) {
        self.awaits_stability = false;
        for &node in &Arc::clone(&self.plan).once_stable {
            self.begin(step, node);
        }
    }

    pub fn begin(&mut self, step: Step, node: NodeId) {
        self.victims.push_back((step, node));
        self.is_under_way = true;
    }

    /// The next part of the crashes that are under way. `configuration` has had all the earlier parts.
    pub fn next_notice(&mut self, configuration: &Configuration) -> Option<Notice> {
        while self.notices.is_empty()
            && let Some((step, node)) = self.victims.pop_front()
        {
            // In the playground, a person may have crashed a node that the plan names too.
            if !configuration.has_crashed(node) {
                self.notices = configuration.notices(step, node).into();
                self.done.push((step, node));
            }
        }
        let notice = self.notices.pop_front();
        self.is_under_way = notice.is_some();
        notice
    }
}
