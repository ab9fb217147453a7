//! Keeping users' text as text, and the colours of states.

use crate::model::StateId;

/// Chosen by a search, so that any two stay apart with each of the three kinds of colour blindness,
/// and dark text reads on all.
const COLOURS: [&str; 10] = [
    "#ccff99", "#998833", "#88ffee", "#cc6699", "#ddcc44", "#55ddaa", "#6688ee", "#bbaa22", "#bbccff",
    "#99aadd",
];

/// A state's colour, which is the same in every run of its protocol. Colours repeat, so nodes are labelled too.
pub(crate) fn colour(state: StateId) -> &'static str {
    COLOURS[state.index() % COLOURS.len()]
}

/// Replaces what XML cannot hold even as an entity.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// For XML and HTML, in text or in a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;").replace('\'', "&#39;")
}

#[cfg(test)]
mod tests {
    use super::COLOURS;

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

    #[test]
    fn any_two_colours_stay_apart_for_colour_blind_viewers() {
        for (i, first) in COLOURS.iter().enumerate() {
            for (second, sight) in COLOURS[..i].iter().flat_map(|second| SIGHTS.map(|sight| (second, sight)))
            {
                let (a, b) = (as_seen(first, sight), as_seen(second, sight));
                let distance = a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
                assert!(distance > 0.08, "{first} and {second} are {distance:.3} apart");
            }
        }
    }
}
