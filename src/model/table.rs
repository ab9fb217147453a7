//! δ as a table. Both engines, the observer and the verifier read this one table.

use super::{Classes, Edge, Reactions, StateId, Triple};

/// One expanded rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub left: Triple,
    pub right: Triple,
    /// Which written rule it was expanded from.
    pub source: u32,
}

/// The rule that applies to an ordered pair.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub after: Triple,
    pub source: u32,
    /// The rule is written for the other order.
    pub mirrored: bool,
}

/// The cells of one (state, edge): only those from its first partner to its last are stored.
#[derive(Clone, Copy, Debug, Default)]
struct Row {
    offset: u32,
    first: u16,
    length: u16,
}

/// States, output states and the transition function, with mirroring already worked in.
#[derive(Debug)]
pub(crate) struct Table {
    names: Vec<String>,
    output: Vec<bool>,
    rows: Vec<Row>,
    /// A packed [`Match`] each, or 0. Zeroed memory is only paged in where a rule is written.
    cells: Vec<u64>,
    /// Which states have an effective rule with which, over an inactive and over an active edge.
    reactions: [Reactions; 2],
    classes: Classes,
    /// Some rule changes the output graph.
    pub output_can_change: bool,
    /// Some effective rule leaves the output graph as it is, so it may be stable before silence.
    pub has_quiet_rules: bool,
    /// Some rule changes an edge that is not part of the output graph.
    pub has_hidden_edges: bool,
    /// Some rule activates an edge.
    pub has_edges: bool,
    /// Some rule only makes two nodes swap their states, and leaves the output graph as it is.
    pub has_swaps: bool,
    /// Edges can be activated, and some rule then acts on an active edge.
    pub uses_active_edges: bool,
}

const EDGE_BIT: u64 = 1 << 32;
const MIRRORED_BIT: u64 = 1 << 33;
const PRESENT_BIT: u64 = 1 << 34;
const SOURCE_SHIFT: u32 = 35;

fn pack(after: Triple, source: u32, mirrored: bool) -> u64 {
    u64::from(after.a.0)
        | u64::from(after.b.0) << 16
        | (EDGE_BIT * after.edge as u64)
        | (MIRRORED_BIT * u64::from(mirrored))
        | PRESENT_BIT
        | u64::from(source) << SOURCE_SHIFT
}

#[inline(always)]
fn unpack(cell: u64) -> Option<Match> {
    (cell != 0).then_some(Match {
        after: Triple {
            a: StateId(cell as u16),
            b: StateId((cell >> 16) as u16),
            edge: Edge::active_if(cell & EDGE_BIT != 0),
        },
        source: (cell >> SOURCE_SHIFT) as u32,
        mirrored: cell & MIRRORED_BIT != 0,
    })
}

#[inline(always)]
fn row_of(a: StateId, edge: Edge) -> usize {
    a.index() * 2 + edge as usize
}

fn lay_out_rows(states: usize, rules: &[Rule]) -> (Vec<Row>, usize) {
    let mut spans = vec![(u16::MAX, 0); states * 2];
    for left in rules.iter().flat_map(|rule| [rule.left, rule.left.mirrored()]) {
        let (first, end) = &mut spans[row_of(left.a, left.edge)];
        *first = left.b.0.min(*first);
        *end = (left.b.0 + 1).max(*end);
    }
    let mut cells = 0;
    let rows = spans.iter().map(|&(first, end)| {
        let row = Row { offset: cells, first, length: end.saturating_sub(first) };
        cells += u32::from(row.length);
        row
    });
    (rows.collect(), cells as usize)
}

