//! Each layer of the library uses only those above it in `docs/architecture.md`, and no modules
//! import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const LAYERS: [&str; 10] = [
    "kernels", "market", "model", "program", "weights", "search", "exact", "frontier", "solve",
    "ffi",
];

/// The path of a module or an item, from the root of its crate.
type Route = Vec<String>;
/// Each module, and the routes that it names.
type Imports = BTreeMap<Route, Vec<Route>>;

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// The words and punctuation of a file, without its comments and its module of tests.
fn tokens(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().map(|line| line.split("//").next().unwrap());
    let spaced =
        |c: char| if c.is_alphanumeric() || c == '_' { c.into() } else { format!(" {c} ") };
    let code: String = lines.flat_map(|line| line.chars().chain([' '])).map(spaced).collect();
    code.replace(":  :", "::").split_whitespace().map(String::from).collect()
}

/// Reads a path such as `a::{b, c::d}` that continues `route`, and returns the tokens after it.
fn read_path<'a>(mut rest: &'a [String], mut route: Route, found: &mut Vec<Route>) -> &'a [String] {
    loop {
        match rest[0].as_str() {
            "crate" => route.clear(),
            "super" => drop(route.pop()),
            "self" => {}
            "{" => {
                while rest[0] != "}" && rest[1] != "}" {
                    rest = read_path(&rest[1..], route.clone(), found);
                    rest = &rest[rest.iter().position(|it| it == "," || it == "}").unwrap()..];
                }
                return &rest[if rest[0] == "}" { 1 } else { 2 }..];
            }
            name => route.push(name.into()),
        }
        if rest[1] != "::" {
            found.push(route);
            return &rest[1..];
        }
        rest = &rest[2..];
    }
}

/// What each file names in a `use`, or by a path from `crate` or `super`.
fn imports<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Imports {
    let read = |(file, text): (&str, &str)| {
        let parts = file.trim_end_matches(".rs").split(['/', '\\']);
        let module: Route =
            parts.filter(|part| !["lib", "main", "mod"].contains(part)).map(Into::into).collect();
        let (tokens, mut found) = (tokens(text), Vec::new());
        let mut rest = &tokens[..];
        while let [first, second, ..] = rest {
            rest = match (first.as_str(), second.as_str()) {
                ("use", _) => read_path(&rest[1..], module.clone(), &mut found),
                ("crate" | "super", "::") => read_path(rest, module.clone(), &mut found),
                _ => &rest[1..],
            };
        }
        (module, found)
    };
    files.into_iter().map(read).collect()
}

/// The module that defines what `route` names. It follows the `use` lines of parents.
fn home(imports: &Imports, route: &[String]) -> Route {
    let depth = (0..=route.len()).rfind(|&depth| imports.contains_key(&route[..depth])).unwrap();
    let (module, name) = (&route[..depth], route.get(depth));
    let from_child = |it: &&Route| {
        it.len() > depth + 1 && it.starts_with(module) && imports.contains_key(&it[..=depth])
    };
    let origin = imports[module].iter().filter(from_child).find(|it| it.last() == name);
    origin.map_or_else(|| module.to_vec(), |origin| home(imports, origin))
}

/// The imports between sibling modules that lie on a circle. A module counts with its children.
fn circles(imports: &Imports) -> Vec<String> {
    let mut edges = BTreeSet::new();
    for (user, routes) in imports {
        for used in routes.iter().map(|route| home(imports, route)) {
            if let Some(fork) = user.iter().zip(&used).position(|(a, b)| a != b) {
                edges.insert((user[..=fork].join("::"), used[..=fork].join("::")));
            }
        }
    }
    let leads_back = |(user, used): &&(String, String)| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![used]);
        while let Some(module) = open.pop() {
            let next = edges.iter().filter(|(from, _)| from == module).map(|(_, to)| to);
            open.extend(next.filter(|&to| seen.insert(to)));
        }
        seen.contains(user)
    };
    edges.iter().filter(leads_back).map(|(user, used)| format!("{user} uses {used}")).collect()
}

#[test]
fn no_layer_uses_one_below_it() {
    for (depth, layer) in LAYERS.iter().enumerate() {
        for path in sources(&src().join(layer)) {
            let text = std::fs::read_to_string(&path).unwrap();
            for lower in &LAYERS[depth + 1..] {
                assert!(
                    !text.contains(&format!("crate::{lower}")),
                    "{} uses {lower}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn no_sibling_modules_import_each_other_in_a_circle() {
    let paths = sources(&src());
    let library = paths.iter().filter(|path| !path.starts_with(src().join("bin")));
    let files: Vec<_> = library
        .map(|path| (path.strip_prefix(src()).unwrap(), std::fs::read_to_string(path).unwrap()))
        .collect();
    let found =
        circles(&imports(files.iter().map(|(path, text)| (path.to_str().unwrap(), &**text))));
    assert!(found.is_empty(), "these imports form circles:\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let with_last = |last| {
        circles(&imports([
            ("lib.rs", ""),
            ("top/mod.rs", "pub use a::A; pub struct Shared;"),
            ("top/a.rs", "use super::{Shared, b::{self as bee, B},};"),
            ("top/b/mod.rs", ""),
            ("top/b/deep.rs", "fn f() { crate::top::c::g::<u8>(); }"),
            ("top/c.rs", last),
        ]))
    };
    let circle = ["top::a uses top::b", "top::b uses top::c", "top::c uses top::a"];
    assert_eq!(with_last("use super::a::*;"), circle);
    assert_eq!(with_last("use super::A;"), circle);
    assert!(with_last("use super::Shared; // super::a::A").is_empty());
    assert!(with_last("#[cfg(test)]\nmod tests { use crate::top::A; }").is_empty());
}
