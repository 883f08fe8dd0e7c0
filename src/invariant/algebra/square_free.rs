//! The square-free factors of a monic integer polynomial, by Musser's algorithm.
//!
//! x (x - 1)² (x + 2)² has the factors x and (x - 1)(x + 2): its roots that occur once, and those that occur
//! twice. Greatest common divisors are taken modulo one huge prime, where coefficients cannot swell, and the
//! result is checked in integers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// The prime is 2 to this power, less 1. The factors of a tree's polynomials have coefficients below 3^128.
const MERSENNE_EXPONENT: usize = 521;

/// The coefficients from the constant up, with no zeros at the end.
type Polynomial = Vec<BigInt>;

/// The monic polynomials whose roots are those that occur once, twice, and so on, each as a simple root.
/// `None` if their coefficients are too large, or the prime divides a discriminant.
pub(crate) fn square_free_factors(polynomial: &[BigInt]) -> Option<Vec<Polynomial>> {
    let prime = &((BigInt::one() << MERSENNE_EXPONENT) - 1u8);
    let reduced = Vec::from_iter(polynomial.iter().map(|term| term.mod_floor(prime)));
    let derivative = reduced.iter().enumerate().skip(1).map(|(power, term)| term * power % prime);
    let mut excess = gcd(reduced.clone(), derivative.collect(), prime);
    let (mut distinct, mut factors) = (divide(reduced, &excess, prime).0, Vec::new());
    // In round k, `distinct` has one copy of each root that occurs at least k times, and `excess` has the
    // copies beyond the k-th.
    while distinct.len() > 1 {
        let repeated = gcd(excess.clone(), distinct.clone(), prime);
        let nearest_zero = |term: BigInt| if &term * 2u8 > *prime { term - prime } else { term };
        let factor = divide(distinct, &repeated, prime).0;
        factors.push(Vec::from_iter(factor.into_iter().map(nearest_zero)));
        (excess, distinct) = (divide(excess, &repeated, prime).0, repeated);
    }
    // Factors that have no repeated or common root modulo the prime have none in the integers either.
    let powers = (1..)
        .zip(&factors)
        .flat_map(|(multiplicity, factor)| std::iter::repeat_n(factor, multiplicity));
    let product = powers.fold(vec![BigInt::one()], |product, factor| multiply(&product, factor));
    (product == polynomial).then_some(factors)
}

fn multiply(left: &[BigInt], right: &[BigInt]) -> Polynomial {
    let mut product = vec![BigInt::ZERO; left.len() + right.len() - 1];
    for (power, factor) in left.iter().enumerate() {
        product[power..].iter_mut().zip(right).for_each(|(sum, term)| *sum += factor * term);
    }
    product
}

/// The quotient and the remainder, for a monic divisor.
fn divide(
    mut remainder: Polynomial,
    divisor: &[BigInt],
    prime: &BigInt,
) -> (Polynomial, Polynomial) {
    let (degree, mut quotient) = (divisor.len() - 1, Vec::new());
    while remainder.len() > degree {
        let multiplier = remainder.pop().unwrap_or_default().mod_floor(prime);
        let start = remainder.len() - degree;
        remainder[start..]
            .iter_mut()
            .zip(divisor)
            .for_each(|(term, other)| *term -= &multiplier * other);
        quotient.push(multiplier);
    }
    quotient.reverse();
    remainder.iter_mut().for_each(|term| *term = term.mod_floor(prime));
    remainder
        .truncate(remainder.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1));
    (quotient, remainder)
}

/// The monic greatest common divisor, by Euclid's algorithm. `left` must be monic.
fn gcd(mut left: Polynomial, mut right: Polynomial, prime: &BigInt) -> Polynomial {
    while let Some(inverse) = right.last().and_then(|leading| leading.modinv(prime)) {
        right.iter_mut().for_each(|term| *term = &*term * &inverse % prime);
        let remainder = divide(left, &right, prime).1;
        (left, right) = (right, remainder);
    }
    left
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polynomial(terms: &[i64]) -> Polynomial {
        terms.iter().map(|&term| term.into()).collect()
    }

    #[test]
    fn each_root_is_in_the_factor_of_its_multiplicity() {
        let factors = [&[-2, 0, 1][..], &[1], &[0, -7, 1], &[1], &[i64::MIN, 1]].map(polynomial);
        let mut product = polynomial(&[1]);
        for (multiplicity, factor) in (1..).zip(&factors) {
            product = (0..multiplicity).fold(product, |product, _| multiply(&product, factor));
        }
        assert_eq!(square_free_factors(&product).unwrap(), factors);
    }

    #[test]
    fn coefficients_beyond_the_prime_are_noticed() {
        assert_eq!(square_free_factors(&[BigInt::one() << 600, BigInt::one()]), None);
    }
}
