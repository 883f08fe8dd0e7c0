//! One quantity in a Lean file: its definition in the statement, and the proof that ties that to an automaton.

use std::rc::Rc;

use super::automata::{Automaton, link_degrees, link_paths};
use super::counting::{Counting, has_small_numbers};
use super::hints::list;
use super::statement::{Meaning, Quantity, Rule};
use super::term::{Reduction, Term, Variable};
use crate::expression::{Expression, Mistake};
use crate::tree::{Kind, Tree};

/// The trees of `text/Trees.lean` on which each definition is tried, with their weights.
const EXAMPLES: [(&str, [u8; 5]); 2] = [("path5", [5, 2, 1, 2, 1]), ("star5", [5, 1, 1, 1, 1])];

pub(super) struct Compiled<'a> {
    pub quantity: &'a Quantity,
    /// Its runs cost the quantity's sizes. The largest degree has none.
    pub automaton: Option<Automaton>,
}

/// A rule's variables, as they are at the vertex `v` of the statement.
fn at_vertex(rule: &Rule, vertex: &str, variable: Variable) -> String {
    match variable {
        Variable::Total(0) => format!("t.degree {vertex}"),
        Variable::Total(place) => format!(
            "(∑ u ∈ t.neighbours v, {})",
            rule.sums[place - 1].summand(&|it| at_vertex(rule, "u", it))
        ),
        _ => format!("x {vertex}"),
    }
}

fn best(is_largest: bool) -> &'static str {
    if is_largest { "Largest" } else { "Smallest" }
}

impl<'a> Compiled<'a> {
    pub fn new(quantity: &'a Quantity) -> Result<Self, Mistake> {
        let automaton = match &quantity.meaning {
            Meaning::Order => Some(Automaton::Order),
            Meaning::Sum(rule) | Meaning::Labellings { rule, .. } => Some(Automaton::Rule(
                Rc::new(Counting::new(rule).map_err(|cause| quantity.complaint(cause))?),
            )),
            Meaning::EdgeSets { condition, .. } => {
                let reduction = Reduction::of(&|load| (condition.value(&|_| load) != 0).into())
                    .filter(|_| has_small_numbers(condition));
                Some(Automaton::EdgeRule(
                    condition.clone(),
                    reduction.ok_or_else(|| quantity.complaint("this rule"))?,
                ))
            }
            Meaning::Diameter => Some(Automaton::Paths),
            Meaning::MaxDegree => None,
        };
        Ok(Self { quantity, automaton })
    }

    /// For a quantity that is the best of many runs, whether that is the largest.
    pub fn is_largest(&self) -> Option<bool> {
        match self.quantity.meaning {
            Meaning::Labellings { is_largest, .. } | Meaning::EdgeSets { is_largest, .. } => {
                Some(is_largest)
            }
            Meaning::Diameter => Some(true),
            _ => None,
        }
    }

    /// Whether a tree may have no labelling, so that it takes a proof that each has one.
    pub fn needs_existence(&self) -> bool {
        matches!(self.quantity.meaning, Meaning::Labellings { .. } | Meaning::EdgeSets { .. })
    }

    /// The automaton that reads its reduced value, with that one's Lean text and the proof that it does so.
    pub fn reader(&self, reduction: Reduction) -> Option<(Automaton, String, String)> {
        let (name, Reduction { threshold, period }) = (&self.quantity.name, reduction);
        let capped = |link, text: &str| {
            (
                Automaton::Capped(link, threshold),
                format!("(capped {text} {threshold})"),
                format!("({name}_reads {threshold} (by decide))"),
            )
        };
        let counts = match (&self.quantity.meaning, &self.automaton) {
            (Meaning::MaxDegree, _) => return Some(capped(link_degrees, "linkDegrees")),
            (Meaning::Diameter, _) => return Some(capped(link_paths, "linkPaths")),
            (Meaning::Order, _) => "order_counts",
            (Meaning::Sum(_), Some(Automaton::Rule(rule)))
                if rule.costs.iter().flatten().flatten().all(|&it| it >= 0) =>
            {
                "(Counting.counts (by decide +kernel))"
            }
            _ => return None,
        };
        Some((
            Automaton::Counted(self.automaton.clone()?.into(), reduction),
            format!("(counted {} {threshold} {period})", self.automaton_text()),
            format!("(Costs.counted {} {counts} {threshold} {period})", self.attained()),
        ))
    }

