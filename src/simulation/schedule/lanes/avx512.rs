//! Sixteen steps at a time, with AVX-512.

use std::arch::x86_64::*;
use std::ops::Range;

use super::marks::SUMMARY_BITS;
use super::{BLOCK, Block, Marks, Need, Window};
use crate::model::uniform::{GAMMA, MIX_1, MIX_2, Uniform};

const LANES: usize = 16;

/// The counters of the next sixteen steps, in two vectors of eight.
struct Stream<'a> {
    uniform: &'a Uniform,
    counters: [__m512i; 2],
}

impl<'a> Stream<'a> {
    #[inline]
    #[target_feature(enable = "avx512f,avx512dq")]
    fn new(uniform: &'a Uniform, first: u64) -> Self {
        let offsets = _mm512_mullo_epi64(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), wide(GAMMA));
        let from = |step| _mm512_add_epi64(wide(uniform.counter(step)), offsets);
        Self { uniform, counters: [from(first), from(first + 8)] }
    }

    /// The next u and v, and the lanes whose word is refused.
    #[inline]
    #[target_feature(enable = "avx512f,avx512dq")]
    fn next(&mut self) -> (__m512i, __m512i, __mmask16) {
        let [x, y] = [mix(self.counters[0]), mix(self.counters[1])];
        let stride = wide(GAMMA.wrapping_mul(LANES as u64));
        self.counters =
            [_mm512_add_epi64(self.counters[0], stride), _mm512_add_epi64(self.counters[1], stride)];

        let &Uniform { n, refuse_u, refuse_v, .. } = self.uniform;
        let low = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
        let high = _mm512_add_epi32(low, narrow(1));
        let scale = |x, y, by: u32, refuse: u32| {
            let (x, y) = (_mm512_mul_epu32(x, wide(by.into())), _mm512_mul_epu32(y, wide(by.into())));
            let refused = _mm512_cmplt_epu32_mask(_mm512_permutex2var_epi32(x, low, y), narrow(refuse));
            (_mm512_permutex2var_epi32(x, high, y), refused)
        };
        let (u, refused_u) = scale(_mm512_srli_epi64::<32>(x), _mm512_srli_epi64::<32>(y), n, refuse_u);
        let (v, refused_v) = scale(x, y, n - 1, refuse_v);
        (u, _mm512_mask_add_epi32(v, _mm512_cmpge_epu32_mask(v, u), v, narrow(1)), refused_u | refused_v)
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn wide(value: u64) -> __m512i {
    _mm512_set1_epi64(value as i64)
}

#[inline]
#[target_feature(enable = "avx512f")]
fn narrow(value: u32) -> __m512i {
    _mm512_set1_epi32(value as i32)
}

#[inline]
#[target_feature(enable = "avx512f,avx512dq")]
fn mix(z: __m512i) -> __m512i {
    let z = _mm512_mullo_epi64(_mm512_xor_si512(z, _mm512_srli_epi64::<30>(z)), wide(MIX_1));
    let z = _mm512_mullo_epi64(_mm512_xor_si512(z, _mm512_srli_epi64::<27>(z)), wide(MIX_2));
    _mm512_xor_si512(z, _mm512_srli_epi64::<31>(z))
}

#[target_feature(enable = "avx512f,avx512dq")]
pub(super) fn draw(uniform: &Uniform, first: u64, block: &mut Block) {
    let mut stream = Stream::new(uniform, first);
    for from in (0..BLOCK).step_by(LANES) {
        let (u, v, refused) = stream.next();
        // SAFETY: each slice is sixteen 32-bit node numbers, the size of one vector.
        unsafe {
            _mm512_storeu_si512(block.u[from..from + LANES].as_mut_ptr().cast(), u);
            _mm512_storeu_si512(block.v[from..from + LANES].as_mut_ptr().cast(), v);
        }
        if refused != 0 {
            block.draw_again(uniform, first, from, refused.into());
        }
    }
}

/// # Safety
/// `marks` must have a bit for each of the schedule's nodes.
#[target_feature(enable = "avx512f,avx512dq")]
pub(super) unsafe fn scan(uniform: &Uniform, steps: Range<u64>, marks: &Marks, need: Need) -> Window {
    // SAFETY: the summary is 32 words: two vectors.
    let [low, high]: [__m512i; 2] = unsafe { std::mem::transmute(marks.summary) };
    let bit = |words, nodes| _mm512_test_epi32_mask(_mm512_rorv_epi32(words, nodes), narrow(1));
    let in_summary = |nodes| bit(_mm512_permutex2var_epi32(low, _mm512_srli_epi32::<5>(nodes), high), nodes);
    let (words, mask) = marks.for_scanning();
    let in_marks = |nodes| {
        let places = _mm512_and_si512(_mm512_srli_epi32::<5>(nodes), narrow(mask));
        // SAFETY: every lane is a node below n, even that of a refused word, and so has its word.
        bit(unsafe { _mm512_i32gather_epi32::<4>(places, words.as_ptr().cast()) }, nodes)
    };

    let (mut stream, sparse) = (Stream::new(uniform, steps.start), marks.is_sparse(need, SUMMARY_BITS));
    let mut first = steps.start;
    while first < steps.end {
        let (u, v, refused) = stream.next();
        let suspects = match (sparse, need) {
            (false, _) => __mmask16::MAX,
            (true, Need::Either) => in_summary(u) | in_summary(v),
            (true, Need::Both) => in_summary(u) & in_summary(v),
        };
        if suspects | refused != 0 {
            let stops = match (in_marks(u), need) {
                (0, Need::Both) => refused,
                (at_u, Need::Both) => refused | (at_u & in_marks(v)),
                (at_u, Need::Either) => refused | at_u | in_marks(v),
            };
            if stops != 0 {
                return Window::new(first, LANES, stops.into());
            }
        }
        first += LANES as u64;
    }
    Window::empty(steps.end)
}
