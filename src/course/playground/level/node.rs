//! A level in which the student writes the node, and the lab judges it.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Task;
use crate::course::lab::{JAVASCRIPT_STARTER, Lab, Language, Program, Stage, WholeProgram};
use crate::course::page::{Data, Places, Story};
use crate::error::Result;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Node {
    stage: Stage,
}

/// The answer to Check.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(in crate::course::playground) struct NodeJudged<'a> {
    is_won: bool,
    /// What `netknit lab` would print.
    report: String,
    /// The run that fails, for the panels.
    story: Option<(Data<'a>, Places)>,
}

/// What a student has written in the editor for a node.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(in crate::course::playground) struct Code {
    language: Language,
    text: String,
}

impl Code {
    pub fn program(&self) -> WholeProgram {
        self.language.program(&self.text)
    }
}

impl Node {
    pub fn describe(&self) -> Task {
        Task::Node { stage: self.stage, starter: JAVASCRIPT_STARTER }
    }

    pub fn judge(&self, program: &mut dyn Program) -> Result<Value> {
        let report = Lab::new().check(self.stage, program)?;
        let story = report.fault.as_ref().and_then(Story::of);
        let drawn = story.as_ref().map(|story| (story.excerpt(), story.places()));
        let story = drawn.as_ref().map(|(excerpt, places)| (Data::of(excerpt), places.clone()));
        Ok(json!(NodeJudged { is_won: report.passed, report: report.to_string(), story }))
    }
}
