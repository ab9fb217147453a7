//! Stands in for the crate `web-time`, with a clock that never moves.
//!
//! netknit and its solver look at the clock only to say how long they took, which the page does not show. The real
//! crate would tie the build to one version of the wasm-bindgen tool.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(Duration);

impl Instant {
    pub fn now() -> Self {
        Self(Duration::ZERO)
    }

    pub fn elapsed(&self) -> Duration {
        Duration::ZERO
    }

    pub fn checked_add(&self, duration: Duration) -> Option<Self> {
        self.0.checked_add(duration).map(Self)
    }
}
