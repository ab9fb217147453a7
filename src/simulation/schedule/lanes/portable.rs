//! One step at a time, on any processor.

use std::ops::Range;

use super::marks::FLAGS;
use super::{BLOCK, Block, Marks, Need, Window};
use crate::model::NodeId;
use crate::model::uniform::{GAMMA, Uniform, mix};

/// So many steps are tried between two looks at the end of the range.
const UNROLLED: u64 = 4;

pub(super) fn draw(uniform: &Uniform, first: u64, block: &mut Block) {
    let mut counter = uniform.counter(first);
    for place in 0..BLOCK {
        let refused;
        (block.u[place].0, block.v[place].0, refused) = uniform.split(mix(counter));
        if refused {
            block.draw_again(uniform, first, place, 1);
        }
        counter = counter.wrapping_add(GAMMA);
    }
}

pub(super) fn scan(uniform: &Uniform, mut steps: Range<u64>, marks: &Marks, need: Need) -> Window {
    if need == Need::Both && marks.len() > FLAGS / 4 && marks.is_sparse(need, FLAGS / 4) {
        return scan_by_summary(uniform, steps, marks);
    }
    let (words, mask) = marks.for_scanning();
    let marked = |u: u32| words[((u / 32) & mask) as usize] >> (u % 32) & 1 == 1;
    let end = steps.end;
    let stop = steps.find(|&step| match (uniform.split(mix(uniform.counter(step))), need) {
        ((u, v, refused), Need::Either) => refused | marked(u) | marked(v),
        ((u, v, refused), Need::Both) => refused || (marked(u) && marked(v)),
    });
    stop.map_or(Window::empty(end), |step| Window::new(step, 1, 1))
}

#[inline(always)]
pub(super) fn may_pass(uniform: &Uniform, step: u64, marks: &Marks, need: Need) -> bool {
    let (u, v, refused) = uniform.split(mix(uniform.counter(step)));
    refused || marks.pass(NodeId(u), NodeId(v), need)
}

/// For when both nodes need a mark and few have one. Then u alone rules out nearly every step.
#[inline(never)]
fn scan_by_summary(uniform: &Uniform, steps: Range<u64>, marks: &Marks) -> Window {
    #[cold]
    #[inline(never)]
    fn look_closely(uniform: &Uniform, step: u64, marks: &Marks) -> bool {
        may_pass(uniform, step, marks, Need::Both)
    }

    let &Uniform { n, refuse_u, refuse_v, .. } = uniform;
    // Hidden from the compiler, which would load the constant anew at every step.
    let stride = std::hint::black_box(GAMMA);
    let (mut first, mut counter) = (steps.start, uniform.counter(steps.start));
    while first < steps.end {
        for offset in 0..UNROLLED {
            let word = mix(counter);
            counter = counter.wrapping_add(stride);
            let scaled = (word >> 32) * u64::from(n);
            let is_suspect = (word as u32).wrapping_mul(n - 1) < refuse_v
                || (scaled as u32) < refuse_u
                || marks.may_have(NodeId((scaled >> 32) as u32));
            if is_suspect && look_closely(uniform, first + offset, marks) {
                return Window::new(first + offset, 1, 1);
            }
        }
        first += UNROLLED;
    }
    Window::empty(steps.end)
}
