//! The `uniform` schedule in vector lanes, chosen at run time and tested against [`Uniform::encounter`].
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod marks;
mod portable;

pub(crate) use marks::{Marks, Need};

use std::ops::Range;

use crate::error::{Result, refuse};
use crate::model::Uniform;
use crate::model::{NodeId, Step};
use crate::storage::small::bits;

/// How many pairs are drawn at once.
pub(crate) const BLOCK: usize = 256;

/// The pairs of consecutive steps.
#[repr(align(64))]
pub(crate) struct Block {
    pub u: [NodeId; BLOCK],
    pub v: [NodeId; BLOCK],
}

impl Default for Block {
    fn default() -> Self {
        Self { u: [NodeId(0); BLOCK], v: [NodeId(0); BLOCK] }
    }
}

impl Block {
    /// Draws the plain way where a first word was refused: `refused` has a bit for each place from `from` on.
    #[cold]
    fn draw_again(&mut self, uniform: &Uniform, first: u64, from: usize, refused: u32) {
        for place in bits(refused.into()).map(|lane| from + lane) {
            let encounter = uniform.encounter(Step(first + place as u64));
            (self.u[place], self.v[place]) = (encounter.u, encounter.v);
        }
    }
}

/// Where a scan stopped: at a few consecutive steps, of which some may have the marks needed.
pub(crate) struct Window {
    first: u64,
    /// A bit for each such step.
    stops: u64,
    /// The first step that the scan has not looked at.
    pub end: u64,
}

impl Window {
    fn new(first: u64, length: usize, stops: u64) -> Self {
        Self { first, stops, end: first + length as u64 }
    }

    /// For a scan that came to its end without stopping.
    fn empty(end: u64) -> Self {
        Self::new(end, 0, 0)
    }

    pub fn steps(&self) -> impl Iterator<Item = u64> {
        bits(self.stops).map(|place| self.first + place as u64).take_while(|&step| step < self.end)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Width {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// A set of instructions that this processor has. Only [`Lanes::available`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lanes(Width);

impl Lanes {
    /// From the portable fallback to the widest.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let vectors = [
            is_x86_feature_detected!("avx2").then_some(Width::Avx2),
            (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq"))
                .then_some(Width::Avx512),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let vectors = [None];
        [Width::Portable].into_iter().chain(vectors.into_iter().flatten()).map(Self).collect()
    }

    /// The widest, unless `NETKNIT_LANES` names another.
    pub fn chosen() -> Result<Self> {
        let available = Self::available();
        let wanted = std::env::var("NETKNIT_LANES").unwrap_or_default();
        match available.iter().rfind(|lanes| wanted.is_empty() || lanes.name() == wanted) {
            Some(&lanes) => Ok(lanes),
            None => {
                let names = available.iter().map(|lanes| lanes.name()).collect::<Vec<_>>().join(", ");
                refuse!(
                    "NETKNIT_LANES={wanted} is not available on this processor. Unset it, or use one of {names}"
                )
            }
        }
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Width::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => "avx512",
        }
    }

    /// Fills the block with the pairs from step `first` on.
    pub fn draw(self, uniform: &Uniform, first: u64, block: &mut Block) {
        match self.0 {
            Width::Portable => portable::draw(uniform, first, block),
            // SAFETY: `available` has seen that the processor has these instructions.
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => unsafe { avx2::draw(uniform, first, block) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { avx512::draw(uniform, first, block) },
        }
    }

    /// Passes over steps whose pair lacks the marks needed, up to one that may have them or to the end
    /// of the range. It may stop in vain, but never misses one.
    pub fn scan(self, uniform: &Uniform, steps: Range<u64>, marks: &Marks, need: Need) -> Window {
        assert!(marks.len() >= uniform.n as usize, "every node has a mark");
        let end = steps.end;
        let window = match self.0 {
            Width::Portable => portable::scan(uniform, steps, marks, need),
            // SAFETY: `available` has seen these instructions, and every node has a mark.
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => unsafe { avx2::scan(uniform, steps, marks, need) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { avx512::scan(uniform, steps, marks, need) },
        };
        Window { end: window.end.min(end), ..window }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The larger sizes refuse a word often, so that path is tested too.
    const SIZES: [u32; 7] = [2, 3, 33, 1000, 20_000, 1_000_003, 100_000_000];

    #[test]
    fn every_width_draws_the_pairs_of_the_plain_schedule() {
        let mut block = Block::default();
        for (lanes, n) in Lanes::available().into_iter().flat_map(|lanes| SIZES.map(|n| (lanes, n))) {
            let uniform = Uniform::new(7, n).unwrap();
            for first in (0..40).map(|i| 1 + i * i * i * 1_000_000_007) {
                lanes.draw(&uniform, first, &mut block);
                for i in 0..BLOCK {
                    let plain = uniform.encounter(Step(first + i as u64));
                    assert_eq!((block.u[i], block.v[i]), (plain.u, plain.v), "{lanes:?}, n = {n}");
                }
            }
        }
    }

    #[test]
    fn no_width_scans_past_a_marked_pair() {
        for (n, every) in
            SIZES.into_iter().flat_map(|n| [(n, 5), (n, n / 3 + 1), (n, n / 20 + 1), (n, n / 60 + 1)])
        {
            let (uniform, mut marks) = (Uniform::new(3, n).unwrap(), Marks::new(n as usize));
            (0..n).step_by(every as usize).take(300_000).for_each(|u| marks.set(NodeId(u), true));
            marks.set(NodeId(1), false);
            marks.refold();
            marks.set(NodeId(0), false);
            marks.set(uniform.encounter(Step(77)).u, true);
            for need in [Need::Either, Need::Both] {
                let passes = |&step: &u64| {
                    let pair = uniform.encounter(Step(step));
                    marks.pass(pair.u, pair.v, need)
                };
                let expected: Vec<u64> = (1..30_001).filter(passes).collect();
                for lanes in Lanes::available() {
                    let (mut stops, mut from) = (Vec::new(), 1);
                    while from < 30_001 {
                        let window = lanes.scan(&uniform, from..30_001, &marks, need);
                        stops.extend(window.steps());
                        from = window.end;
                    }
                    assert!(stops.len() < expected.len() + 2_000, "it does pass over steps");
                    let found: Vec<u64> = stops.into_iter().filter(passes).collect();
                    assert_eq!(found, expected, "{lanes:?}, n = {n}, {need:?}");
                }
            }
        }
    }
}
