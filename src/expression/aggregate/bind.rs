//! Binding aggregates, and single eigenvalues.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::{Aggregate, Reduction};
use crate::expression::bind::Binder;
use crate::expression::error::Mistake;
use crate::expression::program::{Binary, Comparison, Id, Node};
use crate::expression::scope::Scope;
use crate::expression::single::Single;
use crate::expression::syntax::Syntax;
use crate::expression::token::spaced;
use crate::invariant::definition::Definition;
use crate::invariant::items::Domain;
use crate::invariant::spectra::Matrix;
use crate::invariant::spectra::eigenvalue::Eigenvalue;
use crate::invariant::sums::Sum;
use crate::invariant::sums::terms::{Over, Variables};
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::fault::Fault;

impl Aggregate {
    /// The aggregate's definition: as a tabulated sum if it is one.
    fn into_definition(self) -> Arc<dyn Definition> {
        let over = match self.domain {
            Domain::Vertices => Over::Vertices,
            Domain::Edges => Over::Edges,
            Domain::Pairs => Over::Pairs,
            Domain::Spectrum(_) => return Arc::new(self),
        };
        let used = self.program.used_variables(self.domain.width().max(4));
        let is_plain = !self.program.has_neighbours() && self.program.invariants().next().is_none();
        if self.reduction != Reduction::Combine(Binary::Add)
            || !is_plain
            || used[over.variables()..].contains(&true)
        {
            return Arc::new(self);
        }
        let (kind, flatness, Self { program, term, text, .. }) =
            (self.kind(), self.flatness(), self);
        let summand = move |order, variables: Variables| {
            let variables = variables.map(Exact::integer);
            let mut single = Single::of_term(&program, order, &variables);
            let value = single.value(term)?;
            Ok(match &flatness {
                Some(flatness) => flatness.allowed_for(value, &single, order),
                None => value,
            })
        };
        Arc::new(Sum::new(over, kind, std::array::from_fn(|at| used[at]), Box::new(summand), text))
    }
}

impl Binder<'_> {
    pub(in crate::expression) fn aggregate(
        &mut self,
        name: &str,
        (reduction, domain): (Reduction, Domain),
        syntax: &Syntax,
    ) -> Result<Id, Mistake> {
        let ([term] | [term, _]) = &syntax.parts[..] else {
            let variables = domain.variables().join(", ");
            return Err(self.wrong(
                syntax,
                format_args!("{name} takes an expression in {variables}, and perhaps a condition"),
            ));
        };
        self.check_invariants_allowed(syntax)?;
        let mut inner = self.inner(Scope {
            construct: name,
            variables: domain.variables(),
            variable_kind: domain.variable_kind(),
            has_neighbours: domain == Domain::Vertices,
            has_invariants: true,
        });
        let mut term = inner.number(term)?;
        let mut condition =
            syntax.parts.get(1).map(|condition| inner.number(condition)).transpose()?;
        if let Reduction::Combine(operator @ (Binary::Add | Binary::Multiply)) = reduction
            && let Some(condition) = condition.take()
        {
            let identity = inner.program.add_constant(Exact::integer(operator == Binary::Multiply));
            term = inner.program.choose(condition, [term, identity]);
        }
        let condition = condition.map(|condition| inner.program.condition(condition));
        let may_turn_real = reduction != Reduction::Distinct && inner.may_turn_real(term);
        let (text, Binder { program, constructs, .. }) = (self.identity(syntax), inner);
        let aggregate = Aggregate { reduction, domain, program, term, condition, text };
        let id = self.add_construct(aggregate.into_definition(), constructs, syntax)?;
        self.sums_that_may_turn_real.extend(may_turn_real.then_some(id));
        Ok(id)
    }

    /// `eigenvalue(k)`, whose one argument is the place `k`.
    pub(in crate::expression) fn eigenvalue(
        &mut self,
        matrix: Matrix,
        name: &str,
        syntax: &Syntax,
    ) -> Result<Id, Mistake> {
        self.check_invariants_allowed(syntax)?;
        let mut inner = self.inner(Scope {
            construct: name,
            variables: &[],
            variable_kind: Type::Integer,
            has_neighbours: false,
            has_invariants: true,
        });
        let place = inner.integer(&syntax.parts[0])?;
        let (text, Binder { mut program, constructs, .. }) = (self.identity(syntax), inner);
        if program.constant(place) == Some(&Exact::integer(0)) {
            return Err(self.wrong(&syntax.parts[0], Fault::NoSuchEigenvalue));
        }
        if program.follows_from_order(place) {
            let rank =
                move |order| rank_of(Single::of_term(&program, order, &[]).value(place)?, order);
            return self.add_construct(
                Arc::new(Eigenvalue { matrix, rank: Box::new(rank), text }),
                0,
                syntax,
            );
        }
        // A place that depends on the tree picks one of all the eigenvalues.
        let (term, own_place) = (
            program.add(Node::Variable(0), Type::Real),
            program.add(Node::Variable(1), Type::Integer),
        );
        let (order, one) =
            (program.add(Node::Order, Type::Integer), program.add_constant(Exact::integer(1)));
        let beyond = program.binary(Binary::Add, [order, one]);
        let from_least = program.binary(Binary::Subtract, [own_place, beyond]);
        let matches =
            [own_place, from_least].map(|own| program.compare(Comparison::Equal, [own, place]));
        let (condition, reduction) =
            (Some(program.any_of(&matches)), Reduction::Combine(Binary::Max));
        let aggregate = Aggregate {
            reduction,
            domain: Domain::Spectrum(matrix),
            program,
            term,
            condition,
            text,
        };
        self.add_construct(Arc::new(aggregate), constructs, syntax)
    }

    /// A text that is the same only for constructs that are the same. A user's function may hide a name in
    /// one expression and not in another, so the functions are part of it.
    fn identity(&self, syntax: &Syntax) -> String {
        let named = self.functions.iter().filter(|function| syntax.text.contains(function.name()));
        named.fold(spaced(syntax.text), |text, function| {
            format!("{text} {:p}", Arc::as_ptr(function.definition()))
        })
    }
}

/// The rank of the eigenvalue at a place, which counts from 1 for the largest, or from -1 for the least.
fn rank_of(place: Exact, order: usize) -> Result<usize, Fault> {
    let Exact::Integer(place) = place else { return Err(Fault::NotAnInteger) };
    let rank = place.to_i16().map(|place| {
        if place > 0 { order as i32 - i32::from(place) } else { -i32::from(place) - 1 }
    });
    rank.and_then(|rank| usize::try_from(rank).ok())
        .filter(|&rank| rank < order)
        .ok_or(Fault::NoSuchEigenvalue)
}
