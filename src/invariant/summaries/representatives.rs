//! One case to stand for all that no tree of the order tells apart, so that a cover automaton's join is associative.
//!
//! Take `edge_sets(2 * x >= d)` at order 13, and a vertex that has 7 of its child edges in the set. It has at
//! most 5 more edges, so the rule holds whatever follows, and the automaton need not count on. Which case it
//! is in from there depends on the sequence in which the children were joined. The values are right in any
//! sequence, but one forest would have several summaries.
//!
//! So for each size of forest, the cases that behave alike with the vertices that are left make a class,
//! and only its *representative* is used. The class of a labelled forest follows from the forest alone.

/// For each size of forest and each case: its representative, unless no member of the collection has such a part.
pub(crate) struct Representatives(pub Vec<Vec<Option<usize>>>);

impl Representatives {
    /// Moves each case's value to its representative, where `add` adds it in. The other cases get `none`.
    pub(super) fn gather<T: Copy>(
        &self,
        size: usize,
        values: &mut [T],
        none: T,
        add: impl Fn(T, T) -> T,
    ) {
        for (case, &representative) in self.0[size].iter().enumerate() {
            if representative != Some(case) {
                let value = std::mem::replace(&mut values[case], none);
                if let Some(representative) = representative {
                    values[representative] = add(values[representative], value);
                }
            }
        }
    }
}
