//! Simulated time. It has nothing to do with how long a program takes to reply.

use std::fmt;
use std::ops::{Add, Rem, Sub};

/// A moment or a duration, as a whole number of hundredths of a tick.
///
/// Whole numbers add up without rounding, so two moments that should be equal are. They are kept in a float
/// because exponential back-off outgrows every integer type within a hundred retries.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Time(f64);

impl Time {
    pub const ZERO: Self = Self(0.0);
    /// The least that a message or a timer takes.
    pub const HUNDREDTH: Self = Self(1.0);
    pub const TICK: Self = Self(100.0);

    pub const fn hundredths(count: u32) -> Self {
        Self(count as f64)
    }

    /// Rounded to a hundredth. It is never zero, so that time passes even in a loop of timers.
    pub fn of_ticks(ticks: f64) -> Self {
        Self((ticks * 100.0).round().clamp(1.0, 1e300))
    }

    pub fn ticks(self) -> f64 {
        self.0 / 100.0
    }

    /// One of the times from `self` to `most`, both included. `fraction` is at least 0 and less than 1.
    pub fn towards(self, most: Self, fraction: f64) -> Self {
        Self(self.0 + ((most.0 - self.0 + 1.0) * fraction).floor())
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Rem for Time {
    type Output = Self;

    fn rem(self, other: Self) -> Self {
        Self(self.0 % other.0)
    }
}

/// In ticks.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ticks = self.ticks();
        f.pad(&if ticks < 1e9 { ticks.to_string() } else { format!("{ticks:.1e}") })
    }
}
