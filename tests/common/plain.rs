//! Slow, plain writers of every format, to check the real readers and writers against.

use alltrees::Format;

/// The bytes of the tree with this weight sequence, with the newline that ends a line of text.
pub fn encode(format: Format, weights: &[u8]) -> Vec<u8> {
    match format {
        // A parent array does not tell two halves from one whole tree.
        Format::Weights | Format::String | Format::Binary => encode_weights(format, weights),
        _ => encode_labelled(format, &parents_of(weights)),
    }
}

/// The bytes of the tree in which vertex `v` hangs from `parents[v]`. Formats with vertex numbers
/// keep them; the others start from the root and take children by ascending number.
pub fn encode_labelled(format: Format, parents: &[Option<usize>]) -> Vec<u8> {
    let vertices = || 0..parents.len();
    let adjacent = |a: usize, b: usize| parents[a] == Some(b) || parents[b] == Some(a);
    let root = parents.iter().position(Option::is_none).expect("a tree has a root");
    let line = match format {
        Format::Weights | Format::String | Format::Binary => {
            let weight = |&vertex: &usize| preorder(parents, vertex).len() as u8;
            let weights: Vec<u8> = preorder(parents, root).iter().map(weight).collect();
            return encode_weights(format, &weights);
        }
        Format::Parents => join(parents.iter().map(|parent| parent.map_or(0, |p| p + 1)), " "),
        Format::Levels => {
            let level = |vertex| std::iter::successors(parents[vertex], |&v| parents[v]).count();
            join(preorder(parents, root).into_iter().map(level), " ")
        }
        Format::Sparse6 => sparse6(parents.len(), adjacent),
        Format::Graph6 => {
            let bits = vertices().flat_map(|b| (0..b).map(move |a| adjacent(a, b))).collect();
            nauty_order(parents.len()) + &six_bit_text(bits, false)
        }
        Format::Edges => {
            json_list(vertices().filter_map(|child| Some(json_list([parents[child]?, child]))))
        }
        Format::Adjlist => {
            json_list(vertices().map(|a| json_list(vertices().filter(|&b| adjacent(a, b)))))
        }
        Format::Matrix => {
            join(vertices().map(|a| join(vertices().map(|b| u8::from(adjacent(a, b))), "")), " ")
        }
        Format::Newick => newick(parents, root) + ";",
        _ => panic!("{format} has no plain writer"),
    };
    (line + "\n").into_bytes()
}

/// A vertex's parent is the last one before it whose subtree reaches it. A second centroid has
/// none such, and hangs from the first.
pub fn parents_of(weights: &[u8]) -> Vec<Option<usize>> {
    let parent = |vertex| (0..vertex).rfind(|&v| v + usize::from(weights[v]) > vertex).unwrap_or(0);
    (0..weights.len()).map(|vertex| (vertex > 0).then(|| parent(vertex))).collect()
}

fn encode_weights(format: Format, weights: &[u8]) -> Vec<u8> {
    const SYMBOLS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    let line = match format {
        Format::Binary => return weights.to_vec(),
        Format::String => weights.iter().map(|&w| char::from(SYMBOLS[usize::from(w)])).collect(),
        _ => join(weights, " "),
    };
    (line + "\n").into_bytes()
}

fn children(parents: &[Option<usize>], vertex: usize) -> Vec<usize> {
    (0..parents.len()).filter(|&child| parents[child] == Some(vertex)).collect()
}

fn preorder(parents: &[Option<usize>], vertex: usize) -> Vec<usize> {
    let below = children(parents, vertex).into_iter().flat_map(|child| preorder(parents, child));
    std::iter::once(vertex).chain(below).collect()
}

fn newick(parents: &[Option<usize>], vertex: usize) -> String {
    match &children(parents, vertex)[..] {
        [] => String::new(),
        children => format!("({})", join(children.iter().map(|&c| newick(parents, c)), ",")),
    }
}

fn sparse6(order: usize, adjacent: impl Fn(usize, usize) -> bool) -> String {
    let width = (0..).find(|&width| order <= 1 << width).expect("some width is enough");
    let mut bits = Vec::new();
    let mut push = |step: bool, vertex: usize| {
        bits.push(step);
        bits.extend(binary(vertex, width));
    };
    let mut current = 0;
    for high in 0..order {
        for low in (0..high).filter(|&low| adjacent(low, high)) {
            if high > current + 1 {
                push(true, high);
            }
            push(high == current + 1, low);
            current = high;
        }
    }
    // The special padding for a last vertex without edges never applies to a tree.
    format!(":{}{}", nauty_order(order), six_bit_text(bits, true))
}

fn nauty_order(order: usize) -> String {
    match order {
        ..=62 => six_bit_text(binary(order, 6), false),
        _ => format!("~{}", six_bit_text(binary(order, 18), false)),
    }
}

fn binary(number: usize, width: usize) -> Vec<bool> {
    (0..width).rev().map(|bit| number >> bit & 1 == 1).collect()
}

fn six_bit_text(mut bits: Vec<bool>, padding: bool) -> String {
    bits.resize(bits.len().next_multiple_of(6), padding);
    let value = |group: &[bool]| group.iter().fold(0, |value, &bit| 2 * value + u8::from(bit));
    bits.chunks(6).map(|group| char::from(63 + value(group))).collect()
}

fn json_list(items: impl IntoIterator<Item: ToString>) -> String {
    format!("[{}]", join(items, ","))
}

fn join(items: impl IntoIterator<Item: ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
