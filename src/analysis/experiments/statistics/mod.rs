//! From trials to means, confidence intervals and growth laws.

mod estimate;
mod fit;
mod law;
mod regression;
mod student;
mod summary;

pub(super) use estimate::percent;
pub use estimate::{Estimate, Share};
pub use fit::{Exponent, Fit};
pub use law::Law;
pub(super) use regression::{Regression, Weighted};
pub use summary::{Point, Series};
