//! Which box of the page an error belongs beside.

use serde::Serialize;

use super::setup::Setup;
use crate::input::diagnostic::Problem;

/// A part of the [`Setup`].
#[derive(Clone, Copy, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) enum Field {
    Text,
    N,
    Seed,
    Params,
    Target,
    Start,
    StartGraph,
    InteractionGraph,
    Crashes,
}

/// A part that can be left out is to blame if the error goes with it. Any other error is in the text, or else in n.
pub(super) fn blame(setup: &Setup, problem: &Problem) -> Field {
    use Field::*;
    let has_the_same_error =
        |other: Setup| other.checked().is_err_and(|it| it.error.to_string() == problem.error.to_string());
    let optional = [Crashes, InteractionGraph, StartGraph, Start, Target, Params, Seed];
    let is_to_blame = |&field: &Field| without(setup, field).is_some_and(|other| !has_the_same_error(other));
    optional.into_iter().find(is_to_blame).unwrap_or_else(|| {
        let has_a_protocol = setup.definition().and_then(|it| setup.protocol(&it)).is_ok();
        if has_a_protocol { N } else { Text }
    })
}

/// `None` if the part is not set.
fn without(setup: &Setup, field: Field) -> Option<Setup> {
    let mut other = setup.clone();
    match field {
        Field::Crashes => other.crashes.clear(),
        Field::InteractionGraph => other.interaction_graph.clear(),
        Field::StartGraph => other.start_graph.clear(),
        Field::Start => other.start.clear(),
        Field::Target => other.target = None,
        Field::Params => other.params.clear(),
        Field::Seed => other.seed = "0".into(),
        Field::Text | Field::N => {}
    }
    (other != *setup).then_some(other)
}
