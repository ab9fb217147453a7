//! Which growth law fits the means best, and whether the data can tell.
//!
//! Each law is fitted as a·f(n) + b by weighted least squares. A law is named only if it rises, fits,
//! and beats every other law, and a flat line, by three standard deviations.

use std::fmt;

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::statistics::{Estimate, Regression, t_quantile};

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
}

impl Law {
    const ALL: [Self; 5] = [Self::Log, Self::LogSquared, Self::Linear, Self::Linearithmic, Self::Quadratic];

    /// Its value at `n`, with natural logarithms.
    pub fn at(self, n: f64) -> f64 {
        match self {
            Self::Log => n.ln(),
            Self::LogSquared => n.ln().powi(2),
            Self::Linear => n,
            Self::Linearithmic => n * n.ln(),
            Self::Quadratic => n * n,
        }
    }

    pub(super) fn is_polylogarithmic(self) -> bool {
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
        })
    }
}

/// What the means at several sizes say about growth.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The law, if the data decide.
    pub law: Option<Law>,
    /// The laws that the data allow, the best first. Empty if there is too little data, or none fits.
    pub contenders: Vec<Law>,
    /// Why no law is named, if none is.
    doubt: String,
    /// The means and their weights.
    points: Vec<(f64, f64, f64)>,
}

/// A law may miss the means by this much beyond their noise, as lower-order terms make it do.
const TOLERANCE: f64 = 0.05;

impl Fit {
    /// Fits the mean at each n.
    pub fn of(samples: &[(f64, Estimate)]) -> Self {
        let samples: Vec<_> = samples.iter().copied().filter(|(n, it)| *n >= 2.0 && it.mean > 0.0).collect();
        let deviations = smooth_deviations(&samples);
        let weight = |i: usize, it: &Estimate| {
            it.count as f64 / deviations.as_ref().map_or(it.mean, |all| all[i]).powi(2)
        };
        let points = samples.iter().enumerate().map(|(i, (n, it))| (*n, it.mean, weight(i, it))).collect();
        let mut fit = Self { law: None, contenders: Vec::new(), doubt: String::new(), points };
        fit.doubt = fit.decide(deviations.is_some()).err().unwrap_or_default();
        fit
    }

    fn decide(&mut self, knows_noise: bool) -> Result<(), String> {
        let Some(freedom) = self.points.len().checked_sub(2).filter(|&it| it > 0).map(|it| it as f64) else {
            return Err("it takes three sizes or more".into());
        };
        let mut ranked = Law::ALL.map(|law| (law, self.regression(law)));
        ranked.sort_by(|a, b| a.1.chi_squared.total_cmp(&b.1.chi_squared));
        let (best_law, best) = ranked[0];
        // Misfit beyond the noise counts as noise. With single trials it is all that there is to go by.
        let lead = match knows_noise {
            true => 9.0 * (best.chi_squared / freedom).max(1.0),
            false => {
                t_quantile(freedom, 0.9987).unwrap_or(f64::MAX).powi(2)
                    * (best.chi_squared / freedom).max(1e-18)
            }
        };
        let flat =
            Regression::of(&self.points.iter().map(|&(_, y, weight)| (0.0, y, weight)).collect::<Vec<_>>());
        if best.slope <= 0.0 || flat.chi_squared - best.chi_squared < lead {
            return Err("no growth stands out from the noise".into());
        }
        let misses = self
            .points
            .iter()
            .map(|&(n, y, _)| ((best.slope * best_law.at(n) + best.intercept) / y - 1.0).powi(2));
        let miss = (misses.sum::<f64>() / self.points.len() as f64).sqrt();
        let within_noise =
            knows_noise && ChiSquared::new(freedom).is_ok_and(|it| it.sf(best.chi_squared) > 1e-4);
        if !within_noise && miss > if knows_noise { TOLERANCE } else { 3.0 * TOLERANCE } {
            return Err(format!(
                "none of the five laws fits; the nearest, {best_law}, is off by {:.0}%",
                100.0 * miss
            ));
        }
        let close = ranked.iter().filter(|(_, it)| it.chi_squared - best.chi_squared < lead);
        self.contenders = close.map(|&(law, _)| law).collect();
        if self.contenders.len() > 1 {
            let names: Vec<String> = self.contenders.iter().map(Law::to_string).collect();
            return Err(format!("these fit alike: {}; add trials or a wider range of n", names.join(", ")));
        }
        self.law = Some(best_law);
        Ok(())
    }

    fn regression(&self, law: Law) -> Regression {
        Regression::of(&self.points.iter().map(|&(n, y, weight)| (law.at(n), y, weight)).collect::<Vec<_>>())
    }

