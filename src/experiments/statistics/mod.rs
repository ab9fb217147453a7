//! From trials to means, confidence intervals and growth laws.

mod estimate;
mod fit;
mod regression;
mod student;
mod summary;

pub use estimate::Estimate;
pub(super) use estimate::wilson;
pub(super) use fit::Exponent;
pub use fit::{Fit, Law};
pub(super) use regression::{Regression, Weighted};
pub use summary::{Point, Series};
