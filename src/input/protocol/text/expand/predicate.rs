//! A target's condition on the final counts and the final graph, ready to be judged.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::names::find_state;
use crate::input::protocol::text::syntax::expression::{Condition, Expr, Operator, Values};
use crate::input::protocol::text::syntax::{File, FinalCondition, MEASURES, Measure, Quantity};
use crate::input::protocol::text::tidy::cursor::Parse;
use crate::model::StateId;
use crate::storage::{Graph, Table};

#[derive(Debug)]
pub(crate) struct Predicate {
    pub text: String,
    condition: Condition,
    quantities: Vec<Quantity<StateId>>,
    params: Vec<i64>,
}

/// What a condition can ask about an output graph.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    edges: u64,
    components: u32,
    min_degree: u32,
    max_degree: u32,
}

impl Shape {
    pub fn of(graph: &Graph) -> Self {
        let degrees = || graph.degrees().map(|(degree, _)| degree);
        Self {
            edges: graph.edge_count(),
            components: graph.components(),
            min_degree: degrees().min().unwrap_or(0),
            max_degree: degrees().max().unwrap_or(0),
        }
    }

    /// For a condition that does not ask for a degree.
    pub fn without_degrees(edges: u64, components: u32) -> Self {
        Self { edges, components, ..Self::default() }
    }

    fn measure(self, measure: Measure) -> i64 {
        match measure {
            Measure::Edges => self.edges as i64,
            Measure::Components => self.components.into(),
            Measure::MinDegree => self.min_degree.into(),
            Measure::MaxDegree => self.max_degree.into(),
        }
    }
}

impl Predicate {
    pub(in crate::input::protocol::text) fn new(
        written: &FinalCondition,
        file: &File,
        params: &[i64],
        table: &Table,
    ) -> Parse<Self> {
        let quantities = written.quantities.iter().map(|quantity| match quantity {
            Quantity::Count(state) => find_state(state, file, params, table).map(Quantity::Count),
            Quantity::Graph(measure) => Ok(Quantity::Graph(*measure)),
        });
        Ok(Self {
            text: written.text.clone(),
            condition: written.condition.clone(),
            quantities: quantities.collect::<Parse<_>>()?,
            params: params.to_vec(),
        })
    }

    pub fn asks_for_counts(&self) -> bool {
        self.quantities.iter().any(|quantity| matches!(quantity, Quantity::Count(_)))
    }

    pub fn asks_for_shape(&self) -> bool {
        self.quantities.iter().any(|quantity| matches!(quantity, Quantity::Graph(_)))
    }

    pub fn is_about_counts_alone(&self) -> bool {
        self.asks_for_counts() && !self.asks_for_shape()
    }

    pub fn asks_for_degrees(&self) -> bool {
        self.quantities
            .iter()
            .any(|it| matches!(it, Quantity::Graph(Measure::MinDegree | Measure::MaxDegree)))
    }

    fn values(&self, count: impl Fn(StateId) -> u32, shape: Shape) -> Vec<i64> {
        let value = |quantity: &Quantity<StateId>| match *quantity {
            Quantity::Count(state) => count(state).into(),
            Quantity::Graph(measure) => shape.measure(measure),
        };
        self.quantities.iter().map(value).collect()
    }

    /// Arithmetic that has no value, such as a division by a count of 0, makes it false.
    pub fn holds(&self, n: u32, count: impl Fn(StateId) -> u32, shape: Shape) -> bool {
        let values = Values { params: &self.params, variables: &self.values(count, shape), n: n.into() };
        self.condition.holds(&values) == Some(true)
    }

    /// All that it asks for, such as "count(Y) = 2, edges = 0".
    pub fn evidence(&self, table: &Table, count: impl Fn(StateId) -> u32, shape: Shape) -> String {
        let name = |quantity: &Quantity<StateId>| match *quantity {
            Quantity::Count(state) => format!("count({})", table.name(state)),
            Quantity::Graph(measure) => MEASURES[measure as usize].0.into(),
        };
        let named = self.quantities.iter().zip(self.values(count, shape));
        let facts: IndexSet<String> =
            named.map(|(quantity, value)| format!("{} = {value}", name(quantity))).collect();
        if facts.is_empty() { "it is false for this n".into() } else { Vec::from_iter(facts).join(", ") }
    }

    /// Weighted sums of counts, such that the truth cannot change while they and the graph do not.
    ///
    /// `count(Y) + count(y) = n` has one, so a node may still go from `Y` to `y`.
    pub fn sums(&self, n: u32) -> Vec<BTreeMap<StateId, i64>> {
        let values = Values { params: &self.params, variables: &[], n: n.into() };
        let mut sums = Vec::new();
        for (left, _, right) in self.condition.comparisons() {
            let difference = Expr::binary(Operator::Subtract, left.clone(), right.clone());
            let mut sum = BTreeMap::new();
            self.add_terms(&difference, 1, &values, &mut sum, &mut sums);
            sums.push(sum);
        }
        sums
    }

