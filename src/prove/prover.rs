//! From a claim to its verdict: the small trees, then the searches and the checker, then the least counterexample.

use super::budget::{Budget, Halt, Limits};
use super::checker::{Checked, Flaw, Summaries, check};
use super::claim::{Bound, Claim, Invariants, NoClaim, Obligation, Translator};
use super::error::ProofError;
use super::recipe::Recipe;
use super::search::{self, Least, Outcome, Searches};
use super::small_trees::{LARGEST_SMALL, SmallTree, small_trees};
use super::verdict::{Counterexample, Proof, Verdict};
use crate::expression::Expression;
use crate::question::error::QuestionError;
use crate::tree::{Kind, MAX_ORDER, Tree};
use crate::value::fault::Fault;

/// The highest order from which a false claim is tried again.
const LATEST_RESTART: usize = 64;

/// What the searches say of a claim. A tree has not been evaluated yet, and need not be least.
pub(super) enum Attempt {
    Proved(Vec<Checked>),
    Fails(Recipe),
    Open(Halt),
}

/// Proves claims about the trees that meet some conditions.
pub(super) struct Prover<'a> {
    pub conditions: &'a [Expression],
    pub from: usize,
    pub budget: &'a Budget<'a>,
    pub small_trees: Vec<SmallTree>,
    invariants: Invariants,
}

pub(super) fn unless_stopped(halt: Halt) -> Result<Halt, ProofError> {
    if halt == Halt::Stopped { Err(QuestionError::Stopped.into()) } else { Ok(halt) }
}

impl<'a> Prover<'a> {
    pub fn new(from: usize, conditions: &'a [Expression], budget: &'a Budget<'a>) -> Self {
        Self { conditions, from, budget, small_trees: small_trees(), invariants: Invariants::new() }
    }

