//! δ as a table. The engines, the observer and the verifier read this one table.

use super::delta::{Entries, Entry};
use crate::model::{Coin, Edge, StateId, TransitionFunction, Triple};
use crate::storage::{Classes, Notice, NoticeResult, Reactions};

/// Chances that add up to within this of 1 are taken to add up to 1, as three thirds do.
const ROUNDING: f64 = 1e-13;

/// One expanded rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub left: Triple,
    pub right: Triple,
    /// Which written rule it was expanded from.
    pub source: u32,
    /// 1 for a sure rule.
    pub chance: f64,
}

/// The rule that applies to an ordered pair.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub after: Triple,
    pub source: u32,
    /// The rule is written for the other order.
    pub mirrored: bool,
}

/// One of the results that δ can give for an ordered pair.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub rule: Match,
    pub chance: f64,
    /// It is taken if the coin is below this, and no earlier branch is.
    limit: f64,
}

/// Two rules with one ordered left side, whose chances add up to more than 1 with those between them.
pub(crate) struct Clash {
    pub rules: [Rule; 2],
    pub total: f64,
}

/// States, output states and the transition function, with mirroring already worked in.
///
/// After the protocol's own states comes one more, that of a [crashed](Self::crashed) node. It has no
/// rule and is no output state, so that a step with such a node is idle like any other.
#[derive(Debug)]
pub(crate) struct Table {
    names: Vec<String>,
    output: Vec<bool>,
    /// What each state becomes when a neighbour crashes.
    notified: Vec<StateId>,
    entries: Entries,
    /// The results of each left side that has chances, ordered by state, not as they are written.
    distributions: Vec<Vec<Branch>>,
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
    pub makes_edges: bool,
    /// Some rule only makes two nodes swap their states, and leaves the output graph as it is.
    pub has_swaps: bool,
    /// Some effective rule is for an active edge.
    pub acts_on_active_edges: bool,
}

impl Rule {
    fn is_effective(&self) -> bool {
        self.left != self.right && self.chance > 0.0
    }
}

impl Match {
    fn in_the_other_order(self) -> Self {
        Self { after: self.after.mirrored(), source: self.source, mirrored: true }
    }
}

impl Branch {
    /// A coin with which δ gives this result.
    pub fn coin(&self) -> Coin {
        Coin::between(self.limit - self.chance, self.limit)
    }
}

impl TransitionFunction for Table {
    #[inline(always)]
    fn delta(&self, before: Triple, toss_coin: impl FnOnce() -> Coin) -> Triple {
        match self.entries.get(before) {
            Entry::Sure(rule) => rule.after,
            Entry::Empty => before,
            Entry::Probabilistic(distribution) => self.draw(distribution, toss_coin()).unwrap_or(before),
        }
    }
}

impl Table {
    /// `notified` has each state's new state, for when a neighbour crashes.
    pub fn new(
        mut names: Vec<String>,
        mut output: Vec<bool>,
        mut notified: Vec<StateId>,
        rules: &[Rule],
    ) -> Result<Self, Clash> {
        // No name in a protocol's text can have brackets.
        notified.push(StateId(names.len() as u16));
        names.push("(crashed)".into());
        output.push(false);

        let mut entries = Entries::new(names.len(), rules.iter().map(|rule| rule.left));
        let mut distributions = Vec::new();
        add_sure_rules(&mut entries, rules)?;
        add_rules_with_chances(&mut entries, &mut distributions, rules)?;
        add_mirror_images(&mut entries, &mut distributions, rules);

        let effective = || rules.iter().filter(|rule| rule.is_effective());
        let mut reactions = [Reactions::new(names.len()), Reactions::new(names.len())];
        for Rule { left, .. } in effective() {
            reactions[left.edge as usize].insert(left.a.index(), left.b.index());
        }
        let moves_edge = |rule: &Rule| rule.left.edge != rule.right.edge;
        let shows = |rule: &Rule| changes_output(&output, rule.left, rule.right);
        Ok(Self {
            output_can_change: effective().any(shows),
            has_quiet_rules: !effective().all(shows),
            has_hidden_edges: effective().any(|rule| moves_edge(rule) && !shows(rule)),
            makes_edges: effective().any(|rule| moves_edge(rule) && rule.right.edge.is_active()),
            has_swaps: effective().any(|rule| rule.right == rule.left.mirrored() && !shows(rule)),
            acts_on_active_edges: effective().any(|rule| rule.left.edge.is_active()),
            classes: Classes::of(&reactions[Edge::Inactive as usize]),
            names,
            output,
            notified,
            entries,
            distributions,
            reactions,
        })
    }

