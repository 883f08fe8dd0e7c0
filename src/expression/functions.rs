//! The functions that an expression can call, other than sums.

use super::program::{Binary, Reading, Unary};

#[derive(Clone, Copy)]
pub(super) enum Call {
    Unary(Unary),
    Read(Reading),
    Extreme(Binary),
}

/// Each function's name, what it does, and how a call of it is written.
pub(super) const FUNCTIONS: [(&str, Call, &str); 13] = [
    ("abs", Call::Unary(Unary::Abs), "abs(x)"),
    ("sqrt", Call::Unary(Unary::Sqrt), "sqrt(x)"),
    ("log", Call::Unary(Unary::Log), "log(x) or log(x, base)"),
    ("exp", Call::Unary(Unary::Exp), "exp(x)"),
    ("floor", Call::Unary(Unary::Floor), "floor(x)"),
    ("ceil", Call::Unary(Unary::Ceil), "ceil(x)"),
    ("round", Call::Unary(Unary::Nearest), "round(x) or round(x, digits)"),
    ("min", Call::Extreme(Binary::Min), "min(x, y, ...)"),
    ("max", Call::Extreme(Binary::Max), "max(x, y, ...) or max(sequence)"),
    ("len", Call::Read(Reading::Len), "len(sequence)"),
    ("sum", Call::Read(Reading::Sum), "sum(sequence)"),
    ("log_concave", Call::Read(Reading::LogConcave), "log_concave(sequence)"),
    ("unimodal", Call::Read(Reading::Unimodal), "unimodal(sequence)"),
];
