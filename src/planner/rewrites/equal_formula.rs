//! An invariant, or a part of a sequence, is replaced by the formula that its definition says is equal and quicker.

use num_traits::ToPrimitive;

use crate::expression::Expression;
use crate::expression::program::{Id, Node, Program, Reading};
use crate::invariant::definition::SequencePart;
use crate::planner::query::Query;
use crate::quick_path::QuickPath;
use crate::tree::Kind;
use crate::value::exact::Exact;

pub fn apply(query: &mut Query, is_calculated: bool) {
    if !QuickPath::EqualFormula.is_on() {
        return;
    }
    let (order, mut notes) = (query.order(), Vec::new());
    for expression in query.expressions_mut() {
        let (program, _) = expression.program();
        *expression = expression.with_replaced(&mut |id| {
            let (name, formula) = formula_for(program, id, order, is_calculated)?;
            notes.push(format!("`{name}` is `{formula}`"));
            // A formula needs a root only if what it replaces does.
            Some(
                Expression::parse(&formula, Kind::Rooted).expect("a definition's formula is valid"),
            )
        });
    }
    notes.into_iter().for_each(|text| query.note(QuickPath::EqualFormula, text));
}

/// A node's name, and the formula that equals it.
fn formula_for(
    program: &Program,
    id: Id,
    order: usize,
    is_calculated: bool,
) -> Option<(String, String)> {
    let (sequence, part) = match *program.node(id) {
        Node::Invariant(ref definition) => {
            let formula =
                definition.formula_to_calculate().filter(|_| is_calculated).map(str::to_owned);
            return Some((
                program.name(id).to_owned(),
                formula.or_else(|| definition.equal_formula(order))?,
            ));
        }
        Node::Read(Reading::Len, [sequence]) => (sequence, SequencePart::Length),
        Node::Read(Reading::Sum, [sequence]) => (sequence, SequencePart::Sum),
        Node::Index([sequence, index]) => match program.constant(index)? {
            Exact::Integer(index) => (sequence, SequencePart::Term(index.to_u16()?.into())),
            _ => return None,
        },
        _ => return None,
    };
    let Node::Invariant(definition) = program.node(sequence) else { return None };
    let (formula, name) = (definition.formula_for_part(part, order)?, program.name(sequence));
    Some(match part {
        SequencePart::Term(index) => (format!("{name}[{index}]"), formula),
        SequencePart::Length => (format!("len({name})"), formula),
        SequencePart::Sum => (format!("sum({name})"), formula),
    })
}
