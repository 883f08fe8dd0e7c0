//! An aggregate's column. The trees are taken in bundles, and the term is evaluated with a row for each item
//! of each tree: first item 0 of all the bundle's trees, then item 1, and so on.
//!
//! The parts of the term that are the same at all of a tree's items, such as `diameter / 2`, are its
//! *parameters*. They are evaluated once for each tree. Its [`narrow`](super::narrow) parts are evaluated in
//! small integers, and some real functions of those are looked up in a [`table`](super::table). What is left is
//! evaluated in doubles, and has those parts for its variables.

use std::cell::RefCell;
use std::sync::Arc;

use super::narrow::NarrowNodes;
use super::table::{Slots, TabulatedNode};
use super::totals::Totals;
use super::{Aggregate, Reduction};
use crate::expression::columns::Columns;
use crate::expression::columns::terms::{ItemRows, TermColumns};
use crate::expression::plan::ColumnPlan;
use crate::expression::program::{Binary, Id, Node, Program};
use crate::invariant::column::{Batch, Column, ColumnSource, Cost, Values};
use crate::invariant::items::Domain;
use crate::invariant::items::bundle::TreeBundle;
use crate::invariant::items::lanes::Lanes;
use crate::invariant::sequences::TREES;
use crate::invariant::spectra::Matrix;
use crate::kernel::accelerated;
use crate::tree::MAX_ORDER;
use crate::value::Type;
use crate::value::estimate::Estimate;

/// The most items that are evaluated together. All vertices must be, for their neighbours' sake.
const MOST_ITEMS: usize = MAX_ORDER;
/// How many exact values a worker remembers for the parameters.
const REMEMBERED: usize = 256;

pub(super) struct AggregateSource {
    reduction: Reduction,
    domain: Domain,
    /// Its outputs are the parameters. For a spectrum, the characteristic polynomial comes last.
    parameters: ColumnPlan,
    /// Its outputs are the term, and any condition.
    terms: ColumnPlan,
    /// Where each variable of `terms` comes from.
    origins: Vec<ColumnOrigin>,
    /// The aggregate's own program.
    program: Arc<Program>,
    narrow: NarrowNodes,
    tables: Vec<TabulatedNode>,
    /// Which of the domain's variables the term has.
    used: Vec<bool>,
}

#[derive(Clone, Copy)]
enum ColumnOrigin {
    /// A node of the parameters' program.
    Parameter(Id),
    /// A node of the aggregate's own program.
    Narrow(Id),
    /// A place among the tables.
    Table(usize),
    Eigenvalue,
}

impl AggregateSource {
    pub fn new(aggregate: &Aggregate, order: usize) -> Self {
        let Aggregate { reduction, domain, ref program, term, condition, .. } = *aggregate;
        let [mut parameters, mut terms] = [(); 2].map(|()| {
            let mut part = Program::default();
            part.tolerance_flag = program.tolerance_flag.clone();
            part
        });
        let roots = Vec::from_iter([term].into_iter().chain(condition));
        let (mut narrow, mut origins) = (NarrowNodes::new(program, domain, order), Vec::new());
        let is_parameter = |id| !program.varies(id) && !program.follows_from_order(id);
        let (mut is_needed, mut new) =
            (vec![false; program.nodes.len()], vec![0; program.nodes.len()]);
        roots.iter().for_each(|&root| is_needed[root] = true);
        let (mut tables, mut table_of) = (Vec::new(), vec![None; program.nodes.len()]);
        for id in (0..program.nodes.len()).rev() {
            if !is_needed[id] || is_parameter(id) || narrow.has(program, id) {
                continue;
            }
            if let Some(table) = TabulatedNode::new(program, &narrow, id) {
                table_of[id] = Some(ColumnOrigin::Table(tables.len()));
                tables.push(table);
            } else {
                program.node(id).inputs().iter().for_each(|&input| is_needed[input] = true);
            }
        }
        for id in (0..program.nodes.len()).filter(|&id| is_needed[id]) {
            let origin = match program.node(id) {
                _ if is_parameter(id) => {
                    Some(ColumnOrigin::Parameter(parameters.import(program, id)))
                }
                _ if narrow.has(program, id) => Some(ColumnOrigin::Narrow(id)),
                Node::Variable(_) => Some(ColumnOrigin::Eigenvalue),
                _ => table_of[id],
            };
            let node = origin.map_or_else(
                || program.node(id).renumbered(&new),
                |_| Node::Variable(origins.len()),
            );
            origins.extend(origin);
            new[id] = terms.add(node, program.kind(id));
        }
        let wanted = origins.iter().filter_map(|origin| {
            if let ColumnOrigin::Narrow(id) = origin { Some(*id) } else { None }
        });
        let arguments = tables.iter().flat_map(|table| table.arguments);
        narrow.want(program, &Vec::from_iter(wanted.chain(arguments)));
        terms.outputs = roots.iter().map(|&root| new[root]).collect();
        if let Domain::Spectrum(matrix) = domain {
            let polynomial = parameters.add(Node::Invariant(matrix.polynomial()), Type::Sequence);
            parameters.outputs.push(polynomial);
        }
        let (parameters, terms) =
            (ColumnPlan::new(parameters, order), ColumnPlan::new(terms, order));
        Self {
            reduction,
            domain,
            parameters,
            terms,
            origins,
            program: Arc::clone(program),
            narrow,
            tables,
            used: program.used_variables(domain.width()),
        }
    }

