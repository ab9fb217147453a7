//! Results, in words.

pub mod comparison;
pub mod run;
pub mod safeguards;
pub mod sweep;
pub mod verification;
