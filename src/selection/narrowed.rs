//! Some of a selection's trees, for a question's plan: those of a narrower family, or those of a list.

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Trees;
use crate::error::Error;
use crate::family::Family;
use crate::tree::Tree;

impl Trees {
    /// Those of the trees that are in `family`, which has all of this one's filters and more.
    pub(crate) fn narrowed_to(&self, family: &Family) -> Result<Self, Error> {
        let all =
            Self { family: family.clone(), start: BigUint::ZERO, limit: None, ..self.clone() };
        family.states()?;
        if self.start == BigUint::ZERO && self.limit.is_none() {
            return Ok(all);
        }
        let ranks = self.ranks()?;
        let (start, end) = (
            all.count_before(&self.family, &ranks.start)?,
            all.count_before(&self.family, &ranks.end)?,
        );
        Ok(all.skip(start.clone())?.limit(end - start))
    }

    /// The trees whose weights are in `weights`, one after another. They are in this family, and in canonical order.
    pub(crate) fn listed(&self, weights: Vec<u8>) -> Self {
        Self { list: Some(Arc::new(weights)), start: BigUint::ZERO, limit: None, ..self.clone() }
    }

    pub(crate) fn is_listed(&self) -> bool {
        self.list.is_some()
    }

    /// The tree that comes after `position` others.
    pub(crate) fn tree_at(&self, position: &BigUint) -> Result<Tree, Error> {
        let rank = &self.start + position;
        let Some(list) = &self.list else { return self.family.unrank(rank) };
        let weights = rank.to_usize().and_then(|rank| list.chunks(self.order()).nth(rank));
        Ok(Tree::from_canonical(weights.ok_or(Error::NotInFamily)?.into()))
    }

    /// How many of the trees have a rank below `rank` in the family `wider`, which has them all.
    pub(crate) fn count_before(&self, wider: &Family, rank: &BigUint) -> Result<BigUint, Error> {
        let (mut low, mut high) = (BigUint::ZERO, self.count()?);
        if *rank >= wider.count()? {
            return Ok(high);
        }
        let bound = wider.unrank(rank.clone())?;
        while low < high {
            let middle: BigUint = (&low + &high) >> 1;
            // Canonical order descends.
            if self.tree_at(&middle)? > bound { low = middle + 1u8 } else { high = middle }
        }
        Ok(low)
    }
}
