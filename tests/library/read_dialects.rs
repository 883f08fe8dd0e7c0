//! Random trees in each way that is only read, and those files damaged.

use std::io::{self, Read};

use alltrees::{Format, Kind, ReadError, Reader, Tree};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use serde_json::json;

use crate::common::labelled::{Parents, canonical_weights, edges_of, neighbours, random_tree};
use crate::common::plain::encode_labelled;

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(separator)
}

/// The subtree at `vertex`, from the texts of its children.
fn nested(tree: &Parents, vertex: usize, spell: &dyn Fn(usize, Vec<String>) -> String) -> String {
    let children = (0..tree.len()).filter(|&child| tree[child] == Some(vertex));
    spell(vertex, children.map(|child| nested(tree, child, spell)).collect())
}

fn newick(tree: &Parents, gap: &str) -> String {
    nested(tree, 0, &|vertex, below| match below.is_empty() {
        true => format!("t{vertex}"),
        false => format!("({gap}{}):0.5", below.join(&format!(",{gap}"))),
    })
}

/// By its definition.
fn prufer(tree: &Parents, first: usize) -> String {
    let (mut around, mut code) = (neighbours(tree), Vec::new());
    for _ in 2..tree.len() {
        let leaf = around.iter().position(|it| it.len() == 1).unwrap();
        let neighbour = around[leaf].pop().unwrap();
        around[neighbour].retain(|&it| it != leaf);
        code.push(neighbour + first);
    }
    format!("{code:?}")
}

type Edges = Vec<(usize, usize)>;

const WAYS: usize = 20;

/// A file of the trees in one of the ways, and the dialect that it needs. They have 3 vertices or more.
fn file(way: usize, trees: &[Parents], rng: &mut impl Rng) -> (String, Option<&'static str>) {
    let mut each = |between: &str, write: &dyn Fn(&Parents, Edges) -> String| {
        let write = |tree| {
            let mut edges = edges_of(tree);
            edges.shuffle(rng);
            write(tree, edges)
        };
        joined(trees.iter().map(write), between) + "\n"
    };
    let rows = |edges: Edges, between, row: fn(usize, usize) -> String| {
        joined(edges.into_iter().map(|(a, b)| row(a, b)), between)
    };
    let line = |format, tree: &Parents| {
        String::from_utf8(encode_labelled(format, tree)).unwrap().trim_end().to_owned()
    };
    let node_link = |tree: &Parents, edges: Edges| {
        let nodes = Vec::from_iter((0..tree.len()).map(|id| json!({"id": id})));
        let links = Vec::from_iter(edges.iter().map(|it| json!({"source": it.0, "target": it.1})));
        format!("{:#}", json!({"nodes": nodes, "links": links}))
    };
    let text = match way {
        0 => each("\n", &|_, edges| rows(edges, "  ", |a, b| format!("{a} {b}"))),
        1 => each("\n\n", &|_, edges| rows(edges, "\n", |a, b| format!("{a} {b}"))),
        2 => each("\n\n", &|_, edges| rows(edges, "\n", |a, b| format!("v{a}\tv{b}\t0.{a}"))),
        3 => each("\n\n", &|_, edges| {
            "from,to\n".to_owned() + &rows(edges, "\n", |a, b| format!("{a},{b}"))
        }),
        4 => each("\n", &|tree, _| {
            line(Format::Matrix, tree).replace(' ', "\n").replace('0', "0 ").replace('1', "1 ")
        }),
        5 => each("\n\n", &|tree, _| {
            joined(
                neighbours(tree)
                    .iter()
                    .enumerate()
                    .map(|(at, it)| format!("{at}: {}", joined(it, " "))),
                "\n",
            )
        }),
        6 => each("\n", &|_, edges| format!("{:#}", json!(edges))),
        7 => format!("[{}]", each(",", &|_, edges| json!(edges).to_string())),
        8 => each("\n", &node_link),
        9 => format!("{{\"trees\": [\n{}]}}", each(",\n", &node_link)),
        10 => each("\n", &|tree, _| {
            format!("n={} par={} ok=no", tree.len(), line(Format::Weights, tree))
        }),
        11 => {
            "n,tree\n".to_owned()
                + &each("\n", &|tree, _| format!("{},{}", tree.len(), line(Format::Graph6, tree)))
        }
        12 => each("\n", &|tree, _| {
            json!({"n": tree.len(), "s6": line(Format::Sparse6, tree)}).to_string()
        }),
        13 => {
            each("\n", &|tree, _| format!("{}\t{}\t0.5", line(Format::Weights, tree), tree.len()))
        }
        14 => each("\n", &|tree, _| newick(tree, "\n")),
        15 => format!(
            "#NEXUS\nbegin trees;\n{}end;\n",
            each("\n", &|tree, _| format!("tree t = {};", newick(tree, "")))
        ),
        16 => each("\n", &|tree, _| nested(tree, 0, &|_, below| format!("({})", below.concat()))),
        17 => each("\n", &|_, edges| {
            format!("{{{}}}", rows(edges, ", ", |a, b| format!("{a} <-> {b}")))
        }),
        18 => return (each("\n", &|tree, _| prufer(tree, 1)), Some("prufer1")),
        _ => {
            return (
                each("\n", &|tree, _| joined(tree.iter().flatten(), " ")),
                Some("parents-no-root"),
            );
        }
    };
    (text, None)
}

