//! Dividing a sweep among machines.

use std::str::FromStr;

use crate::error::{Error, Result, refuse};

/// The part of a sweep that one machine runs: the rows whose number leaves I when divided by N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Every row.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub(super) fn has(self, row: u64) -> bool {
        row % self.count == self.index
    }
}

/// Reads `I/N`, with I from 0.
impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(index, count)| (index.trim().parse(), count.trim().parse())) {
            Some((Ok(index), Ok(count))) if index < count => Ok(Self { index, count }),
            _ => refuse!("`{text}` is not a shard. Write I/N with I from 0 to N - 1, such as 0/4"),
        }
    }
}