    /// Where the whole term comes from, if it needs no arithmetic in doubles and has no condition.
    fn origin_of_term(&self) -> Option<ColumnOrigin> {
        let program = &self.terms.program;
        let [term] = program.outputs[..] else { return None };
        let Node::Variable(index) = *program.node(term) else { return None };
        Some(self.origins[index])
    }

    fn kind(&self) -> Type {
        self.terms.program.kind(self.terms.program.outputs[0])
    }
}

impl ColumnSource<Values> for AggregateSource {
    fn worker(&self) -> Box<dyn Column<Values> + '_> {
        Box::new(AggregateColumn {
            source: self,
            parameters: Columns::new(&self.parameters, REMEMBERED),
            terms: TermColumns::new(&self.terms, &|index| {
                matches!(self.origins[index], ColumnOrigin::Parameter(_))
            }),
            slots: self.tables.iter().map(|_| RefCell::default()).collect(),
            totals: Totals::new(self.reduction, self.kind()),
            bundle: TreeBundle::default(),
            eigenvalues: Default::default(),
        })
    }

    fn cost(&self) -> Cost {
        Cost { is_per_row: true, ..self.parameters.cost() }
    }

    fn lists_errors(&self) -> bool {
        true
    }
}

struct AggregateColumn<'a> {
    source: &'a AggregateSource,
    parameters: Columns<'a>,
    terms: TermColumns<'a>,
    /// For each of the source's tables.
    slots: Vec<RefCell<Slots>>,
    totals: Totals,
    bundle: TreeBundle,
    /// The rows of the bundle's eigenvalues, and those of their errors.
    eigenvalues: [Vec<f64>; 2],
}

impl Column<Values> for AggregateColumn<'_> {
    fn fill(&mut self, batch: Batch, rows: Option<&[u32]>, values: &mut Values) {
        let listed = rows.map_or_else(|| (0..batch.len() as u32).collect(), <[u32]>::to_vec);
        let all = self.parameters.start(batch);
        let wanted = self.parameters.narrow(&all, &listed);
        for &parameter in &self.source.parameters.program.outputs {
            self.parameters.evaluate(parameter, batch, &wanted);
        }
        for list in [&mut values.numbers, &mut values.errors] {
            list.resize(list.len().max(batch.len()), 0.0);
        }
        for rows in listed.chunks(TREES) {
            self.bundle.set(batch, rows);
            for (&row, total) in rows.iter().zip(self.reduce(rows)) {
                (values.numbers[row as usize], values.errors[row as usize]) =
                    (total.value, total.error);
            }
        }
    }
}

