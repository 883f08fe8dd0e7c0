//! A sum of rational multiples of quantities, plus a finite function.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::classifier::{Classifier, Value, integer, is_true, truth};
use super::quantity::{Quantity, remainder, sign};
use crate::prove::budget::{Budget, Halt};
use crate::prove::recipe::Recipe;
use crate::prove::tables::{Cost, Overflow, Tables};

/// It is an integer on every tree where it has a value.
#[derive(Clone)]
enum Term {
    Least(Rc<Quantity>),
    Floor(Rc<Linear>),
}

impl Term {
    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Least(left), Self::Least(right)) => Rc::ptr_eq(left, right),
            (Self::Floor(left), Self::Floor(right)) => Rc::ptr_eq(left, right),
            _ => false,
        }
    }
}

#[derive(Clone)]
pub(in crate::prove) struct Linear {
    /// A term whose factor has become 0 stays, since it still needs a value.
    terms: Vec<(BigRational, Term)>,
    finite: Classifier,
}

/// A sum with integer factors and no floors. Its value is `added` less `taken`, where each is a least cost.
pub(in crate::prove) struct Sides {
    pub added: Tables,
    pub taken: Tables,
    /// The largest factor of a quantity in `taken`.
    pub unit: Cost,
}

/// Which kinds of least cost a sum has, other than those that can be negated.
#[derive(Clone, Copy, Default)]
struct Signs {
    has_added: bool,
    has_taken: bool,
}

pub(super) type Combined = Result<Linear, Halt>;

fn cost(integer: &BigRational) -> Cost {
    integer.to_integer().to_i64().unwrap_or(Cost::MAX)
}

impl Linear {
    pub fn finite(finite: Classifier) -> Self {
        Self { terms: Vec::new(), finite }
    }

    pub fn constant(value: BigRational) -> Self {
        Self::finite(Classifier::constant(Some(value)))
    }

    pub fn quantity(factor: BigRational, quantity: Rc<Quantity>) -> Self {
        Self { terms: vec![(factor, Term::Least(quantity))], ..Self::constant(BigRational::zero()) }
    }

    fn active(&self) -> impl Iterator<Item = &(BigRational, Term)> {
        self.terms.iter().filter(|(factor, _)| !factor.is_zero())
    }

    /// The number of its terms that can grow without bound.
    pub fn len(&self) -> usize {
        self.active().count()
    }

    /// Its value, if it is written with no quantity and has the same on every tree.
    pub fn as_constant(&self) -> Option<&BigRational> {
        self.finite.as_constant()?.as_ref().filter(|_| self.terms.is_empty())
    }

    /// The whole as a finite function, if no term can grow.
    pub fn as_finite(&self, budget: &Budget) -> Result<Option<Classifier>, Halt> {
        let where_defined =
            |value: &Value, defined: &Value| value.clone().filter(|_| is_true(defined));
        match (self.len(), self.terms.len()) {
            (0, 0) => Ok(Some(self.finite.clone())),
            (0, _) => self.finite.with(&self.defined(budget)?, &where_defined, budget).map(Some),
            _ => Ok(None),
        }
    }

    /// The largest size of its finite part, in units of its smallest factor.
    pub fn reach(&self) -> BigRational {
        let largest = self.finite.values().map(Signed::abs).max().unwrap_or_default();
        self.active().map(|(factor, _)| &largest / factor.abs()).max().unwrap_or_default()
    }

    /// Whether it has a value.
    pub fn defined(&self, budget: &Budget) -> Result<Classifier, Halt> {
        let mut all = self.finite.map(&|value| truth(value.is_some()), budget)?;
        for (_, term) in &self.terms {
            let own = match term {
                Term::Least(quantity) => quantity.defined(budget)?.clone(),
                Term::Floor(inner) => inner.defined(budget)?,
            };
            all = all.with(&own, &|all, own| truth(is_true(all) && is_true(own)), budget)?;
        }
        Ok(all)
    }

    pub fn value_on(&self, tree: &Recipe) -> Result<Value, Overflow> {
        let mut sum = self.finite.value_on(tree);
        for (factor, term) in &self.terms {
            let value = match term {
                Term::Least(quantity) => tree.least_cost(&quantity.tables)?.map(integer),
                Term::Floor(inner) => inner.value_on(tree)?.map(|it| it.floor()),
            };
            sum = sum.zip(value).map(|(sum, value)| sum + factor * value);
        }
        Ok(sum)
    }

