//! The `netknit run` command that plays a saved schedule as the page did.

use super::setup::Setup;
use crate::input::protocol::Definition;
use crate::simulation::scenario::{Scenario, Topology};

/// The command, and what each file that it reads must hold. The crashes are in the schedule itself.
pub(super) fn instructions(setup: &Setup, scenario: &Scenario) -> String {
    let (mut words, mut files) = (Vec::new(), Vec::new());
    let name = &setup.name;
    if Definition::builtin(name).is_ok_and(|builtin| builtin.text() == setup.text) {
        words.push(name.clone());
    } else {
        words.push(format!("{name}.net"));
        files.push((format!("{name}.net"), &setup.text));
    }
    let mut flag = |flag: &str, value: String| words.extend([flag.into(), value]);
    flag("-n", scenario.n.to_string());
    flag("--seed", scenario.seed.to_string());
    for (param, value) in scenario.protocol.params() {
        flag("--param", format!("{param}={value}"));
    }
    if let Some(target) = &setup.target {
        flag("--target", target.clone());
    }
    if !setup.start.trim().is_empty() {
        flag("--start", setup.start.clone());
    }
    for (graph, text) in
        [("start-graph", &setup.start_graph), ("interaction-graph", &setup.interaction_graph)]
    {
        if Topology::is_a_shape(text) {
            flag(&format!("--{graph}"), text.trim().into());
        } else if !text.trim().is_empty() {
            flag(&format!("--{graph}"), format!("{graph}.txt"));
            files.push((format!("{graph}.txt"), text));
        }
    }
    flag("--schedule", format!("{name}.schedule"));

    let typed = shlex::Quoter::new().allow_nul(true).join(words.iter().map(String::as_str));
    let mut instructions = format!("To play it: netknit run {}", typed.unwrap_or_default());
    for (file, text) in files {
        instructions += &format!("\nThe file {file} must hold:");
        instructions.extend(text.lines().map(|line| format!("\n    {line}")));
    }
    instructions
}
