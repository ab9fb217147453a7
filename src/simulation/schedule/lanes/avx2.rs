//! Eight steps at a time, with AVX2.

use std::arch::x86_64::*;
use std::ops::Range;

use super::{BLOCK, Block, Marks, Need, Window, portable};
use crate::model::uniform::{GAMMA, MIX_1, MIX_2, Uniform};
use crate::storage::small::bits;

const LANES: usize = 8;
const VECTOR_BITS: usize = 256;
/// The vectors of words that a scan makes before it looks at any.
const BURST: usize = 8;

/// The counters of the next eight steps: the even ones, then the odd ones, so that a blend of
/// their 32-bit results is in step order.
struct Stream<'a> {
    uniform: &'a Uniform,
    counters: [__m256i; 2],
}

impl<'a> Stream<'a> {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(uniform: &'a Uniform, first: u64) -> Self {
        let at = |offset| uniform.counter(first + offset) as i64;
        let counters =
            [_mm256_setr_epi64x(at(0), at(2), at(4), at(6)), _mm256_setr_epi64x(at(1), at(3), at(5), at(7))];
        Self { uniform, counters }
    }

    /// The next u and v, and a bit for each lane whose word is refused.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn next(&mut self) -> (__m256i, __m256i, u32) {
        let words = self.next_words();
        self.split(words)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn next_words(&mut self) -> [__m256i; 2] {
        let ([even, odd], stride) = (self.counters, wide(GAMMA.wrapping_mul(LANES as u64)));
        self.counters = [_mm256_add_epi64(even, stride), _mm256_add_epi64(odd, stride)];
        [mix(even), mix(odd)]
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn split(&self, [even, odd]: [__m256i; 2]) -> (__m256i, __m256i, u32) {
        let &Uniform { n, refuse_u, refuse_v, .. } = self.uniform;
        let scale = |even, odd, by: u32, refuse: u32| {
            let (even, odd) =
                (_mm256_mul_epu32(even, wide(by.into())), _mm256_mul_epu32(odd, wide(by.into())));
            let low = _mm256_blend_epi32::<0xAA>(even, _mm256_slli_epi64::<32>(odd));
            (
                _mm256_blend_epi32::<0xAA>(high_halves(even), odd),
                at_least(low, _mm256_set1_epi32(refuse as i32)),
            )
        };
        let (u, kept_u) = scale(high_halves(even), high_halves(odd), n, refuse_u);
        let (v, kept_v) = scale(even, odd, n - 1, refuse_v);
        (u, _mm256_sub_epi32(v, at_least(v, u)), signs(_mm256_and_si256(kept_u, kept_v)) ^ 0xFF)
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn wide(value: u64) -> __m256i {
    _mm256_set1_epi64x(value as i64)
}

#[inline]
#[target_feature(enable = "avx2")]
fn high_halves(z: __m256i) -> __m256i {
    _mm256_srli_epi64::<32>(z)
}

/// All ones, which is −1, in the lanes where a ≥ b without sign.
#[inline]
#[target_feature(enable = "avx2")]
fn at_least(a: __m256i, b: __m256i) -> __m256i {
    _mm256_cmpeq_epi32(_mm256_max_epu32(a, b), a)
}

#[inline]
#[target_feature(enable = "avx2")]
fn signs(lanes: __m256i) -> u32 {
    _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u32
}

/// AVX2 has no 64-bit product, so it is put together from three of 32 bits.
#[inline]
#[target_feature(enable = "avx2")]
fn multiply(z: __m256i, by: u64) -> __m256i {
    let cross =
        _mm256_add_epi64(_mm256_mul_epu32(high_halves(z), wide(by)), _mm256_mul_epu32(z, wide(by >> 32)));
    _mm256_add_epi64(_mm256_mul_epu32(z, wide(by)), _mm256_slli_epi64::<32>(cross))
}

#[inline]
#[target_feature(enable = "avx2")]
fn mix(z: __m256i) -> __m256i {
    let z = multiply(_mm256_xor_si256(z, _mm256_srli_epi64::<30>(z)), MIX_1);
    let z = multiply(_mm256_xor_si256(z, _mm256_srli_epi64::<27>(z)), MIX_2);
    _mm256_xor_si256(z, _mm256_srli_epi64::<31>(z))
}

#[target_feature(enable = "avx2")]
pub(super) fn draw(uniform: &Uniform, first: u64, block: &mut Block) {
    let mut stream = Stream::new(uniform, first);
    for from in (0..BLOCK).step_by(LANES) {
        let (u, v, refused) = stream.next();
        // SAFETY: each slice is eight 32-bit node numbers, the size of one vector.
        unsafe {
            _mm256_storeu_si256(block.u[from..from + LANES].as_mut_ptr().cast(), u);
            _mm256_storeu_si256(block.v[from..from + LANES].as_mut_ptr().cast(), v);
        }
        if refused != 0 {
            block.draw_again(uniform, first, from, refused);
        }
    }
}

/// # Safety
/// `marks` must have a bit for each of the schedule's nodes.
#[target_feature(enable = "avx2")]
pub(super) unsafe fn scan(uniform: &Uniform, steps: Range<u64>, marks: &Marks, need: Need) -> Window {
    if need == Need::Both && marks.len() > 4 * VECTOR_BITS && marks.is_sparse(need, VECTOR_BITS) {
        return scan_by_summary(uniform, steps, marks);
    }
    let (words, mask) = marks.for_scanning();
    let marked = |nodes| {
        let places = _mm256_and_si256(_mm256_srli_epi32::<5>(nodes), _mm256_set1_epi32(mask as i32));
        // SAFETY: every lane is a node below n, even that of a refused word, and so has its word.
        signs(bit_as_sign(unsafe { _mm256_i32gather_epi32::<4>(words.as_ptr().cast(), places) }, nodes))
    };
    let (mut stream, mut first) = (Stream::new(uniform, steps.start), steps.start);
    let mut burst = [[wide(0); 2]; BURST];
    while first < steps.end {
        // In one loop the work on a word is so long a chain that the processor cannot overlap the next.
        let mut stops = 0;
        for (pairs, shift) in burst.iter_mut().zip((0..).step_by(LANES)) {
            let (u, v, refused) = stream.next();
            *pairs = [u, v];
            stops |= u64::from(refused) << shift;
        }
        for (&[u, v], shift) in std::hint::black_box(&burst).iter().zip((0..).step_by(LANES)) {
            let at_u = marked(u);
            let passing = match need {
                Need::Either => at_u | marked(v),
                Need::Both if at_u == 0 => 0,
                Need::Both => at_u & marked(v),
            };
            stops |= u64::from(passing) << shift;
        }
        if stops != 0 {
            return Window::new(first, BURST * LANES, stops);
        }
        first += (BURST * LANES) as u64;
    }
    Window::empty(steps.end)
}

/// Moves each node's bit to the top of its word.
#[inline]
#[target_feature(enable = "avx2")]
fn bit_as_sign(words: __m256i, nodes: __m256i) -> __m256i {
    _mm256_sllv_epi32(words, _mm256_andnot_si256(nodes, _mm256_set1_epi32(31)))
}

/// For when both nodes need a mark and few have one. Then one register rules out nearly every step.
#[inline(never)]
#[target_feature(enable = "avx2")]
fn scan_by_summary(uniform: &Uniform, steps: Range<u64>, marks: &Marks) -> Window {
    // SAFETY: the summary is 32 words: four vectors.
    let [a, b, c, d]: [__m256i; 4] = unsafe { std::mem::transmute(marks.summary) };
    let summary = _mm256_or_si256(_mm256_or_si256(a, b), _mm256_or_si256(c, d));
    let in_summary =
        |nodes| bit_as_sign(_mm256_permutevar8x32_epi32(summary, _mm256_srli_epi32::<5>(nodes)), nodes);
    let (mut stream, mut first) = (Stream::new(uniform, steps.start), steps.start);
    let mut burst = [[wide(0); 2]; BURST];
    while first < steps.end {
        for words in &mut burst {
            *words = stream.next_words();
        }
        let mut suspects = 0;
        for &words in std::hint::black_box(&burst).iter().rev() {
            let (u, v, refused) = stream.split(words);
            suspects = suspects << LANES
                | u64::from(signs(_mm256_and_si256(in_summary(u), in_summary(v))) | refused);
        }
        for step in bits(suspects).map(|lane| first + lane as u64) {
            if portable::may_pass(uniform, step, marks, Need::Both) {
                return Window::new(step, 1, 1);
            }
        }
        first += (BURST * LANES) as u64;
    }
    Window::empty(steps.end)
}
