//! Whole numbers as people type them.

use crate::error::{Error, Result};

/// Reads `1000000`, `1_000_000`, `1e6` or `2.5e3`, exactly.
///
/// ```
/// assert_eq!(netknit::parse_count("2.5e3")?, 2500);
/// assert!(netknit::parse_count("2.5").is_err());
/// # Ok::<(), netknit::Error>(())
/// ```
///
/// # Errors
/// If the text is not a whole number from 0 to 2⁶⁴ − 1.
pub fn parse_count(text: &str) -> Result<u64> {
    let refused =
        |why: &str| Error::Invalid(format!("`{text}` is {why}. Write a count as 1000000, 1_000_000 or 1e6"));
    let plain = text.trim().replace('_', "").to_lowercase();
    let (mantissa, exponent) = plain.split_once('e').unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let digits = format!("{whole}{fraction}");
    let shift = exponent.parse::<u32>().ok().and_then(|exponent| exponent.checked_sub(fraction.len() as u32));
    let Some(shift) = shift.filter(|_| !whole.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
    else {
        return Err(refused(if plain.starts_with('-') { "negative" } else { "not a whole number" }));
    };
    let value = digits.parse::<u64>().ok().and_then(|digits| digits.checked_mul(10u64.checked_pow(shift)?));
    value.ok_or_else(|| refused("too large"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_read_exactly_or_refused() {
        for (text, value) in
            [("1_000", 1000), ("1E6", 1_000_000), ("1.25e+2", 125), ("18446744073709551615", u64::MAX)]
        {
            assert_eq!(parse_count(text).unwrap(), value);
        }
        for text in
            ["", "-1", "1.5", "1e-1", "1e20", "e3", "ten", "1,000", "18446744073709551616", "1e99999999999"]
        {
            assert!(parse_count(text).is_err(), "{text}");
        }
    }
}