    #[inline(never)]
    fn draw(&self, distribution: u32, coin: Coin) -> Option<Triple> {
        let branches = &self.distributions[distribution as usize];
        branches.get(branches.partition_point(|branch| branch.limit <= coin.value())).map(|it| it.rule.after)
    }

    /// Every result that a rule gives for this ordered pair.
    #[inline]
    pub fn branches(&self, before: Triple) -> impl Iterator<Item = Branch> {
        let (sure, probabilistic): (_, &[Branch]) = match self.entries.get(before) {
            Entry::Sure(rule) => (Some(Branch { rule, chance: 1.0, limit: 1.0 }), &[]),
            Entry::Empty => (None, &[]),
            Entry::Probabilistic(distribution) => (None, &self.distributions[distribution as usize]),
        };
        sure.into_iter().chain(probabilistic.iter().copied())
    }

    /// Everything that this ordered pair can change into.
    #[inline]
    pub fn changes(&self, before: Triple) -> impl Iterator<Item = Triple> {
        self.branches(before).map(|branch| branch.rule.after).filter(move |&after| after != before)
    }

    /// The rule that makes this change, if any does.
    pub fn find(&self, before: Triple, after: Triple) -> Option<Branch> {
        self.branches(before).find(|branch| branch.rule.after == after)
    }

    pub fn has_chances(&self) -> bool {
        !self.distributions.is_empty()
    }

    /// The state of a node that has crashed.
    #[inline(always)]
    pub fn crashed(&self) -> StateId {
        StateId(self.names.len() as u16 - 1)
    }

    /// What a notice does to a node in this state.
    pub fn notice_result(&self, notice: Notice, before: StateId) -> NoticeResult {
        NoticeResult {
            notice,
            before,
            after: if notice.is_fatal() { self.crashed() } else { self.notified(before) },
        }
    }

    /// What a state becomes when a neighbour crashes.
    pub fn notified(&self, state: StateId) -> StateId {
        self.notified[state.index()]
    }

    /// Each state that a neighbour's crash changes, with its new state.
    pub fn notifications(&self) -> impl Iterator<Item = (StateId, StateId)> {
        self.states().map(|state| (state, self.notified(state))).filter(|(from, to)| from != to)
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

    /// The protocol's own states.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.crashed().0).map(StateId)
    }

    /// Every state that a node can be in: those, and that of a crashed node.
    pub fn all_states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.names.len() as u16).map(StateId)
    }

    /// Every rule as it is written, without the mirrored forms, ordered by left side.
    pub fn rules(&self) -> impl Iterator<Item = Rule> {
        let rows = self.states().flat_map(|a| Edge::BOTH.map(|edge| (a, edge)));
        rows.flat_map(|(a, edge)| self.entries.lefts(a, edge)).flat_map(|left| {
            let written = self.branches(left).filter(|branch| !branch.rule.mirrored);
            written.map(move |Branch { rule, chance, .. }| Rule {
                left,
                right: rule.after,
                source: rule.source,
                chance,
            })
        })
    }
}

fn as_written(rule: &Rule) -> Match {
    Match { after: rule.right, source: rule.source, mirrored: false }
}

