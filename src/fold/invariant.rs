//! What a user writes to get a fold.

/// A property of trees that can be built up from their subtrees.
///
/// A *forest* is some of the children of one vertex, with all that hangs from them. You say what to
/// remember of a forest, and how to get the value of a tree from the forest under its top vertex.
/// Each cached forest is summarised once, so most trees cost one [`join`](Self::join) and one
/// [`value`](Self::value). The top vertex is the root of a rooted tree, and some vertex of a free one.
///
/// ```
/// use alltrees::{Family, Invariant};
///
/// /// The number of matchings (the Hosoya index).
/// struct Hosoya;
///
/// impl Invariant for Hosoya {
///     /// The matchings that leave the forest's parent free, and those that use it.
///     type Summary = (u64, u64);
///     type Value = u64;
///
///     fn empty(&self) -> (u64, u64) { (1, 0) }
///     fn join(&self, a: &(u64, u64), b: &(u64, u64)) -> (u64, u64) { (a.0 * b.0, a.0 * b.1 + a.1 * b.0) }
///     fn root(&self, &(free, used): &(u64, u64)) -> (u64, u64) { (free + used, free) }
///     fn value(&self, &(free, used): &(u64, u64)) -> u64 { free + used }
/// }
///
/// let [(least, _star), (most, _path)] = Family::free(20)?.trees()?.fold(Hosoya).extremes()?.unwrap();
/// assert_eq!((least, most), (20, 10_946));
/// # Ok::<(), alltrees::Error>(())
/// ```
pub trait Invariant: Sync {
    /// What is remembered of a forest.
    type Summary: Clone + Send + Sync;
    /// What is wanted of a tree.
    type Value: Send;

    /// The summary of the forest with no trees.
    fn empty(&self) -> Self::Summary;

    /// The summary of two forests under one vertex. It must not matter in which order forests are
    /// joined, and joining the empty one must change nothing.
    fn join(&self, left: &Self::Summary, right: &Self::Summary) -> Self::Summary;

    /// The summary of the forest of one tree: a new vertex with these children.
    fn root(&self, children: &Self::Summary) -> Self::Summary;

    /// The value of the tree whose top vertex has these children.
    fn value(&self, children: &Self::Summary) -> Self::Value;

    /// Return `true` if a tree's value is the same whichever of its vertices is on top, as it is for
    /// anything defined on the undirected tree. The fold may then put any vertex there, in rooted
    /// trees too. Each tree costs just one join, and the caches stay small, at any order.
    ///
    /// Otherwise a rooted tree keeps its root on top, and a free one a centroid. Large summaries then
    /// take more memory, and slow down once those of all subtrees of half the order don't fit in it.
    fn any_vertex_on_top(&self) -> bool {
        false
    }

    /// Appends to `values` the value of `prefix` joined with each of `tails`, in order.
    ///
    /// Override it to work on many trees at once. Marked `#[inline(always)]`, it is compiled for
    /// the vector instructions of the CPU that it runs on.
    #[inline(always)]
    fn values(
        &self,
        prefix: &Self::Summary,
        tails: &[Self::Summary],
        values: &mut Vec<Self::Value>,
    ) {
        values.extend(tails.iter().map(|tail| self.value(&self.join(prefix, tail))));
    }

    /// About the most memory that one summary or one value takes. Caches are sized by it.
    ///
    /// By default it is the size of the larger type, plus 16 KiB if either owns memory elsewhere, as
    /// a `Vec` does. Override it for such types: a true smaller figure is faster, and a true larger
    /// one keeps the memory limit.
    fn memory(&self) -> usize {
        let owns_more = std::mem::needs_drop::<(Self::Summary, Self::Value)>();
        size_of::<Self::Summary>().max(size_of::<Self::Value>())
            + if owns_more { 16 << 10 } else { 0 }
    }
}
