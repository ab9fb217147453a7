//! The two engines. Neither imports the other; both use the one δ, schedule and observer.

pub(crate) mod actor;
pub(crate) mod sequential;

use crate::limits::MAX_STEPS;
use crate::model::{Interaction, Step};
use crate::observer::{Observer, log};
use crate::schedule::{Draw, Skip};

/// Under `skip`: the next effective step, or `None` if the run ends before it.
///
/// The observer is told of the idle steps on the way, as it may end the run among them.
#[inline(always)]
fn next_effective(skip: &mut Skip, observer: &mut Observer<'_>) -> Option<Interaction> {
    while observer.carries_on() {
        let from = observer.now();
        match skip.draw(observer.table(), observer.view(), from) {
            Draw::Effective(next) => {
                let idle = Step(next.encounter.step.0 - 1);
                observer.pass(idle, 4);
                if observer.is_over() {
                    break;
                }
                if log::every_step() {
                    log::skipped_to(next.encounter.step);
                    log::drawn(next.encounter);
                }
                return Some(next);
            }
            Draw::Idle(step) => observer.pass(step, 4),
            Draw::Never => observer.pass(Step(MAX_STEPS), 0),
        }
    }
    None
}
