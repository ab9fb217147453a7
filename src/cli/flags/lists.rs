//! The flags that give parameters a list of values each.

use clap::Args;
use netknit::experiments::parse_list;
use netknit::{Error, Result};

use super::values;

#[derive(Args)]
pub struct ParamLists {
    /// The values of the parameter k
    #[arg(short, value_name = "LIST", allow_negative_numbers = true)]
    k: Option<String>,
    /// The values of the parameter l
    #[arg(short, value_name = "LIST", allow_negative_numbers = true)]
    l: Option<String>,
    /// The values of any parameter
    #[arg(long, value_name = "NAME=LIST", value_parser = values::assignment)]
    param: Vec<(String, String)>,
}

impl ParamLists {
    /// Each parameter that is given, with its list as it was typed.
    pub fn lists(&self) -> Vec<(&str, &str)> {
        let short = [("k", &self.k), ("l", &self.l)]
            .into_iter()
            .filter_map(|(name, list)| Some((name, list.as_deref()?)));
        short.chain(self.param.iter().map(|(name, list)| (name.as_str(), list.as_str()))).collect()
    }

    /// Every choice of one value from each list. The last varies fastest.
    pub fn combinations(&self, most: usize) -> Result<Vec<Vec<(String, i64)>>> {
        let mut combinations = vec![Vec::new()];
        for (name, list) in self.lists() {
            let values = signed_list(list)?;
            if combinations.len().saturating_mul(values.len()) > most {
                return Err(Error::Invalid(format!(
                    "these lists make more than {most} cases for each n. Use shorter ones"
                )));
            }
            let with_each = |earlier: &Vec<_>| -> Vec<Vec<_>> {
                values
                    .iter()
                    .map(|&value| [earlier.clone(), vec![(name.to_owned(), value)]].concat())
                    .collect()
            };
            combinations = combinations.iter().flat_map(with_each).collect();
        }
        Ok(combinations)
    }
}

/// A single value may be negative.
fn signed_list(list: &str) -> Result<Vec<i64>> {
    let mut all = Vec::new();
    for item in list.split(',') {
        match values::integer(item.trim()) {
            Ok(value) => all.push(value),
            Err(_) => {
                let too_large = |_| Error::Invalid(format!("`{item}` is too large. Keep it below 2^63"));
                for value in parse_list(item)? {
                    all.push(i64::try_from(value).map_err(too_large)?);
                }
            }
        }
    }
    Ok(all)
}
