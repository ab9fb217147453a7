//! A level in which the student writes a protocol, and the verifier judges it.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::error::{Result, refuse};
use crate::monitor::Monitor;
use crate::playground::setup::Setup;
use crate::playground::verify;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rules {
    /// What the editor holds at first.
    text: String,
    target: String,
    /// The values of n at which it must be correct.
    sizes: Vec<u64>,
    max_states: Option<usize>,
    #[serde(default)]
    no_leader: bool,
}

impl Rules {
    /// The level's target replaces any that the text declares.
    fn setup(&self, name: &str, text: &str, n: u64) -> Setup {
        let (target, seed) = (Some(self.target.clone()), "1".into());
        Setup { name: name.into(), text: text.into(), n: n.to_string(), seed, target, ..Setup::default() }
    }

    pub fn describe(&self, name: &str) -> Result<Value> {
        let Some(&largest) = self.sizes.iter().max() else {
            refuse!("`sizes` is empty. List some values of n")
        };
        for &n in &self.sizes {
            drop(verify::verifier(&self.setup(name, &self.text, n))?);
        }
        Ok(json!({"kind": "rules", "setup": self.setup(&format!("level-{name}"), &self.text, largest)}))
    }

    pub fn judge(&self, text: &str, monitor: &Monitor) -> Result<Value> {
        for &n in &self.sizes {
            let verifier = verify::verifier(&self.setup("your protocol", text, n))?.monitor(monitor);
            if let Some(reason) = verifier.broken_restriction(self.max_states, self.no_leader) {
                return Ok(json!({"isWon": false, "text": reason}));
            }
            let told = verify::told(&verifier.run()?);
            if told["verdict"] != "correct" {
                let text = format!("at n = {n}, {}", told["text"].as_str().unwrap_or_default());
                return Ok(json!({"isWon": false, "text": text, "n": n, "choices": told["choices"]}));
            }
        }
        let sizes: Vec<String> = self.sizes.iter().map(u64::to_string).collect();
        Ok(
            json!({"isWon": true, "text": format!("every fair execution is right, at n = {}", sizes.join(", "))}),
        )
    }
}
