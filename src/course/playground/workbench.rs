//! What the page asks about a student's node: to make a whole program of it, to judge it, or to watch it.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::course::lab::{self, Fault, Lab, Language, Program, Stage};
use crate::course::page::{Data, Places, Story};
use crate::error::Result;
use crate::input::protocol::Protocol;

const WATCHED_NODES: u32 = 8;

/// What a student has written in the editor.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Code {
    language: Language,
    text: String,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) enum Trial {
    Stage(Stage),
    /// The node builds the network of this built-in.
    Watch(String),
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct NodeJudged<'a> {
    /// No mistake was found.
    is_won: bool,
    /// For a stage, what `netknit lab` would print.
    report: String,
    /// The run that fails or is watched, for the panels.
    story: Option<(Data<'a>, Places)>,
}

pub(super) fn program(Code { language, text }: &Code) -> Value {
    json!(language.program(text))
}

pub(super) fn try_node(trial: &Trial, program: &mut dyn Program) -> Result<Value> {
    match trial {
        Trial::Stage(stage) => {
            let report = Lab::new().check(*stage, program)?;
            Ok(judged(report.passed, report.to_string(), report.fault.as_ref().and_then(Story::of)))
        }
        Trial::Watch(name) => {
            let (run, fault) = lab::watch(Protocol::builtin(name, &[])?, WATCHED_NODES, program)?;
            let report = tell_of_watching(name, run.pairs.len(), fault.as_ref());
            Ok(judged(fault.is_none(), report, Some(Story::of_run(&run, fault.as_ref()))))
        }
    }
}

fn judged(is_won: bool, report: String, story: Option<Story<'_>>) -> Value {
    let drawn = story.as_ref().map(|story| (story.excerpt(), story.places()));
    let story = drawn.as_ref().map(|(excerpt, places)| (Data::of(excerpt), places.clone()));
    json!(NodeJudged { is_won, report, story })
}

fn tell_of_watching(name: &str, steps: usize, fault: Option<&Fault>) -> String {
    let ending = match fault {
        None => format!("Your node builds {name} on {WATCHED_NODES} nodes, in {steps} steps."),
        Some(fault) => format!("Your node gets as far as step {steps} of {name}, and then {}", fault.summary),
    };
    format!(
        "{ending}\n\nPress Play to watch. The network makes no faults here, and steps that change nothing are left \
         out. So this run passes no stage."
    )
}
