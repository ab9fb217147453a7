//! The tools of a researcher: the verifier, experiments, and the file formats of other programs.

#[cfg(feature = "experiments")]
pub mod experiments;
pub(crate) mod formats;
pub mod verifier;