impl Table {
    /// Builds the table, or returns two rules that give one ordered left side different results.
    pub fn new(names: Vec<String>, output: Vec<bool>, rules: &[Rule]) -> Result<Self, [Rule; 2]> {
        let states = names.len();
        let (rows, size) = lay_out_rows(states, rules);
        let place = |left: Triple| {
            let row = rows[row_of(left.a, left.edge)];
            row.offset as usize + usize::from(left.b.0 - row.first)
        };
        let mut cells = vec![0; size];
        for &rule in rules {
            let cell = &mut cells[place(rule.left)];
            match unpack(*cell) {
                None => *cell = pack(rule.right, rule.source, false),
                Some(earlier) if earlier.after == rule.right => {}
                Some(Match { after, source, .. }) => {
                    return Err([Rule { left: rule.left, right: after, source }, rule]);
                }
            }
        }
        let mut reactions = [Reactions::new(states), Reactions::new(states)];
        for rule in rules {
            let cell = &mut cells[place(rule.left.mirrored())];
            if *cell == 0 {
                *cell = pack(rule.right.mirrored(), rule.source, true);
            }
            if rule.left != rule.right {
                reactions[rule.left.edge as usize].insert(rule.left.a.index(), rule.left.b.index());
            }
        }
        let effective = || rules.iter().filter(|rule| rule.left != rule.right);
        let moves_edge = |rule: &Rule| rule.left.edge != rule.right.edge;
        let shows = |rule: &Rule| changes_output(&output, rule.left, rule.right);
        let has_edges = effective().any(|rule| moves_edge(rule) && rule.right.edge.is_active());
        Ok(Self {
            output_can_change: effective().any(shows),
            has_quiet_rules: !effective().all(shows),
            has_hidden_edges: effective().any(|rule| moves_edge(rule) && !shows(rule)),
            has_edges,
            has_swaps: effective().any(|rule| rule.right == rule.left.mirrored() && !shows(rule)),
            uses_active_edges: has_edges && effective().any(|rule| rule.left.edge.is_active()),
            classes: Classes::of(&reactions[Edge::Inactive as usize]),
            names,
            output,
            rows,
            cells,
            reactions,
        })
    }

    /// δ: what becomes of two states and their edge. With no rule, nothing changes.
    #[inline(always)]
    pub fn delta(&self, before: Triple) -> Triple {
        self.find(before).map_or(before, |found| found.after)
    }

    /// The rule that applies to this ordered pair, if any.
    #[inline(always)]
    pub fn find(&self, before: Triple) -> Option<Match> {
        let row = self.rows[row_of(before.a, before.edge)];
        let column = before.b.0.wrapping_sub(row.first);
        if column >= row.length {
            return None;
        }
        unpack(self.cells[row.offset as usize + usize::from(column)])
    }

    /// Whether the two states have an effective rule over this edge, in either order.
    #[inline(always)]
    pub fn reacts(&self, a: StateId, b: StateId, edge: Edge) -> bool {
        self.reactions[edge as usize].contains(a.index(), b.index())
    }

    /// Whether the two states have any effective rule at all.
    #[inline(always)]
    pub fn may_react(&self, a: StateId, b: StateId) -> bool {
        Edge::BOTH.into_iter().any(|edge| self.reacts(a, b, edge))
    }

    /// The states with which `a` has an effective rule over this edge, in either order.
    pub fn partners(&self, a: StateId, edge: Edge) -> impl Iterator<Item = StateId> {
        self.reactions[edge as usize].row(a.index()).map(|b| StateId(b as u16))
    }

    pub fn classes(&self) -> &Classes {
        &self.classes
    }

    /// Whether going from `before` to `after` changes the output graph.
    #[inline(always)]
    pub fn changes_output(&self, before: Triple, after: Triple) -> bool {
        changes_output(&self.output, before, after)
    }

    #[inline(always)]
    pub fn is_output(&self, state: StateId) -> bool {
        self.output[state.index()]
    }

    pub fn name(&self, state: StateId) -> &str {
        &self.names[state.index()]
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.names.len() as u16).map(StateId)
    }

    /// Every rule as it is written, without the mirrored forms, ordered by left side.
    pub fn rules(&self) -> impl Iterator<Item = Rule> {
        let rows = self.states().flat_map(|a| Edge::BOTH.map(|edge| (a, edge)));
        rows.flat_map(move |(a, edge)| {
            let row = self.rows[row_of(a, edge)];
            (0..row.length).filter_map(move |column| {
                let left = Triple { a, b: StateId(row.first + column), edge };
                let found = self.find(left).filter(|found| !found.mirrored)?;
                Some(Rule { left, right: found.after, source: found.source })
            })
        })
    }
}

#[inline(always)]
fn changes_output(output: &[bool], before: Triple, after: Triple) -> bool {
    let (a, b) = (output[before.a.index()], output[before.b.index()]);
    a != output[after.a.index()] || b != output[after.b.index()] || (a && b && before.edge != after.edge)
}
