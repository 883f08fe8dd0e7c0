//! A column of values for each expression.

use std::collections::TryReserveError;

use alltrees::internal::{resident_memory, usable_memory};
use alltrees::{BigInt, Expression, Value};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::error::{Outcome, no_memory};
use crate::tree::value;

/// What an object takes, here and then in Python: itself, and each of its terms.
const OBJECT_BYTES: u64 = 100;
/// How often a table whose size is not known is held against the memory.
const CHECKED_ROWS: u64 = 1 << 16;
/// About the most that finding the rows takes.
const WORK_BYTES: f64 = (192 << 20) as f64;
const ADVICE: &str = "take it in shards, or use tally or extremes";

pub enum Column {
    Integers(Vec<i64>),
    Reals(Vec<f64>),
    Objects(Vec<Value>),
}

impl Column {
    fn of(expression: &Expression) -> Self {
        match expression.type_name() {
            "integer" => Self::Integers(Vec::new()),
            "real" => Self::Reals(Vec::new()),
            _ => Self::Objects(Vec::new()),
        }
    }

    fn push(&mut self, value: &Value) {
        match (&mut *self, value) {
            (Self::Integers(column), _) => {
                let small =
                    if let Value::Integer(it) = value { i64::try_from(it).ok() } else { None };
                if let Some(small) = small {
                    return column.push(small);
                }
                let earlier = column.iter().map(|&small| Value::Integer(BigInt::from(small)));
                *self = Self::Objects(earlier.chain([value.clone()]).collect());
            }
            (Self::Reals(column), _) => column.push(value.to_f64()),
            (Self::Objects(column), _) => column.push(value.clone()),
        }
    }

    /// Makes room for more rows. Unlike `push`, it does not abort the process if there is none.
    fn reserve(&mut self, rows: usize) -> Result<(), TryReserveError> {
        match self {
            Self::Integers(column) => column.try_reserve(rows),
            Self::Reals(column) => column.try_reserve(rows),
            Self::Objects(column) => column.try_reserve(rows),
        }
    }

    /// The bytes of one row. A sequence is taken to have a term for every other vertex.
    fn bytes(&self, order: usize) -> u64 {
        match self {
            Self::Objects(column) if matches!(column.first(), Some(Value::Integer(_))) => {
                OBJECT_BYTES
            }
            Self::Objects(_) => OBJECT_BYTES * (1 + order as u64 / 2),
            _ => 8,
        }
    }

    pub fn into_array(py: Python<'_>, column: Self) -> PyResult<Bound<'_, PyAny>> {
        Ok(match column {
            Self::Integers(column) => column.into_pyarray(py).into_any(),
            Self::Reals(column) => column.into_pyarray(py).into_any(),
            Self::Objects(column) => {
                let objects = column.into_iter().map(|it| value(py, it).map(Bound::unbind));
                objects.collect::<PyResult<Vec<_>>>()?.into_pyarray(py).into_any()
            }
        })
    }
}

/// A table's columns while its rows come in.
pub struct TableBuilder {
    pub columns: Vec<Column>,
    order: usize,
    /// How many rows there will be, unless only the conditions can tell.
    expected_rows: Option<f64>,
    rows: u64,
    free_bytes: f64,
}

impl TableBuilder {
    /// Fails at once if the expected rows cannot fit in memory.
    pub fn new(
        expressions: &[Expression],
        order: usize,
        expected_rows: Option<f64>,
    ) -> Outcome<Self> {
        let (columns, free_bytes) = (
            expressions.iter().map(Column::of).collect(),
            usable_memory().saturating_sub(resident_memory()) as f64,
        );
        let mut table = Self { columns, order, expected_rows, rows: 0, free_bytes };
        table.check_memory().map(|()| table)
    }

    pub fn add(&mut self, values: &[Value]) -> Outcome {
        self.columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
        self.rows += 1;
        if self.rows.is_multiple_of(CHECKED_ROWS) { self.check_memory() } else { Ok(()) }
    }

    /// Checks that the table fits, and makes room for the rows up to the next check, or for all.
    fn check_memory(&mut self) -> Outcome {
        // A list that grows may double.
        let rows = self.expected_rows.unwrap_or(2.0 * self.rows as f64);
        let bytes =
            rows * self.columns.iter().map(|column| column.bytes(self.order)).sum::<u64>() as f64;
        let [wanted, left] = [bytes, self.free_bytes].map(|bytes| bytes / f64::from(1 << 30));
        if bytes + bytes.min(WORK_BYTES) >= 0.9 * self.free_bytes {
            return Err(no_memory(format!(
                "the table needs {wanted:.1} GiB or more, and there are {left:.1}: {ADVICE}"
            )));
        }
        let more = self.expected_rows.map_or(CHECKED_ROWS, |rows| rows as u64 - self.rows);
        let reserved = self.columns.iter_mut().try_for_each(|column| column.reserve(more as usize));
        reserved.map_err(|_| no_memory(format!("the system has no room for the table: {ADVICE}")))
    }
}