    /// For each comparison, the most by which one step can change the difference of its sides. That is `None`
    /// unless the difference is a weighted sum of counts.
    pub fn largest_changes(&self, n: u32) -> Vec<Option<u64>> {
        let values = Values { params: &self.params, variables: &[], n: n.into() };
        let largest_change = |(left, _, right): (&Expr, _, &Expr)| {
            let (mut sum, mut others) = (BTreeMap::new(), Vec::new());
            let difference = Expr::binary(Operator::Subtract, left.clone(), right.clone());
            self.add_terms(&difference, 1, &values, &mut sum, &mut others);
            // Each of two nodes may go from the lightest state to the heaviest. Other states weigh 0.
            let weights = || sum.values().copied().chain([0]);
            Some(2 * weights().max()?.abs_diff(weights().min()?)).filter(|_| others.is_empty())
        };
        self.condition.comparisons().into_iter().map(largest_change).collect()
    }

    /// Whether a condition on counts alone holds, and for how many effective steps that is sure to stay so.
    pub fn holds_for_how_long(
        &self,
        n: u32,
        count: impl Fn(StateId) -> u32,
        largest_changes: &[Option<u64>],
    ) -> (bool, u64) {
        let variables = self.values(count, Shape::default());
        let values = Values { params: &self.params, variables: &variables, n: n.into() };
        let sure_steps = |((left, _, right), change): ((&Expr, _, &Expr), &Option<u64>)| {
            let (change, distance) = ((*change)?, left.value(&values)?.abs_diff(right.value(&values)?));
            Some(distance.saturating_sub(1).checked_div(change).unwrap_or(u64::MAX))
        };
        let each = self.condition.comparisons().into_iter().zip(largest_changes).map(sure_steps);
        (self.condition.holds(&values) == Some(true), each.min().flatten().unwrap_or(0))
    }

    /// Whether it is sure that the condition holds only once the counts are final, as `count(A) = n` does if two
    /// nodes in A do nothing. It then comes true just as they settle. Only a single weighted sum is looked into.
    pub fn holds_only_when_settled(&self, table: &Table, n: u32) -> bool {
        let ([(left, _, right)], [sum]) = (&self.condition.comparisons()[..], &self.sums(n)[..]) else {
            return false;
        };
        let by_weight = |state: &StateId| sum.get(state).copied().unwrap_or(0);
        let extremes = [table.states().min_by_key(by_weight), table.states().max_by_key(by_weight)];
        // The sum lies between its values with all other nodes in the lightest state, and in the heaviest.
        let is_false_with = |pair: [StateId; 2]| {
            let [low, high] = extremes.map(|rest| {
                let others = |state| if Some(state) == rest { n.saturating_sub(2) } else { 0 };
                let count = |state| pair.iter().filter(|&&it| it == state).count() as u32 + others(state);
                let values = Values {
                    params: &self.params,
                    variables: &self.values(count, Shape::default()),
                    n: n.into(),
                };
                Some((left.value(&values)?.cmp(&right.value(&values)?), self.condition.holds(&values)?))
            });
            low == high && low.is_some_and(|(_, holds)| !holds)
        };
        let mut changes =
            table.rules().filter(|rule| rule.right != rule.left && rule.right != rule.left.mirrored());
        changes.all(|rule| is_false_with([rule.left.a, rule.left.b]))
    }

    /// Adds `factor` times an expression to a sum. A count in any other arithmetic is a sum by itself.
    fn add_terms(
        &self,
        expr: &Expr,
        factor: i64,
        values: &Values<'_>,
        sum: &mut BTreeMap<StateId, i64>,
        others: &mut Vec<BTreeMap<StateId, i64>>,
    ) {
        /// Beyond this a weight could overflow.
        const LARGEST: i64 = 1 << 40;
        let scaled = |by: &Expr| {
            let product = (!by.has_variable()).then(|| by.value(values)?.checked_mul(factor))??;
            (-LARGEST..LARGEST).contains(&product).then_some(product)
        };
        let terms = match expr {
            Expr::Variable(i) => {
                if let Quantity::Count(state) = self.quantities[*i] {
                    *sum.entry(state).or_default() += factor;
                }
                return;
            }
            Expr::Binary(operator, sides) => match (operator, &**sides) {
                (Operator::Add, [a, b]) => Some(vec![(a, factor), (b, factor)]),
                (Operator::Subtract, [a, b]) => Some(vec![(a, factor), (b, -factor)]),
                (Operator::Multiply, [a, b]) => {
                    scaled(a).map(|by| vec![(b, by)]).or(scaled(b).map(|by| vec![(a, by)]))
                }
                _ => None,
            },
            _ => None,
        };
        let Some(terms) = terms else {
            return expr.leaves(&mut |leaf| {
                if let Expr::Variable(i) = *leaf
                    && let Quantity::Count(state) = self.quantities[i]
                {
                    others.push([(state, 1)].into());
                }
            });
        };
        for (term, factor) in terms {
            self.add_terms(term, factor, values, sum, others);
        }
    }
}
