//! A hash of every effective step: its number, its pair and its result. And the same of every crash.

use crate::model::Interaction;
use crate::model::uniform::mix;
use crate::storage::{NoticeResult, Table, hash_text};

/// States enter by name, so the digest does not depend on how they are numbered.
#[derive(Clone)]
pub(super) struct Digest {
    names: Vec<u64>,
    value: u64,
}

impl Digest {
    pub fn new(table: &Table) -> Self {
        Self { names: table.all_states().map(|state| hash_text(table.name(state))).collect(), value: 0 }
    }

    #[inline(always)]
    pub fn add(&mut self, interaction: &Interaction) {
        let Interaction { encounter, after, .. } = interaction;
        let pair = u64::from(encounter.u.0) << 32 | u64::from(encounter.v.0);
        let result =
            self.names[after.a.index()] ^ self.names[after.b.index()].rotate_left(1) ^ after.edge as u64;
        self.value = mix(self.value.wrapping_add(encounter.step.0) ^ mix(pair ^ result));
    }

    pub fn add_notice(&mut self, NoticeResult { notice, after, .. }: &NoticeResult) {
        let pair = u64::from(notice.node.0) << 32 | u64::from(notice.crashed.0);
        self.value = mix(self.value.wrapping_sub(notice.step.0) ^ mix(pair ^ self.names[after.index()]));
    }

    pub fn value(&self) -> u64 {
        self.value
    }
}
