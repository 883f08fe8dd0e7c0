//! What all questions take, and asking one of each order in turn.

use std::path::Path;

use alltrees::{Expression, Family, Kind, Questions};
use serde_json::Value;

use super::expressions::{ExpressionArgs, Language};
use super::{FamilyArgs, Orders, SelectionArgs, WorkArgs, family_json};
use crate::failure::Outcome;
use crate::plot::Picture;
use crate::progress::{Progress, Verbosity};

#[derive(clap::Args)]
pub struct QuestionArgs {
    #[command(flatten)]
    expressions: ExpressionArgs,
    /// Write JSON, with integers as decimal strings
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    work: WorkArgs,
    #[command(flatten)]
    family: FamilyArgs,
}

impl QuestionArgs {
    /// Checks the arguments, and starts the threads.
    pub fn prepare(&self, orders: &Orders) -> Outcome<(Vec<Family>, Language)> {
        let families = self.family.families(orders)?;
        let language = self.expressions.language(self.family.rooted.kind())?;
        match language.functions.is_empty() {
            true => self.work.threads.start()?,
            false => self.work.threads.start_with_large_stacks()?,
        }
        Ok((families, language))
    }

    /// The selected trees of a family that meet the conditions. The progress has started.
    pub fn ask(
        &self,
        family: &Family,
        language: &Language,
        verbosity: Verbosity,
    ) -> Outcome<(Questions, Progress)> {
        let trees = self.work.cache.tune(self.selection.trees(family)?)?;
        let counted = trees.clone();
        let progress = verbosity.start(move || counted.count().ok(), false);
        let questions = trees.on_progress(progress.counter()).ask();
        Ok((language.conditions.iter().fold(questions, Questions::only), progress))
    }

    /// What JSON output says of the trees that were asked about.
    pub fn describe(&self, family: &Family, language: &Language) -> Value {
        let mut object = family_json(family);
        object["where"] = language.conditions.iter().map(Expression::to_string).collect();
        self.selection.given().for_each(|(name, value)| object[name] = value.into());
        object
    }

    /// The picture of an answer, if one is wanted. `like` has the kind and the filters.
    pub fn picture(
        &self,
        path: Option<&Path>,
        orders: &Orders,
        like: &Family,
        language: &Language,
    ) -> Outcome<Option<Picture>> {
        let kind = if like.kind() == Kind::Free { "Free" } else { "Rooted" };
        let (first, last) = (orders.range.start(), orders.range.end());
        let orders = if first == last {
            format!("order {first}")
        } else {
            format!("orders {first} to {last}")
        };
        let filters = like.filters().map(|(name, range)| match range.into_inner() {
            _ if name == "irreducible" => name.to_owned(),
            (low, usize::MAX) => format!("{name} ≥ {low}"),
            (low, high) if low == high => format!("{name} = {low}"),
            (0, high) => format!("{name} ≤ {high}"),
            (low, high) => format!("{low} ≤ {name} ≤ {high}"),
        });
        let selection = self.selection.given().map(|(name, value)| format!("{name} {value}"));
        let narrowed = Vec::from_iter(
            filters.chain(selection).chain(language.conditions.iter().map(Expression::to_string)),
        );
        path.map(|path| {
            Picture::open(path, &format!("{kind} trees of {orders}"), &narrowed.join("; "))
        })
        .transpose()
    }
}
