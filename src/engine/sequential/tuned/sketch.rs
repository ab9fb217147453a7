//! Two or four bits for each node: enough to rule out most pairs, and small enough to stay in cache
//! where the nodes' records do not.
//!
//! States that react with the same states share a code. If there are more than sixteen such groups,
//! codes are shared further, which lets more pairs through but never too few.

use rustc_hash::FxHashMap;

use crate::model::{Configuration, Edge, Interaction, NodeId, StateId, Table, hints, mix};

const CODES: usize = 16;

#[derive(Clone)]
pub(super) struct Codes {
    of_state: Vec<u8>,
    /// For each code, a bit for each code that it may react with.
    partners: [u16; CODES],
}

impl Codes {
    pub fn new(table: &Table) -> Self {
        let partners_of =
            |state: StateId| Edge::BOTH.into_iter().flat_map(move |edge| table.partners(state, edge));
        let mut groups = FxHashMap::default();
        let code = |state| {
            let next = (groups.len() % CODES) as u8;
            let fingerprint =
                partners_of(state).fold(0u64, |hash, other| mix(hash ^ (1 + other.index() as u64)));
            *groups.entry(fingerprint).or_insert(next)
        };
        let of_state: Vec<u8> = table.all_states().map(code).collect();
        let mut partners = [0; CODES];
        for a in table.states() {
            let bits = partners_of(a).fold(0, |bits, b| bits | 1 << of_state[b.index()]);
            partners[usize::from(of_state[a.index()])] |= bits;
        }
        Self { of_state, partners }
    }

    pub fn fit_in(&self, bits: usize) -> bool {
        self.of_state.iter().all(|code| code >> bits == 0)
    }
}

/// Each node's code, in `BITS` bits.
pub(super) struct Sketch<const BITS: usize> {
    codes: Codes,
    bytes: Vec<u8>,
}

impl<const BITS: usize> Sketch<BITS> {
    pub fn new(codes: Codes, configuration: &Configuration) -> Self {
        let mut bytes = hints::filled_vec(0, configuration.states().len().div_ceil(8 / BITS));
        for u in configuration.nodes() {
            let (byte, shift) = Self::place(u);
            bytes[byte] |= codes.of_state[configuration.state(u).index()] << shift;
        }
        Self { codes, bytes }
    }

    #[inline(always)]
    fn place(u: NodeId) -> (usize, usize) {
        (u.index() / (8 / BITS), u.index() * BITS % 8)
    }

    #[inline(always)]
    fn code(&self, u: NodeId) -> usize {
        let (byte, shift) = Self::place(u);
        (usize::from(self.bytes[byte]) >> shift) % (1 << BITS)
    }

    #[inline(always)]
    pub fn prefetch(&self, u: NodeId) {
        hints::prefetch(&self.bytes, Self::place(u).0);
    }

    /// False only if the two nodes have no effective rule.
    #[inline(always)]
    pub fn may_react(&self, u: NodeId, v: NodeId) -> bool {
        u32::from(self.codes.partners[self.code(u)]) >> self.code(v) & 1 == 1
    }

    /// Keeps the codes true after an effective step.
    #[inline(always)]
    pub fn follow(&mut self, Interaction { encounter, before, after }: &Interaction) {
        for (u, from, to) in [(encounter.u, before.a, after.a), (encounter.v, before.b, after.b)] {
            let (byte, shift) = Self::place(u);
            self.bytes[byte] ^=
                (self.codes.of_state[from.index()] ^ self.codes.of_state[to.index()]) << shift;
        }
    }
}
