//! The lists and ranges that a sweep runs over.

use std::fmt;

use indexmap::IndexSet;

use crate::error::{Result, refuse};
use crate::input::count::parse_count;
use crate::input::spelling::did_you_mean;

const MOST_VALUES: usize = 100_000;
const FORMS: &str = "Write a list such as 10,20,50, a range 10..1204:6, or a geometric range 16..1e6:x2";

/// Reads a list of counts and ranges. A range includes both ends; values that repeat count once.
///
/// ```
/// use netknit::experiments::parse_list;
///
/// assert_eq!(parse_list("4..6, 10..20:5")?, [4, 5, 6, 10, 15, 20]);
/// assert_eq!(parse_list("1e2..1e4:x10")?, [100, 1000, 10_000]);
/// # Ok::<(), netknit::Error>(())
/// ```
///
/// # Errors
/// If a part is malformed or empty, or there are more than 100,000 values.
pub fn parse_list(text: &str) -> Result<Vec<u64>> {
    let mut values = IndexSet::new();
    for item in text.split(',') {
        values.extend(parse_item(item.trim())?);
        if values.len() > MOST_VALUES {
            refuse!("`{text}` has more than {MOST_VALUES} values. Take larger strides. {FORMS}");
        }
    }
    Ok(values.into_iter().collect())
}

/// At most one value more than [`MOST_VALUES`].
fn parse_item(item: &str) -> Result<Vec<u64>> {
    if item.is_empty() {
        refuse!("a list has an empty entry. {FORMS}");
    }
    if item.len() == 3 && item.starts_with('0') {
        refuse!("`{item}` looks like part of a number, but a comma separates values. Write 1000 or 1_000");
    }
    let Some((first, rest)) = item.split_once("..") else { return Ok(vec![parse_count(item)?]) };
    let (last, stride) = rest.split_once(':').unwrap_or((rest, "1"));
    let (first, last) = (parse_count(first)?, parse_count(last.trim_start_matches('='))?);
    if first > last {
        refuse!("the range `{item}` runs backwards. Put the smaller end first");
    }
    let Some(factor) = stride.trim().strip_prefix(['x', '*']) else {
        let stride = parse_count(stride)?;
        if stride == 0 {
            refuse!("the range `{item}` has a stride of 0. Use 1 or more");
        }
        return Ok((first..=last)
            .step_by(stride.try_into().unwrap_or(usize::MAX))
            .take(MOST_VALUES + 1)
            .collect());
    };
    let Some(factor) =
        factor.parse::<f64>().ok().filter(|factor| (1.001..=1e18).contains(factor) && first > 0)
    else {
        refuse!(
            "the geometric range `{item}` needs a start of 1 or more, and a factor of 1.001 or more, as in 16..1e6:x2"
        );
    };
    let exact = std::iter::successors(Some(first as f64), |value| Some(value * factor)).map(f64::round);
    Ok(exact.take_while(|&value| value <= last as f64).map(|value| value as u64).collect())
}

/// One choice for a parameter, which gives it a value at each n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Setting {
    Fixed(i64),
    LogLog,
    Log,
    Sqrt,
    BelowK(i64),
    PartOfK(i64),
}

const GROWING: [(&str, Setting); 3] =
    [("loglog", Setting::LogLog), ("log", Setting::Log), ("sqrt", Setting::Sqrt)];

impl Setting {
    pub fn parse_list(text: &str) -> Result<Vec<Self>> {
        let mut settings = IndexSet::new();
        let number = |value: u64| {
            i64::try_from(value).or_else(|_| refuse!("{value} is too large. Keep it below 2^63"))
        };
        for item in text.split(',').map(str::trim) {
            if let Some(&(_, setting)) = GROWING.iter().find(|(name, _)| name.eq_ignore_ascii_case(item)) {
                settings.insert(setting);
            } else if let Some(gap) = item.strip_prefix("k-") {
                settings.insert(Self::BelowK(number(parse_count(gap)?)?));
            } else if let Some(parts) = item.strip_prefix("k/") {
                settings.insert(Self::PartOfK(number(parse_count(parts)?)?));
            } else if item.starts_with(char::is_alphabetic) {
                let hint = did_you_mean(item, GROWING.map(|(name, _)| name));
                refuse!("`{item}` is not a value.{hint} Use numbers, ranges, loglog, log, sqrt, k-1 or k/2");
            } else {
                for value in parse_list(item)? {
                    settings.insert(Self::Fixed(number(value)?));
                }
            }
        }
        Ok(settings.into_iter().collect())
    }

    pub fn follows_k(self) -> bool {
        matches!(self, Self::BelowK(_) | Self::PartOfK(_))
    }

    /// Logarithms are to base 2. A function of n is rounded up, and is at least 3, as the paper's k is.
    pub fn value(self, n: u64, k: Option<i64>) -> Result<i64> {
        let log = |x: u64| u64::from(x.max(2).saturating_sub(1).ilog2()) + 1;
        let growing = |value: u64| value.max(3) as i64;
        Ok(match (self, k) {
            (Self::Fixed(value), _) => value,
            (Self::LogLog, _) => growing(log(log(n))),
            (Self::Log, _) => growing(log(n)),
            (Self::Sqrt, _) => growing(n.saturating_sub(1).isqrt() + 1),
            (Self::BelowK(gap), Some(k)) => k.saturating_sub(gap),
            (Self::PartOfK(parts @ 1..), Some(k)) => k / parts,
            (Self::PartOfK(_), Some(_)) => refuse!("`{self}` divides by zero. Use k/2 or the like"),
            (_, None) => refuse!("`{self}` needs a value of k. Give -k as numbers, loglog, log or sqrt"),
        })
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(value) => write!(f, "{value}"),
            Self::BelowK(gap) => write!(f, "k-{gap}"),
            Self::PartOfK(parts) => write!(f, "k/{parts}"),
            Self::LogLog => f.write_str("loglog"),
            Self::Log => f.write_str("log"),
            Self::Sqrt => f.write_str("sqrt"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_range_has_200_sizes() {
        assert_eq!(parse_list("10..1204:6").unwrap(), (0..200).map(|t| 10 + 6 * t).collect::<Vec<_>>());
    }

    #[test]
    fn functions_of_n_are_base_2_rounded_up_and_at_least_3() {
        let values = |n| GROWING.map(|(_, setting)| setting.value(n, None).unwrap());
        assert_eq!(
            [10, 200, 256, 257, 1204, 65_537].map(values),
            [[3, 4, 4], [3, 8, 15], [3, 8, 16], [4, 9, 17], [4, 11, 35], [5, 17, 257]]
        );
    }
}
