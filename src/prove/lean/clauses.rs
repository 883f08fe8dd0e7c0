//! A statement as clauses, each a finite condition or one linear inequality. Lean's `omega` gets the claim back from them.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{Signed, Zero};

use super::statement::{Meaning, Statement, joined};
use super::term::{Reduction, Term, Variable};
use crate::expression::program::{Binary, Comparison};

const MOST_CLAUSES: usize = 32;

/// Either `excuse` holds, or `offset` plus the multiples is at least 0. The first two are finite.
pub(super) struct Clause {
    pub excuse: Term,
    pub offset: Term,
    /// A factor for each quantity's place.
    pub factors: BTreeMap<usize, i64>,
    /// How far the finite parts need each quantity.
    pub readings: BTreeMap<usize, Reduction>,
}

/// What cannot be written, and the quantity that is the cause if there is one.
pub(super) type Obstacle = (&'static str, Option<usize>);

#[derive(Clone)]
enum Literal {
    Finite(Term),
    AtLeastZero(Term),
}

/// A lower bound on a term.
#[derive(Default)]
struct Sum {
    factors: BTreeMap<usize, Ratio<i128>>,
    finite: Vec<(Ratio<i128>, Term)>,
    constant: Ratio<i128>,
}

pub(super) struct Splitter<'a> {
    pub statement: &'a Statement,
    /// For each quantity, whether an automaton can follow it up to a threshold.
    pub is_readable: &'a [bool],
}

