//! Quantiles of Student's t distribution.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// From this many degrees of freedom on, statrs is not asked. Its search for the quantile fails at
/// scattered large values, where the series below is exact to twelve digits anyway.
const SERIES_FROM: f64 = 1_000.0;

/// The value that Student's t with these degrees of freedom stays below with this probability.
pub(super) fn t_quantile(freedom: f64, probability: f64) -> Option<f64> {
    if freedom < SERIES_FROM {
        return Some(StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(probability));
    }
    // Fisher's expansion around the normal quantile z, in powers of 1 / freedom.
    let z = Normal::standard().inverse_cdf(probability);
    let zz = z * z;
    let first = z * (zz + 1.0) / 4.0;
    let second = z * ((5.0 * zz + 16.0) * zz + 3.0) / 96.0;
    let third = z * (((3.0 * zz + 19.0) * zz + 17.0) * zz - 15.0) / 384.0;
    Some(z + (first + (second + third / freedom) / freedom) / freedom)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;
    use crate::limits::MAX_ROWS;

    /// The two probabilities that netknit asks for, with their normal quantiles.
    const LEVELS: [(f64, f64); 2] = [(0.975, 1.959_963_984_540_054), (0.9987, 3.011_453_758_499_792)];

    /// The exact distribution function, by its finite series in the cosine.
    fn probability_below(t: f64, freedom: u64) -> f64 {
        let angle = (t / (freedom as f64).sqrt()).atan();
        let is_odd = freedom % 2 == 1;
        let (mut term, mut sum) = (if is_odd { angle.cos() } else { 1.0 }, 0.0);
        for power in (freedom % 2..freedom - 1).step_by(2) {
            sum += term;
            term *= angle.cos().powi(2) * (power + 1) as f64 / (power + 2) as f64;
        }
        let within = if is_odd { (angle + angle.sin() * sum) / FRAC_PI_2 } else { angle.sin() * sum };
        (1.0 + within) / 2.0
    }

    #[test]
    fn quantiles_invert_the_exact_distribution_on_both_sides_of_the_switch() {
        for (probability, _) in LEVELS {
            for freedom in (1..3_000).chain([109_810]) {
                let found = probability_below(t_quantile(freedom as f64, probability).unwrap(), freedom);
                assert!((found - probability).abs() < 1e-9, "{freedom} degrees: {found}");
            }
        }
    }

    #[test]
    fn every_larger_count_up_to_the_row_limit_follows_the_series() {
        for (probability, z) in LEVELS {
            for freedom in (3_000..=MAX_ROWS).map(|freedom| freedom as f64) {
                let expected = z + (z.powi(3) + z) / (4.0 * freedom);
                assert!((t_quantile(freedom, probability).unwrap() - expected).abs() < 1e-5, "{freedom}");
            }
        }
    }
}
