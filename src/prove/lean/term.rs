//! An integer expression, as a Lean file states it.

use crate::expression::program::{Binary, Comparison};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variable {
    /// In a rule: `x`.
    Label,
    /// In a rule: the degree at place 0, and then each sum over neighbours.
    Total(usize),
    /// In a claim, by its place. The order has place 0.
    Quantity(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Number(i64),
    Variable(Variable),
    Negate(Box<Term>),
    /// `+`, `-`, `*`, `min` or `max`; or `//` or `%` by a positive number, for which Lean and Python agree.
    Binary(Binary, Box<[Term; 2]>),
    Compare(Comparison, Box<[Term; 2]>),
    Not(Box<Term>),
    And(Box<[Term; 2]>),
    Or(Box<[Term; 2]>),
    /// The condition comes first.
    If(Box<[Term; 3]>),
}

/// How tightly some Lean text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Loosest,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

/// The text of each variable. It is a name, an application, or in brackets.
pub(super) type Names<'a> = &'a dyn Fn(Variable) -> String;

impl Term {
    /// It works out an operation on two numbers, and drops a factor of 1.
    pub fn binary(binary: Binary, left: Self, right: Self) -> Self {
        match (binary, left, right) {
            (Binary::Multiply, Self::Number(1), other)
            | (Binary::Multiply | Binary::Quotient, other, Self::Number(1)) => other,
            (_, Self::Number(left), Self::Number(right)) => {
                Self::Number(operate(binary, left, right))
            }
            (_, left, right) => Self::Binary(binary, [left, right].into()),
        }
    }

    pub fn times(self, factor: i64) -> Self {
        Self::binary(Binary::Multiply, Self::Number(factor), self)
    }

    pub fn negated(self) -> Self {
        if let Self::Number(number) = self {
            Self::Number(number.saturating_neg())
        } else {
            Self::Negate(self.into())
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Number(_) | Self::Variable(_) => &[],
            Self::Negate(part) | Self::Not(part) => std::slice::from_ref(part),
            Self::Binary(_, parts)
            | Self::Compare(_, parts)
            | Self::And(parts)
            | Self::Or(parts) => &parts[..],
            Self::If(parts) => &parts[..],
        }
    }

    /// Itself and all that is inside it.
    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.parts().iter().flat_map(Self::all)).collect()
    }

    /// They ascend.
    pub fn variables(&self) -> Vec<Variable> {
        let variable =
            |term: &Self| if let Self::Variable(variable) = term { Some(*variable) } else { None };
        std::collections::BTreeSet::from_iter(self.all().into_iter().filter_map(variable))
            .into_iter()
            .collect()
    }

    pub fn value(&self, variable: &dyn Fn(Variable) -> i64) -> i64 {
        let part = |place: usize| self.parts()[place].value(variable);
        match self {
            Self::Number(number) => *number,
            Self::Variable(own) => variable(*own),
            Self::Negate(_) => part(0).saturating_neg(),
            Self::Binary(binary, _) => operate(*binary, part(0), part(1)),
            Self::Compare(comparison, _) => comparison.holds(part(0).cmp(&part(1))).into(),
            Self::Not(_) => (part(0) == 0).into(),
            Self::And(_) => Some(part(0)).filter(|&it| it == 0).unwrap_or_else(|| part(1)),
            Self::Or(_) => Some(part(0)).filter(|&it| it != 0).unwrap_or_else(|| part(1)),
            Self::If(_) => part(if part(0) != 0 { 1 } else { 2 }),
        }
    }

    /// The number of its parts in Lean, as a number or as a proposition. As a number, `a or b` has `a` twice.
    pub fn written_size(&self, is_number: bool) -> usize {
        1 + match (self, self.parts()) {
            (Self::And(_) | Self::Or(_), [left, right]) if is_number && !self.is_logical() => {
                left.written_size(false) + left.written_size(true) + right.written_size(true)
            }
            (Self::If(_), [condition, then, otherwise]) => {
                condition.written_size(false)
                    + then.written_size(is_number)
                    + otherwise.written_size(is_number)
            }
            (Self::And(_) | Self::Or(_) | Self::Not(_), parts) => {
                parts.iter().map(|it| it.written_size(false)).sum()
            }
            (_, parts) => parts.iter().map(|it| it.written_size(true)).sum(),
        }
    }

    /// Whether its divisors, and what it compares where its variables are 0, are small enough for a sample to show all its changes.
    pub fn is_near(&self) -> bool {
        let is_small = |term: &Self| term.value(&|_| 0).abs() <= Reduction::SAMPLE / 4;
        self.all().into_iter().all(|term| match term {
            Self::Compare(_, sides) => sides.iter().all(is_small),
            Self::Binary(Binary::Quotient | Binary::Remainder, sides) => is_small(&sides[1]),
            _ => true,
        })
    }

    /// Whether its form shows that it is 0 or 1.
    fn is_logical(&self) -> bool {
        match self {
            Self::Compare(..) | Self::Not(_) => true,
            Self::And(parts) | Self::Or(parts) => parts.iter().all(Self::is_logical),
            _ => false,
        }
    }

    /// Its text as a Lean integer, fit to be an operand of `+`.
    pub fn number(&self, names: Names) -> String {
        self.number_at(Level::Sum, names)
    }

    /// The same, fit to be an argument.
    pub fn argument(&self, names: Names) -> String {
        self.number_at(Level::Atom, names)
    }

    /// The same, fit to follow `∑`.
    pub fn summand(&self, names: Names) -> String {
        self.number_at(Level::Application, names)
    }

    /// Its text as a Lean proposition, fit to be an operand of `∧`.
    pub fn proposition(&self, names: Names) -> String {
        self.proposition_at(Level::And, names)
    }

    fn number_at(&self, least: Level, names: Names) -> String {
        let part = |place: usize, level| self.parts()[place].number_at(level, names);
        let choice = |then: usize, otherwise: usize| {
            let condition = self.parts()[0].proposition_at(Level::Or, names);
            // Without its type, a choice between two bare numbers would be a natural number, and `-` would stop at 0.
            let [then, otherwise] = [then, otherwise].map(|place| part(place, Level::Loosest));
            (Level::Atom, format!("(if {condition} then {then} else {otherwise} : Int)"))
        };
        let (level, text) = match self {
            Self::Number(number) => {
                (if *number < 0 { Level::Loosest } else { Level::Atom }, number.to_string())
            }
            Self::Variable(variable) => match names(*variable) {
                name if name.contains(' ') && !name.starts_with('(') => (Level::Application, name),
                name => (Level::Atom, name),
            },
            Self::Negate(_) => (Level::Loosest, format!("-{}", part(0, Level::Atom))),
            Self::Binary(binary @ (Binary::Min | Binary::Max), _) => {
                let name = if *binary == Binary::Min { "min" } else { "max" };
                (
                    Level::Application,
                    format!("{name} {} {}", part(0, Level::Atom), part(1, Level::Atom)),
                )
            }
            Self::Binary(binary, _) => {
                let (sign, level, next) = match binary {
                    Binary::Add => ("+", Level::Sum, Level::Product),
                    Binary::Subtract => ("-", Level::Sum, Level::Product),
                    Binary::Multiply => ("*", Level::Product, Level::Application),
                    Binary::Quotient => ("/", Level::Product, Level::Application),
                    _ => ("%", Level::Product, Level::Application),
                };
                (level, format!("{} {sign} {}", part(0, level), part(1, next)))
            }
            Self::And(_) if !self.is_logical() => choice(1, 0),
            Self::Or(_) if !self.is_logical() => choice(0, 1),
            Self::If(_) => choice(1, 2),
            _ => (Level::Atom, format!("⟦{}⟧", self.proposition_at(Level::Loosest, names))),
        };
        if level < least { format!("({text})") } else { text }
    }

    fn proposition_at(&self, least: Level, names: Names) -> String {
        let part = |place: usize, level| self.parts()[place].proposition_at(level, names);
        let (level, text) = match self {
            Self::Number(number) => {
                (Level::Atom, if *number == 0 { "False" } else { "True" }.to_owned())
            }
            // Lean would take two bare numbers for natural ones.
            Self::Compare(..) if self.variables().is_empty() => {
                return Self::Number(self.value(&|_| 0)).proposition(names);
            }
            Self::Compare(comparison, sides) => {
                let sign = match comparison {
                    Comparison::Less => "<",
                    Comparison::AtMost => "≤",
                    Comparison::Greater => ">",
                    Comparison::AtLeast => "≥",
                    Comparison::Equal => "=",
                    Comparison::Unequal => "≠",
                };
                (
                    Level::Comparison,
                    format!("{} {sign} {}", sides[0].number(names), sides[1].number(names)),
                )
            }
            Self::Not(_) => (Level::Comparison, format!("¬{}", part(0, Level::Atom))),
            Self::And(_) => {
                (Level::And, format!("{} ∧ {}", part(0, Level::And), part(1, Level::And)))
            }
            Self::Or(_) => (Level::Or, format!("{} ∨ {}", part(0, Level::Or), part(1, Level::Or))),
            Self::If(_) => (
                Level::Loosest,
                format!(
                    "if {} then {} else {}",
                    part(0, Level::Or),
                    part(1, Level::Or),
                    part(2, Level::Loosest)
                ),
            ),
            _ => (Level::Comparison, format!("{} ≠ 0", self.number(names))),
        };
        if level < least { format!("({text})") } else { text }
    }
}

