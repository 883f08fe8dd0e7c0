//! Forests counted by size and summary, and from them the trees.
//!
//! The trees of order 1, 2, ... are *admitted* in turn, as in [`family`](crate::family)'s own counts. Take
//! `leaves`, and write a forest with k leaves as x^k. Once the trees of order 1 and 2 are in, the forests of 2
//! vertices are x + x²: a path, and two lone vertices. Under a root, they make the trees of order 3, which
//! are x + x² too. Admitting those adds (x + x²)² to the forests of 5 vertices, and so on for each size.
//!
//! A tree is then a vertex on a forest of all the others, or two halves joined by an edge.

use num_bigint::BigUint;

use super::archive::{Archive, Bundle, Node, Shelf};
use super::budget::{Account, Allowance};
use super::obstacle::Obstacle;
use super::offsets::{ByOffset, Count, Product, Terms};
use super::summariser::Summariser;
use super::table::{Share, Table};
use crate::system::pool;
use crate::value::key::Word;

/// The steps of trying to make a summary, beside those that the invariants name.
const TRY_STEPS: u64 = 10;

/// A step through this many classes or more is shared among the threads.
const FEWEST_SHARED: usize = 128;

/// Gets some whole trees: their summary and offset, their number, and their node if there is an archive.
pub(super) type TreeSink<'a> =
    dyn FnMut(&[Word], i64, BigUint, Option<Node>) -> Result<(), Obstacle> + 'a;

/// Is told the share of the orders that have been admitted, and may end the work.
pub(crate) type Observer<'a> = dyn FnMut(f64) -> Result<(), Obstacle> + 'a;

/// The trees of one order that have one summary.
struct TreeClass<N> {
    summary: Box<[Word]>,
    /// The forests of 1, 2, ... of these trees.
    multisets: Vec<Terms<N>>,
}

/// The tables of one guess whose sizes differ by multiples of an order, each after its size. The trees of
/// that order lead from each to the later ones, and to no others.
type Chain<'a, N> = Vec<(usize, &'a mut Table<N>)>;

/// The summary and the counts of some forests that a root can be put on.
type Children<'a, N> = (Box<[Word]>, &'a ByOffset<N>);

pub(super) struct ForestCounter<'a> {
    pub summariser: &'a Summariser,
    pub budget: &'a Allowance<'a>,
    /// Gets every class that is finished with, if trees are to be listed.
    pub archive: Option<&'a mut Archive>,
}

