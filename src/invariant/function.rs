//! A user's own function of a parent array.

use std::convert::Infallible;
use std::fmt;
use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use super::column::Batch;
use super::whole::{Former, alone};
use crate::kernel::LANES;
use crate::tree::MAX_ORDER;
use crate::value::{LIMIT, Type, Value, within};

type Code<T> = Arc<dyn Fn(&[i32]) -> T + Send + Sync>;

/// A function of your own, to use by name in an [`Expression`](crate::Expression).
///
/// It gets what `gentreeg` gives its plugins: for a tree of order `n`, a slice of `n + 1` numbers, in
/// which those from index 1 are the parents of vertices 1 to `n`. The root is vertex 1, with parent 0.
/// It is called from many threads, and perhaps more than once for a tree.
///
/// ```
/// use alltrees::{Expression, Family, Function, Kind};
///
/// let children = |parents: &[i32]| parents.iter().filter(|&&parent| parent == 1).count() as i64;
/// let functions = [Function::integer("root_degree", children)];
/// let star = Expression::with_functions("root_degree == n - 1", Kind::Rooted, &functions)?;
/// assert_eq!(Family::rooted(9)?.trees()?.ask().only(&star).count()?, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Function {
    name: Arc<str>,
    body: Body,
}

#[derive(Clone)]
enum Body {
    Integer(Code<i64>),
    Real(Code<f64>),
}

/// Index 0 is just before an aligned vector.
#[repr(C, align(64))]
struct Parents([i32; 16 + MAX_ORDER]);

impl Function {
    /// One that gives an integer. See [`Function`] for an example.
    pub fn integer(name: &str, code: impl Fn(&[i32]) -> i64 + Send + Sync + 'static) -> Self {
        Self { name: name.into(), body: Body::Integer(Arc::new(code)) }
    }

    /// One that gives a real. A result that is not finite is an error.
    ///
    /// ```
    /// let half = alltrees::Function::real("half", |parents| (parents.len() - 1) as f64 / 2.0);
    /// ```
    pub fn real(name: &str, code: impl Fn(&[i32]) -> f64 + Send + Sync + 'static) -> Self {
        Self { name: name.into(), body: Body::Real(Arc::new(code)) }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn kind(&self) -> Type {
        match self.body {
            Body::Integer(_) => Type::Integer,
            Body::Real(_) => Type::Real,
        }
    }

    /// A real may not be finite.
    pub(crate) fn exact(&self, weights: &[u8]) -> Value {
        let from_one = |parents: &[u8]| {
            Vec::from_iter(parents[1..].iter().map(|&parent| i32::from(parent) + 1))
        };
        let parents = [vec![0, 0], alone(weights, |_, parents| from_one(parents))].concat();
        match &self.body {
            Body::Integer(code) => Value::integer(code(&parents)),
            Body::Real(code) => Value::Real(code(&parents)),
        }
    }

    /// Sets these rows of `column`, or all of them.
    pub(crate) fn fill(
        &self,
        former: &mut Former,
        batch: Batch,
        rows: Option<&[u32]>,
        column: &mut [f64],
    ) {
        match &self.body {
            Body::Integer(code) => {
                fill(former, batch, rows, column, |tree| within(LIMIT, code(tree) as f64))
            }
            Body::Real(code) => {
                fill(former, batch, rows, column, |tree| within(f64::INFINITY, code(tree)))
            }
        }
    }
}

fn fill(
    former: &mut Former,
    batch: Batch,
    rows: Option<&[u32]>,
    column: &mut [f64],
    quick: impl Fn(&[i32]) -> f64,
) {
    former.fill_with(batch, rows, column, &|arrays, order, slots| {
        let mut wide = Parents([0; _]);
        let Continue(()) = arrays.visit(
            order.next_multiple_of(LANES),
            &mut (slots, &mut wide),
            #[inline(always)]
            |(slots, Parents(wide)), [_, parents, _]| {
                slots.next(
                    #[inline(always)]
                    || {
                        let vectors = wide[16..].as_chunks_mut::<LANES>().0.iter_mut();
                        for (wide, parents) in vectors.zip(parents.as_chunks::<LANES>().0) {
                            *wide = parents.map(|parent| i32::from(parent) + 1);
                        }
                        wide[16] = 0;
                        quick(&wide[15..16 + order])
                    },
                );
                Continue::<Infallible>(())
            },
        );
    });
}

/// Copies of one function are equal.
impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.name, &other.name)
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Function").field(&self.name).finish()
    }
}
