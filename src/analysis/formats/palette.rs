//! The colours of states. A family such as `L_0`, `L_1`, `L_2` shares a hue, which deepens with the index.

use indexmap::IndexMap;

use crate::model::StateId;
use crate::storage::Table;

/// Chosen by a search, so that any two stay apart with each of the three kinds of colour blindness, and dark text
/// reads on all. Of the first two, every shade does. Hues repeat, so nodes are labelled too.
const HUES: [u32; 10] =
    [0xee8811, 0x3d8fe8, 0xf4f4f0, 0xcc66aa, 0x33cc88, 0xaaff99, 0x998866, 0xffaacc, 0xcccc44, 0x00ddff];
/// The share of white in the first state of a family.
const PALEST: f64 = 0.6;
const CRASHED: u32 = 0xb9bdc7;

/// A colour for each state, which is the same in every run of the protocol.
pub(crate) struct Palette(Vec<String>);

impl Palette {
    pub fn of(table: &Table) -> Self {
        let mut families: IndexMap<&str, Vec<StateId>> = IndexMap::new();
        for state in table.states() {
            let name = table.name(state);
            families.entry(name.split_once('_').map_or(name, |(stem, _)| stem)).or_default().push(state);
        }
        // The hues that can be shaded safely go to the families that need shades.
        families.sort_by_key(|_, members| members.len() == 1);
        let mut colours = vec![shade(CRASHED, 0.0); table.all_states().len()];
        for (members, &hue) in families.values().zip(HUES.iter().cycle()) {
            for (from_the_end, state) in members.iter().rev().enumerate() {
                colours[state.index()] =
                    shade(hue, PALEST * from_the_end as f64 / (members.len() - 1).max(1) as f64);
            }
        }
        Self(colours)
    }

    pub fn colour(&self, state: StateId) -> &str {
        &self.0[state.index()]
    }
}

fn shade(hue: u32, white: f64) -> String {
    let [_, red, green, blue] = hue.to_be_bytes().map(|it| it + (white * f64::from(255 - it)) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Protocol;

    type Matrix = [[f64; 3]; 3];

    /// Normal sight, protanopia, deuteranopia and tritanopia, by Machado, Oliveira and Fernandes (2009).
    const SIGHTS: [Matrix; 4] = [
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
        [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
    ];
    /// The two steps from linear RGB to Ottosson's Oklab, in which 0.02 can just be noticed.
    const TO_CONES: Matrix = [[0.412, 0.536, 0.051], [0.212, 0.681, 0.107], [0.088, 0.282, 0.630]];
    const TO_OKLAB: Matrix = [[0.210, 0.794, -0.004], [1.978, -2.429, 0.451], [0.026, 0.783, -0.809]];

    fn times(matrix: Matrix, vector: [f64; 3]) -> [f64; 3] {
        matrix.map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum())
    }

    fn as_seen(colour: &str, sight: Matrix) -> [f64; 3] {
        let channel = |at: usize| f64::from(u8::from_str_radix(&colour[at..at + 2], 16).unwrap()) / 255.0;
        let linear = [1, 3, 5].map(|at| ((channel(at) + 0.055) / 1.055).powf(2.4));
        let seen = times(sight, linear).map(|it| it.clamp(0.0, 1.0));
        times(TO_OKLAB, times(TO_CONES, seen).map(f64::cbrt))
    }

    fn assert_apart(first: &str, second: &str) {
        for sight in SIGHTS {
            let (a, b) = (as_seen(first, sight), as_seen(second, sight));
            let distance = a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
            assert!(distance > 0.08, "{first} and {second} are {distance:.3} apart");
        }
    }

    #[test]
    fn any_two_hues_stay_apart_for_colour_blind_viewers() {
        for (i, &first) in HUES.iter().enumerate() {
            HUES[..i].iter().for_each(|&second| assert_apart(&shade(first, 0.0), &shade(second, 0.0)));
        }
    }

    #[test]
    fn the_families_of_the_paper_stay_apart_in_every_shade_and_deepen_with_the_index() {
        let protocol = Protocol::builtin("k-slot", &[("k", 6)]).unwrap();
        let (table, palette) = (protocol.table(), Palette::of(protocol.table()));
        for (a, b) in table.states().flat_map(|a| table.states().map(move |b| (a, b))) {
            let lightness = |state| as_seen(palette.colour(state), SIGHTS[0])[0];
            if table.name(a)[..1] != table.name(b)[..1] {
                assert_apart(palette.colour(a), palette.colour(b));
            } else if table.name(a) < table.name(b) {
                assert!(lightness(a) > lightness(b));
            }
        }
    }
}