impl ForestCounter<'_> {
    pub fn count<N: Count>(
        mut self,
        observer: &mut Observer,
        sink: &mut TreeSink,
    ) -> Result<(), Obstacle> {
        let filters = &self.summariser.filters;
        let guesses = self.summariser.guesses(0).map(|guess| self.first_tables::<N>(guess));
        // By guess, and then by size.
        let mut forests = guesses.collect::<Result<Vec<_>, _>>()?;
        self.tidy(&mut forests, 0);
        for order in 1..=filters.largest_subtree {
            self.admit(order, &mut forests)?;
            self.tidy(&mut forests, order);
            observer(order as f64 / filters.largest_subtree as f64)?;
        }
        let pairs = filters.half.map(|half| self.pairs(&self.children(&forests, half)?));
        let mut whole = Vec::from_iter(pairs.transpose()?.map(|table| (Shelf::Pairs, table)));
        let mut parts = Vec::new();
        for (guess, tables) in forests.into_iter().enumerate() {
            for (size, table) in tables.into_iter().enumerate().filter(|it| !it.1.0.is_empty()) {
                let tables = if size + 1 == filters.order { &mut whole } else { &mut parts };
                tables.push((Shelf::Forests { guess, size }, table));
            }
        }
        self.shelve(parts);
        for (shelf, table) in whole {
            // The archive numbers a table's classes in this order.
            let mut number = self.archive.as_ref().map(|archive| archive.classes.len());
            table.try_for_each(Share::ALL, |summary, class| {
                for (offset, trees) in class.counts.terms() {
                    sink(summary, offset, trees.to_big(), number.map(|it| Node::new(it, offset)))?;
                }
                number = number.map(|number| number + 1);
                Ok(())
            })?;
            self.shelve(vec![(shelf, table)]);
        }
        Ok(())
    }

    /// A table for each size, with only the empty forest in them.
    fn first_tables<N: Count>(&self, guess: usize) -> Result<Vec<Table<N>>, Obstacle> {
        let mut tables = Vec::from_iter(self.summariser.filters.sizes().map(|_| Table::default()));
        let mut summary = Vec::new();
        if let Some(shift) = self.summariser.empty(guess, &mut summary) {
            let one = Product { left: &ByOffset::one(), right: &[(0, N::from(1))], shift };
            tables[0].add(self.summariser, &summary, one, &mut self.budget.account())?;
        }
        Ok(tables)
    }

    /// Moves some tables to the archive, or drops them if there is none.
    fn shelve<N: Count>(&mut self, tables: Vec<(Shelf, Table<N>)>) {
        let Some(archive) = &mut self.archive else { return };
        let bundles = pool::map(tables.into_iter(), |(shelf, table)| Bundle::new(shelf, table.0));
        bundles.for_each(|bundle| archive.shelve(bundle));
    }

    /// Once the trees of `order` are admitted, takes out the forests that are of no more use.
    fn tidy<N: Count>(&mut self, forests: &mut [Vec<Table<N>>], order: usize) {
        let (summariser, is_listed) = (self.summariser, self.archive.is_some());
        let tables = forests.iter_mut().enumerate().flat_map(|(guess, tables)| {
            tables.iter_mut().enumerate().map(move |(size, table)| (guess, size, table))
        });
        let tables = Vec::from_iter(tables.filter(|it| !it.2.0.is_empty()));
        let tidied = pool::map(tables.into_iter(), |(guess, size, table)| {
            if is_listed {
                table.note_history(order);
            }
            let is_useful = summariser.is_useful_size(size, order + 1);
            let useless = table
                .0
                .extract_if(|key, _| !is_useful || !summariser.is_useful(key, size, order + 1));
            let shelf = Shelf::Forests { guess, size };
            let useless = Bundle::new(shelf, useless.filter(|_| is_listed));
            table.0.shrink_to(2 * table.0.len());
            (useless, table.bytes())
        });
        let mut bytes = 0;
        for (useless, kept_bytes) in tidied {
            self.archive.iter_mut().zip([useless]).for_each(|(archive, it)| archive.shelve(it));
            bytes += kept_bytes;
        }
        self.budget.set_bytes(bytes + self.archive.as_ref().map_or(0, |archive| archive.bytes));
    }

    /// The classes of forests that a root makes into trees of `order` vertices.
    fn children<'t, N: Count>(
        &self,
        forests: &'t [Vec<Table<N>>],
        order: usize,
    ) -> Result<Vec<Children<'t, N>>, Obstacle> {
        let mut children = Vec::new();
        for tables in forests {
            tables[order - 1].try_for_each(Share::ALL, |summary, class| {
                if self.summariser.takes_root(summary) {
                    children.push((summary.into(), &class.counts));
                }
                Ok(())
            })?;
        }
        Ok(children)
    }

    /// Lets the forests have any number of trees of `order` vertices.
    fn admit<N: Count>(
        &mut self,
        order: usize,
        forests: &mut [Vec<Table<N>>],
    ) -> Result<(), Obstacle> {
        let (children, guesses) = (self.children(forests, order)?, self.summariser.guesses(order));
        let trees = pool::map(guesses.clone(), |it| self.trees_on(&children, order, it));
        let trees = trees.collect::<Result<Vec<_>, _>>()?;
        let mut work = Vec::new();
        for (tables, (_, classes)) in forests[guesses.clone()].iter_mut().zip(&trees) {
            let mut chains = Vec::from_iter((0..order).map(|_| (Chain::new(), classes)));
            tables.iter_mut().enumerate().for_each(|it| chains[it.0 % order].0.push(it));
            work.extend(chains.into_iter().filter(|it| it.0.iter().any(|it| !it.1.0.is_empty())));
        }
        pool::try_for_each(work.iter_mut(), |(chain, classes)| self.extend(chain, classes, order))?;
        self.shelve(
            guesses.zip(trees).map(|(guess, it)| (Shelf::Trees { guess, order }, it.0)).collect(),
        );
        Ok(())
    }

    /// The trees of `order` vertices that a root makes of `children`, for one guess about its parent.
    fn trees_on<N: Count>(
        &self,
        children: &[Children<N>],
        order: usize,
        guess: usize,
    ) -> Result<(Table<N>, Vec<TreeClass<N>>), Obstacle> {
        let (mut trees, mut account) = (Table::default(), self.budget.account());
        let (mut tree, mut classes) = (Vec::new(), Vec::new());
        for &(ref children, left) in children {
            account.spend(TRY_STEPS + self.summariser.invariants.join_cost, 0)?;
            if let Some(shift) = self.summariser.root(children, order, guess, &mut tree) {
                let forests = Product { left, right: &[(0, N::from(1))], shift };
                trees.add(self.summariser, &tree, forests, &mut account)?;
            }
        }
        let most = self.summariser.most_trees(order, guess);
        trees.try_for_each(Share::ALL, |summary, class| {
            let multisets = class.counts.multisets(most, &mut account)?;
            classes.push(TreeClass { summary: summary.into(), multisets });
            Ok(())
        })?;
        account.report().map(|()| (trees, classes))
    }

    /// Lets the forests of a chain have any number of some trees of `order` vertices.
    fn extend<N: Count>(
        &self,
        chain: &mut Chain<N>,
        classes: &[TreeClass<N>],
        order: usize,
    ) -> Result<(), Obstacle> {
        let summariser = self.summariser;
        let Some(last) = chain.iter().rposition(|it| summariser.is_useful_size(it.0, order)) else {
            return Ok(());
        };
        // The step to the whole trees may be most of all the work. Nothing here reads their table, so each
        // thread can fill one of its own.
        let is_whole = last > 0 && chain[last].0 + 1 == summariser.filters.order;
        let mut shares = self.shares(if is_whole { chain[last - 1].1.classes() } else { 0 });
        let mut account = self.budget.account();
        for trees in classes {
            // Larger forests first, so that each is extended before any of these trees is added to it.
            for from in (0..last).rev() {
                let (sources, targets) = chain[..=last].split_at_mut(from + 1);
                let (source, size) = (&*sources[from].1, targets[0].0);
                if from + 1 < last || shares.len() == 1 {
                    self.step((source, Share::ALL), (trees, order), targets, &mut account)?;
                    continue;
                }
                pool::try_for_each(shares.iter_mut(), |(share, table)| {
                    let mut account = self.budget.account();
                    self.step(
                        (source, *share),
                        (trees, order),
                        &mut [(size, table)],
                        &mut account,
                    )?;
                    account.report()
                })?;
            }
        }
        shares.iter().try_for_each(|it| chain[last].1.merge(summariser, &it.1, &mut account))?;
        account.report()
    }

    /// The shares of a step through so many classes, each with an empty table.
    fn shares<N: Count>(&self, classes: usize) -> Vec<(Share, Table<N>)> {
        let count = match rayon::current_num_threads() {
            1 => 1,
            threads => (2 * threads).min(1 + classes / FEWEST_SHARED),
        };
        (0..count).map(|index| (Share { index, count }, Table::default())).collect()
    }

    /// Adds to each of `targets` in turn the forests of `source` with 1, 2, ... trees of one class.
    fn step<N: Count>(
        &self,
        (source, share): (&Table<N>, Share),
        (trees, order): (&TreeClass<N>, usize),
        targets: &mut [(usize, &mut Table<N>)],
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        let (summariser, mut forest, mut joined) = (self.summariser, Vec::new(), Vec::new());
        source.try_for_each(share, |source, class| {
            let mut shift = 0;
            for (copies, ((size, target), right)) in
                targets.iter_mut().zip(&trees.multisets).enumerate()
            {
                account.spend(TRY_STEPS + summariser.invariants.join_cost, 0)?;
                let rest = if copies == 0 { source } else { &forest };
                match summariser.join(&trees.summary, rest, *size, &mut joined) {
                    Some(added) if summariser.is_useful(&joined, *size, order) => shift += added,
                    _ => break,
                }
                let forests = Product { left: &class.counts, right, shift };
                // Whatever has a beaten forest in it is beaten too.
                if !target.add(summariser, &joined, forests, account)? {
                    break;
                }
                std::mem::swap(&mut forest, &mut joined);
            }
            Ok(())
        })
    }

    /// The trees with two centroids, whose halves are each a root on one of `children`.
    fn pairs<N: Count>(&self, children: &[Children<N>]) -> Result<Table<N>, Obstacle> {
        let mut shares = self.shares(children.len());
        pool::try_for_each(shares.iter_mut(), |(share, pairs)| {
            let mut account = self.budget.account();
            for last in (share.index..children.len()).step_by(share.count) {
                self.add_pairs(&children[..=last], pairs, &mut account)?;
            }
            account.report()
        })?;
        let ((_, mut pairs), mut account) = (shares.swap_remove(0), self.budget.account());
        shares.iter().try_for_each(|it| pairs.merge(self.summariser, &it.1, &mut account))?;
        Ok(pairs)
    }

    /// Adds the pairs of the last of `children` with each of them.
    fn add_pairs<N: Count>(
        &self,
        children: &[Children<N>],
        pairs: &mut Table<N>,
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        let (mut half, mut tree, one) = (Vec::new(), Vec::new(), ByOffset::one());
        let (last, counts) = &children[children.len() - 1];
        let multisets = counts.multisets(2, account)?;
        for (number, (other, others)) in (1..).zip(children) {
            account.spend(TRY_STEPS + 2 * self.summariser.invariants.join_cost, 0)?;
            if let Some(shift) = self.summariser.pair([last, other], &mut half, &mut tree) {
                let forests = match number == children.len() {
                    true => Product { left: &one, right: &multisets[1], shift },
                    false => Product { left: others, right: &multisets[0], shift },
                };
                pairs.add(self.summariser, &tree, forests, account)?;
            }
        }
        Ok(())
    }
}
