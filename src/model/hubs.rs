//! Where each neighbour of a hub stands in that hub's list. This is tuning, and cannot change a result.
//!
//! It is a hash table with linear probing. A library's needs two loads from memory for an entry, one
//! after the other, and offers no way to start them early. This needs one, and does.

use super::{NodeId, hints};

/// The hub of a vacant slot.
const NO_HUB: NodeId = NodeId(u32::MAX);
const VACANT: Slot = Slot { key: (NO_HUB, NO_HUB), position: 0 };
const FEWEST_SLOTS: usize = 256;
/// 2⁶⁴ over the golden ratio.
const SCRAMBLE: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone, Copy, Debug)]
struct Slot {
    /// The hub, and its neighbour.
    key: (NodeId, NodeId),
    position: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Hubs {
    /// None, or a power of two, of which at most five in eight are used.
    slots: Vec<Slot>,
    used: usize,
}

impl Hubs {
    pub fn bytes(&self) -> usize {
        self.slots.len() * size_of::<Slot>()
    }

    /// The slot at which the search for a key begins.
    #[inline(always)]
    fn home(&self, (hub, v): (NodeId, NodeId)) -> usize {
        let hash = (u64::from(hub.0) << 32 | u64::from(v.0)).wrapping_mul(SCRAMBLE);
        ((hash ^ hash >> 32).wrapping_mul(SCRAMBLE) >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    #[inline(always)]
    fn after(&self, slot: usize) -> usize {
        (slot + 1) & (self.slots.len() - 1)
    }

    /// The slot that has the key, or else the vacant one where it belongs.
    #[inline(always)]
    fn find(&self, key: (NodeId, NodeId)) -> usize {
        let mut slot = self.home(key);
        while self.slots[slot].key != key && self.slots[slot].key.0 != NO_HUB {
            slot = self.after(slot);
        }
        slot
    }

    #[inline(always)]
    pub fn prefetch(&self, hub: NodeId, v: NodeId) {
        let home = self.home((hub, v));
        hints::prefetch(&self.slots, home);
        hints::prefetch(&self.slots, home + 2);
    }

    /// The hub must have some neighbour here.
    #[inline]
    pub fn position(&self, hub: NodeId, v: NodeId) -> Option<u32> {
        let slot = self.slots[self.find((hub, v))];
        (slot.key.0 != NO_HUB).then_some(slot.position)
    }

    /// Adds a neighbour, or gives it a new position.
    pub fn insert(&mut self, hub: NodeId, v: NodeId, position: u32) {
        if 8 * self.used >= 5 * self.slots.len() {
            self.grow();
        }
        let slot = self.find((hub, v));
        self.used += usize::from(self.slots[slot].key.0 == NO_HUB);
        self.slots[slot] = Slot { key: (hub, v), position };
    }

    #[cold]
    fn grow(&mut self) {
        let larger = hints::filled_vec(VACANT, FEWEST_SLOTS.max(2 * self.slots.len()));
        for entry in std::mem::replace(&mut self.slots, larger).into_iter().filter(|it| it.key.0 != NO_HUB) {
            let slot = self.find(entry.key);
            self.slots[slot] = entry;
        }
    }

    /// Takes out a neighbour that is there. Later entries move up, so that no search ends too soon.
    pub fn remove(&mut self, hub: NodeId, v: NodeId) {
        let mut gap = self.find((hub, v));
        let (mut slot, mask) = (self.after(gap), self.slots.len() - 1);
        while self.slots[slot].key.0 != NO_HUB {
            if slot.wrapping_sub(self.home(self.slots[slot].key)) & mask >= slot.wrapping_sub(gap) & mask {
                self.slots[gap] = self.slots[slot];
                gap = slot;
            }
            slot = self.after(slot);
        }
        self.slots[gap] = VACANT;
        self.used -= 1;
    }

    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        self.used == 0 && self.slots.iter().all(|slot| slot.key.0 == NO_HUB)
    }
}
