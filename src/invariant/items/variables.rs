//! The integer variables of vertices, edges and pairs, for a bundle of trees.

use super::Domain;
use super::bundle::TreeBundle;
use super::lanes::Lanes;
use crate::kernel::accelerated;

const ONE: Lanes = Lanes::ONE;

impl TreeBundle {
    /// For each of a domain's variables, its value at each item. One that is not `used` may be left empty.
    pub fn variables(&self, domain: Domain, used: &[bool]) -> Vec<Vec<Lanes>> {
        let mut variables = vec![Vec::new(); used.len()];
        let mut set = |name: &str, find: &dyn Fn() -> Vec<Lanes>| {
            let index = domain.variables().iter().position(|&known| known == name);
            index
                .filter(|&index| used[index])
                .into_iter()
                .for_each(|index| variables[index] = find());
        };
        match domain {
            Domain::Vertices => {
                set("d", &|| self.degrees());
                set("eccentricity", &|| self.eccentricities());
                set("transmission", &|| self.transmissions());
                set("branch", &|| self.branches());
                set("depth", &|| self.downward(Lanes::ZERO, |_, _, depth| depth + ONE));
                set("children", &|| self.children());
                set("size", &|| self.sizes.clone());
            }
            Domain::Pairs => {
                set("dist", &|| self.distances());
                set("du", &|| of_pairs(&self.degrees(), Lanes::min));
                set("dv", &|| of_pairs(&self.degrees(), Lanes::max));
            }
            Domain::Edges => return self.edge_variables(used),
            Domain::Spectrum(_) => unreachable!("eigenvalues are no integers"),
        }
        variables
    }

    /// An edge's variables are in pairs, for u and for v. It has the place of its lower end, less 1.
    fn edge_variables(&self, used: &[bool]) -> Vec<Vec<Lanes>> {
        let is_used = |pair: usize| used[2 * pair] || used[2 * pair + 1];
        // Each value at the upper ends, and at the lower ones.
        let at_ends =
            |is_wanted: bool, find: fn(&Self) -> Vec<Lanes>| match is_wanted.then(|| find(self)) {
                Some(lower) => [self.downward(Lanes::ZERO, |_, parent, _| lower[parent]), lower],
                None => Default::default(),
            };
        let mut degrees = at_ends(is_used(0) || is_used(2), Self::degrees);
        let mut sides =
            [self.sizes.iter().map(|&size| self.whole() - size).collect(), self.sizes.clone()];
        let mut eccentricities = at_ends(is_used(2), Self::eccentricities);
        // Ends whose sides are equal have equal transmissions, so those need no other value to order them.
        let mut transmissions = at_ends(is_used(3), Self::transmissions);
        let mut pairs = [&mut sides, &mut degrees, &mut eccentricities, &mut transmissions];
        accelerated(
            &mut pairs,
            #[inline(always)]
            |pairs| {
                for vertex in 1..self.order() {
                    let (mut is_lower_first, mut is_tied) = (Lanes::ZERO, !Lanes::ZERO);
                    for [us, vs] in pairs.iter_mut().filter(|pair| !pair[0].is_empty()) {
                        let (upper, lower) = (us[vertex], vs[vertex]);
                        is_lower_first = is_lower_first | (is_tied & upper.exceeds(lower));
                        is_tied = is_tied & upper.equals(lower);
                        us[vertex - 1] = is_lower_first.select(lower, upper);
                        vs[vertex - 1] = is_lower_first.select(upper, lower);
                    }
                }
            },
        );
        let mut variables =
            Vec::from_iter([degrees, sides, eccentricities, transmissions].into_iter().flatten());
        variables.iter_mut().for_each(|values| values.truncate(self.order() - 1));
        variables
    }

    fn whole(&self) -> Lanes {
        self.sizes[0]
    }

    fn children(&self) -> Vec<Lanes> {
        let mut children = vec![Lanes::ZERO; self.order()];
        self.each_link(&mut children, |children, _, parent, mask| {
            children[parent] = children[parent] + (mask & ONE)
        });
        children
    }

    fn degrees(&self) -> Vec<Lanes> {
        let mut degrees = self.children();
        degrees[1..].iter_mut().for_each(|degree| *degree = *degree + ONE);
        degrees
    }

    /// A step down to a child is a step nearer to its subtree, and away from all else.
    fn transmissions(&self) -> Vec<Lanes> {
        let top = self.sizes[1..].iter().fold(Lanes::ZERO, |sum, &size| sum + size);
        self.downward(top, |vertex, _, above| {
            above + self.whole() - self.sizes[vertex] - self.sizes[vertex]
        })
    }

    fn branches(&self) -> Vec<Lanes> {
        let mut branches = Vec::from_iter(self.sizes.iter().map(|&size| self.whole() - size));
        self.each_link(&mut branches, |branches, vertex, parent, mask| {
            branches[parent] = branches[parent].max(self.sizes[vertex] & mask);
        });
        branches
    }

    /// The longer of a vertex's longest way down, and its longest way that starts upward.
    fn eccentricities(&self) -> Vec<Lanes> {
        // The longest way down, and the longest through another child.
        let mut heights = vec![[Lanes::ZERO; 2]; self.order()];
        accelerated(
            &mut heights[..],
            #[inline(always)]
            |heights| {
                for &(vertex, parent, mask) in self.links.iter().rev() {
                    let ([first, second], offered) =
                        (heights[parent], (heights[vertex][0] + ONE) & mask);
                    heights[parent] = [first.max(offered), second.max(first.min(offered))];
                }
            },
        );
        let mut longest = self.downward(Lanes::ZERO, |vertex, parent, upward| {
            let [first, second] = heights[parent];
            upward.max((heights[vertex][0] + ONE).equals(first).select(second, first)) + ONE
        });
        longest
            .iter_mut()
            .zip(heights)
            .for_each(|(longest, [down, _])| *longest = longest.max(down));
        longest
    }

    /// The pairs come in the order (1, 0), (2, 0), (2, 1), (3, 0), and so on.
    fn distances(&self) -> Vec<Lanes> {
        let place = |one: usize, other: usize| Domain::Pairs.count(one.max(other)) + one.min(other);
        let mut distances = vec![Lanes::ZERO; Domain::Pairs.count(self.order())];
        // The way to any earlier vertex leads through the parent.
        for &(vertex, parent, mask) in &self.links {
            for earlier in 0..vertex {
                let from_parent =
                    if earlier == parent { Lanes::ZERO } else { distances[place(parent, earlier)] };
                distances[place(vertex, earlier)] =
                    distances[place(vertex, earlier)] | ((from_parent + ONE) & mask);
            }
        }
        distances
    }
}

fn of_pairs(values: &[Lanes], choose: fn(Lanes, Lanes) -> Lanes) -> Vec<Lanes> {
    let with_earlier = |vertex: usize| {
        values[..vertex].iter().map(move |&earlier| choose(values[vertex], earlier))
    };
    (1..values.len()).flat_map(with_earlier).collect()
}
