//! How the nodes of the family take a step. One node leads it: it locks itself, and asks the other.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::{Message, Slip, Turn, Wait};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Design {
    /// The lower node leads, so no circle can form. Offer, answer and confirmation.
    ThreeWay,
    /// u asks for a vote. A node that is locked votes no, and u backs off.
    TwoPhaseCommit(BackOff),
    /// An older step waits for a younger one. A younger one gives way, and tries again at once.
    WaitDie,
    /// u reads v with no lock, and commits only if v's version is still the same.
    Optimistic,
    /// Node 0 lets one step run at a time.
    CentralLock,
    /// Every step waits. A probe follows the waits, and the youngest step of a circle gives way.
    DeadlockDetection,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BackOff {
    Random,
    RandomAndDoubling,
    /// Two nodes that do this can refuse each other for ever.
    Fixed(f64),
    /// And so they can here, although no situation ever comes twice.
    Doubling,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub step: u32,
    pub u: u32,
    pub v: u32,
    pub tries: u32,
}

impl Job {
    pub fn other_than(self, node: u32) -> u32 {
        self.u + self.v - node
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Request {
    /// You lead this step.
    Lead(Job),
    /// The leader's state. With a version, it holds only if the other node still has that.
    Offer {
        job: Job,
        state: usize,
        version: Option<u32>,
    },
    Answer {
        state: usize,
    },
    Confirm,
    Vote {
        state: usize,
    },
    Commit {
        state: usize,
    },
    Refuse,
    Read(Job),
    Version {
        job: Job,
        version: u32,
    },
    Acquire(Job),
    Release,
    Probe {
        step: u32,
        hops: u32,
    },
    /// Refuse my offer for this step, if it still waits.
    Withdraw {
        step: u32,
    },
}

#[derive(Default, Serialize, Deserialize)]
pub struct Steps {
    /// The step for which this node is locked, and whether it leads that.
    lock: Option<(Job, bool)>,
    /// What it is to lead, each with the version that it has read of the other node.
    to_lead: VecDeque<(Job, Option<u32>)>,
    offers: VecDeque<(Job, usize)>,
    backing_off: Vec<Job>,
    version: u32,
    /// At node 0, the steps that want the central lock. The first has it.
    central: VecDeque<Job>,
}

impl Turn<'_> {
    fn request(&mut self, to: u32, request: Request) {
        if to == self.me { self.take_request(to, request) } else { self.send_reliably(to, request) }
    }

    pub fn begin(&mut self, job: Job) {
        match self.node.design {
            Design::ThreeWay => self.request(job.u.min(job.v), Request::Lead(job)),
            Design::CentralLock => self.request(0, Request::Acquire(job)),
            Design::Optimistic => self.request(job.v, Request::Read(job)),
            _ => self.request(job.u, Request::Lead(job)),
        }
    }

    pub fn take_request(&mut self, from: u32, request: Request) {
        let steps = &mut self.kept.steps;
        match (request, steps.lock) {
            (Request::Lead(_), _) if self.node.slip == Slip::HasRoomFor(steps.to_lead.len()) => {}
            (Request::Lead(job), _) => steps.to_lead.push_back((job, None)),
            (Request::Read(job), _) => {
                let version = steps.version;
                self.request(from, Request::Version { job, version });
            }
            (Request::Version { job, version }, _) => steps.to_lead.push_back((job, Some(version))),
            (Request::Offer { job, state, version }, _) => self.take_offer(job, state, version),
            (Request::Acquire(job), _) => {
                steps.central.push_back(job);
                if steps.central.len() == 1 {
                    self.request(job.u, Request::Lead(job));
                }
            }
            (Request::Release, _) => {
                steps.central.pop_front();
                if let Some(&job) = steps.central.front() {
                    self.request(job.u, Request::Lead(job));
                }
            }
            (Request::Withdraw { step }, _) => {
                if let Some(place) = steps.offers.iter().position(|(job, _)| job.step == step) {
                    steps.offers.remove(place);
                    self.request(from, Request::Refuse);
                }
            }
            (Request::Probe { step, hops }, Some((job, true))) => self.pass_on_a_probe(job, step, hops),
            (_, Some((job, _))) => self.take_reply(job, request),
            (_, None) => {}
        }
    }

    fn take_offer(&mut self, job: Job, state: usize, version: Option<u32>) {
        let (steps, slip) = (&mut self.kept.steps, self.node.slip);
        let is_refused = match (self.node.design, steps.lock) {
            (Design::Optimistic, _) if slip == Slip::SkipsValidation => {
                return self.accept(job, state, false);
            }
            (Design::Optimistic, lock) => lock.is_some() || version != Some(steps.version),
            (_, None) => return self.accept(job, state, false),
            (Design::CentralLock, _) if slip == Slip::ReleasesTheCentralLockEarly => {
                return self.accept(job, state, false);
            }
            (Design::TwoPhaseCommit(_), Some(_)) => true,
            (Design::WaitDie, Some((holder, _))) => job.step > holder.step && slip != Slip::AlwaysWaits,
            _ => false,
        };
        if is_refused {
            return self.request(job.other_than(self.me), Request::Refuse);
        }
        if steps.lock.is_none() {
            return self.accept(job, state, false);
        }
        if slip == Slip::QueuesOffersUpTo(steps.offers.len()) {
            return;
        }
        steps.offers.push_back((job, state));
        if let (Design::DeadlockDetection, Some(_)) = (self.node.design, steps.lock) {
            // A probe may pass a node before that node waits, so each new wait sends one for every older wait too.
            self.request(job.u, Request::Probe { step: 0, hops: 0 });
        }
    }

    /// A probe goes from each leader to the node that it waits for, and carries the youngest step so far. If
    /// that step's leader gets it again, there is a circle.
    fn pass_on_a_probe(&mut self, job: Job, step: u32, hops: u32) {
        if step == job.step {
            self.request(job.v, Request::Withdraw { step });
        } else if hops < 100 && self.node.slip != Slip::ProbesOnly(hops) {
            let (step, hops) = if job.step > step { (job.step, 1) } else { (step, hops + 1) };
            self.request(job.v, Request::Probe { step, hops });
        }
    }

    fn accept(&mut self, job: Job, state: usize, has_waited: bool) {
        let leader = job.other_than(self.me);
        self.kept.steps.version += 1;
        let reply = match self.node.design {
            Design::TwoPhaseCommit(_) => Request::Vote { state: self.own_state() },
            _ => Request::Answer { state: self.apply(job, state) },
        };
        if matches!(self.node.design, Design::TwoPhaseCommit(_) | Design::ThreeWay) {
            self.kept.steps.lock = Some((job, false));
        }
        if has_waited && self.node.slip == Slip::SendsAQueuedAnswerOnce {
            self.send(leader, Message::Once { request: reply });
        } else {
            self.request(leader, reply);
        }
    }

    /// Each of these ends this node's part in the step for which it is locked.
    fn take_reply(&mut self, job: Job, reply: Request) {
        let other = job.other_than(self.me);
        match reply {
            Request::Vote { state } => {
                let state = self.apply(job, state);
                self.request(other, Request::Commit { state });
            }
            Request::Answer { state } if self.node.design == Design::ThreeWay => {
                self.take_state(state);
                self.request(other, Request::Confirm);
            }
            Request::Answer { state } | Request::Commit { state } => {
                self.take_state(state);
                self.done(job.step);
            }
            Request::Confirm => self.done(job.step),
            Request::Refuse => self.back_off(job),
            _ => return,
        }
        self.kept.steps.lock = None;
        self.kept.steps.version += 1;
        if self.node.design == Design::CentralLock && self.node.slip != Slip::ReleasesTheCentralLockEarly {
            self.request(0, Request::Release);
        }
    }

    fn back_off(&mut self, mut job: Job) {
        if self.node.slip == Slip::GivesUpWhenRefused(job.tries) {
            return;
        }
        let doubled = 2f64.powi(job.tries.min(900) as i32);
        let (wait, counts) = match self.node.design {
            Design::WaitDie | Design::DeadlockDetection => {
                return self.kept.steps.to_lead.push_back((job, None));
            }
            Design::TwoPhaseCommit(BackOff::Fixed(ticks)) => (Wait::Exactly(ticks), false),
            Design::TwoPhaseCommit(BackOff::Doubling) => (Wait::Exactly(doubled), true),
            Design::TwoPhaseCommit(BackOff::RandomAndDoubling) => (Wait::Between(1.0, 4.0 * doubled), true),
            _ => (Wait::Between(1.0, 20.0), matches!(self.node.slip, Slip::GivesUpWhenRefused(_))),
        };
        job.tries += u32::from(counts);
        self.kept.steps.backing_off.push(job);
        self.set_timer(wait, Message::Retry { step: job.step });
    }

    pub fn retry(&mut self, step: u32) {
        let jobs = &mut self.kept.steps.backing_off;
        if let Some(place) = jobs.iter().position(|job| job.step == step) {
            let job = jobs.remove(place);
            self.begin(job);
        }
    }

    pub fn recover_steps(&mut self) {
        match self.node.slip {
            Slip::ForgetsItsLockInACrash => self.kept.steps.lock = None,
            Slip::ForgetsItsBackOffInACrash => self.kept.steps.backing_off.clear(),
            _ => {}
        }
        for job in std::mem::take(&mut self.kept.steps.backing_off) {
            self.begin(job);
        }
    }

    /// A node that is free serves the offers that wait, and then leads its next step.
    pub fn work(&mut self) {
        while self.kept.steps.lock.is_none() {
            if let Some((job, state)) = self.kept.steps.offers.pop_front() {
                self.accept(job, state, true);
            } else if let Some((job, version)) = self.next_to_lead() {
                self.kept.steps.lock = Some((job, true));
                self.request(
                    job.other_than(self.me),
                    Request::Offer { job, state: self.own_state(), version },
                );
                if self.node.slip == Slip::ReleasesTheCentralLockEarly {
                    self.request(0, Request::Release);
                }
            } else {
                break;
            }
        }
    }

    /// The oldest, so that under wait-die the oldest step of all is never kept out.
    fn next_to_lead(&mut self) -> Option<(Job, Option<u32>)> {
        let jobs = &mut self.kept.steps.to_lead;
        let oldest = (0..jobs.len()).min_by_key(|&place| jobs[place].0.step)?;
        jobs.remove(oldest)
    }
}