    pub fn translator(&mut self) -> Translator<'_> {
        let Self { from, budget, ref small_trees, ref mut invariants, .. } = *self;
        Translator {
            budget,
            small_trees,
            invariants,
            from,
            orders: Translator::ALL_ORDERS,
            is_in_condition: false,
        }
    }

    pub fn verdict(&mut self, text: &Expression) -> Result<Verdict, ProofError> {
        let claim = match self.translate(text) {
            // A tree with no value is a better reason than a rule that has none.
            Err(outside @ ProofError::Outside(_)) => {
                return Err(self.first_small_failure(text, self.from).err().unwrap_or(outside));
            }
            claim => claim?,
        };
        let small = self.first_small_failure(text, self.from)?;
        let cleared = self.from.max(LARGEST_SMALL + 1) as u64 - 1;
        let claim = match (claim, small) {
            (claim, Some(tree)) => {
                return self.refuted(claim.ok().as_ref(), text, tree.order() - 1, tree);
            }
            (Err(halt), None) => return Ok(Verdict::Undecided { cleared, halt }),
            (Ok(claim), None) => claim,
        };
        // A part of the work is kept for the least counterexample.
        let (attempt, open) =
            self.budget.at_most(self.budget.left() / 4 * 3, || self.attempt(&claim, self.from))?;
        let (known, halt) = match attempt {
            Attempt::Proved(parts) => {
                return Ok(Verdict::Proved(Proof { parts, is_vacuous: self.has_no_trees()? }));
            }
            Attempt::Fails(tree) => (Some(tree), Halt::Exhausted),
            Attempt::Open(halt) => (None, halt),
        };
        match self.least(&open, Least { cleared, tree: known })? {
            Least { cleared, tree: Some(tree) } => self.refuted(Some(&claim), text, cleared, tree),
            Least { cleared, tree: None } => Ok(Verdict::Undecided { cleared, halt }),
        }
    }

    /// Translates a claim, and compares the result with the plain evaluator on the small trees.
    pub fn translate(&mut self, text: &Expression) -> Result<Result<Claim, Halt>, ProofError> {
        let conditions = self.conditions;
        let claim = match self.translator().claim(conditions, text) {
            Ok(claim) => claim,
            Err(NoClaim::Halt(halt)) => return unless_stopped(halt).map(Err),
            Err(NoClaim::Error(error)) => return Err(error),
        };
        for SmallTree { tree, recipe, .. } in
            self.small_trees.iter().filter(|it| claim.covers(it.tree.order()))
        {
            let holds = claim
                .obligations
                .iter()
                .try_fold(true, |all, it| it.holds_on(recipe).map(|own| all && own))?;
            match self.plain_value(text, tree) {
                Ok(plain) if plain == holds => {}
                // Such a tree is named later, if its order is asked about.
                Err(_) if !holds || tree.order() >= self.from => {}
                _ => {
                    return Err(ProofError::Disagreement {
                        part: text.to_string(),
                        tree: tree.to_string(),
                    });
                }
            }
        }
        Ok(Ok(claim))
    }

    /// By the plain evaluator.
    pub fn meets_conditions(&self, tree: &Tree) -> Result<bool, QuestionError> {
        self.conditions.iter().try_fold(true, |all, condition| Ok(all && holds(condition, tree)?))
    }

    /// Whether a tree fails a condition or meets the claim, by the plain evaluator.
    fn plain_value(&self, claim: &Expression, tree: &Tree) -> Result<bool, QuestionError> {
        Ok(!self.meets_conditions(tree)? || holds(claim, tree)?)
    }

    /// The first small tree from this order that fails. The tree of one vertex is seen only here.
    fn first_small_failure(
        &self,
        claim: &Expression,
        from: usize,
    ) -> Result<Option<Recipe>, ProofError> {
        for small in self.small_trees.iter().filter(|it| it.tree.order() >= from) {
            if !self.plain_value(claim, &small.tree)? {
                return Ok(Some(small.recipe.clone()));
            }
        }
        Ok(None)
    }

    /// Searches until all obligations are proved, or one fails. Also returns those that are not proved.
    pub fn attempt<'c>(
        &self,
        claim: &'c Claim,
        from: usize,
    ) -> Result<(Attempt, Vec<&'c Obligation>), ProofError> {
        let mut searches = Searches::new(&claim.obligations, from.max(2));
        let mut proofs = Vec::from_iter(claim.obligations.iter().map(|_| None));
        let attempt = loop {
            if proofs.iter().all(Option::is_some) {
                return Ok((Attempt::Proved(proofs.into_iter().flatten().collect()), Vec::new()));
            }
            match searches.next(self.budget) {
                Ok((place, Outcome::Summaries { bound, copies, summaries })) => {
                    let bound = &claim.obligations[place].bounds[bound];
                    proofs[place] = Some(self.checked(bound, copies, from.max(2), summaries)?);
                }
                Ok((_, Outcome::Fails(tree))) => break Attempt::Fails(tree),
                Err(halt) => break Attempt::Open(unless_stopped(halt)?),
            }
        };
        let open = claim.obligations.iter().zip(proofs).filter(|(_, proof)| proof.is_none());
        Ok((attempt, open.map(|(obligation, _)| obligation).collect()))
    }

    /// Has the checker verify some summaries, against tables that the search has had no hand in.
    fn checked(
        &self,
        bound: &Bound,
        copies: usize,
        from: usize,
        summaries: Summaries,
    ) -> Result<Checked, ProofError> {
        // The search has made the same tables within the limits, so only a stop can halt this.
        let unwatched = Limits {
            work: u64::MAX,
            memory: u64::MAX,
            stop: self.budget.limits.stop.clone(),
            ..Limits::default()
        };
        let inequality = bound
            .inequality(copies, from, &Budget::new(&unwatched))
            .map_err(|_| QuestionError::Stopped)?;
        for SmallTree { tree, recipe, .. } in self.small_trees.iter().filter(|_| copies > 1) {
            if recipe.least_cost(&inequality.lower)?
                != recipe.least_cost(&bound.lower)?.map(|cost| cost * copies as i64)
            {
                return Err(ProofError::Disagreement {
                    part: "an average of runs".to_owned(),
                    tree: tree.to_string(),
                });
            }
        }
        check(inequality, summaries, &unwatched.stop).map_err(refusal)
    }

    /// Improves on what is known, up to the largest order that a question can have.
    pub fn least(&self, open: &[&Obligation], known: Least) -> Result<Least, ProofError> {
        let (mut tree, mut cleared) = (known.tree, u64::MAX);
        for (place, obligation) in open.iter().enumerate() {
            let last =
                tree.as_ref().map_or(u64::MAX, |tree| tree.order() - 1).min(MAX_ORDER as u64);
            let mut own = Least { cleared: known.cleared, tree: None };
            if last > known.cleared {
                let search =
                    || search::least(obligation, self.from.max(2), last, &mut own, self.budget);
                self.budget
                    .at_most(self.budget.left() / (open.len() - place) as u64, search)
                    .or_else(|it| unless_stopped(it).map(drop))?;
            }
            (tree, cleared) = (own.tree.or(tree), cleared.min(own.cleared.max(known.cleared)));
        }
        Ok(Least { cleared, tree })
    }

    fn refuted(
        &self,
        claim: Option<&Claim>,
        text: &Expression,
        cleared: u64,
        tree: Recipe,
    ) -> Result<Verdict, ProofError> {
        if let Some(claim) = claim {
            self.confirm(claim, text, &tree)?;
        }
        let proved_from =
            claim.map_or(Ok(None), |claim| self.proved_from(claim, text, tree.order()))?;
        Ok(Verdict::False { counterexample: Counterexample(tree), cleared, proved_from })
    }

    /// Evaluates a counterexample: with the plain evaluator if that can take it, and otherwise with each invariant's tables.
    pub fn confirm(
        &self,
        claim: &Claim,
        text: &Expression,
        recipe: &Recipe,
    ) -> Result<(), ProofError> {
        let counterexample = || Counterexample(recipe.clone());
        let holds = match recipe.tree().map(|tree| self.plain_value(text, &tree)) {
            None | Some(Err(QuestionError::NoValue { fault: Fault::RuleTooLarge, .. })) => {
                let no_value = || ProofError::NoValue {
                    order: recipe.order(),
                    sparse6: counterexample().sparse6(),
                };
                claim.value_on(recipe)?.ok_or_else(no_value)?
            }
            Some(plain) => plain?,
        };
        match holds {
            true => Err(ProofError::Disagreement {
                part: text.to_string(),
                tree: counterexample().sparse6(),
            }),
            false => Ok(()),
        }
    }

    /// Each try starts just above a tree that fails, so the first that succeeds is the least.
    fn proved_from(
        &self,
        claim: &Claim,
        text: &Expression,
        failing: u64,
    ) -> Result<Option<(usize, Proof)>, ProofError> {
        let fails = |it: &&SmallTree| {
            it.tree.order() >= self.from && !self.plain_value(text, &it.tree).is_ok_and(|it| it)
        };
        let last_small = self.small_trees.iter().rfind(fails).map_or(0, |it| it.tree.order());
        let mut from = last_small.max(failing as usize) + 1;
        for tries in 0.. {
            if from > LATEST_RESTART {
                break;
            }
            // Most false claims fail at all large orders, which is soon seen.
            let from_latest = || self.attempt(claim, LATEST_RESTART);
            if tries == 1
                && matches!(
                    self.budget.at_most(self.budget.left() / 32, from_latest)?.0,
                    Attempt::Fails(_)
                )
            {
                break;
            }
            match self.attempt(claim, from)?.0 {
                Attempt::Proved(parts) => {
                    return Ok(Some((from, Proof { parts, is_vacuous: false })));
                }
                Attempt::Fails(tree) => from = tree.order() as usize + 1,
                Attempt::Open(_) => break,
            }
        }
        Ok(None)
    }

    /// Whether it is proved that no tree meets the conditions.
    fn has_no_trees(&mut self) -> Result<bool, ProofError> {
        let never = Expression::parse("False", Kind::Free)?;
        if self.conditions.is_empty() || self.first_small_failure(&never, self.from)?.is_some() {
            return Ok(false);
        }
        match self.translate(&never) {
            Ok(Ok(claim)) => Ok(matches!(self.attempt(&claim, self.from)?.0, Attempt::Proved(_))),
            Ok(Err(_)) | Err(ProofError::Outside(_)) => Ok(false),
            Err(error) => Err(error),
        }
    }
}

fn holds(expression: &Expression, tree: &Tree) -> Result<bool, QuestionError> {
    expression.holds(tree).map_err(|fault| QuestionError::NoValue {
        expression: expression.clone(),
        tree: tree.clone(),
        fault,
    })
}

fn refusal(flaw: Flaw) -> ProofError {
    match flaw {
        Flaw::Stopped => QuestionError::Stopped.into(),
        Flaw::Overflow => ProofError::Overflow,
        _ => ProofError::Refused(format!("{flaw:?}").to_lowercase()),
    }
}
