//! Values as a few words, for hashing and comparing without allocation.
//!
//! | value | words |
//! | --- | --- |
//! | a quick value | one word, which sorts as the double does |
//! | a large integer | a mark with its length, and then its limbs. These sort too |
//! | a sequence | its terms, and [`END`] |
//! | a fraction | [`RATIO`], and two integers |
//!
//! Fingerprints are made from these words, so the encoding is part of the format of saved files.

use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;
use num_traits::{FromPrimitive, ToPrimitive};

use super::decimal::shortest;
use super::exact::Exact;
use super::real::Real;
use super::{LIMIT, Type};

pub(crate) type Word = i64;

/// Above the word of any finite double.
const LARGE: Word = 0x7FF0 << 48;
pub(crate) const END: Word = Word::MIN;
const RATIO: Word = Word::MAX;

/// Maps a double's bits to an integer that sorts as the double does, and back again.
#[inline]
fn sortable(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

#[inline]
pub(crate) fn word(quick: f64) -> Word {
    sortable((quick + 0.0).to_bits().cast_signed())
}

#[inline]
pub(crate) fn quick(word: Word) -> f64 {
    f64::from_bits(sortable(word).cast_unsigned())
}

/// Appends a sequence whose terms are all quick.
#[inline]
pub(crate) fn push_terms(key: &mut Vec<Word>, terms: impl Iterator<Item = f64>) {
    let start = key.len();
    key.extend(terms.map(word));
    key.truncate(
        start + key[start..].iter().rposition(|&word| word != 0).map_or(0, |last| last + 1),
    );
    key.push(END);
}

/// Makes limbs ascend with a positive number, and descend with a negative one.
fn limb_mask(sign: Sign) -> u64 {
    if sign == Sign::Minus { u64::MAX >> 1 } else { 1 << 63 }
}

pub(crate) fn push_integer(key: &mut Vec<Word>, integer: &BigInt) {
    if let Some(quick) = integer.to_f64().filter(|double| double.abs() < LIMIT) {
        return key.push(word(quick));
    }
    let (sign, limbs) = integer.to_u64_digits();
    let mark = LARGE + limbs.len() as Word;
    key.push(if sign == Sign::Minus { -mark } else { mark });
    key.extend(limbs.iter().rev().map(|limb| (limb ^ limb_mask(sign)).cast_signed()));
}

/// Appends the value of an expression of type `kind`, in such a way that equal values get equal words.
/// Returns `false`, and appends nothing, for a real that is not known to be a fraction.
///
/// For an integer expression, a whole real is an integer. For a real one, a lone double stands for its
/// shortest decimal, as the quick results of `round` do.
#[must_use]
pub(crate) fn push(key: &mut Vec<Word>, kind: Type, value: &Exact) -> bool {
    match *value {
        Exact::Integer(ref integer) if kind == Type::Integer => push_integer(key, integer),
        Exact::Rough(double) if kind == Type::Integer && double.fract() == 0.0 => {
            push_integer(key, &BigInt::from_f64(double).expect("a rough real is finite"));
        }
        Exact::Rough(double) => key.push(word(double)),
        Exact::Sequence(ref terms) => {
            terms.iter().for_each(|term| push_integer(key, term));
            key.push(END);
        }
        _ => {
            let Some(ratio) = value.to_real().to_ratio() else { return false };
            let double = ratio.to_f64().filter(|double| kind.is_real() && double.is_finite());
            match double.filter(|&double| shortest(double) == ratio) {
                Some(double) => key.push(word(double)),
                None if kind == Type::Integer && ratio.is_integer() => {
                    push_integer(key, ratio.numer())
                }
                None => {
                    key.push(RATIO);
                    [ratio.numer(), ratio.denom()].into_iter().for_each(|it| push_integer(key, it));
                }
            }
        }
    }
    true
}

/// How many words the first value of a key has.
pub(crate) fn length(key: &[Word], kind: Type) -> usize {
    let number = |at: usize| at + 1 + key[at].abs().saturating_sub(LARGE).max(0) as usize;
    match key[0] {
        RATIO => number(number(1)),
        _ if kind != Type::Sequence => number(0),
        _ => {
            std::iter::successors(Some(0), |&at| (key[at] != END).then(|| number(at)))
                .last()
                .unwrap_or(0)
                + 1
        }
    }
}

/// Whether the words of one number are those of an integer, if its expression's type is that.
pub(crate) fn is_integer(words: &[Word]) -> bool {
    words[0] != RATIO && (words.len() > 1 || quick(words[0]).fract() == 0.0)
}

/// Takes the first value off a key. A lone double that is no integer of an integer expression comes back rough.
pub(crate) fn pop(key: &mut &[Word], kind: Type) -> Exact {
    let mut next = || *key.split_off_first().expect("a key holds whole values");
    if kind == Type::Sequence {
        let terms = std::iter::from_fn(|| {
            Some(next()).filter(|&first| first != END).map(|first| integer(first, &mut next))
        });
        return Exact::Sequence(terms.collect());
    }
    match next() {
        RATIO => {
            let [top, bottom] = [(); 2].map(|()| integer(next(), &mut next));
            Exact::Real(Real::ratio(BigRational::new_raw(top, bottom)))
        }
        first if kind.is_real() || quick(first).fract().abs() > 0.0 => Exact::Rough(quick(first)),
        first => Exact::Integer(integer(first, &mut next)),
    }
}

fn integer(first: Word, next: &mut impl FnMut() -> Word) -> BigInt {
    if first.abs() <= LARGE {
        return (quick(first) as i64).into();
    }
    let sign = if first < 0 { Sign::Minus } else { Sign::Plus };
    let limbs = (LARGE..first.abs()).map(|_| next().cast_unsigned() ^ limb_mask(sign));
    BigInt::from_biguint(
        sign,
        BigUint::from_bytes_be(&Vec::from_iter(limbs.flat_map(u64::to_be_bytes))),
    )
}
