//! Where a batch of configurations leads, worked out by several threads. This is tuning, and cannot change a result.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::store::Packing;
use super::turns::Turns;

/// A thread takes this many configurations at a time, and a batch has this many shares for each thread.
const SHARE: usize = 16;
const SHARES_PER_THREAD: usize = 48;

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
}

impl Batch<'_> {
    /// The most configurations that one should have.
    pub fn size(threads: usize) -> usize {
        threads * SHARES_PER_THREAD * SHARE
    }

    /// The expansions in order, and the result of `chore`, which this thread does before it joins in.
    ///
    /// The threads take shares as they come free. If one cannot be started, the others do its work.
    pub fn expand_beside<T>(&self, threads: usize, chore: impl FnOnce() -> T) -> (Vec<Expansion>, T) {
        let width = self.packing.width();
        let (shares, next): (Vec<&[u8]>, _) =
            (self.packed.chunks(SHARE * width).collect(), AtomicUsize::new(0));
        let work = || {
            let mut done = Vec::new();
            while let number = next.fetch_add(1, Ordering::Relaxed)
                && let Some(share) = shares.get(number)
            {
                done.push((
                    number,
                    share.chunks(width).map(|packed| self.expand(packed)).collect::<Vec<_>>(),
                ));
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
            (done.into_iter().flat_map(|(_, expansions)| expansions).collect(), result)
        })
    }

    fn expand(&self, packed: &[u8]) -> Expansion {
        let (turns, mut small) = (self.turns, self.packing.unpack(packed));
        let successors = turns.successors(&small);
        let mut packed = Vec::with_capacity(successors.len() * packed.len());
        for it in &successors {
            let before = small.triple(it.u, it.v);
            small.set(it.u, it.v, it.after);
            self.packing.pack(&small, &turns.symmetry.order(&small), &mut packed);
            small.set(it.u, it.v, before);
        }
        for victim in turns.victims(&small) {
            let after = small.after_crash(&turns.table, victim);
            self.packing.pack(&after, &turns.symmetry.order(&after), &mut packed);
        }
        Expansion { packed, meetings: successors.iter().map(|it| (it.rate, it.changes_output)).collect() }
    }
}
