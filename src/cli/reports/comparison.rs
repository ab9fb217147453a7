//! How often the actors left the model, for `compare --keep-going`.

use netknit::{Comparison, Legality};
use serde_json::{Value, json};

use crate::cli::terminal::output;

/// What became of one seed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Agrees,
    Legal,
    Illegal,
    Stalls,
    Unknown,
}

/// Each with its name in the JSON, and in the table.
const FATES: [(Fate, &str, &str); 5] = [
    (Fate::Agrees, "agree", "agree"),
    (Fate::Legal, "legal", "are legal in another order"),
    (Fate::Illegal, "illegal", "are illegal"),
    (Fate::Stalls, "stalled", "stall"),
    (Fate::Unknown, "unknown", "differ, and may be legal or not"),
];

#[derive(Clone, Copy, Default)]
struct Seeds {
    count: u64,
    first: Option<u64>,
}

/// The seeds of each fate.
#[derive(Default)]
pub struct Fates([Seeds; FATES.len()]);

impl Fates {
    pub fn add(&mut self, Comparison { actor, difference, .. }: &Comparison) {
        let fate = match actor.legality() {
            _ if difference.is_none() => Fate::Agrees,
            _ if actor.stall().is_some() => Fate::Stalls,
            Legality::Legal => Fate::Legal,
            Legality::Illegal => Fate::Illegal,
            _ => Fate::Unknown,
        };
        let seeds = &mut self.0[fate as usize];
        seeds.count += 1;
        seeds.first.get_or_insert(actor.seed());
    }

    pub fn json(&self) -> Value {
        let fields = FATES.map(|(fate, name, _)| {
            let Seeds { count, first } = self.0[fate as usize];
            let seed_text = first.map(|seed| seed.to_string());
            (name.into(), json!({"count": count, "seed": first, "seed_text": seed_text}))
        });
        Value::Object(fields.into_iter().collect())
    }

    pub fn table(&self) -> Vec<String> {
        let mut rows = vec![["seeds that", "count", "for instance"].map(String::from)];
        for (fate, _, words) in FATES {
            let Seeds { count, first } = self.0[fate as usize];
            if fate != Fate::Unknown || count > 0 {
                rows.push([
                    words.into(),
                    count.to_string(),
                    first.map_or(String::new(), |seed| format!("--seed {seed}")),
                ]);
            }
        }
        output::columns(rows)
    }
}
