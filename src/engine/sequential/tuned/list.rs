//! Lists those steps of a span that may be effective, before any of them is taken.

use super::sketch::Sketch;
use crate::model::NodeId;
use crate::schedule::lanes::{BLOCK, Block};

/// The steps that are sifted at once.
pub(super) const SPAN: usize = 2 * BLOCK;
/// The nodes of listed steps are remembered modulo this, which keeps them in the first cache.
const FOLD: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(super) struct Listed {
    /// How far into the span it is.
    pub offset: u32,
    pub u: NodeId,
    pub v: NodeId,
}

pub(super) struct List {
    steps: [Listed; SPAN],
    count: usize,
    /// A pair that is idle now stays so unless an earlier step on the list has one of its nodes.
    touched: [bool; FOLD],
}

impl Default for List {
    fn default() -> Self {
        Self {
            steps: [Listed { offset: 0, u: NodeId(0), v: NodeId(0) }; SPAN],
            count: 0,
            touched: [false; FOLD],
        }
    }
}

impl List {
    pub fn clear(&mut self) {
        self.count = 0;
        self.touched.fill(false);
    }

    /// Adds from a block that is `offset` steps into the span, and prefetches the codes of the next.
    /// There is no branch here to mispredict.
    #[inline(never)]
    pub fn sift<const BITS: usize>(
        &mut self,
        sketch: &Sketch<BITS>,
        offset: usize,
        block: &Block,
        next: &Block,
    ) {
        let mut count = self.count;
        for i in 0..BLOCK {
            sketch.prefetch(next.u[i]);
            sketch.prefetch(next.v[i]);
            let (u, v) = (block.u[i], block.v[i]);
            let (x, y) = (u.index() % FOLD, v.index() % FOLD);
            let is_listed = sketch.may_react(u, v) | self.touched[x] | self.touched[y];
            (self.touched[x], self.touched[y]) = (is_listed, is_listed);
            self.steps[count % SPAN] = Listed { offset: (offset + i) as u32, u, v };
            count += usize::from(is_listed);
        }
        self.count = count;
    }

    /// The listed steps among the span's first so many.
    pub fn before(&self, end: u64) -> &[Listed] {
        let listed = &self.steps[..self.count];
        &listed[..listed.partition_point(|step| u64::from(step.offset) < end)]
    }
}