    pub fn plus(&self, other: &Self, budget: &Budget) -> Combined {
        let mut terms = self.terms.clone();
        for (factor, term) in &other.terms {
            match terms.iter_mut().find(|known| known.1.is(term)) {
                Some(known) => known.0 += factor,
                None => terms.push((factor.clone(), term.clone())),
            }
        }
        let add = |left: &Value, right: &Value| Some(left.as_ref()? + right.as_ref()?);
        Ok(Self { terms, finite: self.finite.with(&other.finite, &add, budget)? })
    }

    pub fn times(&self, factor: &BigRational, budget: &Budget) -> Combined {
        let terms = self.terms.iter().map(|(own, term)| (own * factor, term.clone())).collect();
        Ok(Self {
            terms,
            finite: self.finite.map(&|value| Some(value.as_ref()? * factor), budget)?,
        })
    }

    pub fn negated(&self, budget: &Budget) -> Combined {
        self.times(&integer(-1), budget)
    }

    pub fn minus(&self, other: &Self, budget: &Budget) -> Combined {
        self.plus(&other.negated(budget)?, budget)
    }

    /// The same terms, with another finite part.
    pub fn with_finite(&self, finite: Classifier) -> Self {
        Self { terms: self.terms.clone(), finite }
    }

    /// The two finite parts, if the terms are the same.
    pub fn finite_parts<'a>(&'a self, other: &'a Self) -> Option<[&'a Classifier; 2]> {
        let is_in_other = |own: &(BigRational, Term)| {
            other.terms.iter().any(|it| it.0 == own.0 && it.1.is(&own.1))
        };
        (self.terms.len() == other.terms.len() && self.terms.iter().all(is_in_other))
            .then_some([&self.finite, &other.finite])
    }

    /// The least integer whose product with it has only integers.
    fn denominator(&self) -> BigRational {
        let numbers = self.terms.iter().map(|term| &term.0).chain(self.finite.values());
        integer(numbers.fold(BigInt::one(), |all, number| all.lcm(number.denom())))
    }

    pub fn floor(&self) -> Self {
        match self.denominator().is_one() {
            true => self.clone(),
            false => Self {
                terms: vec![(integer(1), Term::Floor(self.clone().into()))],
                ..Self::constant(integer(0))
            },
        }
    }

    /// What is left when it is rounded down, if that is finite.
    pub fn fraction(&self, budget: &Budget) -> Result<Option<Classifier>, Halt> {
        let Some(plain) = self.without_floors(budget)? else { return Ok(None) };
        let (Signs { has_added: false, has_taken: false }, denominator) =
            (plain.signs(), plain.denominator())
        else {
            return Ok(None);
        };
        let modulus =
            Some(cost(&denominator)).filter(|&it| it <= i32::MAX.into()).ok_or(Halt::Numbers)?;
        let Sides { added, .. } = plain.times(&denominator, budget)?.sides(budget)?;
        let fraction = |units: &Value, defined: &Value| {
            Some(units.as_ref().filter(|_| is_true(defined))? / &denominator)
        };
        remainder(&added, modulus, budget)?
            .with(&self.defined(budget)?, &fraction, budget)
            .map(Some)
    }

    fn signs(&self) -> Signs {
        let mut signs = Signs::default();
        for (factor, term) in self.active() {
            let own = match term {
                Term::Least(quantity) => {
                    Signs { has_added: !quantity.has_one_cost, has_taken: false }
                }
                Term::Floor(inner) => inner.signs(),
            };
            let (added, taken) = if factor.is_positive() {
                (own.has_added, own.has_taken)
            } else {
                (own.has_taken, own.has_added)
            };
            signs =
                Signs { has_added: signs.has_added || added, has_taken: signs.has_taken || taken };
        }
        signs
    }

    fn is_mixed(&self) -> bool {
        matches!(self.signs(), Signs { has_added: true, has_taken: true })
    }

    /// The same sum, with each floor made a quantity. `None` if one has both added and taken least costs inside it.
    fn without_floors(&self, budget: &Budget) -> Result<Option<Self>, Halt> {
        let mut sum = Self::finite(self.finite.clone());
        for (factor, term) in self.active() {
            let own = match term {
                Term::Least(quantity) => Some(Self::quantity(integer(1), quantity.clone())),
                Term::Floor(inner) => inner.floor_as_quantity(budget)?,
            };
            let Some(own) = own else { return Ok(None) };
            sum = sum.plus(&own.times(factor, budget)?, budget)?;
        }
        Ok(Some(sum))
    }

    /// Rounding keeps the order of runs. So a run rounds its own cost at the top, and the least is the rounded least.
    fn floor_as_quantity(&self, budget: &Budget) -> Result<Option<Self>, Halt> {
        let Some(plain) = self.without_floors(budget)?.filter(|plain| !plain.is_mixed()) else {
            return Ok(None);
        };
        let (signs, denominator) = (plain.signs(), plain.denominator());
        let modulus =
            Some(cost(&denominator)).filter(|&it| it <= i32::MAX.into()).ok_or(Halt::Numbers)?;
        let scale = if signs.has_taken { -denominator } else { denominator };
        let Sides { added, .. } = plain.times(&scale, budget)?.sides(budget)?;
        let round = |top: Cost, remainder: Cost| match signs.has_taken {
            true => top + (modulus - remainder) % modulus,
            false => top - remainder,
        };
        let tables = added.with_remainders(modulus, &round, budget)?.reduced(budget)?;
        Ok(Some(Self::quantity(
            scale.recip(),
            Quantity::new(tables, !signs.has_added && !signs.has_taken).into(),
        )))
    }

    /// A sum with only integers and no floors, which is at least 0 just where this is, or with `is_strict` above 0.
    /// `None` if a floor is in the way.
    pub fn normalised(&self, is_strict: bool, budget: &Budget) -> Result<Option<Self>, Halt> {
        let whole = self
            .times(&self.denominator(), budget)?
            .minus(&Self::constant(integer(u8::from(is_strict))), budget)?;
        let common = integer(
            whole
                .active()
                .fold(BigInt::zero(), |all, term| all.gcd(term.0.numer()))
                .max(BigInt::one()),
        );
        let divided = whole.times(&common.recip(), budget)?;
        let mut sum = divided.with_finite(
            divided.finite.map(&|value| value.as_ref().map(BigRational::floor), budget)?,
        );
        let floors =
            sum.terms.iter().enumerate().filter_map(|(place, (factor, term))| match term {
                Term::Floor(inner) if !factor.is_zero() => {
                    Some((place, factor.clone(), inner.clone()))
                }
                _ => None,
            });
        let floors = Vec::from_iter(floors);
        let is_whole = |factor: &BigRational| factor.abs().is_one();
        let best =
            floors.iter().max_by_key(|(_, factor, inner)| (inner.is_mixed(), is_whole(factor)));
        let Some((place, factor, inner)) = best else { return Ok(Some(sum)) };
        if !inner.is_mixed() && !is_whole(factor) {
            return sum
                .without_floors(budget)?
                .map_or(Ok(None), |plain| plain.normalised(false, budget));
        }
        sum.terms.remove(*place);
        let rest = match is_whole(factor) {
            true => Some(sum),
            false => sum.times(&factor.abs().recip(), budget)?.floor_as_quantity(budget)?,
        };
        let Some(rest) = rest else { return Ok(None) };
        // For an integer r, r + floor(x) >= 0 says that r + x >= 0, and r - floor(x) >= 0 that r + 1 - x > 0.
        let is_taken = factor.is_negative();
        let rest = rest.plus(&Self::constant(integer(u8::from(is_taken))), budget)?;
        rest.plus(&inner.times(&factor.signum(), budget)?, budget)?.normalised(is_taken, budget)
    }

    /// For a sum that is [normalised](Self::normalised).
    pub fn sides(&self, budget: &Budget) -> Result<Sides, Halt> {
        let added = self.finite.costs(&|value| value.as_ref().map(cost), budget)?;
        let mut sides = Sides { added, taken: Tables::of_order(0), unit: 1 };
        for (factor, term) in self.active() {
            let Term::Least(quantity) = term else { unreachable!("floors have been taken out") };
            if factor.is_positive() || quantity.has_one_cost {
                sides.added = sides.added.plus(&quantity.tables.times(cost(factor))?, budget)?;
            } else {
                sides.taken = sides.taken.plus(&quantity.tables.times(cost(&-factor))?, budget)?;
                sides.unit = sides.unit.max(cost(&-factor));
            }
        }
        Ok(sides)
    }

    /// Whether a sum that is [normalised](Self::normalised) is at least 0, if that is finite.
    pub fn at_least_zero(&self, budget: &Budget) -> Result<Option<Classifier>, Halt> {
        if self.is_mixed() {
            return Ok(None);
        }
        let direction = integer(if self.signs().has_taken { -1 } else { 1 });
        let Sides { added, .. } = self.times(&direction, budget)?.sides(budget)?;
        let holds = |sign: &Value| {
            truth(sign.as_ref().is_some_and(|sign| !(sign * &direction).is_negative()))
        };
        sign(&added, budget)?.map(|sign| sign.map(&holds, budget)).transpose()
    }
}
