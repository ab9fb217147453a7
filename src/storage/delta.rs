//! How δ is stored: a word for each left side that has a rule. This is tuning, and cannot change a result.

use crate::model::{Edge, StateId, Triple};
use crate::storage::Match;

/// What is stored for one ordered left side.
#[derive(Clone, Copy)]
pub(crate) enum Entry {
    Empty,
    Sure(Match),
    /// The results have chances, and are listed elsewhere under this number.
    Probabilistic(u32),
}

/// The entries of one (state, edge): only those from its first partner to its last are stored.
#[derive(Clone, Copy, Debug, Default)]
struct Row {
    offset: u32,
    first: u16,
    length: u16,
}

#[derive(Debug)]
pub(crate) struct Entries {
    rows: Vec<Row>,
    /// 0 is an empty entry. Zeroed memory is only paged in where a rule is written.
    words: Vec<u64>,
}

const EDGE_BIT: u64 = 1 << 32;
const MIRRORED_BIT: u64 = 1 << 33;
const SURE_BIT: u64 = 1 << 34;
const SOURCE_SHIFT: u32 = 35;

impl Entries {
    /// Empty entries for so many states, with room for these left sides and their mirror images.
    pub fn new(states: usize, lefts: impl Iterator<Item = Triple>) -> Self {
        let mut spans = vec![(u16::MAX, 0); states * 2];
        for left in lefts.flat_map(|left| [left, left.mirrored()]) {
            let (first, end) = &mut spans[row_of(left.a, left.edge)];
            *first = left.b.0.min(*first);
            *end = (left.b.0 + 1).max(*end);
        }

        let (mut rows, mut size) = (Vec::new(), 0);
        for (first, end) in spans {
            let row = Row { offset: size, first, length: end.saturating_sub(first) };
            size += u32::from(row.length);
            rows.push(row);
        }
        Self { rows, words: vec![0; size as usize] }
    }

    #[inline(always)]
    pub fn get(&self, left: Triple) -> Entry {
        let row = self.rows[row_of(left.a, left.edge)];
        let column = left.b.0.wrapping_sub(row.first);
        if column >= row.length {
            return Entry::Empty;
        }
        unpack(self.words[row.offset as usize + usize::from(column)])
    }

    pub fn set(&mut self, left: Triple, entry: Entry) {
        let row = self.rows[row_of(left.a, left.edge)];
        self.words[row.offset as usize + usize::from(left.b.0 - row.first)] = pack(entry);
    }

    /// The left sides that begin so and have an entry.
    pub fn lefts(&self, a: StateId, edge: Edge) -> impl Iterator<Item = Triple> + use<> {
        let row = self.rows[row_of(a, edge)];
        (0..row.length).map(move |column| Triple { a, b: StateId(row.first + column), edge })
    }
}

#[inline(always)]
fn row_of(a: StateId, edge: Edge) -> usize {
    a.index() * 2 + edge as usize
}

fn pack(entry: Entry) -> u64 {
    match entry {
        Entry::Empty => 0,
        Entry::Probabilistic(number) => u64::from(number) + 1,
        Entry::Sure(Match { after, source, mirrored }) => {
            u64::from(after.a.0)
                | u64::from(after.b.0) << 16
                | (EDGE_BIT * after.edge as u64)
                | (MIRRORED_BIT * u64::from(mirrored))
                | SURE_BIT
                | u64::from(source) << SOURCE_SHIFT
        }
    }
}

#[inline(always)]
fn unpack(word: u64) -> Entry {
    if word & SURE_BIT == 0 {
        return if word == 0 { Entry::Empty } else { Entry::Probabilistic(word as u32 - 1) };
    }
    Entry::Sure(Match {
        after: Triple {
            a: StateId(word as u16),
            b: StateId((word >> 16) as u16),
            edge: Edge::active_if(word & EDGE_BIT != 0),
        },
        source: (word >> SOURCE_SHIFT) as u32,
        mirrored: word & MIRRORED_BIT != 0,
    })
}
