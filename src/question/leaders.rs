//! The best value so far at one end, with the trees that tie.
//!
//! For exact values there is one leader. Closeness of rough reals is not transitive: a better value may part
//! one from those that it tied with. So each double that is close to the best is a leader with a count of
//! its own, and the order of joining cannot matter.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::tree::Tree;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::rough::TOLERANCE;
use crate::value::{LIMIT, Type};

/// The trees that have one value.
pub(super) struct Leader {
    /// A real has the estimate of the first tree.
    pub value: Exact,
    pub ties: u64,
    /// The first of the trees, in canonical order.
    pub tree: Tree,
}

pub(super) struct Leaders {
    /// `Less` for the least value.
    better: Ordering,
    /// The best first.
    pub list: Vec<Leader>,
    /// The best value, if a double holds it exactly, and otherwise NaN.
    best_double: f64,
    /// No value that is worse than this can tie with the best.
    reach: f64,
    /// Whether the best leader stands for different doubles, which are alike once they are [`coarse`].
    has_mixed_doubles: bool,
}

/// Near zero, countless rough reals are close to each other. Rounding them leaves a few thousand.
fn coarse(value: &Exact) -> Cow<'_, Exact> {
    match value {
        Exact::Rough(double) if double.abs() < 1.0 => {
            Cow::Owned(Exact::Rough((double * LIMIT).round() / LIMIT))
        }
        _ => Cow::Borrowed(value),
    }
}

/// How much worse than `best` a value of this type can be, and still tie with it.
pub(super) fn tie_margin(kind: Type, best: f64) -> f64 {
    if kind == Type::Rough { 2.0 * TOLERANCE * best.abs().max(1.0) } else { 0.0 }
}

impl Leaders {
    /// For the least value and for the greatest.
    pub fn both() -> [Self; 2] {
        [(Ordering::Less, f64::INFINITY), (Ordering::Greater, f64::NEG_INFINITY)].map(
            |(better, reach)| Self {
                better,
                list: Vec::new(),
                best_double: f64::NAN,
                reach,
                has_mixed_doubles: false,
            },
        )
    }

    /// Multiplied by this, better values are less.
    #[inline]
    pub fn sign(&self) -> f64 {
        if self.better.is_lt() { 1.0 } else { -1.0 }
    }

    pub fn reach(&self) -> f64 {
        self.reach
    }

    /// Whether a value within `margin` of `double` might tie with the best, or beat it. NaN might.
    #[inline]
    pub fn may_want(&self, double: f64, margin: f64) -> bool {
        double.is_nan() || self.sign() * double - margin <= self.sign() * self.reach
    }

    /// Takes note of trees that come after all earlier ones. `exact` and `first` are called only if needed.
    #[inline]
    pub fn offer<E: From<Fault>>(
        &mut self,
        estimate: Estimate,
        trees: u64,
        exact: impl FnOnce() -> Result<Exact, E>,
        first: impl FnOnce() -> Tree,
    ) -> Result<(), E> {
        if estimate.value == self.best_double && estimate.error == 0.0 {
            self.list[0].ties += trees;
        } else if self.may_want(estimate.value, estimate.margin()) {
            let mut first = Some(first);
            self.add(exact()?, trees, &mut |known| {
                Some(first.take().filter(|_| known.is_none())?())
            })?;
        }
        Ok(())
    }

    /// Takes note of trees from anywhere.
    pub fn join(&mut self, other: Self) -> Result<(), Fault> {
        let has_mixed_doubles = other.has_mixed_doubles;
        for (index, leader) in other.list.into_iter().enumerate() {
            let is_best = self.add_leader(leader)?;
            self.has_mixed_doubles |= index == 0 && is_best && has_mixed_doubles;
        }
        Ok(())
    }

    /// Returns whether the leader has the best value.
    pub fn add_leader(&mut self, Leader { value, ties, tree }: Leader) -> Result<bool, Fault> {
        // Canonical order descends.
        self.add(value, ties, &mut |known| {
            known.is_none_or(|known| tree > *known).then(|| tree.clone())
        })
    }

    /// `earlier` gets the first known tree with the value, if any, and gives one that comes before it.
    /// Returns whether the value is the best.
    fn add(
        &mut self,
        value: Exact,
        ties: u64,
        earlier: &mut dyn FnMut(Option<&Tree>) -> Option<Tree>,
    ) -> Result<bool, Fault> {
        let class = coarse(&value);
        let (mut at, mut end, mut is_known) = (0, self.list.len(), false);
        while at < end && !is_known {
            let middle = at.midpoint(end);
            match coarse(&self.list[middle].value).compare_strictly(&class)? {
                Ordering::Equal => (at, is_known) = (middle, true),
                ordering if ordering == self.better => at = middle + 1,
                _ => end = middle,
            }
        }
        if at > 0 && !coarse(&self.list[0].value).is_close(&class)? {
            return Ok(false);
        }
        if is_known {
            self.add_tie(at, value, ties, earlier);
        } else {
            self.list.insert(
                at,
                Leader { value, ties, tree: earlier(None).expect("there is no other") },
            );
            self.has_mixed_doubles &= at > 0;
        }
        if at == 0 {
            self.follow_best()?;
        }
        Ok(at == 0)
    }

    fn add_tie(
        &mut self,
        at: usize,
        value: Exact,
        ties: u64,
        earlier: &mut dyn FnMut(Option<&Tree>) -> Option<Tree>,
    ) {
        let leader = &mut self.list[at];
        let first = earlier(Some(&leader.tree));
        leader.ties += ties;
        match (&leader.value, value) {
            (&Exact::Rough(known), Exact::Rough(new)) if known != new => {
                self.has_mixed_doubles |= at == 0;
                leader.value =
                    Exact::Rough(if new.total_cmp(&known) == self.better { new } else { known });
            }
            (_, value) if first.is_some() => leader.value = value,
            _ => {}
        }
        first.into_iter().for_each(|tree| leader.tree = tree);
    }

    /// Drops the leaders that the best has left behind, and updates what is kept of the best.
    fn follow_best(&mut self) -> Result<(), Fault> {
        while self.list.len() > 1
            && !coarse(&self.list[0].value)
                .is_close(&coarse(&self.list[self.list.len() - 1].value))?
        {
            self.list.pop();
        }
        let (best, estimate) = (&self.list[0].value, self.list[0].value.estimate());
        self.best_double = if estimate.error == 0.0 { estimate.value } else { f64::NAN };
        // An integer beyond all doubles has an infinite error, and still bounds them.
        let margin = if estimate.value.is_finite() {
            estimate.margin() + tie_margin(best.kind(), estimate.value)
        } else {
            0.0
        };
        self.reach = estimate.value + self.sign() * margin;
        Ok(())
    }

    /// Whether the tolerance has made different doubles tie for the best.
    pub fn has_used_tolerance(&self) -> bool {
        self.list.len() > 1 || self.has_mixed_doubles
    }

    /// The best value with all its ties, unless there were no trees.
    pub fn finish(self) -> Option<Leader> {
        let join = |best: Leader, tie: Leader| Leader {
            ties: best.ties + tie.ties,
            tree: best.tree.max(tie.tree),
            ..best
        };
        self.list.into_iter().reduce(join)
    }
}
