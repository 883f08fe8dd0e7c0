//! Some trees of one order side by side, one in each lane of a vector.
//!
//! A vertex has different parents in different lanes. So a step between children and parents is made once
//! for each parent that the vertex has in some lane, under a mask. Neighbouring trees share most of their
//! vertices, and then there is only one.

use std::ops::Range;

use super::lanes::Lanes;
use crate::invariant::column::Batch;
use crate::invariant::sequences::TREES;
use crate::kernel::accelerated;

#[derive(Default)]
pub(crate) struct TreeBundle {
    /// For each vertex, the order of its subtree.
    pub(super) sizes: Vec<Lanes>,
    /// For each vertex from 1 in turn: the vertex, a parent of it, and the mask of the lanes that have that.
    pub(super) links: Vec<(usize, usize, Lanes)>,
}

impl TreeBundle {
    /// The bundle that has one tree in every lane.
    pub fn of_tree(weights: &[u8]) -> Self {
        let sizes = weights.iter().map(|&weight| Lanes::splat(weight.into())).collect();
        let mut bundle = Self { sizes, links: Vec::new() };
        bundle.find_parents();
        bundle
    }

    /// Takes the trees of some rows of a block. The lanes that are left over repeat the first.
    pub fn set(&mut self, batch: Batch, rows: &[u32]) {
        let (Batch { run, block, .. }, buffer) = (batch, &mut [0; _]);
        self.sizes.clear();
        self.sizes.extend(
            batch
                .weights(rows[0] as usize, buffer)
                .iter()
                .map(|&weight| Lanes::splat(weight.into())),
        );
        let (mut lanes, (_, first_ending)) = (0..TREES, block.locate(rows[0] as usize));
        let mut put = |vertices: Range<usize>, lane: usize, weights: &[u8]| {
            for (sizes, &weight) in self.sizes[vertices].iter_mut().zip(weights) {
                sizes.0[lane] = weight.into();
            }
        };
        for (slice, rows) in block.slices(rows) {
            let ending = if slice.ending == first_ending {
                &[]
            } else {
                run.suffix.endings.row(slice.ending)
            };
            for (&row, lane) in rows.iter().zip(&mut lanes) {
                let tail = run.table.rows.row(block.tails.start + slice.tail(row as usize));
                put(run.place.at..run.ending_at(), lane, tail);
                put(run.ending_at()..run.order(), lane, ending);
            }
        }
        self.find_parents();
    }

    /// A vertex's parent is the last earlier vertex whose subtree reaches it.
    fn find_parents(&mut self) {
        // A second centroid hangs from vertex 0, whose weight leaves it out.
        self.sizes[0] = Lanes::splat(self.order() as i16);
        self.links.clear();
        // The vertices that can be parents, each with the end of its subtree, and the last end in any lane.
        let mut open: Vec<(usize, Lanes, usize)> = Vec::with_capacity(self.order());
        accelerated(
            &mut self.links,
            #[inline(always)]
            |links| {
                for (vertex, &size) in self.sizes.iter().enumerate() {
                    let (here, mut lacking) = (Lanes::splat(vertex as i16), !Lanes::ZERO);
                    while open.pop_if(|&mut (_, _, last_end)| last_end <= vertex).is_some() {}
                    for &(parent, end, _) in open.iter().rev() {
                        let mask = end.exceeds(here) & lacking;
                        if mask.any() {
                            links.push((vertex, parent, mask));
                            lacking = lacking & !mask;
                            if !lacking.any() {
                                break;
                            }
                        }
                    }
                    let largest = size.0.iter().fold(0, |largest, &size| largest.max(size));
                    if largest > 1 {
                        open.push((vertex, here + size, vertex + largest as usize));
                    }
                }
            },
        );
    }

    pub fn order(&self) -> usize {
        self.sizes.len()
    }

    /// The parent arrays of the first `trees` lanes, one after another.
    pub fn parents(&self, trees: usize) -> Vec<u8> {
        let parents = self.downward(Lanes::ZERO, |_, parent, _| Lanes::splat(parent as i16));
        (0..trees).flat_map(|lane| parents.iter().map(move |it| it.0[lane] as u8)).collect()
    }

    /// Shows `visit` each link's vertex, parent and mask in turn, with a list of values that it may change.
    #[inline]
    pub(super) fn each_link<T>(
        &self,
        values: &mut [T],
        visit: impl Fn(&mut [T], usize, usize, Lanes),
    ) {
        accelerated(
            values,
            #[inline(always)]
            |values| {
                for &(vertex, parent, mask) in &self.links {
                    visit(values, vertex, parent, mask);
                }
            },
        );
    }

    /// A value for each vertex, from vertex 0 down. `step` gets a vertex, its parent, and the parent's value.
    #[inline]
    pub(super) fn downward(
        &self,
        top: Lanes,
        step: impl Fn(usize, usize, Lanes) -> Lanes,
    ) -> Vec<Lanes> {
        let mut values = vec![Lanes::ZERO; self.order()];
        values[0] = top;
        self.each_link(&mut values, |values, vertex, parent, mask| {
            values[vertex] = values[vertex] | (step(vertex, parent, values[parent]) & mask);
        });
        values
    }

    /// For each vertex, the sum of its neighbours' terms, which must not overflow.
    pub fn sum_narrow_neighbours(&self, terms: &[Lanes]) -> Vec<Lanes> {
        let mut sums = vec![Lanes::ZERO; terms.len()];
        self.each_link(&mut sums, |sums, vertex, parent, mask| {
            sums[vertex] = sums[vertex] + (terms[parent] & mask);
            sums[parent] = sums[parent] + (terms[vertex] & mask);
        });
        sums
    }

    /// Sets each vertex's sum to that of its neighbours' terms, which are added in the order of the vertices.
    /// Both lists have all lanes of vertex 0, then of vertex 1, and so on.
    pub fn sum_neighbours(&self, terms: &[f64], sums: &mut [f64]) {
        let (terms, links) = (terms.as_chunks::<TREES>().0, &self.links[..]);
        sums.fill(0.0);
        accelerated(
            sums.as_chunks_mut::<TREES>().0,
            #[inline(always)]
            |sums| {
                for (vertex, parent, mask) in links {
                    let mask = &mask.0;
                    for (to, from) in [(*vertex, *parent), (*parent, *vertex)] {
                        let (sums, terms) = (&mut sums[to], &terms[from]);
                        for lane in 0..TREES {
                            sums[lane] += f64::from_bits(
                                terms[lane].to_bits() & i64::from(mask[lane]) as u64,
                            );
                        }
                    }
                }
            },
        );
    }
}
