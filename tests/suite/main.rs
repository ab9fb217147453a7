//! The integration tests, in one binary so that they link once.

mod answers;
mod builtins;
mod caps;
mod command_line;
mod documentation;
mod expected;
mod experiments;
mod exports;
mod faults;
mod files;
mod layers;
mod logging;
mod modes;
mod netcs;
mod notation;
mod playground;
mod schedules;
mod skip;
mod soundness;
mod support;
mod sweep_answers;
mod sweep_files;
mod text_errors;
mod text_syntax;
mod verifier;