    /// a and b of the best a·f(n) + b for this law.
    pub fn coefficients(&self, law: Law) -> (f64, f64) {
        let Regression { slope, intercept, .. } = self.regression(law);
        (slope, intercept)
    }

    /// The best curve of this law in words, such as "1.63 ln n + 0.10".
    pub(super) fn formula(&self, law: Law) -> String {
        let (a, b) = self.coefficients(law);
        let digits = (2.0 - a.abs().log10().floor()).clamp(0.0, 12.0) as usize;
        let sign = if b < 0.0 { '−' } else { '+' };
        format!("{a:.digits$} {} {sign} {:.2}", law.to_string().replace("log", "ln"), b.abs())
    }

    /// p of the best power law nᵖ through a range of the sizes, with its 95% margin.
    pub(super) fn exponent(&self, sizes: std::ops::RangeInclusive<f64>) -> (f64, f64) {
        let within = self.points.iter().filter(|(n, ..)| sizes.contains(n));
        let logs: Vec<_> = within.map(|&(n, y, weight)| (n.ln(), y.ln(), weight * y * y)).collect();
        let line = Regression::of(&logs);
        let misfit = (line.chi_squared / (logs.len() as f64 - 2.0).max(1.0)).max(1.0).sqrt();
        (line.slope, 1.96 * line.slope_error * misfit)
    }
}

/// Each point's standard deviation, as a power of its mean. The deviation of a few trials is itself
/// noisy, and weighting by it would favour the points that came out low by chance.
fn smooth_deviations(samples: &[(f64, Estimate)]) -> Option<Vec<f64>> {
    let varied: Vec<&Estimate> = samples.iter().map(|(_, it)| it).filter(|it| it.deviation > 0.0).collect();
    let logs: Vec<_> = varied.iter().map(|it| (it.mean.ln(), it.deviation.ln(), 1.0)).collect();
    let power = if logs.len() < 3 { 1.0 } else { Regression::of(&logs).slope.clamp(0.0, 1.5) };
    let scale =
        Estimate::of(varied.iter().map(|it| (it.deviation / it.mean.powf(power)).powi(2)))?.mean.sqrt();
    Some(samples.iter().map(|(_, it)| scale * it.mean.powf(power)).collect())
}

/// "log n (1.63 ln n + 0.10)", or "cannot tell" and why.
impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.law {
            Some(law) => write!(f, "{law} ({})", self.formula(law)),
            None => write!(f, "cannot tell ({})", self.doubt),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    use super::*;

    fn made_up(seed: u64, sizes: &[f64], trials: usize, noise: f64, truth: impl Fn(f64) -> f64) -> Fit {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let sample = |&n: &f64| {
            (
                n,
                Estimate::of((0..trials).map(|_| truth(n) * (1.0 + rng.random_range(-noise..noise))))
                    .unwrap(),
            )
        };
        Fit::of(&sizes.iter().map(sample).collect::<Vec<_>>())
    }

    const WIDE: [f64; 9] = [16.0, 32.0, 64.0, 128.0, 256.0, 1024.0, 4096.0, 16384.0, 65536.0];

    #[test]
    fn the_right_law_is_picked_on_made_up_data_of_each_kind() {
        for (law, seed) in Law::ALL.into_iter().flat_map(|law| (0..20).map(move |seed| (law, seed))) {
            let fit = made_up(seed, &WIDE, 30, 0.15, |n| 1.7 * law.at(n) + 2.0);
            assert_eq!(fit.law, Some(law), "seed {seed}: {fit}");
            assert!((fit.coefficients(law).0 / 1.7 - 1.0).abs() < 0.15);
            assert_eq!(made_up(seed, &WIDE, 1, 0.01, |n| 1.7 * law.at(n) + 2.0).law, Some(law));
        }
    }

    #[test]
    fn data_that_do_not_decide_get_no_law() {
        for seed in 0..20 {
            let cases = [
                made_up(seed, &[100.0, 110.0, 120.0, 130.0], 5, 0.3, f64::ln),
                made_up(seed, &[100.0, 200.0, 300.0, 400.0], 5, 0.1, |n| n),
                made_up(seed, &[10.0, 1e6], 100, 0.01, f64::ln),
                made_up(seed, &WIDE, 30, 0.3, |_| 5.0),
                made_up(seed, &WIDE, 30, 0.1, f64::sqrt),
                made_up(seed, &WIDE, 30, 0.1, |n| n.powi(3)),
            ];
            cases
                .iter()
                .for_each(|fit| assert!(fit.to_string().starts_with("cannot tell ("), "seed {seed}: {fit}"));
        }
    }
}
