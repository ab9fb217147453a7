//! Each node's state and active edges, with no allocation per node.
//!
//! Until the first edge, a node is only its state. From then on it has a 16-byte record, which
//! holds its state and up to three neighbours, so most steps touch one cache line a node. More
//! neighbours move to a block in one shared arena, and a hub's block is also indexed, so
//! that no operation costs O(degree).
//!
//! A list grows at its end, and a removal moves the last neighbour into the gap. The `skip`
//! schedule draws by position, so that order is part of what a seed means.

use rustc_hash::FxHashMap;

use super::prefetch;
use crate::model::{NodeId, StateId};

const INLINE: usize = 3;
/// Blocks up to this size are searched from end to end; larger ones are indexed.
const SCANNED: usize = 64;
/// What an entry of that index takes, with its share of the table.
const HUB_ENTRY_BYTES: usize = 15;
const SMALLEST_BLOCK: usize = 8;

#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
struct Record {
    state: StateId,
    /// The degree, or [`INLINE`] + 1 for any that is higher.
    short_degree: u16,
    /// The neighbours; or past [`INLINE`], the block's offset (in smallest blocks), its size, and the degree.
    slots: [NodeId; INLINE],
}

impl Record {
    #[inline(always)]
    fn block(&self) -> Option<(usize, usize)> {
        (usize::from(self.short_degree) > INLINE)
            .then(|| (self.slots[0].index() * SMALLEST_BLOCK, self.slots[1].index()))
    }

    #[inline(always)]
    fn degree(&self) -> usize {
        if self.block().is_some() { self.slots[2].index() } else { self.short_degree.into() }
    }

    #[inline(always)]
    fn set_degree(&mut self, degree: usize) {
        self.short_degree = degree.min(INLINE + 1) as u16;
        if degree > INLINE {
            self.slots[2] = NodeId(degree as u32);
        }
    }

