//! Reducing the terms of a bundle's trees, side by side. The doubles are those that one tree alone gets.

use super::Reduction;
use crate::expression::program::Binary;
use crate::expression::real_kernels::Estimates;
use crate::invariant::items::lanes::Lanes;
use crate::invariant::sequences::TREES;
use crate::kernel::accelerated;
use crate::value::estimate::Estimate;
use crate::value::rough::TOLERANCE;
use crate::value::{LIMIT, Type, larger, smaller, within};

type Doubles = [f64; TREES];

/// Stands for an item that is left out. No term is infinite.
const ABSENT: f64 = f64::INFINITY;
/// Up to this many terms, comparing each two in vectors finds the distinct ones sooner than sorting does.
const MOST_UNSORTED: usize = 128;
const MOST_UNSORTED_NARROW: usize = 1000;

pub(super) struct Totals {
    reduction: Reduction,
    /// The type of the terms.
    kind: Type,
    /// Each tree's total so far, which is [`ABSENT`] until it has a term, and that total's error.
    totals: [Doubles; 2],
    /// The rows of the terms, with those that fail the condition absent, and the rows of their errors. They
    /// are kept until the end only for a count of distinct values.
    kept: [Vec<f64>; 2],
}

/// Combines each lane's total with its terms, in turn.
fn combine(
    totals: &mut [Doubles; 2],
    [terms, errors]: Estimates,
    operate: impl Fn(Estimate, Estimate) -> Estimate,
) {
    accelerated(
        totals,
        #[inline(always)]
        |[values, total_errors]| {
            for (terms, errors) in
                terms.as_chunks::<TREES>().0.iter().zip(errors.as_chunks::<TREES>().0)
            {
                for lane in 0..TREES {
                    let total = Estimate { value: values[lane], error: total_errors[lane] };
                    let result =
                        operate(total, Estimate { value: terms[lane], error: errors[lane] });
                    (values[lane], total_errors[lane]) = (result.value, result.error);
                }
            }
        },
    );
}

/// Combines each lane's terms. Even a sum over all pairs of 128 vertices fits in 32 bits.
#[inline(always)]
fn fold_narrow(terms: &[Lanes], operate: impl Fn(i32, i32) -> i32) -> Doubles {
    let mut totals = [0; TREES];
    (0..TREES).for_each(|lane| totals[lane] = terms[0].0[lane].into());
    for Lanes(terms) in &terms[1..] {
        (0..TREES).for_each(|lane| totals[lane] = operate(totals[lane], terms[lane].into()));
    }
    let mut doubles = [0.0; TREES];
    (0..TREES).for_each(|lane| doubles[lane] = totals[lane].into());
    doubles
}

/// The lesser of two estimates, either of which may be absent.
#[inline(always)]
fn least(total: Estimate, term: Estimate) -> Estimate {
    let both = total.min(term);
    let choose = |total_part, term_part, both| {
        if total.value == ABSENT {
            term_part
        } else if term.value == ABSENT {
            total_part
        } else {
            both
        }
    };
    Estimate {
        value: choose(total.value, term.value, both.value),
        error: choose(total.error, term.error, both.error),
    }
}

/// The number of different values among one tree's terms, or NaN if doubles cannot tell.
fn count_by_sorting(mut terms: Vec<Estimate>) -> f64 {
    if terms.iter().any(|term| term.value.is_nan()) {
        return f64::NAN;
    }
    terms.sort_unstable_by(|left, right| left.value.total_cmp(&right.value));
    terms.dedup_by(|next, term| next == term && term.error == 0.0);
    let is_apart = |pair: &[Estimate]| pair[0].high() < pair[1].low();
    if terms.windows(2).all(is_apart) { terms.len() as f64 } else { f64::NAN }
}

impl Totals {
    pub fn new(reduction: Reduction, kind: Type) -> Self {
        Self { reduction, kind, totals: [[0.0; TREES]; 2], kept: Default::default() }
    }

    /// Starts on a bundle.
    pub fn start(&mut self) {
        let first = match self.reduction {
            Reduction::Combine(Binary::Add) => 0.0,
            Reduction::Combine(Binary::Multiply) => 1.0,
            _ => ABSENT,
        };
        self.totals = [[first; TREES], [0.0; TREES]];
        self.kept.iter_mut().for_each(Vec::clear);
    }

    /// Takes the rows of some more items.
    pub fn add(&mut self, [terms, errors]: Estimates, condition: Option<&[f64]>) {
        let whole = |value| Estimate::exact(within(LIMIT, value));
        let (totals, rows) = (&mut self.totals, [terms, errors]);
        match (self.reduction, self.kind == Type::Integer) {
            (Reduction::Combine(Binary::Add), true) => {
                combine(totals, rows, |sum, it| whole(sum.value + it.value))
            }
            (Reduction::Combine(Binary::Add), false) => {
                combine(totals, rows, Estimate::add_unchecked)
            }
            (Reduction::Combine(Binary::Multiply), true) => {
                combine(totals, rows, |all, it| whole(all.value * it.value))
            }
            (Reduction::Combine(Binary::Multiply), false) => {
                combine(totals, rows, Estimate::multiply)
            }
            (Reduction::Combine(_), is_integer) => {
                let sign = self.sign();
                self.kept[0].clear();
                condition.into_iter().for_each(|condition| self.keep(terms, Some(condition)));
                let rows = [if condition.is_some() { &self.kept[0] } else { terms }, errors];
                let signed = |term: Estimate| Estimate { value: sign * term.value, ..term };
                let least_whole =
                    |least: f64, term| if least.is_nan() { least } else { smaller(least, term) };
                match is_integer {
                    true => combine(&mut self.totals, rows, |all, it| {
                        Estimate::exact(least_whole(all.value, sign * it.value))
                    }),
                    false => combine(&mut self.totals, rows, |all, it| least(all, signed(it))),
                }
            }
            (Reduction::Distinct, _) => {
                self.keep(terms, condition);
                self.kept[1].extend_from_slice(errors);
            }
        }
    }

