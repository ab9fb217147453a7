//! Moving through a history of choices: back, forward, or off in another direction.

use serde::Deserialize;

use super::choice::{self, Choice};
use super::level::{LevelFile, Play};
use super::setup::Setup;
use crate::error::{Error, Result};
use crate::input::diagnostic::Problem;
use crate::model::{Judge, Step};
use crate::simulation::stepper::{EventsKept, Stepper};

/// Where a page is: all that the server needs to get there too.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Position {
    pub setup: Setup,
    pub choices: String,
    /// How many of the choices have been made. The others lie ahead.
    pub moment: usize,
    /// The seed moves by message, and not by step.
    pub by_message: bool,
    /// The level that is being played, if any. Its own setup then counts.
    pub level: Option<LevelFile>,
}

/// Going forward follows the choices that lie ahead. After them, the seed chooses.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) enum Move {
    Stay,
    /// Make this choice. What lay ahead is forgotten, unless it began with the same one or this is a setting.
    Choose(String),
    Forward(usize),
    NextEffective,
    /// To the first moment at which this step is over, or by message, at which it has been introduced.
    ToStep(u64),
    /// Forget what lies ahead.
    Cut,
    /// To step 0, with the settings as they are now. The other choices lie ahead.
    Start,
    /// The same, and the other choices are forgotten.
    Anew,
}

pub(super) struct Path {
    pub setup: Setup,
    pub stepper: Stepper,
    pub choices: Vec<Choice>,
    pub moment: usize,
    /// Why it could not go all the way that was asked.
    pub refusal: Option<Error>,
    pub level: Option<Play>,
}

impl Path {
    /// Plays the choices from the start, and then makes the move.
    pub fn follow(position: &Position, wanted: &Move, keep: EventsKept) -> Result<Self, Problem> {
        let (setup, level) = match &position.level {
            Some(level) => level.set_up(&position.setup)?,
            None => (position.setup.clone(), None),
        };
        let mut stepper = Stepper::of(setup.checked()?, keep);
        for &safeguard in level.iter().flat_map(|level| &level.without) {
            stepper.set_safeguard(safeguard, false);
        }
        let mut path = Self { setup, stepper, level, choices: Vec::new(), moment: 0, refusal: None };
        path.refusal = path.go(position, wanted).err();
        Ok(path)
    }

    /// Whether the level allows all these choices, and is won after the last.
    pub fn wins(level: &LevelFile, choices: &str) -> bool {
        let (setup, level) = (Setup::default(), Some(level.clone()));
        let position =
            Position { setup, choices: choices.into(), moment: usize::MAX, by_message: false, level };
        Self::follow(&position, &Move::Stay, EventsKept::Latest).is_ok_and(|path| {
            path.refusal.is_none()
                && path.level.is_some_and(|level| level.why_not_won(&path.stepper).is_none())
        })
    }

    fn go(&mut self, position: &Position, wanted: &Move) -> Result<()> {
        self.choices = choice::parse_list(&position.choices)?;
        let by_seed = if position.by_message { Choice::Next } else { Choice::Step };
        if let Move::ToStep(step) = *wanted {
            let reached = |stepper: &Stepper| {
                if position.by_message { stepper.introduced() } else { stepper.actors.observer.judge().now() }
            };
            return self.forward_until(by_seed, |path| reached(&path.stepper) >= Step(step));
        }
        let mut moment = position.moment.min(self.choices.len());
        if matches!(wanted, Move::Start | Move::Anew) {
            let made = &mut self.choices[..moment];
            made.sort_by_key(|choice| !choice.is_setting());
            moment = made.partition_point(|choice| choice.is_setting());
        }
        self.forward_until(by_seed, |path| path.moment == moment)?;

        match wanted {
            Move::Stay | Move::ToStep(_) | Move::Start => Ok(()),
            Move::Choose(choice) => self.choose(Choice::parse(choice)?),
            Move::Forward(moves) => self.forward_until(by_seed, |path| path.moment - moment == *moves),
            Move::NextEffective => {
                let before = self.stepper.effective.len();
                self.forward_until(by_seed, |path| path.stepper.effective.len() > before)
            }
            Move::Cut | Move::Anew => {
                self.choices.truncate(self.moment);
                Ok(())
            }
        }
    }

    fn forward_until(&mut self, by_seed: Choice, is_there: impl Fn(&Self) -> bool) -> Result<()> {
        while !is_there(self) {
            self.choose(self.choices.get(self.moment).copied().unwrap_or(by_seed))?;
        }
        Ok(())
    }

    fn choose(&mut self, choice: Choice) -> Result<()> {
        choice::check_length(self.moment + 1)?;
        self.level.iter().try_for_each(|level| level.allow(choice))?;
        choice.make(&mut self.stepper)?;
        if self.choices.get(self.moment) != Some(&choice) {
            if !choice.is_setting() {
                self.choices.truncate(self.moment);
            }
            self.choices.insert(self.moment, choice);
        }
        self.moment += 1;
        Ok(())
    }
}
