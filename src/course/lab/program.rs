//! A student's program, as the lab sees it: one line in, one line out.

use serde_json::Value;

/// A function from a line of the wire format to its reply. Any closure over JSON values is one.
pub trait Program {
    /// Gives the reply to one line, which has no line end. A reply that is past
    /// [the limit](crate::limits::MAX_LAB_LINE_BYTES) may be cut off there, and the rules are then sent again.
    ///
    /// # Errors
    /// If no reply comes. The lab then sends the rules again before any other line.
    fn answer(&mut self, line: &str) -> Result<String, Breakdown>;

    /// The lines that it printed while it worked on the last one, apart from its reply. A story shows them.
    fn printed(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// Forgets every line so far, as a new process would. The lab asks for this before it tells of a failure,
    /// to see that the failing run fails by itself too.
    fn start_afresh(&mut self) {}
}

impl<F: FnMut(&Value) -> Value> Program for F {
    fn answer(&mut self, line: &str) -> Result<String, Breakdown> {
        let event = serde_json::from_str(line).map_err(|error| Breakdown::new(error.to_string()))?;
        Ok(self(&event).to_string())
    }
}

/// Why a program gave no reply that the lab can use.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breakdown {
    /// What went wrong, and how to mend it. Further lines may quote a traceback.
    pub text: String,
    /// It took long to find out, so the lab will not provoke it again.
    pub is_slow: bool,
    pub(super) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Program,
    /// The reply was past a limit of size, which a right node may reach in a very large run.
    TooLarge,
    OutOfTime,
}

impl Breakdown {
    /// One that shows at once, such as an exception.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_slow: false, cause: Cause::Program }
    }

    /// One that shows only when time is up, such as an endless loop.
    pub fn slow(text: impl Into<String>) -> Self {
        Self { is_slow: true, ..Self::new(text) }
    }

    /// The time for the whole stage is up. That may be the machine's fault, so it is no verdict on the node.
    pub fn out_of_time(text: impl Into<String>) -> Self {
        Self { cause: Cause::OutOfTime, ..Self::slow(text) }
    }

    pub(super) fn too_large(text: String) -> Self {
        Self { cause: Cause::TooLarge, ..Self::new(text) }
    }
}
