//! Warning that a saved answer is from a release that could get such a question wrong.

use super::Study;
use super::expressions::Expressions;
use crate::expression::Expression;
use crate::invariant::catalogue::built_in;
use crate::invariant::definition::MendedFault;
use crate::request::Ask;
use crate::save::Part;
use crate::system::warning::warn;

impl Study {
    /// Gives at most one warning, however many files and orders are in doubt.
    pub(super) fn warn_of_early_releases(&self) {
        let mut parts = self.file.iter().flat_map(|file| file.parts());
        let warning = parts.find_map(|(path, part)| {
            let (release, fault) = (part.early_release()?, self.doubt(&part)?);
            Some(format!(
                "{} has work of release {release}, which could {fault}: to check the answer, run the \
                 question again with a new file",
                path.display()
            ))
        });
        if let Some(warning) = warning {
            warn(&warning);
        }
    }

    /// What releases before 0.3.0 could have done wrong in this part, if anything.
    fn doubt(&self, part: &Part) -> Option<&'static str> {
        let Expressions { conditions, outputs, shown, .. } = &self.expressions;
        let expressions = || conditions.iter().chain(outputs).chain(shown);
        let was_open_to = |fault| {
            expressions()
                .flat_map(Expression::invariants)
                .any(|it| it.was_open_to(fault, part.order))
        };
        let is_typed_real_sum = |it: &Expression| {
            built_in(it.to_string().trim()).is_none()
                && it.invariants().any(|it| it.kind().is_real())
        };
        // Only arithmetic is likely to put a real exactly midway between two doubles.
        let is_arithmetic_on_reals = |it: &Expression| !it.is_discrete() && !it.is_one_invariant();
        Some(match self.request.question.ask {
            Ask::Find { count: false, .. } | Ask::Extremes { .. }
                if part.calculated && was_open_to(MendedFault::LostTrees) =>
            {
                "leave trees out of a calculated list, for a rule that counts without bound"
            }
            Ask::Extremes { .. } if part.calculated && is_typed_real_sum(&outputs[0]) => {
                "take calculated reals as equal that differ by a tiny term"
            }
            Ask::Collisions { .. } if outputs.iter().any(is_arithmetic_on_reals) => {
                "take equal reals as different, if they lie midway between two doubles"
            }
            _ if was_open_to(MendedFault::Spectra) => {
                "miscount eigenvalues at 0, or take near values of two spectra as equal"
            }
            _ if expressions().any(Expression::has_long_literal) => {
                "miss the trees that a pasted value stands for, or group near values in silence"
            }
            _ => return None,
        })
    }
}