impl Splitter<'_> {
    pub fn clauses(&self) -> Result<Vec<Clause>, Obstacle> {
        let conditions = joined(self.statement.conditions.clone(), Term::And, 1);
        let goal = Term::Or([Term::Not(conditions.into()), self.statement.claim.clone()].into());
        self.split(&goal, true)?.into_iter().map(|literals| self.clause(literals)).collect()
    }

    /// How far a finite term needs each quantity. `None` if it is not finite.
    fn readings(&self, term: &Term) -> Option<BTreeMap<usize, Reduction>> {
        if let [Variable::Quantity(place)] = term.variables()[..]
            && self.is_readable[place]
            && term.is_near()
            && let Some(reduction) = Reduction::of(&|count| term.value(&|_| count))
        {
            let is_shape = matches!(
                self.statement.quantities[place].meaning,
                Meaning::MaxDegree | Meaning::Diameter
            );
            // A shape is followed up to a ceiling, which is at least 1.
            let reduction = reduction.with(Reduction { threshold: is_shape.into(), period: 1 });
            return (!is_shape || reduction.period == 1).then(|| [(place, reduction)].into());
        }
        if let Term::Variable(_) = term {
            return None;
        }
        let mut all = BTreeMap::new();
        for part in term.parts() {
            for (place, reduction) in self.readings(part)? {
                all.entry(place)
                    .and_modify(|known: &mut Reduction| *known = known.with(reduction))
                    .or_insert(reduction);
            }
        }
        Some(all)
    }

    /// The clauses that say that a term is true, or false.
    fn split(&self, term: &Term, is_true: bool) -> Result<Vec<Vec<Literal>>, Obstacle> {
        if self.readings(term).is_some() {
            return Ok(vec![vec![Literal::Finite(if is_true {
                term.clone()
            } else {
                Term::Not(term.clone().into())
            })]]);
        }
        let either = |left: Vec<Vec<Literal>>, right: Vec<Vec<Literal>>| {
            Vec::from_iter(
                left.iter()
                    .flat_map(|left| right.iter().map(move |right| [&left[..], right].concat())),
            )
        };
        let clauses = match term {
            Term::Not(inner) => self.split(inner, !is_true)?,
            Term::And(sides) | Term::Or(sides) => {
                let (left, right) =
                    (self.split(&sides[0], is_true)?, self.split(&sides[1], is_true)?);
                if matches!(term, Term::And(_)) == is_true {
                    [left, right].concat()
                } else {
                    either(left, right)
                }
            }
            Term::If(parts) => {
                let branch = |place: usize| {
                    Ok(either(
                        self.split(&parts[0], place == 2)?,
                        self.split(&parts[place], is_true)?,
                    ))
                };
                [branch(1)?, branch(2)?].concat()
            }
            Term::Compare(comparison, sides) => {
                let exceeds = |greater: usize, by: i64| {
                    let difference = Term::binary(
                        Binary::Subtract,
                        sides[greater].clone(),
                        sides[1 - greater].clone(),
                    );
                    Literal::AtLeastZero(Term::binary(
                        Binary::Subtract,
                        difference,
                        Term::Number(by),
                    ))
                };
                match if is_true { *comparison } else { comparison.negated() } {
                    Comparison::AtLeast => vec![vec![exceeds(0, 0)]],
                    Comparison::Greater => vec![vec![exceeds(0, 1)]],
                    Comparison::AtMost => vec![vec![exceeds(1, 0)]],
                    Comparison::Less => vec![vec![exceeds(1, 1)]],
                    Comparison::Equal => vec![vec![exceeds(0, 0)], vec![exceeds(1, 0)]],
                    Comparison::Unequal => vec![vec![exceeds(0, 1), exceeds(1, 1)]],
                }
            }
            _ => self.split(
                &Term::Compare(Comparison::Unequal, [term.clone(), Term::Number(0)].into()),
                is_true,
            )?,
        };
        if clauses.len() <= MOST_CLAUSES {
            Ok(clauses)
        } else {
            Err(("a claim with so many clauses", None))
        }
    }

    fn clause(&self, literals: Vec<Literal>) -> Result<Clause, Obstacle> {
        let (mut excuses, mut linear) = (Vec::new(), Vec::new());
        for literal in literals {
            match literal {
                Literal::Finite(term) if term.variables().is_empty() && term.value(&|_| 0) == 0 => {
                }
                Literal::Finite(term) => excuses.push(term),
                Literal::AtLeastZero(term) => linear.push(term),
            }
        }
        let mut sum = Sum::default();
        match &linear[..] {
            [] => sum.constant -= 1,
            [only] => self.add(only, 1.into(), &mut sum)?,
            [first, ..] => {
                return Err((
                    "a condition on this beside another comparison, or with `!=`",
                    self.first_quantity_in(first),
                ));
            }
        }
        // The term is an integer, so it is enough that its lower bound is above -1.
        let numbers =
            sum.factors.values().chain(sum.finite.iter().map(|it| &it.0)).chain([&sum.constant]);
        let scale = numbers.fold(1i128, |all, number| all.lcm(number.denom()));
        let whole = |number: &Ratio<i128>| {
            i32::try_from((number * scale).to_integer()).map(i64::from).map_err(|_| LARGE)
        };
        let mut offset = Term::Number(whole(&(sum.constant + 1))? - 1);
        for (factor, term) in sum.finite {
            offset = Term::binary(Binary::Add, offset, term.times(whole(&factor)?));
        }
        let excuse = joined(excuses, Term::Or, 0);
        let readings =
            [&excuse, &offset].map(|term| self.readings(term).expect("its parts are finite"));
        let mut all = readings[0].clone();
        all.extend(
            readings[1].iter().map(|(place, own)| {
                (*place, readings[0].get(place).map_or(*own, |it| it.with(*own)))
            }),
        );
        let factors = sum
            .factors
            .iter()
            .filter(|it| !it.1.is_zero())
            .map(|(place, factor)| Ok((*place, whole(factor)?)));
        Ok(Clause {
            excuse,
            offset,
            factors: factors.collect::<Result<_, Obstacle>>()?,
            readings: all,
        })
    }

    fn first_quantity_in(&self, term: &Term) -> Option<usize> {
        term.variables().into_iter().find_map(|it| {
            if let Variable::Quantity(place @ 1..) = it { Some(place) } else { None }
        })
    }

    /// Adds a lower bound on a multiple of a term. It is exact, but for a floor whose remainder is not finite.
    fn add(&self, term: &Term, factor: Ratio<i128>, sum: &mut Sum) -> Result<(), Obstacle> {
        if factor.numer().abs().max(*factor.denom()).max(*sum.constant.denom())
            > i128::from(i32::MAX)
        {
            return Err(LARGE);
        }
        let ratio = |number: &i64| Ratio::from(i128::from(*number));
        match (term, term.parts()) {
            _ if term.variables().is_empty() => sum.constant += factor * ratio(&term.value(&|_| 0)),
            _ if self.readings(term).is_some() => sum.finite.push((factor, term.clone())),
            (Term::Variable(Variable::Quantity(place)), _) => {
                *sum.factors.entry(*place).or_default() += factor
            }
            (Term::Negate(inner), _) => self.add(inner, -factor, sum)?,
            (Term::Binary(binary @ (Binary::Add | Binary::Subtract), _), [left, right]) => {
                self.add(left, factor, sum)?;
                self.add(right, if *binary == Binary::Add { factor } else { -factor }, sum)?;
            }
            (
                Term::Binary(Binary::Multiply, _),
                [Term::Number(number), other] | [other, Term::Number(number)],
            ) => {
                self.add(other, factor * ratio(number), sum)?;
            }
            (Term::Binary(Binary::Quotient, _), [top, divisor @ Term::Number(number)]) => {
                let (share, remainder) = (
                    factor / ratio(number),
                    Term::binary(Binary::Remainder, top.clone(), divisor.clone()),
                );
                self.add(top, share, sum)?;
                if self.readings(&remainder).is_some() {
                    sum.finite.push((-share, remainder));
                } else if share.is_positive() {
                    sum.constant -= share * (ratio(number) - 1);
                }
            }
            _ => {
                return Err((
                    "this quantity inside anything but a sum or a floor",
                    self.first_quantity_in(term),
                ));
            }
        }
        Ok(())
    }
}

const LARGE: Obstacle = ("numbers as large as these", None);
