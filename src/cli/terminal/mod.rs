//! Standard output and standard error: results, the log, the progress bar and advice.

pub mod advice;
pub mod logging;
pub mod output;
pub mod progress;
