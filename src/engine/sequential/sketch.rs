//! Four bits for each node: enough to rule out most pairs, and small enough to stay in cache where
//! the nodes' records do not.
//!
//! States that react with the same states share a code. If there are more than sixteen such groups,
//! codes are shared further, which lets more pairs through but never too few.

use rustc_hash::FxHashMap;

use crate::model::{Configuration, Edge, Interaction, NodeId, StateId, Table, hints};

use crate::model::mix;

const CODES: usize = 16;

pub(super) struct Sketch {
    code_of_state: Vec<u8>,
    /// For each code, a bit for each code that it may react with.
    partners: [u16; CODES],
    /// Two nodes to a byte.
    codes: Vec<u8>,
}

impl Sketch {
    pub fn new(table: &Table, configuration: &Configuration) -> Self {
        let partners_of =
            |state: StateId| Edge::BOTH.into_iter().flat_map(move |edge| table.partners(state, edge));
        let mut groups = FxHashMap::default();
        let code = |state| {
            let next = (groups.len() % CODES) as u8;
            let fingerprint =
                partners_of(state).fold(0u64, |hash, other| mix(hash ^ (1 + other.index() as u64)));
            *groups.entry(fingerprint).or_insert(next)
        };
        let code_of_state: Vec<u8> = table.all_states().map(code).collect();
        let mut partners = [0; CODES];
        for a in table.states() {
            let bits = partners_of(a).fold(0, |bits, b| bits | 1 << code_of_state[b.index()]);
            partners[usize::from(code_of_state[a.index()])] |= bits;
        }
        let mut codes = hints::filled_vec(0, configuration.states().len().div_ceil(2));
        for (u, state) in configuration.states().enumerate() {
            codes[u / 2] |= code_of_state[state.index()] << (u % 2 * 4);
        }
        Self { code_of_state, partners, codes }
    }

    #[inline(always)]
    fn code(&self, u: NodeId) -> u8 {
        self.codes[u.index() / 2] >> (u.0 % 2 * 4) & 0xF
    }

    /// False only if the two nodes have no effective rule.
    #[inline(always)]
    pub fn may_react(&self, u: NodeId, v: NodeId) -> bool {
        self.partners[usize::from(self.code(u))] >> self.code(v) & 1 == 1
    }

    /// Keeps the codes true after an effective step.
    #[inline(always)]
    pub fn follow(&mut self, Interaction { encounter, before, after }: &Interaction) {
        for (u, from, to) in [(encounter.u, before.a, after.a), (encounter.v, before.b, after.b)] {
            let change = self.code_of_state[from.index()] ^ self.code_of_state[to.index()];
            self.codes[u.index() / 2] ^= change << (u.0 % 2 * 4);
        }
    }
}
