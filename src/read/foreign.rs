//! Files of other kinds, which are refused with their name and a way to convert them.

use super::error::ReadError;
use super::tokens::starts_with_word;

/// Another kind of file: how it starts, what it is, and how to convert it.
type Foreign = (&'static [u8], &'static str, &'static str);

const SAVE_AS_CSV: &str = "save the sheet as CSV";

#[rustfmt::skip]
const BINARY_FILES: [Foreign; 9] = [
    (b"PK\x03\x04", "a spreadsheet or another zip archive", "save the sheet as CSV, or unzip it"),
    (b"\xD0\xCF\x11\xE0", "an old Excel spreadsheet", SAVE_AS_CSV),
    (b"\xFD7zXZ", "a file compressed with xz", "pipe it through xz -dc"),
    (b"BZh9", "a file compressed with bzip2", "pipe it through bzip2 -dc"),
    (b"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"),
    (b"\x80\x04\x95", "a Python pickle", "load it, and print a tree a line"),
    (b"\x80\x05\x95", "a Python pickle", "load it, and print a tree a line"),
    (b"%PDF-", "a PDF document", "copy the trees into a text file"),
    (b">>planar_code", "plantri's planar code", "convert it with nauty's planarg or plantri -g"),
];

fn looks_like(line: u64, kind: &str, way: &str) -> ReadError {
    ReadError::Refused { line, cause: format!("this looks like {kind}: {way}") }
}

/// Whether these first bytes could still become those of a known kind of binary file.
pub(super) fn may_start_foreign(head: &[u8]) -> bool {
    BINARY_FILES.iter().any(|file| file.0.len() > head.len() && file.0.starts_with(head))
}

pub(super) fn foreign_bytes(head: &[u8]) -> Option<ReadError> {
    let (_, kind, way) = BINARY_FILES.iter().find(|file| head.starts_with(file.0))?;
    Some(looks_like(1, kind, way))
}

/// The error for a molfile, if the fourth line or an earlier one in `text` gives its counts. Its first line may be
/// anything.
pub(super) fn molfile(line: u64, text: &[u8]) -> Option<ReadError> {
    const COUNTS_BYTES: usize = 30;
    let is_counts = |line: &[u8]| {
        let counts =
            [b"V2000", b"V3000"].iter().find_map(|it| line.trim_ascii_end().strip_suffix(*it));
        counts.is_some_and(|it| {
            it.len() >= COUNTS_BYTES && it.iter().all(|byte| b" 0123456789".contains(byte))
        })
    };
    let mut lines =
        text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty()).take(4);
    let way = "convert it to SMILES, with RDKit's Chem.MolToSmiles or obabel -osmi";
    lines.any(is_counts).then(|| looks_like(line, "a molfile or an SD file", way))
}

/// The error for a first line that starts another kind of text. `more` gives the text after it.
pub(super) fn foreign_text(
    line: u64,
    text: &[u8],
    more: impl FnOnce() -> Vec<u8>,
) -> Option<ReadError> {
    let starts = |words: &[&str]| words.iter().any(|word| starts_with_word(text, word));
    if !starts(&["<", "graph", "digraph", "strict ", "creator \"", "*vertices", "*network"]) {
        return None;
    }
    let start = [text, b" ", &more()].concat();
    let has = |word: &str| memchr::memmem::find(&start, word.as_bytes()).is_some();
    let words =
        Vec::from_iter(start.split(u8::is_ascii_whitespace).filter(|it| !it.is_empty()).take(4));
    let is_graph = words[0].len() <= "digraph".len() + 1;
    let (kind, reader) = match () {
        () if has("<graphml") => ("GraphML", "read_graphml"),
        () if has("<gexf") => ("GEXF", "read_gexf"),
        () if has("urn:schemas-microsoft-com:office") => {
            return Some(looks_like(line, "a spreadsheet", SAVE_AS_CSV));
        }
        () if starts(&["<?xml", "<!doctype", "<html"]) => {
            return Some(looks_like(
                line,
                "XML or HTML",
                "write its trees as Newick or as lists of edges",
            ));
        }
        () if starts(&["*"]) => ("a Pajek network", "read_pajek"),
        () if starts(&["creator"]) || words.get(1) == Some(&&b"["[..]) || words[0] == b"graph[" => {
            ("GML", "read_gml")
        }
        () if is_graph && words.iter().any(|word| word.ends_with(b"{")) => {
            ("DOT", "nx_pydot.read_dot")
        }
        () => return None,
    };
    let way =
        format!("convert it in Python, with networkx.write_edgelist(networkx.{reader}(FILE), NEW)");
    Some(looks_like(line, kind, &way))
}
