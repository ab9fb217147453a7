//! Reading the values of flags. clap puts the flag's name in front of each message.

use std::ops::RangeInclusive;
use std::time::Duration;

type Parsed<T> = Result<T, String>;

pub fn count(text: &str) -> Parsed<u64> {
    netknit::parse_count(text).map_err(|error| error.to_string())
}

pub fn size(text: &str) -> Parsed<usize> {
    Ok(count(text)?.try_into().unwrap_or(usize::MAX))
}

pub fn integer(text: &str) -> Parsed<i64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let size = i64::try_from(count(digits)?).map_err(|_| "that is too large. Keep it below 2^63")?;
    Ok(sign * size)
}

pub fn crash(text: &str) -> Parsed<netknit::Crash> {
    text.parse().map_err(|error: netknit::Error| error.to_string())
}

pub fn assignment(text: &str) -> Parsed<(String, String)> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as m=4")?;
    Ok((name.trim().into(), value.trim().into()))
}

pub fn param(text: &str) -> Parsed<(String, i64)> {
    let (name, value) = assignment(text)?;
    Ok((name, integer(&value)?))
}

/// `A..B` leaves B out and `A..=B` takes it in, as in Rust.
pub fn range(text: &str) -> Parsed<RangeInclusive<u64>> {
    let (first, end) = text
        .split_once("..")
        .filter(|(first, end)| !first.is_empty() && !end.is_empty())
        .ok_or("write a range as A..B, which leaves B out, such as 0..100")?;
    let last = match end.strip_prefix('=') {
        Some(last) => Some(count(last)?),
        None => count(end)?.checked_sub(1),
    };
    let first = count(first)?;
    let last = last
        .filter(|&last| last >= first)
        .ok_or("this range is empty. A..B leaves B out, so B must be above A")?;
    Ok(first..=last)
}

/// `200us`, `2ms` or `0.5s`. A bare number is microseconds.
pub fn delay(text: &str) -> Parsed<Duration> {
    let units = [("us", 1e-6), ("µs", 1e-6), ("ms", 1e-3), ("s", 1.0), ("", 1e-6)];
    let seconds = units
        .iter()
        .find_map(|(unit, scale)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * scale));
    seconds
        .and_then(|it| Duration::try_from_secs_f64(it).ok())
        .ok_or("write a delay such as 200us or 2ms".into())
}

/// `0.2` or `20%`.
pub fn chance(text: &str) -> Parsed<f64> {
    let (number, whole) = text.trim().strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    match number.trim().parse::<f64>() {
        // 99.9 / 100 is not quite 0.999, and messages would show that.
        Ok(number) if (0.0..=whole).contains(&number) => {
            Ok(format!("{:.14e}", number / whole).parse().unwrap_or(0.0))
        }
        _ => Err("write a chance from 0 to 1, or a percentage, such as 0.2 or 20%".into()),
    }
}
