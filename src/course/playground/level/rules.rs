//! A level in which the student writes a protocol, and the verifier judges it.

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{Mistake, Task};
use crate::course::playground::setup::Setup;
use crate::course::playground::verify;
use crate::error::{Error, Result};
use crate::simulation::monitor::Monitor;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rules {
    /// What the editor holds at first.
    text: Spanned<String>,
    target: Spanned<String>,
    /// The values of n at which it must be correct.
    sizes: Spanned<Vec<u64>>,
    max_states: Option<usize>,
    #[serde(default)]
    no_leader: bool,
    #[serde(default)]
    plain_start: bool,
}

/// The answer to Check.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(in crate::course::playground) struct Judged {
    pub is_won: bool,
    text: String,
    /// The size at which the rules fail, and the counterexample.
    n: Option<u64>,
    choices: Option<String>,
}

impl Judged {
    pub(super) fn not_won(text: String) -> Self {
        Self { is_won: false, text, n: None, choices: None }
    }
}

impl Rules {
    /// The level's target replaces any that the text declares.
    pub(super) fn setup(&self, name: &str, text: &str, n: u64) -> Setup {
        let (target, seed) = (Some(self.target.get_ref().clone()), "1".into());
        Setup { name: name.into(), text: text.into(), n: n.to_string(), seed, target, ..Setup::default() }
    }

    /// The parts are tried one by one, to tell which is wrong.
    pub(super) fn describe(&self, name: &str) -> Result<Task, Mistake> {
        let Some(&largest) = self.sizes.get_ref().iter().max() else {
            return Err(Mistake::at(
                &self.sizes,
                Error::Invalid("`sizes` is empty. List some values of n".into()),
            ));
        };
        let setup = self.setup(&format!("level-{name}"), self.text.get_ref(), largest);
        let untargeted = Setup { target: None, ..setup.clone() };
        untargeted.definition().map_err(|it| Mistake::at(&self.text, it))?;
        for n in self.sizes.get_ref() {
            let sized = Setup { n: n.to_string(), ..untargeted.clone() };
            drop(verify::verifier(&sized).map_err(|it| Mistake::at(&self.sizes, it))?);
        }
        setup.checked().map_err(|it| Mistake::at(&self.target, it))?;
        Ok(Task::Rules { setup })
    }

    pub fn judge(&self, text: &str, monitor: &Monitor) -> Result<Judged> {
        for &n in self.sizes.get_ref() {
            let verifier = verify::verifier(&self.setup("your protocol", text, n))?.monitor(monitor);
            let other_start = verifier.why_start_is_not_plain().filter(|_| self.plain_start);
            if let Some(reason) = verifier.broken_restriction(self.max_states, self.no_leader).or(other_start)
            {
                return Ok(Judged::not_won(reason));
            }
            let report = verifier.run()?;
            if !report.is_correct() || report.protocol.target_text().is_none() {
                let told = verify::told(&report);
                let text = format!("at n = {n}, {}", told.text);
                return Ok(Judged { is_won: false, text, n: Some(n), choices: told.choices });
            }
        }
        let sizes: Vec<String> = self.sizes.get_ref().iter().map(u64::to_string).collect();
        let text = format!("every fair execution is right, at n = {}", sizes.join(", "));
        Ok(Judged { is_won: true, text, n: None, choices: None })
    }
}
