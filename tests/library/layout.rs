//! What docs/architecture.md says of the source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|it| it == "rs")).collect()
}

/// The file that defines what a `use` line of `file` names.
fn imported(file: &Path, line: &str) -> Option<PathBuf> {
    let path = line.strip_prefix("use ")?.split(['{', ';']).next()?;
    let mut module =
        if file.ends_with("mod.rs") { file.parent()?.to_owned() } else { file.with_extension("") };
    for (place, part) in path.split("::").enumerate() {
        match part {
            "crate" => module = root().join("src"),
            "super" => _ = module.pop(),
            "self" => {}
            _ if place == 0 => return None,
            _ if part.starts_with(char::is_lowercase) && file_of(&module.join(part)).is_some() => {
                module.push(part)
            }
            _ => break,
        }
    }
    file_of(&module)
}

fn file_of(module: &Path) -> Option<PathBuf> {
    [module.with_extension("rs"), module.join("mod.rs")].into_iter().find(|file| file.is_file())
}

#[test]
fn the_files_of_question_and_planner_import_in_no_circle() {
    let files =
        ["src/question", "src/planner"].map(|folder| rust_files(&root().join(folder))).concat();
    let imports_of = |file: &PathBuf| {
        let text = fs::read_to_string(file).unwrap();
        let others = text
            .lines()
            .filter_map(|line| imported(file, line))
            .filter(|it| it != file && files.contains(it));
        (file.clone(), BTreeSet::from_iter(others))
    };
    let mut imports = BTreeMap::from_iter(files.iter().map(imports_of));
    assert!(imports.values().map(BTreeSet::len).sum::<usize>() > 100);
    while let Some(lowest) =
        imports.iter().find(|(_, others)| others.is_empty()).map(|it| it.0.clone())
    {
        imports.remove(&lowest);
        imports.values_mut().for_each(|others| _ = others.remove(&lowest));
    }
    assert!(imports.is_empty(), "{imports:#?}");
}

#[test]
fn each_quick_path_has_a_row_that_names_a_test() {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let files = ["src", "tests"].map(|folder| rust_files(&root().join(folder))).concat();
    let source = String::from_iter(files.iter().map(|file| fs::read_to_string(file).unwrap()));
    let table = page.split("## Quick paths").nth(1).unwrap().split("\n## ").next().unwrap();
    let rows = Vec::from_iter(
        table
            .lines()
            .filter(|line| line.starts_with("| `"))
            .map(|it| Vec::from_iter(it.split('`'))),
    );
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| row[1])),
        alltrees::internal::quick_path_names()
    );
    for test in rows.iter().map(|row| row[row.len() - 2]) {
        assert!(source.contains(&format!("#[test]\nfn {test}(")), "{test}");
    }
}
