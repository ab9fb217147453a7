//! The values of parameters, their constraints, and the step limit.

use indexmap::IndexMap;

use crate::error::{Result, refuse};
use crate::input::diagnostic::Fault;
use crate::input::protocol::text::Parsed;
use crate::input::protocol::text::syntax::expression::{Condition, Expr, Values, undefined};
use crate::input::protocol::text::syntax::{Formula, Requirement};
use crate::input::protocol::text::tidy::cursor::Parse;
use crate::input::remedy::Remedy;
use crate::input::spelling::did_you_mean;

impl Formula {
    pub(crate) fn value(&self, values: &Values<'_>) -> Parse<i64> {
        self.expr.clone().rounded_down().value(values).ok_or_else(|| undefined(&self.span, ""))
    }
}

impl Parsed {
    /// Every parameter's value: the one given, or else its default.
    pub fn values(&self, protocol: &str, given: &[(&str, i64)]) -> Result<Vec<i64>> {
        for (i, (name, _)) in given.iter().enumerate() {
            if self.param_names().all(|known| known != *name) {
                let hint = did_you_mean(name, self.param_names());
                let all = self.param_names().collect::<Vec<_>>().join(", ");
                let all = if all.is_empty() { "it has none".into() } else { format!("it has {all}") };
                refuse!("{protocol} has no parameter `{name}`.{hint} Leave it out: {all}");
            }
            if given[..i].iter().any(|(earlier, _)| earlier == name) {
                refuse!("the parameter `{name}` is given twice. Give it once");
            }
        }
        let mut params = Vec::new();
        for param in &self.file.params {
            let value = match (given.iter().find(|(name, _)| *name == param.name), &param.default) {
                (Some(&(_, value)), _) => value,
                (None, Some(default)) => default
                    .value(&Values { params: &params, ..Values::default() })
                    .map_err(|fault| self.source.error(fault))?,
                (None, None) => {
                    let advice = self.source.front_end.advice(Remedy::SetParameter(param.name.clone()));
                    refuse!("{protocol} has no default for `{}`. {advice}", param.name)
                }
            };
            params.push(value);
        }
        self.check_requirements(protocol, &params, None)?;
        Ok(params)
    }

    /// Checks the constraints. Without `n`, the parts that mention it are left for later.
    pub(crate) fn check_requirements(&self, protocol: &str, params: &[i64], n: Option<u32>) -> Result<()> {
        let values = Values { params, variables: &[], n: n.map_or(0, i64::from) };
        for Requirement { condition, span, text } in &self.file.requirements {
            let has_no_value = || self.source.error(undefined(span, ""));
            for part in condition.conjuncts() {
                let is_due = n.is_some() || !self.mentioned(part, &values).contains_key("n");
                if is_due && !part.holds(&values).ok_or_else(has_no_value)? {
                    let mut names = self.mentioned(condition, &values);
                    names.retain(|&name, _| name != "n" || n.is_some());
                    let found: Vec<String> =
                        names.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                    if names.is_empty() {
                        refuse!("{protocol} requires {text}, which is never true. Correct that line");
                    }
                    let remedy = Remedy::ChangeParameters(names.keys().map(|&name| name.into()).collect());
                    let (found, advice) = (found.join(", "), self.source.front_end.advice(remedy));
                    refuse!("{protocol} requires {text}, but {found}. {advice}");
                }
            }
        }
        Ok(())
    }

    /// The parameters in a condition, and n if it is there, with their values.
    fn mentioned(&self, condition: &Condition, values: &Values<'_>) -> IndexMap<&str, i64> {
        let mut names = IndexMap::new();
        condition.leaves(&mut |leaf| match *leaf {
            Expr::Param(i) => names.extend([(self.file.params[i].name.as_str(), values.params[i])]),
            Expr::Population => names.extend([("n", values.n)]),
            _ => {}
        });
        names
    }

    /// The step limit that the protocol declares for `n` nodes.
    pub(crate) fn limit(&self, params: &[i64], n: u32) -> Result<Option<u64>> {
        let steps = |formula: &Formula| {
            let steps = formula.value(&Values { params, variables: &[], n: n.into() })?;
            let negative =
                |_| Fault::new(formula.span.clone(), format!("this limit is {steps}"), "use 0 or more");
            u64::try_from(steps).map_err(negative)
        };
        self.file.limit.as_ref().map(steps).transpose().map_err(|fault| self.source.error(fault))
    }
}
