//! Which names are taken, and what to say of an unknown name.

use std::ops::Range;

use super::error::Mistake;
use super::functions::FUNCTIONS;
use super::token::{KEYWORDS, is_in_name};
use crate::invariant::catalogue::invariants;
use crate::invariant::sets::chromatic::CHROMATIC;
use crate::invariant::sums::terms::Over;
use crate::invariant::whole_tree::function::Function;

/// The names that a user's function cannot have. Never add to this list: a function that is named
/// like a newer built-in must keep working, and hides the built-in.
const RESERVED: &str = "\
    n leaves max_degree diameter radius height smaller_side caterpillar independence matching \
    domination total_domination independent_domination independent_sets maximal_independent_sets \
    matchings maximal_matchings maximum_matchings dominating_sets subtrees automorphisms orbits \
    fixed_points wiener zagreb1 zagreb2 mostar randic abc sombor harary balaban \
    mean_subtree_order spectral_radius energy algebraic_connectivity laplacian_radius degrees \
    distances independence_poly matching_poly domination_poly subtree_poly charpoly \
    laplacian_poly chromatic_symmetric abs sqrt log exp floor ceil round min max len sum \
    log_concave unimodal sum_vertices sum_edges sum_pairs";

fn built_in() -> impl Iterator<Item = &'static str> {
    let functions = FUNCTIONS.iter().map(|function| function.0);
    invariants()
        .chain([CHROMATIC])
        .map(|(name, _)| name)
        .chain(functions)
        .chain(Over::ALL.map(Over::name))
        .chain(KEYWORDS)
}

/// The sum that has a variable of this name.
fn sum_of(name: &str) -> Option<Over> {
    Over::ALL.into_iter().find(|over| over.variables().contains(&name))
}

/// Checks that users' functions have names that can be written, and are not taken.
pub(super) fn check(functions: &[Function]) -> Result<(), Mistake> {
    for (index, name) in functions.iter().map(Function::name).enumerate() {
        let cause =
            if !name.chars().all(is_in_name) || !name.starts_with(|c: char| !c.is_ascii_digit()) {
                "a function's name is letters, digits and _, and does not start with a digit"
            } else if RESERVED.split(' ').chain(KEYWORDS).any(|taken| taken == name) {
                "this name is built in: give the function another"
            } else if functions[..index].iter().any(|earlier| earlier.name() == name) {
                "two functions have this name"
            } else {
                continue;
            };
        return Err(Mistake::new(name, 0..name.len(), cause));
    }
    Ok(())
}

/// The complaint about an unknown name at `place`. `local` has the other names that are known there.
pub(super) fn unknown(text: &str, place: Range<usize>, local: &[&str]) -> Mistake {
    let name = &text[place.clone()];
    let nearest = |name: &str| {
        let name = name.replace('-', "_").to_lowercase();
        let known = local.iter().copied().chain(built_in().map(|name| -> &str { name }));
        let likeness = |known: &str| {
            let known = known.to_lowercase();
            let contains = name.len() > 2
                && known.len() > 2
                && (known.contains(&name) || name.contains(&known));
            strsim::normalized_damerau_levenshtein(&name, &known) + if contains { 0.1 } else { 0.0 }
        };
        let scored = known.map(|known| (likeness(known), known));
        scored
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .expect("there are names")
    };
    if let Some(hyphened) = hyphened(text, place.clone()) {
        return hyphened;
    }
    let cause = match sum_of(name) {
        Some(over) => format!("{name} has a value only inside {}(...)", over.name()),
        None if name == CHROMATIC.0 => format!("{name} is for collisions only, and stands alone"),
        None => {
            let meant = known_as(name).unwrap_or_else(|| nearest(name).1);
            format!("unknown name {name}: did you mean {meant}?")
        }
    };
    Mistake::new(text, place, cause)
}

/// The invariant whose definition gives this as its other name, as in "(Hosoya index)".
fn known_as(name: &str) -> Option<&'static str> {
    let other =
        format!("({} index)", name.to_lowercase().trim_end_matches("_index").replace('_', "-"));
    invariants().find(|it| it.1.to_lowercase().ends_with(&other)).map(|it| it.0)
}

/// The complaint, if the word at `place` is part of an invariant's name that was written with hyphens.
pub(super) fn hyphened(text: &str, place: Range<usize>) -> Option<Mistake> {
    built_in().filter(|name| name.contains('_')).find_map(|name| {
        let written = name.replace('_', "-");
        let mut places =
            text.match_indices(&written).map(|(start, _)| start..start + written.len());
        let whole = places.find(|whole| whole.start <= place.start && place.end <= whole.end)?;
        Some(Mistake::new(
            text,
            whole,
            format_args!("unknown name {written}: did you mean {name}?"),
        ))
    })
}
