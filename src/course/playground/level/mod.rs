//! The levels of the course. Each is a TOML file, as `docs/teaching.md` describes, with one of three tasks.

mod play;
mod rules;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use toml::Spanned;

pub(super) use self::play::Play;
use self::play::Power;
pub(super) use self::rules::Judged;
use self::rules::Rules;
use super::navigate::Path;
use super::setup::Setup;
use super::work::Work;
use crate::course::lab::{JAVASCRIPT_STARTER, Stage};
use crate::error::{Error, Result, refuse};
use crate::simulation::monitor::Monitor;

const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/levels.rs"));

/// Nothing is remembered between questions, so the page sends a level's file with each.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct LevelFile {
    name: String,
    text: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Level {
    chapter: String,
    title: String,
    goal: String,
    #[serde(default)]
    hints: Vec<String>,
    lesson: String,
    play: Option<Play>,
    rules: Option<Rules>,
    node: Option<Node>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Node {
    stage: Stage,
}

/// What the page needs of a level.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Level"))]
pub(super) struct Described<'a> {
    /// As in a link.
    name: &'a str,
    chapter: String,
    title: String,
    goal: String,
    hints: Vec<String>,
    lesson: String,
    task: Task,
    file: &'a LevelFile,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Task {
    Play { setup: Setup, choices: String, can: Vec<Power> },
    Rules { setup: Setup },
    Node { stage: Stage, starter: &'static str },
}

/// What is wrong with a level, and at which byte of its file.
struct Mistake {
    offset: usize,
    error: Error,
}

impl Mistake {
    fn at<T>(value: &Spanned<T>, error: impl Into<Error>) -> Self {
        Self { offset: value.span().start, error: error.into() }
    }
}

/// A protocol that is handed in for a level.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Attempt {
    level: LevelFile,
    text: String,
}

pub(super) fn built_in() -> Vec<LevelFile> {
    BUILT_IN.iter().map(|&(name, text)| LevelFile { name: name.into(), text: text.into() }).collect()
}

/// What the page needs of each level. Any mistake in a file is an error.
pub(super) fn describe(files: &[LevelFile]) -> Result<Value> {
    if files.is_empty() {
        refuse!("there is no level. Name a folder of .toml files");
    }
    for (place, file) in files.iter().enumerate() {
        if let Some(other) = files[..place].iter().find(|it| it.link_name() == file.link_name()) {
            refuse!("{} and {} would have the same link. Rename one", other.name, file.name);
        }
    }
    files.iter().map(LevelFile::describe).collect()
}

pub(super) fn check(Attempt { level, text }: &Attempt, monitor: &Monitor) -> Value {
    let judged = level.read().and_then(|it| match it.rules {
        Some(rules) => rules.judge(text, monitor),
        None => refuse!("{} does not ask for rules", level.name),
    });
    json!(judged.unwrap_or_else(|error| Judged::not_won(error.to_string())))
}

impl LevelFile {
    /// What is played in this level, whatever the page asks for, and the task if that is to play. Where the student
    /// writes the rules, the text is theirs, and they may try it with any n and seed.
    pub fn set_up(&self, asked: &Setup) -> Result<(Setup, Option<Play>)> {
        let Level { play, rules, .. } = self.read()?;
        let setup = match (&play, rules) {
            (Some(play), _) => play.setup(),
            (None, Some(rules)) => Setup {
                n: asked.n.clone(),
                seed: asked.seed.clone(),
                ..rules.setup(&asked.name, &asked.text, 0)
            },
            (None, None) => refuse!("{} has no run to play", self.name),
        };
        Ok((setup, play))
    }

    /// Plays the moves again, or verifies the rules. Code is not run, so this wins no level of the node.
    pub fn is_won_by(&self, work: &Work, monitor: &Monitor) -> bool {
        let name = self.link_name();
        match (self.read(), work.moves.get(name), work.rules.get(name)) {
            (Ok(Level { play: Some(_), .. }), Some(moves), _) => Path::wins(self, moves),
            (Ok(Level { rules: Some(rules), .. }), _, Some(text)) => {
                rules.judge(text, monitor).is_ok_and(|it| it.is_won)
            }
            _ => false,
        }
    }

    /// The file's name, without its ending and the number that puts it in order.
    pub fn link_name(&self) -> &str {
        let stem = self.name.rsplit_once('.').map_or(self.name.as_str(), |(stem, _)| stem);
        stem.split_once('-')
            .filter(|(number, _)| number.parse::<u32>().is_ok())
            .map_or(stem, |(_, name)| name)
    }

    fn read(&self) -> Result<Level> {
        toml::from_str(&self.text)
            .map_err(|error| self.mistake(error.span().map_or(0, |it| it.start), error.message()))
    }

    fn mistake(&self, offset: usize, what: impl std::fmt::Display) -> Error {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Error::Invalid(format!("{}:{line}: {what}", self.name))
    }

    fn describe(&self) -> Result<Value> {
        let Level { chapter, title, goal, hints, lesson, play, rules, node } = self.read()?;
        let name = self.link_name();
        let task = match (play, rules, node) {
            (Some(play), None, None) => play.describe(),
            (None, Some(rules), None) => rules.describe(name),
            (None, None, Some(Node { stage })) => Ok(Task::Node { stage, starter: JAVASCRIPT_STARTER }),
            _ => {
                return Err(
                    self.mistake(0, "a level has one task. Give it one of [play], [rules] and [node]")
                );
            }
        };
        let task = task.map_err(|it| self.mistake(it.offset, it.error.to_string()))?;
        Ok(json!(Described { name, chapter, title, goal, hints, lesson, task, file: self }))
    }
}
