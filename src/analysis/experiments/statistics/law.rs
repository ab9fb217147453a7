//! The growth laws that a sweep can name.

use std::fmt;

/// A growth law in n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// log n
    Log,
    /// log² n
    LogSquared,
    /// n
    Linear,
    /// n log n
    Linearithmic,
    /// n²
    Quadratic,
    /// n³
    Cubic,
    /// n⁴
    Quartic,
}

impl Law {
    pub(super) const ALL: [Self; 7] = [
        Self::Log,
        Self::LogSquared,
        Self::Linear,
        Self::Linearithmic,
        Self::Quadratic,
        Self::Cubic,
        Self::Quartic,
    ];

    /// Its value at `n`, with natural logarithms.
    pub fn at(self, n: f64) -> f64 {
        match self {
            Self::Log => n.ln(),
            Self::LogSquared => n.ln().powi(2),
            Self::Linear => n,
            Self::Linearithmic => n * n.ln(),
            Self::Quadratic => n * n,
            Self::Cubic => n.powi(3),
            Self::Quartic => n.powi(4),
        }
    }

    pub(crate) fn is_polylogarithmic(self) -> bool {
        matches!(self, Self::Log | Self::LogSquared)
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Log => "log n",
            Self::LogSquared => "log² n",
            Self::Linear => "n",
            Self::Linearithmic => "n log n",
            Self::Quadratic => "n²",
            Self::Cubic => "n³",
            Self::Quartic => "n⁴",
        })
    }
}
