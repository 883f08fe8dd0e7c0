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

/// From 0, with -1 for the root's.
fn parents(tree: &Parents, separator: &str, suffix: &str) -> String {
    joined(
        tree.iter().map(|parent| format!("{}{suffix}", parent.map_or(-1, |it| it as isize))),
        separator,
    )
}

/// A line for each vertex, with its neighbours.
fn lists(tree: &Parents, colon: &str, end: &str) -> String {
    let line = |(at, around)| format!("{at}{colon}{}{end}", joined::<usize>(around, " "));
    joined(neighbours(tree).into_iter().enumerate().map(line), "\n")
}

/// Puts 1, 2 and so on for each `@`.
fn numbered(text: String) -> String {
    (1..=text.matches('@').count())
        .fold(text, |text, number| text.replacen('@', &number.to_string(), 1))
}

type Edges = Vec<(usize, usize)>;

const WAYS: usize = 32;
/// The way that starts each tree with its order and size, and so needs `header`.
const COUNTED: usize = 20;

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
        5 => each("\n\n", &|tree, _| lists(tree, ": ", "")),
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
        18 => {
            // pandas pads short rows.
            let width = trees.iter().map(Vec::len).max().unwrap();
            let row = |tree: &Parents| parents(tree, ",", ".0") + &",".repeat(width - tree.len());
            format!(",{},leaves\n", joined(0..width, ","))
                + &each("\n", &|tree, _| format!("7,{},2", row(tree)))
        }
        19 => numbered(each("\n\n", &|_, edges| {
            "Tree @\n".to_owned() + &rows(edges, "\n", |a, b| format!("{a} {b}"))
        })),
        COUNTED => each("\n\n", &|tree, edges| {
            format!("{} {}\n", tree.len(), edges.len())
                + &rows(edges, "\n", |a, b| format!("{a} {b}"))
        }),
        21 => each("\n", &|_, edges| {
            let mark = ["", "-", "NA", "None", "?"][edges[0].1 % 5];
            format!("child,parent\nv0,{mark}\n") + &rows(edges, "\n", |a, b| format!("v{b},v{a}"))
        }),
        22 => each("\n", &|_, edges| {
            "id\tparent\n".to_owned() + &rows(edges, "\n", |a, b| format!("{b}\t{a}.0")) + "\n0\t"
        }),
        23 => each("\n\n", &|_, edges| {
            let row = |a, b| format!("{a},{b}{}", ["", "", "\n"][(a + b) % 3]);
            "source,target\n".to_owned() + &rows(edges, "\n", row)
        }),
        24 => each("\n", &|tree, _| parents(tree, " ", ".000e+00")),
        25 => format!(
            "[{}]",
            each("\n ", &|tree, _| format!("[{}]", parents(tree, "  ", ""))).trim_end()
        ),
        26 => each("\n", &|tree, _| format!("[np.int8({})]", parents(tree, "), np.int8(", ""))),
        27 => each("\n", &|tree, _| {
            let later = |(at, around): (usize, Vec<usize>)| {
                joined([at].into_iter().chain(around.into_iter().filter(|&it| it > at)), " ")
            };
            "# written by NetworkX\n".to_owned()
                + &joined(neighbours(tree).into_iter().enumerate().map(later), "\n")
        }),
        28 => numbered(each("\n\n", &|tree, _| {
            format!("Graph @, order {}.\n{}", tree.len(), lists(tree, " : ", ";"))
        })),
        29 => each("\n\n", &|tree, _| {
            lists(tree, ": ", "") + "\n\nAcyclic: Yes\nDiameter: 2\nNumber of Edges: 3"
        }),
        30 => return (each("\n", &|tree, _| prufer(tree, 1)), Some("prufer1")),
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
fn a_column_called_prufer_is_read_as_codes() {
    let rng = &mut crate::common::seeded(17);
    for order in 3..40 {
        let tree = random_tree(rng, order);
        // A code that has a 0 shows that the file counts from 0.
        let text = format!("name,prufer\nit,\"{}\"\nstar,\"[0, 0]\"\n", prufer(&tree, 0));
        let read = reader(text.as_bytes(), Kind::Free, None).next().unwrap().unwrap();
        assert_eq!(read.weights(), canonical_weights(Kind::Free, &tree), "{text}");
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
        let read = if round % WAYS == COUNTED { read.header() } else { read };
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
    let scraps = "0|1|129| |\t|,|;|:|=|(|)|[|]|{|}|'|\"|\\|#|#H1|-|<->|\n|\r|C|[&U]|end;|NA|Tree 1|array(|[H]|```|\"trees\"|é";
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
        ("", "Tree 1\n0 1\n0 2\n"),
        ("", "u,v\n0,1\n0,2\n"),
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
        ("id,parent\n", "1,\n"),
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
