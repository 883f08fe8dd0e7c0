//! Finding summaries for Lean's own automata, and writing them with the theorem that they pass its check.

use super::automata::Numbered;
use super::hints::{Hinted, MOST_PLACES, MOST_SUMMARIES, ROW, list};
use crate::prove::budget::{Budget, Halt};
use crate::prove::checker::{Inequality, Summaries, Summary, check};
use crate::prove::claim::{Bound, Obligation};
use crate::prove::search::{Outcome, Searches};
use crate::prove::tables::Cost;

/// The most joins that a proof may have. Lean takes some milliseconds for each.
const MOST_JOINS: usize = 200_000;

pub(super) struct Certificate {
    upper: Numbered,
    lower: Numbered,
    from: usize,
    summaries: Summaries,
}

impl Certificate {
    /// `None` if the inequality is false. `unit` is as in a [`Bound`].
    pub fn find(
        upper: Numbered,
        lower: Numbered,
        unit: Cost,
        from: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Halt> {
        if lower
            .tables
            .roots
            .iter()
            .map(Vec::len)
            .chain([lower.forests.len(), lower.branches.len()])
            .any(|it| it > MOST_PLACES)
        {
            return Err(Halt::Cases);
        }
        let (live, dead_cases) = upper.tables.without_dead_ends(budget)?;
        let bound = Bound { upper: live, lower: lower.tables.without_dead_ends(budget)?.0, unit };
        let obligations = [Obligation { bounds: vec![bound] }];
        let (_, Outcome::Summaries { mut summaries, .. }) =
            Searches::new(&obligations, from).without_averages().next(budget)?
        else {
            return Ok(None);
        };
        // Lean follows every run, even one that cannot end. Nothing need be known of those.
        let lists = [
            (&mut summaries.forests, lower.forests.len()),
            (&mut summaries.branches, lower.branches.len()),
        ];
        for ((list, bounds), dead) in lists.into_iter().zip(dead_cases) {
            list.extend(dead.into_iter().map(|case| Summary {
                case,
                order: from,
                bounds: vec![None; bounds],
            }));
        }
        let sizes = [summaries.forests.len(), summaries.branches.len()];
        if sizes[0] * sizes[1] > MOST_JOINS || sizes[0].max(sizes[1]) > MOST_SUMMARIES {
            return Err(Halt::Cases);
        }
        let inequality =
            Inequality { upper: upper.tables.clone(), lower: lower.tables.clone(), from };
        match check(inequality, summaries.clone(), &budget.limits.stop) {
            Ok(_) => Ok(Some(Self { upper, lower, from, summaries })),
            Err(_) => budget.spend(0).and(Err(Halt::Exhausted)),
        }
    }

    /// Defines `name` as a `Proof` for the automata with these texts, and proves `name.holds`.
    pub fn text(&self, name: &str, upper: &str, lower: &str) -> String {
        let Summaries { forests, branches } = &self.summaries;
        let hinted = Hinted {
            upper: &self.upper,
            lower: &self.lower,
            from: self.from,
            summaries: &self.summaries,
        };
        let mut text = format!(
            "-- {} summaries of forests, and {} of branches.\n",
            forests.len(),
            branches.len()
        );
        let mut rows = |kind: &str, summaries: &[Summary], one: &dyn Fn(&Summary) -> String| {
            let mut names = Vec::new();
            for row in summaries.chunks(ROW) {
                names.push(format!("{name}_{kind}{}", names.len()));
                let items = Vec::from_iter(row.iter().map(one)).join(",\n  ");
                text += &format!(
                    "noncomputable def {} : List Summary := [\n  {items}]\n",
                    names[names.len() - 1]
                );
            }
            names
        };
        let (forests, branches) = (
            rows("forests", forests, &|it| hinted.forest(it)),
            rows("branches", branches, &|it| hinted.branch(it)),
        );
        text += &format!(
            "noncomputable def {name} : Proof where\n  upper := {upper}\n  lower := {lower}\n  first := {}\n  forests := {}\n  branches := {}\n  initialHints := {}\n",
            self.from,
            list(&forests),
            list(branches),
            hinted.initial_hints(),
        );
        // A theorem for each row keeps the kernel's memory small.
        let mut all = "nofun".to_owned();
        for row in forests.iter().rev() {
            text += &format!(
                "theorem {row}_hold : {name}.rowHolds {row} = true := by decide +kernel\n"
            );
            all = format!("Proof.rows {row}_hold <| {all}");
        }
        text + &format!("theorem {name}_holds : {name}.Holds := ⟨by decide +kernel, {all}⟩\n\n")
    }
}