    pub fn automaton_text(&self) -> String {
        match self.quantity.meaning {
            Meaning::Order => "(perVertex 1)".to_owned(),
            Meaning::Diameter => "paths".to_owned(),
            Meaning::EdgeSets { .. } => format!("{}_rule.automaton", self.quantity.name),
            _ => format!("{}_counting.automaton", self.quantity.name),
        }
    }

    /// Within `main`, the proof that some run costs its value.
    pub fn attained(&self) -> String {
        format!(
            "{}_runs{}",
            self.quantity.name,
            if self.is_largest().is_some() { ".1" } else { "" }
        )
    }

    /// For a quantity that is the best of some sizes, the predicate that says which sizes there are.
    fn sizes(&self) -> String {
        match &self.quantity.meaning {
            Meaning::Labellings { rule, .. } => {
                let names = |it| at_vertex(rule, "v", it);
                format!(
                    "fun size => ∃ x : Nat → Int,\n  (∀ v ∈ t.vertices, x v ∈ {} ∧\n    {}) ∧\n  size = ∑ v ∈ t.vertices, {}",
                    list(&rule.labels),
                    rule.condition.proposition(&names),
                    rule.size.summand(&names),
                )
            }
            Meaning::EdgeSets { condition, .. } => format!(
                "fun size => ∃ x : Nat × Nat → Int,\n  (∀ e ∈ t.edges, x e ∈ [0, 1]) ∧\n  (∀ v ∈ t.vertices, {}) ∧\n  size = ∑ e ∈ t.edges, x e",
                condition.proposition(&|_| "(∑ e ∈ t.edgesAt v, x e)".to_owned()),
            ),
            Meaning::MaxDegree => "fun k => ∃ v ∈ t.vertices, k = t.degree v".to_owned(),
            _ => "fun k => ∃ u ∈ t.vertices, ∃ v ∈ t.vertices, k = t.distance u v".to_owned(),
        }
    }

    /// The definition of `is_NAME t k`, which says that its value on the tree `t` is `k`.
    pub fn definition(&self) -> String {
        let Quantity { name, meaning, text, .. } = self.quantity;
        let body = match meaning {
            Meaning::Order => return String::new(),
            Meaning::Sum(rule) => format!(
                "fun k =>\n  k = ∑ v ∈ t.vertices, {}",
                rule.size.summand(&|it| at_vertex(rule, "v", it))
            ),
            _ => format!("Is{} {}", best(self.is_largest().unwrap_or(true)), self.sizes()),
        };
        let comment = if text == name { String::new() } else { super::comment(text) };
        format!("{comment}def is_{name} (t : Tree) : Int → Prop := {body}\n\n")
    }

    /// What the plain evaluator gives on the small trees, each as a proposition and its proof.
    pub fn examples(&self) -> Vec<(String, String)> {
        let Quantity { name, meaning, text, .. } = self.quantity;
        let example = |(tree, weights): (&str, [u8; 5])| {
            let value = Expression::parse(text, Kind::Free)
                .ok()?
                .evaluate(&Tree::from_weights(Kind::Free, &weights).ok()?)
                .ok()?;
            let proof = match meaning {
                Meaning::Order => return None,
                Meaning::Sum(_) => format!("by unfold is_{name}; decide +kernel"),
                Meaning::MaxDegree => format!("largest_degree {tree}"),
                Meaning::Diameter => format!("largest_distance {tree}"),
                _ => format!(
                    "({name}_has {tree}).{}_of (by decide +kernel)",
                    best(self.is_largest()?).to_lowercase()
                ),
            };
            Some((
                format!(
                    "is_{name} {tree} {}",
                    Term::Number(value.to_string().parse().ok()?).argument(&|_| String::new())
                ),
                proof,
            ))
        };
        EXAMPLES.into_iter().filter_map(example).collect()
    }

