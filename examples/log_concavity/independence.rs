//! The independence polynomial as an [`Invariant`], with many trees in each vector.

use alltrees::Invariant;
use wide::u32x4;

/// No tree has more independent sets of a size than the star, whose C(34, 17) fits in 32 bits while
/// C(35, 17) does not. All that is summed on the way counts some of those sets.
pub const LARGEST_ORDER: usize = 35;
const TERMS: usize = LARGEST_ORDER + 1;
/// How many trees are worked on at once.
pub const LANES: usize = 32;

/// One coefficient of each of those trees.
type Lanes = [u32; LANES];

/// Coefficient `k` counts the independent sets of `k` vertices. It is 0 from `len` on.
#[derive(Clone)]
pub struct Polynomial {
    len: usize,
    terms: [u32; TERMS],
}

impl Polynomial {
    const ZERO: Self = Self { len: 0, terms: [0; TERMS] };

    fn one() -> Self {
        let mut one = Self { len: 1, ..Self::ZERO };
        one.terms[0] = 1;
        one
    }

    pub fn terms(&self) -> &[u32] {
        &self.terms[..self.len]
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let (short, long) = if self.len < other.len { (self, other) } else { (other, self) };
        // Whole rows of a fixed length, so that they are vectorised.
        let mut shifted = [0; 2 * TERMS];
        shifted[TERMS..].copy_from_slice(&long.terms);
        let mut product = Self { len: self.len + other.len - 1, ..Self::ZERO };
        for (power, factor) in short.terms().iter().enumerate() {
            for (sum, term) in product.terms.iter_mut().zip(&shifted[TERMS - power..][..TERMS]) {
                *sum += factor * term;
            }
        }
        product
    }
}

#[derive(Clone)]
pub struct Forest {
    /// All the forest's independent sets.
    any: Polynomial,
    /// Those without a top vertex, to which the forest's parent can be added.
    topless: Polynomial,
}

impl Forest {
    /// The independent sets of the forest with its parent.
    #[inline(always)]
    pub fn with_parent(&self) -> Polynomial {
        let mut sum = Polynomial { len: self.any.len.max(self.topless.len + 1), ..self.any };
        for (sum, term) in sum.terms[1..].iter_mut().zip(&self.topless.terms) {
            *sum += term;
        }
        sum
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub log_concave: bool,
    pub unimodal: bool,
}

impl Shape {
    pub fn of(terms: &[u32]) -> Self {
        let product = |left: u32, right: u32| u64::from(left) * u64::from(right);
        let mut after_rise = terms.windows(2).skip_while(|pair| pair[0] <= pair[1]);
        Self {
            log_concave: terms.windows(3).all(|t| product(t[1], t[1]) >= product(t[0], t[2])),
            unimodal: after_rise.all(|pair| pair[0] >= pair[1]),
        }
    }

    /// The same for each lane. Zeros at the end of a polynomial change neither answer.
    #[inline(always)]
    pub fn of_each(terms: &[Lanes]) -> [Self; LANES] {
        let (mut dented, mut fell, mut rose_again) = ([0u64; LANES], [0u32; LANES], [0u32; LANES]);
        for t in terms.windows(3) {
            for lane in 0..LANES {
                let [before, term, after] = [t[0][lane], t[1][lane], t[2][lane]].map(u64::from);
                // Both products are below 2^63, so the top bit of the difference is its sign.
                dented[lane] |= (term * term).wrapping_sub(before * after);
            }
        }
        for t in terms.windows(2) {
            for lane in 0..LANES {
                rose_again[lane] |= fell[lane] & u32::from(t[0][lane] < t[1][lane]);
                fell[lane] |= u32::from(t[0][lane] > t[1][lane]);
            }
        }
        std::array::from_fn(|lane| Self {
            log_concave: dented[lane] >> 63 == 0,
            unimodal: rose_again[lane] == 0,
        })
    }
}

pub struct Independence;

impl Invariant for Independence {
    type Summary = Forest;
    type Value = Shape;

    fn empty(&self) -> Forest {
        Forest { any: Polynomial::one(), topless: Polynomial::one() }
    }

    #[inline(always)]
    fn join(&self, left: &Forest, right: &Forest) -> Forest {
        Forest { any: left.any.times(&right.any), topless: left.topless.times(&right.topless) }
    }

    #[inline(always)]
    fn root(&self, children: &Forest) -> Forest {
        Forest { any: children.with_parent(), topless: children.any.clone() }
    }

    fn value(&self, children: &Forest) -> Shape {
        Shape::of(children.with_parent().terms())
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    #[inline(always)]
    fn values(&self, prefix: &Forest, tails: &[Forest], values: &mut Vec<Shape>) {
        let mut batch = Batch::default();
        for tails in tails.chunks(LANES) {
            values.extend(&Shape::of_each(batch.polynomials(prefix, tails))[..tails.len()]);
        }
    }
}

/// Room to work on up to [`LANES`] trees.
#[repr(align(64))]
pub struct Batch {
    factors: [Lanes; TERMS],
    sums: [Lanes; TERMS],
}

impl Default for Batch {
    fn default() -> Self {
        Self { factors: [[0; LANES]; TERMS], sums: [[0; LANES]; TERMS] }
    }
}

impl Batch {
    /// The polynomial of the tree of `prefix` and each of `tails`, one to a lane.
    #[inline(always)]
    pub fn polynomials(&mut self, prefix: &Forest, tails: &[Forest]) -> &[Lanes] {
        let len = self.add_products(prefix, tails, |forest| &forest.any, 0, 0);
        let len = self.add_products(prefix, tails, |forest| &forest.topless, 1, len);
        &self.sums[..len]
    }

    /// Adds `x^shift * part(prefix) * part(tail)` to each lane of the `len` sums. Returns their new number.
    #[inline(always)]
    fn add_products(
        &mut self,
        prefix: &Forest,
        tails: &[Forest],
        part: impl Fn(&Forest) -> &Polynomial,
        shift: usize,
        len: usize,
    ) -> usize {
        let (prefix, longest) =
            (part(prefix), tails.iter().map(|tail| part(tail).len).max().unwrap_or(0));
        // From a polynomial for each tree to a row for each power, in squares of four by four.
        for quartet in 0..tails.len().div_ceil(4).min(LANES / 4) {
            let tail = |lane: usize| {
                part(&tails[(4 * quartet + lane).min(tails.len() - 1)]).terms.as_chunks().0
            };
            let tails = [tail(0), tail(1), tail(2), tail(3)];
            for (group, rows) in
                self.factors.as_chunks_mut::<4>().0.iter_mut().enumerate().take(longest.div_ceil(4))
            {
                let square =
                    u32x4::transpose(std::array::from_fn(|lane| u32x4::new(tails[lane][group])));
                for (row, terms) in rows.iter_mut().zip(square) {
                    row.as_chunks_mut().0[quartet] = terms.to_array();
                }
            }
        }
        let factors = &self.factors[..longest];
        let end = shift + prefix.len + factors.len() - 1;
        for power in shift..end {
            let mut sum = if power < len { self.sums[power] } else { [0; LANES] };
            let first = (power - shift + 1).saturating_sub(prefix.len);
            for (factors, term) in
                factors[first..].iter().zip(prefix.terms[..=power - shift - first].iter().rev())
            {
                for lane in 0..LANES {
                    // Only a spare lane, which holds leftovers, can wrap.
                    sum[lane] = sum[lane].wrapping_add(term.wrapping_mul(factors[lane]));
                }
            }
            self.sums[power] = sum;
        }
        len.max(end)
    }
}