/// The clash of a rule with a sure one that is in the table already.
fn clash(Match { after, source, .. }: Match, rule: Rule) -> Clash {
    Clash {
        rules: [Rule { left: rule.left, right: after, source, chance: 1.0 }, rule],
        total: 1.0 + rule.chance,
    }
}

fn add_sure_rules(entries: &mut Entries, rules: &[Rule]) -> Result<(), Clash> {
    for rule in rules.iter().filter(|rule| rule.chance == 1.0) {
        match entries.get(rule.left) {
            Entry::Sure(earlier) if earlier.after == rule.right => {}
            Entry::Sure(earlier) => return Err(clash(earlier, *rule)),
            _ => entries.set(rule.left, Entry::Sure(as_written(rule))),
        }
    }
    Ok(())
}

fn add_rules_with_chances(
    entries: &mut Entries,
    distributions: &mut Vec<Vec<Branch>>,
    rules: &[Rule],
) -> Result<(), Clash> {
    let key = |side: Triple| (side.a, side.b, side.edge);
    let mut probabilistic: Vec<Rule> = rules.iter().copied().filter(|rule| rule.chance < 1.0).collect();
    probabilistic.sort_by_key(|rule| (key(rule.left), key(rule.right)));

    for same in probabilistic.chunk_by(|a, b| a.left == b.left) {
        let possible = || same.iter().filter(|rule| rule.chance > 0.0);
        match (entries.get(same[0].left), possible().next()) {
            (Entry::Sure(earlier), Some(rule)) => return Err(clash(earlier, *rule)),
            (Entry::Sure(_), None) => continue,
            _ => {}
        }

        let total: f64 = same.iter().map(|rule| rule.chance).sum();
        if total > 1.0 + ROUNDING * same.len() as f64 {
            let mut by_line = same.to_vec();
            by_line.sort_by_key(|rule| rule.source);
            return Err(Clash { rules: [by_line[0], by_line[same.len() - 1]], total });
        }
        entries.set(same[0].left, Entry::Probabilistic(distributions.len() as u32));
        distributions.push(distribution(possible()));
    }
    Ok(())
}

/// Divides the coin's range among rules that are ordered by their results.
fn distribution<'a>(rules: impl Iterator<Item = &'a Rule>) -> Vec<Branch> {
    let (mut branches, mut limit) = (Vec::<Branch>::new(), 0.0);
    for rule in rules {
        limit += rule.chance;
        match branches.last_mut().filter(|last| last.rule.after == rule.right) {
            Some(same) => (same.chance, same.limit) = (same.chance + rule.chance, limit),
            None => branches.push(Branch { rule: as_written(rule), chance: rule.chance, limit }),
        }
    }
    if let Some(last) = branches.last_mut().filter(|last| last.limit > 1.0 - ROUNDING) {
        last.limit = 1.0;
    }
    branches
}

fn add_mirror_images(entries: &mut Entries, distributions: &mut Vec<Vec<Branch>>, rules: &[Rule]) {
    for Rule { left, .. } in rules {
        let image = match (entries.get(left.mirrored()), entries.get(*left)) {
            (Entry::Empty, Entry::Sure(rule)) => Entry::Sure(rule.in_the_other_order()),
            (Entry::Empty, Entry::Probabilistic(distribution)) => {
                let mirrored = |branch: &Branch| Branch { rule: branch.rule.in_the_other_order(), ..*branch };
                distributions.push(distributions[distribution as usize].iter().map(mirrored).collect());
                Entry::Probabilistic(distributions.len() as u32 - 1)
            }
            _ => continue,
        };
        entries.set(left.mirrored(), image);
    }
}

#[inline(always)]
fn changes_output(output: &[bool], before: Triple, after: Triple) -> bool {
    let (a, b) = (output[before.a.index()], output[before.b.index()]);
    a != output[after.a.index()] || b != output[after.b.index()] || (a && b && before.edge != after.edge)
}