    /// Takes small integer terms of a sum or an extreme, with no condition. There must be at least one.
    pub fn add_narrow(&mut self, terms: &[Lanes]) {
        let mut row = [0.0; TREES];
        accelerated(
            &mut row,
            #[inline(always)]
            |row| match self.reduction {
                Reduction::Combine(Binary::Add) => *row = fold_narrow(terms, i32::wrapping_add),
                Reduction::Combine(Binary::Min) => *row = fold_narrow(terms, i32::min),
                _ => *row = fold_narrow(terms, i32::max),
            },
        );
        self.add([&row, &[0.0; TREES]], None);
    }

    /// Takes all the small integer terms of a count of distinct values, unless they are so many that sorting is quicker.
    pub fn add_distinct(&mut self, terms: &[Lanes]) -> bool {
        if terms.len() > MOST_UNSORTED_NARROW {
            return false;
        }
        let mut counts = Lanes::splat(terms.len() as i16);
        accelerated(
            &mut counts,
            #[inline(always)]
            |counts| {
                for (item, &own) in terms.iter().enumerate() {
                    let mut is_repeat = Lanes::ZERO;
                    for &earlier in &terms[..item] {
                        is_repeat = is_repeat | own.equals(earlier);
                        // Without this barrier the compiler puts several earlier items in one
                        // vector, in place of several trees, and the loop is 30 times as slow.
                        std::hint::black_box(());
                    }
                    // A mask is -1 in its lanes.
                    *counts = *counts + is_repeat;
                }
            },
        );
        self.totals[0] = counts.0.map(f64::from);
        true
    }

    /// The greatest term is found as the least of the terms times this.
    fn sign(&self) -> f64 {
        if self.reduction == Reduction::Combine(Binary::Max) { -1.0 } else { 1.0 }
    }

    fn keep(&mut self, terms: &[f64], condition: Option<&[f64]>) {
        let (absent, kept) = (self.sign() * ABSENT, &mut self.kept[0]);
        let masked =
            |(term, &meets): (&f64, &f64)| if meets == 0.0 { absent } else { term + 0.0 * meets };
        match condition {
            Some(condition) => kept.extend(terms.iter().zip(condition).map(masked)),
            None => kept.extend_from_slice(terms),
        }
    }

    /// Leaves out each item whose eigenvalue is that of the item before, and whose term is therefore the same.
    pub fn drop_repeats(&mut self, eigenvalues: &[f64]) {
        for row in
            (TREES..eigenvalues.len()).filter(|&row| eigenvalues[row] == eigenvalues[row - TREES])
        {
            self.kept[0][row] = ABSENT;
        }
    }

    /// Each tree's total, which is NaN if it has none, or if doubles cannot tell.
    pub fn finish(&mut self) -> [Estimate; TREES] {
        if self.reduction == Reduction::Distinct && self.totals[0][0] == ABSENT {
            return self.count_distinct().map(Estimate::exact);
        }
        let ([values, errors], sign, is_real) =
            (&self.totals, self.sign(), self.kind == Type::Real);
        let mut totals = [Estimate::UNKNOWN; TREES];
        for lane in 0..TREES {
            let error = if is_real { errors[lane] } else { 0.0 };
            totals[lane] = Estimate::checked(sign * values[lane] + 0.0, error);
        }
        totals
    }

    /// Counts the terms that differ from all before them.
    fn count_distinct(&mut self) -> Doubles {
        let [terms, errors] = &mut self.kept;
        if self.kind == Type::Rough {
            errors
                .iter_mut()
                .zip(&*terms)
                .for_each(|(error, term)| *error = TOLERANCE * larger(term.abs(), 1.0));
        }
        let (terms, errors) = (terms.as_chunks::<TREES>().0, errors.as_chunks::<TREES>().0);
        let (mut counts, is_integer) = ([0.0; TREES], self.kind == Type::Integer);
        if terms.len() > MOST_UNSORTED {
            return std::array::from_fn(|lane| {
                let error = |item: usize| if is_integer { 0.0 } else { errors[item][lane] };
                let term = |item: usize| Estimate { value: terms[item][lane], error: error(item) };
                count_by_sorting(
                    (0..terms.len()).map(term).filter(|it| it.value != ABSENT).collect(),
                )
            });
        }
        accelerated(
            &mut counts,
            #[inline(always)]
            |counts| {
                for (item, (own, own_errors)) in terms.iter().zip(errors).enumerate() {
                    // 1 for a new value, 0 for one that is absent or known, and NaN if that is open.
                    let mut new: Doubles =
                        own.map(|term| if term == ABSENT { 0.0 } else { 1.0 + 0.0 * term });
                    for (other, other_errors) in terms[..item].iter().zip(errors) {
                        if is_integer {
                            (0..TREES).for_each(|at| {
                                new[at] = if own[at] == other[at] { 0.0 } else { new[at] }
                            });
                            continue;
                        }
                        for at in 0..TREES {
                            let (gap, error) = (
                                (own[at] - other[at]).abs(),
                                1.01 * (own_errors[at] + other_errors[at]),
                            );
                            let near = if error == 0.0 { 0.0 } else { f64::NAN };
                            new[at] = if (gap <= error) & (gap < ABSENT) {
                                near * new[at]
                            } else {
                                new[at]
                            };
                        }
                    }
                    (0..TREES).for_each(|at| counts[at] += new[at]);
                }
            },
        );
        counts
    }
}
