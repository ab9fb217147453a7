//! A row of weights with the sums of its parts, so that a change and a search both take O(log length).
//!
//! Each place has `N` numbers, which are summed side by side and may be negative, modulo 2⁶⁴.

/// A sum covers this many places, or sums of the level below.
const WIDTH: usize = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Group<const N: usize>([[u64; N]; WIDTH]);

#[derive(Clone)]
pub(super) struct SumTree<const N: usize> {
    /// The places themselves come first, and the last level is one group.
    levels: Vec<Vec<Group<N>>>,
    total: [u64; N],
}

impl<const N: usize> SumTree<N> {
    pub fn new(length: usize) -> Self {
        let groups = |places: usize| places.div_ceil(WIDTH).max(1);
        let sizes = std::iter::successors(Some(groups(length)), |&size| (size > 1).then(|| groups(size)));
        Self { levels: sizes.map(|size| vec![Group([[0; N]; WIDTH]); size]).collect(), total: [0; N] }
    }

    #[inline(always)]
    pub fn total(&self) -> [u64; N] {
        self.total
    }

    #[inline]
    pub fn set(&mut self, mut place: usize, numbers: [u64; N]) {
        let old = self.levels[0][place / WIDTH].0[place % WIDTH];
        let change = |sums: &mut [u64; N]| {
            *sums = std::array::from_fn(|i| sums[i].wrapping_add(numbers[i].wrapping_sub(old[i])));
        };
        for level in &mut self.levels {
            change(&mut level[place / WIDTH].0[place % WIDTH]);
            place /= WIDTH;
        }
        change(&mut self.total);
    }

    /// The place that holds a rank below the total weight, and the rank within that place.
    ///
    /// `weight` must be linear, so that the weight of a sum is the sum of the weights.
    #[inline]
    pub fn find(&self, rank: u64, weight: impl Fn([u64; N]) -> u64) -> (usize, u64) {
        self.levels.iter().rev().fold((0, rank), |found, level| descend(level, found, &weight))
    }
}

/// From a group of a level and a rank within it, to one of its places and the rank within that.
#[inline(always)]
fn descend<const N: usize>(
    level: &[Group<N>],
    (group, rank): (usize, u64),
    weight: &impl Fn([u64; N]) -> u64,
) -> (usize, u64) {
    // No branch on where the rank falls: it is as good as random.
    let (mut before, mut sum, mut passed) = ([0; WIDTH], 0, 0);
    for (i, &numbers) in level[group].0[..WIDTH - 1].iter().enumerate() {
        sum += weight(numbers);
        before[i + 1] = sum;
        passed += usize::from(sum <= rank);
    }
    (group * WIDTH + passed, rank - before[passed])
}