    #[inline(always)]
    fn is_indexed(&self) -> bool {
        self.block().is_some_and(|(_, size)| size > SCANNED)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Records {
    /// One of these two has every node, and the other is empty.
    bare: Vec<StateId>,
    records: Vec<Record>,
    arena: Vec<NodeId>,
    /// Offsets of unused blocks, by the logarithm of their size.
    free: [Vec<usize>; 32],
    /// For a hub and a neighbour, where that stands in the hub's list.
    hubs: FxHashMap<(NodeId, NodeId), u32>,
    count: u64,
}

impl Records {
    /// So many nodes in each state, in node order, with no edge.
    pub fn new(runs: &[(StateId, u32)]) -> Self {
        let mut bare = Vec::with_capacity(runs.iter().map(|&(_, nodes)| nodes as usize).sum());
        for &(state, nodes) in runs {
            bare.resize(bare.len() + nodes as usize, state);
        }
        Self {
            bare,
            records: Vec::new(),
            arena: Vec::new(),
            free: Default::default(),
            hubs: FxHashMap::default(),
            count: 0,
        }
    }

    #[cold]
    fn make_records(&mut self) {
        let record = |state| Record { state, short_degree: 0, slots: [NodeId(0); INLINE] };
        self.records = std::mem::take(&mut self.bare).into_iter().map(record).collect();
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> {
        (0..(self.bare.len() + self.records.len()) as u32).map(|u| self.state(NodeId(u)))
    }

    #[inline(always)]
    pub fn state(&self, u: NodeId) -> StateId {
        match self.records.get(u.index()) {
            Some(record) => record.state,
            None => self.bare[u.index()],
        }
    }

    #[inline(always)]
    pub fn set_state(&mut self, u: NodeId, state: StateId) {
        match self.records.get_mut(u.index()) {
            Some(record) => record.state = state,
            None => self.bare[u.index()] = state,
        }
    }

    pub fn edge_count(&self) -> u64 {
        self.count
    }

    /// The memory that the edges hold beyond the nodes' own records.
    pub fn spilled_bytes(&self) -> u64 {
        (self.arena.capacity() * size_of::<NodeId>() + self.hubs.capacity() * HUB_ENTRY_BYTES) as u64
    }

    #[inline(always)]
    pub fn prefetch(&self, u: NodeId) {
        if self.records.is_empty() {
            prefetch::item(&self.bare, u.index());
        } else {
            prefetch::item(&self.records, u.index());
        }
    }

    #[inline(always)]
    pub fn neighbours(&self, u: NodeId) -> &[NodeId] {
        let Some(record) = self.records.get(u.index()) else { return &[] };
        let degree = record.degree();
        match record.block() {
            None => &record.slots[..degree],
            Some((offset, _)) => &self.arena[offset..offset + degree],
        }
    }

    #[inline(always)]
    pub fn contains(&self, u: NodeId, v: NodeId) -> bool {
        let Some(record) = self.records.get(u.index()) else { return false };
        let (degree, slots) = (record.degree(), &record.slots);
        if record.block().is_none() {
            // No branch on the degree: it is as good as random.
            return (0..INLINE).fold(false, |found, i| found | ((slots[i] == v) & (i < degree)));
        }
        let (u, v) = if self.records[v.index()].degree() < degree { (v, u) } else { (u, v) };
        self.position(u, v).is_some()
    }

    /// Activates an edge that is inactive.
    #[inline(always)]
    pub fn insert(&mut self, u: NodeId, v: NodeId) {
        if self.records.is_empty() {
            self.make_records();
        }
        self.push(u, v);
        self.push(v, u);
        self.count += 1;
    }

    /// Deactivates an edge that is active.
    pub fn remove(&mut self, u: NodeId, v: NodeId) {
        self.take(u, v);
        self.take(v, u);
        self.count -= 1;
    }

    fn position(&self, u: NodeId, v: NodeId) -> Option<usize> {
        if self.records[u.index()].is_indexed() {
            return self.hubs.get(&(u, v)).map(|&position| position as usize);
        }
        self.neighbours(u).iter().position(|&w| w == v)
    }

    #[inline(always)]
    fn push(&mut self, u: NodeId, v: NodeId) {
        let record = &mut self.records[u.index()];
        if let Some(slot) = record.slots.get_mut(usize::from(record.short_degree)) {
            *slot = v;
            record.short_degree += 1;
        } else {
            self.push_to_block(u, v);
        }
    }

    fn push_to_block(&mut self, u: NodeId, v: NodeId) {
        let record = self.records[u.index()];
        let degree = record.degree();
        let (offset, size) = match record.block() {
            Some((offset, size)) if degree < size => (offset, size),
            _ => self.move_to_block(u, (degree + 1).next_power_of_two().max(SMALLEST_BLOCK)),
        };
        self.arena[offset + degree] = v;
        self.records[u.index()].set_degree(degree + 1);
        if size > SCANNED {
            self.hubs.insert((u, v), degree as u32);
        }
    }

    fn take(&mut self, u: NodeId, v: NodeId) {
        let position = self.position(u, v).expect("only an active edge is removed");
        let record = &mut self.records[u.index()];
        let block = record.block();
        let degree = record.degree() - 1;
        record.set_degree(degree);
        let Some((offset, size)) = block else {
            record.slots[position] = record.slots[degree];
            return;
        };
        let last = self.arena[offset + degree];
        self.arena[offset + position] = last;
        if size > SCANNED {
            self.hubs.insert((u, last), position as u32);
            self.hubs.remove(&(u, v));
        }
        if degree == INLINE {
            record.slots.copy_from_slice(&self.arena[offset..offset + INLINE]);
            self.free[size.ilog2() as usize].push(offset);
        } else if degree * 4 <= size {
            self.move_to_block(u, size / 2);
        }
    }

    /// Moves `u`'s neighbours to a block of `size`, and returns that block.
    fn move_to_block(&mut self, u: NodeId, size: usize) -> (usize, usize) {
        let offset = self.free[size.ilog2() as usize].pop().unwrap_or_else(|| {
            self.arena.resize(self.arena.len() + size, NodeId(0));
            self.arena.len() - size
        });
        let old = self.records[u.index()];
        let degree = old.degree();
        match old.block() {
            None => self.arena[offset..offset + INLINE].copy_from_slice(&old.slots),
            Some((from, old_size)) => {
                self.arena.copy_within(from..from + degree, offset);
                self.free[old_size.ilog2() as usize].push(from);
            }
        }
        if old.is_indexed() != (size > SCANNED) {
            for (position, &v) in (0..).zip(&self.arena[offset..offset + degree]) {
                if size > SCANNED {
                    self.hubs.insert((u, v), position);
                } else {
                    self.hubs.remove(&(u, v));
                }
            }
        }
        let slots = &mut self.records[u.index()].slots;
        (slots[0], slots[1]) = (NodeId((offset / SMALLEST_BLOCK) as u32), NodeId(size as u32));
        (offset, size)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    use super::*;

    #[test]
    fn lists_match_plain_vectors_as_hubs_grow_and_shrink() {
        let n = 400;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut edges = Records::new(&[(StateId(0), n as u32)]);
        let mut plain = vec![Vec::new(); n];
        for round in 0..120_000 {
            let (u, v) = (NodeId(rng.random_range(0..6)), NodeId(rng.random_range(6..n as u32)));
            let active = plain[u.index()].contains(&v);
            assert_eq!((edges.contains(u, v), edges.contains(v, u)), (active, active));
            let growing = round / 30_000 % 2 == 0;
            if growing && !active {
                edges.insert(u, v);
                plain[u.index()].push(v);
                plain[v.index()].push(u);
            } else if !growing && active {
                edges.remove(v, u);
                for (x, y) in [(u, v), (v, u)] {
                    let at = plain[x.index()].iter().position(|&w| w == y).unwrap();
                    plain[x.index()].swap_remove(at);
                }
            }
            assert_eq!(edges.neighbours(u), plain[u.index()]);
            assert_eq!(edges.neighbours(v), plain[v.index()]);
        }
        assert_eq!((edges.edge_count(), edges.hubs.is_empty()), (0, true));
        assert!(edges.arena.len() < 12_000, "memory is used again");
    }
}