    /// Its automaton, and the theorem `NAME_has` that the runs cost just its sizes.
    pub fn link(&self) -> String {
        let (name, automaton, sizes) = (&self.quantity.name, self.automaton_text(), self.sizes());
        match (&self.quantity.meaning, &self.automaton) {
            (Meaning::Sum(rule), Some(Automaton::Rule(counting))) => format!(
                "{}theorem {name}_has (t : Tree) : ∃ k, is_{name} t k ∧ {name}_counting.automaton.Costs t k :=\n  \
                 ⟨_, rfl, ({name}_fits.has {name}_stable Counting.tidy t _).mp ⟨fun _ => 0, _, fun _ _ => ⟨.head _, rfl⟩, rfl⟩⟩\n\n",
                rule_tables(name, rule, counting, false)
            ),
            (Meaning::Labellings { rule, .. }, Some(Automaton::Rule(counting))) => {
                let names = |it| at_vertex(rule, "v", it);
                format!(
                    "{}theorem {name}_has (t : Tree) : {automaton}.Has t {sizes} :=\n  ({name}_fits.has {name}_stable Counting.tidy t).of_iff fun _ =>\n  \
                     Rule.isSize_iff (R := {name}_rule) (t := t) (holds := fun x v => {})\n    (size := fun x v => {}) fun _ _ => rfl\n\n",
                    rule_tables(name, rule, counting, true),
                    rule.condition.proposition(&names),
                    rule.size.number(&names)
                )
            }
            (_, Some(Automaton::EdgeRule(condition, Reduction { threshold, period }))) => {
                let holds = condition.proposition(&|_| "load".to_owned());
                format!(
                    "def {name}_rule : EdgeRule := ⟨{threshold}, {}, fun load => {holds}⟩\n\
                     theorem {name}_stable : {name}_rule.IsStable := by\n  \
                     simp only [EdgeRule.IsStable, EdgeRule.reduce, {name}_rule, reduce, decide_eq_decide]; grind\n\
                     theorem {name}_has (t : Tree) : {automaton}.Has t {sizes} :=\n  (EdgeRule.has {name}_stable t).of_iff fun _ =>\n  \
                     EdgeRule.isSize_iff (R := {name}_rule) (t := t) (holds := fun load => {holds}) fun _ => rfl\n\n",
                    period - 1
                )
            }
            _ => String::new(),
        }
    }

    /// The line of `main` that gets its value, with what is known of that.
    pub fn obtained(&self) -> String {
        let name = &self.quantity.name;
        let (facts, source) = match self.quantity.meaning {
            Meaning::Order => {
                return "  have n_runs : (perVertex 1).Costs t n := isOrder ▸ costs_order t\n"
                    .to_owned();
            }
            Meaning::Sum(_) => (format!("{name}_runs"), format!("{name}_has t")),
            Meaning::MaxDegree => (format!("{name}_reads"), "max_degree_facts t".to_owned()),
            Meaning::Diameter => {
                (format!("{name}_runs, {name}_reads"), "diameter_facts t".to_owned())
            }
            _ => {
                let best = best(self.is_largest() == Some(true)).to_lowercase();
                (
                    format!("{name}_runs"),
                    format!(
                        "({name}_has t).{best} (Proof.has_run ({name}_exists_holds.answers large (costs_nothing t)))"
                    ),
                )
            }
        };
        format!("  obtain ⟨{name}, {name}_is, {facts}⟩ := {source}\n")
    }
}

/// Defines `NAME_rule` and `NAME_counting`, and proves that the first is stable and fits the second.
fn rule_tables(name: &str, rule: &Rule, counting: &Counting, has_condition: bool) -> String {
    let in_term = |variable| if variable == Variable::Label { "x" } else { "d" }.to_owned();
    let in_rule = |variable| {
        if let Variable::Total(place) = variable {
            format!("totals.getD {place} 0")
        } else {
            "x".to_owned()
        }
    };
    let sum = |(term, it): (&Term, &Reduction)| {
        format!("⟨{}, {}, fun x d => {}⟩", it.threshold, it.period - 1, term.number(&in_term))
    };
    let mut size = format!("some {}", rule.size.argument(&in_rule));
    if has_condition {
        size = format!("if {} then {size} else none", rule.condition.proposition(&in_rule));
    }
    let cost = |cost: &Option<i64>| {
        cost.map_or("none".to_owned(), |it| format!("some {}", Term::Number(it).argument(&in_term)))
    };
    let (Reduction { threshold, period }, Counting { gives, terms, states, next, costs, .. }) =
        (counting.reductions[0], counting);
    format!(
        "def {name}_rule : Rule := ⟨{}, {threshold}, {}, {},\n  fun x totals => {size}⟩\n\
         def {name}_counting := Counting.ofTables {} {}\n  {}\n  {}\n\
         theorem {name}_stable : {name}_rule.IsStable := by stable {name}_rule\n\
         theorem {name}_fits : {name}_rule.Fits {name}_counting ({name}_rule.tie {}\n  {}) := by decide +kernel\n",
        list(&rule.labels),
        period - 1,
        list(rule.sums.iter().zip(&counting.reductions[1..]).map(sum)),
        list(gives),
        list(states.iter().map(|row| row[0])),
        list(next[1..].iter().map(list)),
        list(costs[1..].iter().map(|row| list(row.iter().map(cost)))),
        list(terms.iter().map(list)),
        list(states.iter().map(list)),
    )
}