fn reader<'a>(input: impl Read + 'a, kind: Kind, dialect: Option<&str>) -> Reader<'a> {
    dialect.into_iter().try_fold(Reader::new(input, kind), Reader::dialect).unwrap()
}

/// Gives a few bytes a read.
struct Dribble<'a>(&'a [u8], usize);

impl Read for Dribble<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(self.1 as u64).read(buffer)
    }
}

#[test]
fn random_trees_read_back_in_every_way() {
    let rng = &mut crate::common::seeded(15);
    for round in 0..40 * WAYS {
        let most = [4, 6, 12, 128][round / WAYS % 4];
        let orders =
            Vec::from_iter((0..rng.random_range(1..5)).map(|_| rng.random_range(3..=most)));
        let trees = Vec::from_iter(orders.iter().map(|&order| random_tree(rng, order)));
        let (text, dialect) = file(round % WAYS, &trees, rng);
        let text = text.replace('\n', ["\n", "\r\n", "\r"].choose(rng).unwrap());
        let read = reader(Dribble(text.as_bytes(), rng.random_range(1..50)), Kind::Free, dialect);
        let read =
            read.map(|tree| tree.map(|it| it.weights().to_vec()).map_err(|it| it.to_string()));
        let expected = trees.iter().map(|tree| Ok(canonical_weights(Kind::Free, tree)));
        assert_eq!(Vec::from_iter(read), Vec::from_iter(expected), "{text}");
    }
}

/// `FUZZ_ROUNDS` makes it longer.
#[test]
fn damaged_files_give_canonical_trees_or_a_one_line_error() {
    let rng = &mut crate::common::seeded(16);
    let scraps =
        "0|1|129| |\t|,|;|:|=|(|)|[|]|{|}|'|\"|\\|#|#H1|-|<->|\n|\r|C|[&U]|end;|```|\"trees\"|é";
    let scraps = Vec::from_iter(scraps.split('|').chain(["|"]));
    for round in 0..std::env::var("FUZZ_ROUNDS").map_or(10_000, |it| it.parse().unwrap()) {
        let trees = [rng.random_range(3..6), 4].map(|order| random_tree(rng, order));
        let (text, dialect) = file(round % WAYS, &trees, rng);
        let mut bytes =
            if round % 23 == 0 { b"CC(C)[CH2]C name\nCC\n".to_vec() } else { text.into_bytes() };
        for _ in 0..rng.random_range(1..6) {
            let (reach, cut) =
                (bytes.len().min([10, 9999][round / WAYS % 2]), [0, 1, 2, 20].choose(rng).unwrap());
            let at = rng.random_range(0..=reach);
            let scrap =
                scraps.choose(rng).unwrap().repeat(*[0, 1, 1, 1, 1, 2, 300].choose(rng).unwrap());
            bytes.splice(at..bytes.len().min(at + cut), scrap.bytes());
        }
        let kind = [Kind::Free, Kind::Rooted][round / 3 % 2];
        let read = reader(&bytes[..], kind, dialect);
        let read = match rng.random_range(0..8) {
            0 => read.field(["2", "par", "tree"].choose(rng).unwrap()),
            1 => read.header().whole_lines().order(4),
            2 => read
                .dialect(["edges", "newick", "adjlist", "prufer", "pairs"].choose(rng).unwrap())
                .unwrap(),
            _ => read,
        };
        for result in read {
            match result {
                Ok(tree) => assert_eq!(Tree::from_edges(kind, &tree.edges()), Ok(tree)),
                Err(error) => assert_eq!(error.to_string().lines().count(), 1),
            }
        }
    }
}

/// `start`, and then `more` for ever.
fn endless<'a>(start: &'a str, more: &'a str) -> Reader<'a> {
    struct Cycle<'a>(std::iter::Cycle<std::str::Bytes<'a>>);
    impl Read for Cycle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            buffer.fill_with(|| self.0.next().unwrap());
            Ok(buffer.len())
        }
    }
    Reader::new(start.as_bytes().chain(Cycle(more.bytes().cycle())), Kind::Free)
}

#[test]
fn long_files_stream_and_endless_trees_are_refused() {
    for (start, more) in [
        ("[", "[[0,1]],"),
        ("{\"trees\":[\n", "{\"edges\":[[0,1]]},\n"),
        ("[", "[0,1,1],"),
        ("begin trees;\n", "tree t=(a,b);"),
        ("", "a b\na c\n\n"),
        ("", "n=3 t=3,1,1\n"),
    ] {
        assert_eq!(endless(start, more).take(40_000).map(Result::unwrap).count(), 40_000);
    }
    for (start, more) in [
        ("(", "a,\n"),
        ("(", "\n"),
        ("{\"edges\":[", "[0,1],\n"),
        ("[[[0,1]],[", "[0,1],"),
        ("", "["),
        ("", "{\"trees\":["),
        ("0 1\n", "1 2\n"),
        ("1: 2\n", "2: 1\n"),
        ("", "Some title\n"),
        ("begin trees;\ntree t = (", "a,\n"),
        ("begin trees;\ntree t = (a", "\n"),
        ("begin trees;\ntree t [", "comment"),
    ] {
        let error: Option<ReadError> = endless(start, more).take(3).find_map(Result::err);
        assert!(error.is_some(), "{start}{more}");
    }
}
