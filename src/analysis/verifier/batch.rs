//! Where a batch of configurations leads, worked out by several threads. This is tuning, and cannot change a result.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::store::Packing;
use super::turns::Turns;
use crate::simulation::monitor::Monitor;

/// A thread takes this many configurations at a time, and a batch has this many shares for each thread.
const SHARE: usize = 16;
const SHARES_PER_THREAD: usize = 48;
/// Where more pairs than this may meet, a batch is smaller, so that what it leads to takes no more memory.
const USUAL_PAIRS: usize = 200;

/// Where one configuration leads.
pub(super) struct Expansion {
    /// The configurations after its meetings, and then those after its crashes.
    pub packed: Vec<u8>,
    /// For each of the first, its rate and whether the output changes.
    pub meetings: Vec<(f64, bool)>,
}

pub(super) struct Batch<'a> {
    pub turns: &'a Turns,
    pub packing: Packing,
    /// A copy of its configurations, so that the store is free to grow.
    pub packed: Vec<u8>,
    pub monitor: &'a Monitor,
}

impl Batch<'_> {
    /// The most configurations that one should have.
    pub fn size(threads: usize, pairs: usize) -> usize {
        threads * SHARE * (SHARES_PER_THREAD * USUAL_PAIRS / pairs.max(USUAL_PAIRS))
    }

    /// The expansions in order, and the result of `chore`, which this thread does before it joins in.
    /// There are none if the work is interrupted, or a configuration has no order that can be found.
    ///
    /// The threads take shares as they come free. If one cannot be started, the others do its work.
    pub fn expand_beside<T>(&self, threads: usize, chore: impl FnOnce() -> T) -> (Option<Vec<Expansion>>, T) {
        let width = self.packing.width();
        let (shares, next): (Vec<&[u8]>, _) =
            (self.packed.chunks(SHARE * width).collect(), AtomicUsize::new(0));
        let work = || {
            let mut done = Vec::new();
            while let number = next.fetch_add(1, Ordering::Relaxed)
                && let Some(share) = shares.get(number)
            {
                let expansions: Option<Vec<_>> =
                    share.chunks(width).map(|packed| self.expand(packed)).collect();
                if expansions.is_none() {
                    next.store(shares.len(), Ordering::Relaxed);
                }
                done.push((number, expansions));
            }
            done
        };
        thread::scope(|scope| {
            let start = |_| thread::Builder::new().spawn_scoped(scope, work);
            let helpers: Vec<_> = (1..threads.min(shares.len() / 2)).flat_map(start).collect();
            let result = chore();
            let mut done = work();
            for helper in helpers {
                done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            done.sort_by_key(|&(number, _)| number);
            let shares: Option<Vec<_>> = done.into_iter().map(|(_, expansions)| expansions).collect();
            (shares.map(|shares| shares.into_iter().flatten().collect()), result)
        })
    }

    fn expand(&self, packed: &[u8]) -> Option<Expansion> {
        let (turns, mut small) = (self.turns, self.packing.unpack(packed));
        let successors = turns.successors(&small);
        let mut packed = Vec::with_capacity(successors.len() * packed.len());
        for it in &successors {
            self.monitor.check().ok()?;
            let before = small.triple(it.u, it.v);
            small.set(it.u, it.v, it.after);
            self.packing.pack(&small, &turns.symmetry.try_order(&small)?, &mut packed);
            small.set(it.u, it.v, before);
        }
        for victim in turns.victims(&small) {
            let after = small.after_crash(&turns.table, victim);
            self.packing.pack(&after, &turns.symmetry.try_order(&after)?, &mut packed);
        }
        Some(Expansion {
            packed,
            meetings: successors.iter().map(|it| (it.rate, it.changes_output)).collect(),
        })
    }
}
