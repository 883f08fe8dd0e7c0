//! `--where` and `--load`, and reading expressions.

use alltrees::{Expression, Function, Kind};

use crate::failure::Outcome;
use crate::load::Request;

#[derive(clap::Args)]
pub struct ExpressionArgs {
    /// Only the trees that meet it; `alltrees invariants` lists the names
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    conditions: Vec<String>,
    /// Make the C function `long long NAME(const int *vpar, int n)` an invariant; add :real if it returns a double
    #[arg(long, value_name = "LIBRARY:NAME")]
    load: Vec<Request>,
}

/// What expressions can use, and the conditions of `--where`.
pub struct Language {
    kind: Kind,
    pub functions: Vec<Function>,
    pub conditions: Vec<Expression>,
}

impl ExpressionArgs {
    pub fn language(&self, kind: Kind) -> Outcome<Language> {
        let functions = self.load.iter().map(Request::load).collect::<Outcome<_>>()?;
        let mut language = Language { kind, functions, conditions: Vec::new() };
        language.conditions =
            self.conditions.iter().map(|text| language.number(text)).collect::<Outcome<_>>()?;
        Ok(language)
    }
}

impl Language {
    pub fn any(&self, text: &str) -> Outcome<Expression> {
        Ok(Expression::with_functions(text, self.kind, &self.functions)?)
    }

    pub fn number(&self, text: &str) -> Outcome<Expression> {
        let expression = self.any(text)?;
        expression.check_number()?;
        Ok(expression)
    }

    pub fn discrete(&self, text: &str) -> Outcome<Expression> {
        let expression = self.any(text)?;
        expression.check_discrete()?;
        Ok(expression)
    }
}

#[derive(clap::Args)]
pub struct ShowArg {
    /// Add a column with its value, after each tree
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    show: Vec<String>,
}

impl ShowArg {
    pub fn expressions(&self, language: &Language) -> Outcome<Vec<Expression>> {
        self.show.iter().map(|text| language.any(text)).collect()
    }
}