fn operate(binary: Binary, left: i64, right: i64) -> i64 {
    match binary {
        Binary::Add => left.saturating_add(right),
        Binary::Subtract => left.saturating_sub(right),
        Binary::Multiply => left.saturating_mul(right),
        Binary::Quotient => left.div_euclid(right),
        Binary::Remainder => left.rem_euclid(right),
        Binary::Min => left.min(right),
        _ => left.max(right),
    }
}

/// A count is followed exactly below the threshold, and from there on by its remainder.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Reduction {
    pub threshold: i64,
    pub period: i64,
}

impl Reduction {
    pub const NOTHING: Self = Self { threshold: 0, period: 1 };
    /// A function is looked at for counts below this.
    pub const SAMPLE: i64 = 400;

    /// The least that a function's values are consistent with. That is only a guess, which Lean then proves.
    pub fn of(function: &dyn Fn(i64) -> i64) -> Option<Self> {
        let values = Vec::from_iter((0..Self::SAMPLE).map(function));
        let with_period = |period: usize| {
            let last_change =
                (0..values.len() - period).rfind(|&count| values[count] != values[count + period]);
            Self {
                threshold: last_change.map_or(0, |count| count as i64 + 1),
                period: period as i64,
            }
        };
        let found =
            (1..=values.len() / 4).map(with_period).find(|it| it.threshold <= Self::SAMPLE / 2)?;
        // A floor can put off a change for far longer, but then spreads it over a share of the way.
        let mut far = std::iter::successors(Some(Self::SAMPLE), |count| {
            Some(count + count / 128).filter(|&it| it < 1 << 24)
        });
        far.all(|count| function(count) == values[found.reduce(count) as usize]).then_some(found)
    }

    /// The least that tells apart all that either does.
    pub fn with(self, other: Self) -> Self {
        Self {
            threshold: self.threshold.max(other.threshold),
            period: num_integer::lcm(self.period, other.period),
        }
    }

    /// The number of reduced counts.
    pub fn size(self) -> i64 {
        self.threshold + self.period
    }

    pub fn reduce(self, count: i64) -> i64 {
        if count < self.threshold {
            count
        } else {
            self.threshold + (count - self.threshold) % self.period
        }
    }
}
