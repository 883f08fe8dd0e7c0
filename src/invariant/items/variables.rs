//! The integer variables of vertices, edges and pairs, for a bundle of trees.

use std::cell::LazyCell;

use super::Domain;
use super::bundle::TreeBundle;
use super::lanes::Lanes;

const ONE: Lanes = Lanes::ONE;

impl TreeBundle {
    /// For each of a domain's variables, its value at each item. Those that are not `used` are left empty.
    pub fn variables(&self, domain: Domain, used: &[bool]) -> Vec<Vec<Lanes>> {
        let degrees = LazyCell::new(|| self.degrees());
        let eccentricities = LazyCell::new(|| self.eccentricities());
        let transmissions = LazyCell::new(|| self.transmissions());
        // Where the side orders tie, the degrees decide which end is u, and then the eccentricities.
        let is_u_above = LazyCell::new(|| {
            let needs_eccentricity = used[4] || used[5];
            let by_ends = [Some(&degrees[..]), needs_eccentricity.then(|| &eccentricities[..])];
            self.is_u_above(by_ends.into_iter().flatten())
        });
        let variable = |name: &str| match (domain, name) {
            (Domain::Vertices, "d") => degrees.to_vec(),
            (Domain::Vertices, "eccentricity") => eccentricities.to_vec(),
            (Domain::Vertices, "transmission") => transmissions.to_vec(),
            (Domain::Vertices, "branch") => self.branches(),
            (Domain::Vertices, "depth") => self.downward(Lanes::ZERO, |_, _, depth| depth + ONE),
            (Domain::Vertices, "children") => self.children(),
            (Domain::Vertices, "size") => self.sizes.clone(),
            (Domain::Edges, "su") => self.sides(Lanes::min),
            (Domain::Edges, "sv") => self.sides(Lanes::max),
            (Domain::Edges, "du" | "dv") => self.at_ends(&degrees, &is_u_above, name == "du"),
            (Domain::Edges, "eu" | "ev") => {
                self.at_ends(&eccentricities, &is_u_above, name == "eu")
            }
            (Domain::Edges, "tu" | "tv") => self.at_ends(&transmissions, &is_u_above, name == "tu"),
            (Domain::Pairs, "dist") => self.distances(),
            (Domain::Pairs, "du") => of_pairs(&degrees, Lanes::min),
            (Domain::Pairs, "dv") => of_pairs(&degrees, Lanes::max),
            _ => unreachable!("eigenvalues are no integers"),
        };
        let names = domain.variables().iter().zip(used);
        names.map(|(name, &is_used)| if is_used { variable(name) } else { Vec::new() }).collect()
    }

    fn whole(&self) -> Lanes {
        self.sizes[0]
    }

    fn children(&self) -> Vec<Lanes> {
        let mut children = vec![Lanes::ZERO; self.order()];
        self.links
            .iter()
            .for_each(|&(_, parent, mask)| children[parent] = children[parent] + (mask & ONE));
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
        for &(vertex, parent, mask) in &self.links {
            branches[parent] = branches[parent].max(self.sizes[vertex] & mask);
        }
        branches
    }

    /// The longer of a vertex's longest way down, and its longest way that starts upward.
    fn eccentricities(&self) -> Vec<Lanes> {
        // The longest way down, and the longest through another child.
        let mut heights = vec![[Lanes::ZERO; 2]; self.order()];
        for &(vertex, parent, mask) in self.links.iter().rev() {
            let ([first, second], offered) = (heights[parent], (heights[vertex][0] + ONE) & mask);
            heights[parent] = [first.max(offered), second.max(first.min(offered))];
        }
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

    /// An edge has the place of its lower end, less 1.
    fn sides(&self, choose: impl Fn(Lanes, Lanes) -> Lanes) -> Vec<Lanes> {
        self.sizes[1..].iter().map(|&size| choose(size, self.whole() - size)).collect()
    }

    fn at_parents(&self, values: &[Lanes]) -> Vec<Lanes> {
        self.downward(Lanes::ZERO, |_, parent, _| values[parent])
    }

    /// For each vertex, the mask of the lanes in which its parent is the end u of their edge.
    fn is_u_above<'v>(&self, tie_breakers: impl Iterator<Item = &'v [Lanes]>) -> Vec<Lanes> {
        let mut is_above =
            Vec::from_iter(self.sizes.iter().map(|&size| (size + size).exceeds(self.whole())));
        let mut is_tied =
            Vec::from_iter(self.sizes.iter().map(|&size| (size + size).equals(self.whole())));
        let has_ties = is_tied.iter().any(|mask| mask.any());
        for values in tie_breakers.filter(|_| has_ties) {
            for (vertex, above) in self.at_parents(values).into_iter().enumerate() {
                is_above[vertex] =
                    is_above[vertex] | (is_tied[vertex] & values[vertex].exceeds(above));
                is_tied[vertex] = is_tied[vertex] & values[vertex].equals(above);
            }
        }
        is_above
    }

    /// For each edge, the value at its end u, or at v.
    fn at_ends(&self, values: &[Lanes], is_u_above: &[Lanes], is_u: bool) -> Vec<Lanes> {
        let above = self.at_parents(values);
        let [if_u_above, otherwise] =
            if is_u { [&above[..], values] } else { [values, &above[..]] };
        (1..self.order())
            .map(|vertex| is_u_above[vertex].select(if_u_above[vertex], otherwise[vertex]))
            .collect()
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