impl AggregateColumn<'_> {
    /// The aggregate for each tree of the bundle, which has these rows of the block.
    fn reduce(&mut self, rows: &[u32]) -> [Estimate; TREES] {
        let AggregateSource { domain, reduction, ref used, ref terms, .. } = *self.source;
        let variables = match domain {
            Domain::Spectrum(matrix) => {
                self.find_spectra(matrix, rows);
                vec![
                    Vec::new(),
                    (1..=terms.order).rev().map(|place| Lanes::splat(place as i16)).collect(),
                ]
            }
            _ => self.bundle.variables(domain, used),
        };
        let count = domain.count(terms.order);
        let integers = self.source.narrow.evaluate(&self.bundle, variables, count);
        self.totals.start();
        if count > 0 && self.add_directly(&integers) {
            return self.totals.finish();
        }
        for first in (0..count).step_by(MOST_ITEMS) {
            let Self { source, ref parameters, ref slots, ref bundle, ref eigenvalues, .. } = *self;
            let items = BundleRows {
                source,
                parameters,
                slots,
                rows,
                bundle,
                integers: &integers,
                eigenvalues,
                first,
            };
            let len = MOST_ITEMS.min(count - first) * TREES;
            self.terms.evaluate(len, &items);
            let condition = terms.program.outputs.get(1).map(|&id| self.terms.estimates(id)[0]);
            self.totals.add(self.terms.estimates(terms.program.outputs[0]), condition);
        }
        if reduction == Reduction::Distinct && matches!(domain, Domain::Spectrum(_)) {
            self.totals.drop_repeats(&self.eigenvalues[0]);
        }
        self.totals.finish()
    }

    /// Adds all the terms to the totals without making rows of doubles, if it can.
    fn add_directly(&mut self, integers: &[Vec<Lanes>]) -> bool {
        match (self.source.origin_of_term(), self.source.reduction) {
            (
                Some(ColumnOrigin::Narrow(id)),
                Reduction::Combine(Binary::Add | Binary::Min | Binary::Max),
            ) => {
                self.totals.add_narrow(&integers[id]);
                true
            }
            (Some(ColumnOrigin::Narrow(id)), Reduction::Distinct) => {
                self.totals.add_distinct(&integers[id])
            }
            (Some(ColumnOrigin::Table(index)), Reduction::Combine(Binary::Add)) => {
                let table = &self.source.tables[index];
                let arguments = table.arguments.map(|id| &integers[id][..]);
                let Some([sums, errors]) = table.sum(self.slots[index].get_mut(), arguments) else {
                    return false;
                };
                self.totals.add([&sums, &errors], None);
                true
            }
            _ => false,
        }
    }

    /// A spectrum that cannot be found quickly is left NaN.
    fn find_spectra(&mut self, matrix: Matrix, rows: &[u32]) {
        let (order, [values, errors]) = (self.bundle.order(), &mut self.eigenvalues);
        values.clear();
        values.resize(order * TREES, f64::NAN);
        errors.resize(order * TREES, 0.0);
        let (parents, outputs) =
            (self.bundle.parents(rows.len()), &self.source.parameters.program.outputs);
        let polynomial = |lane: usize, terms: &mut Vec<i64>| {
            let doubles = self.parameters.terms(outputs[outputs.len() - 1], rows[lane] as usize);
            terms.extend(doubles.into_iter().flatten().take(order + 1).map(|term| term as i64));
        };
        matrix.spectra(
            &Vec::from_iter(parents.chunks(order)),
            &polynomial,
            &mut |lane, spectrum| {
                for (item, eigenvalue) in spectrum.iter().enumerate() {
                    (values[item * TREES + lane], errors[item * TREES + lane]) =
                        (eigenvalue.value, eigenvalue.error);
                }
            },
        );
    }
}

/// The rows for a bundle's items from the `first` on.
struct BundleRows<'a> {
    source: &'a AggregateSource,
    parameters: &'a Columns<'a>,
    slots: &'a [RefCell<Slots>],
    /// The rows of the block that the bundle's trees have.
    rows: &'a [u32],
    bundle: &'a TreeBundle,
    integers: &'a [Vec<Lanes>],
    eigenvalues: &'a [Vec<f64>; 2],
    first: usize,
}

impl BundleRows<'_> {
    fn parameter(&self, id: Id, values: &mut [f64], errors: &mut [f64]) {
        let of_lane = |lane: usize| {
            self.parameters.estimate(id, *self.rows.get(lane).unwrap_or(&self.rows[0]) as usize)
        };
        let estimates: [Estimate; TREES] = std::array::from_fn(of_lane);
        values.as_chunks_mut().0.fill(estimates.map(|it| it.value));
        if self.source.parameters.program.kind(id) == Type::Real {
            errors.as_chunks_mut().0.fill(estimates.map(|it| it.error));
        }
    }
}

impl ItemRows for BundleRows<'_> {
    fn variable(&self, index: usize, values: &mut [f64], errors: &mut [f64]) {
        match self.source.origins[index] {
            ColumnOrigin::Parameter(id) => self.parameter(id, values, errors),
            ColumnOrigin::Table(index) => {
                let (table, program) = (&self.source.tables[index], &*self.source.program);
                let arguments = table
                    .arguments
                    .map(|id| &self.integers[id][self.first..][..values.len() / TREES]);
                table.look_up(
                    program,
                    self.bundle.order(),
                    &mut self.slots[index].borrow_mut(),
                    arguments,
                    [values, errors],
                );
            }
            ColumnOrigin::Eigenvalue => {
                values.copy_from_slice(&self.eigenvalues[0]);
                errors.copy_from_slice(&self.eigenvalues[1]);
            }
            ColumnOrigin::Narrow(id) => accelerated(
                values.as_chunks_mut::<TREES>().0,
                #[inline(always)]
                |items| {
                    for (values, Lanes(integers)) in
                        items.iter_mut().zip(&self.integers[id][self.first..])
                    {
                        (0..TREES).for_each(|lane| values[lane] = integers[lane].into());
                    }
                },
            ),
        }
    }

    fn sum_neighbours(&self, terms: &[f64], sums: &mut [f64]) {
        self.bundle.sum_neighbours(terms, sums);
    }
}
