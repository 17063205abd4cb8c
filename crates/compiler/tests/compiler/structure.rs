//! The compiler's modules form no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Module = Vec<String>;
type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// Expressions and values nest, so the files in each of these folders call each other. Each counts
/// as one module.
const RECURSIVE: &[&str] = &["eval", "value"];

fn read_modules(folder: &Path, parent: &[String], into: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut module = parent.to_vec();
        module.extend((name != "mod" && name != "lib").then(|| name.to_owned()));
        if path.is_dir() {
            read_modules(&path, &module, into);
        } else {
            into.insert(module, fs::read_to_string(path).unwrap());
        }
    }
}

/// Every path in some code, with those in braces written out.
fn paths(code: &str) -> Vec<Vec<&str>> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut found, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
    // What a macro names through `$crate` is used by its caller, and not by its own module.
    let is_code = |line: &&str| !line.trim_start().starts_with("//") && !line.contains("$crate");
    let lines = code.lines().filter(is_code);
    let code = lines.take_while(|line| *line != "#[cfg(test)]");
    for piece in code.flat_map(|line| line.split_inclusive(move |c| !is_word(c))) {
        let word = piece.trim_end_matches(|c| !is_word(c));
        path.extend((!word.is_empty()).then_some(word));
        match &piece[word.len()..] {
            ":" => {}
            "{" => open.push(path.clone()),
            end => {
                found.push(path);
                if end == "}" {
                    open.pop();
                }
                path = open.last().cloned().unwrap_or_default();
            }
        }
    }
    found.retain(|path| path.len() > 1);
    found
}

fn graph(modules: &BTreeMap<Module, String>) -> Graph {
    let mut graph = Graph::new();
    for (module, code) in modules {
        for path in paths(code) {
            let mut target = module.clone();
            for word in path {
                match word {
                    "crate" => target.clear(),
                    "super" => drop(target.pop()),
                    "self" => {}
                    _ if modules.contains_key(&[&target[..], &[word.into()]].concat()) => {
                        target.push(word.into());
                    }
                    _ => break,
                }
            }
            let shared = module.iter().zip(&target).take_while(|(a, b)| a == b).count();
            if *module == target || shared > 0 && RECURSIVE.contains(&module[0].as_str()) {
                continue;
            }
            // A folder counts as a whole too, so that two folders cannot use each other's files.
            let folder = |path: &Module| Some([path.get(..=shared)?, &["*".into()]].concat());
            let folders = folder(module).zip(folder(&target));
            for (from, to) in folders.into_iter().chain([(module.clone(), target)]) {
                graph.entry(from).or_default().insert(to);
            }
        }
    }
    graph
}

/// The modules that are in a circle, or between two.
fn circles(mut graph: Graph) -> Vec<String> {
    loop {
        let ends = |(module, used): &(&Module, &BTreeSet<Module>)| {
            used.iter().all(|used| !graph.contains_key(used))
                || graph.values().all(|others| !others.contains(*module))
        };
        let Some(end) = graph.iter().find(ends).map(|(module, _)| module.clone()) else {
            return graph.keys().map(|module| module.join("::")).collect();
        };
        graph.remove(&end);
    }
}

#[test]
fn no_module_uses_one_that_uses_it() {
    let mut modules = BTreeMap::new();
    read_modules(Path::new("src"), &[], &mut modules);
    let graph = graph(&modules);
    assert!(graph[&vec!["paint".to_owned()]].contains(&vec!["painter".to_owned()]));
    assert_eq!(circles(graph), [""; 0]);
}

#[test]
fn circles_are_found_however_they_are_written() {
    let circles = |files: &[(&str, &str)]| {
        let module = |name: &str| name.split("::").map(String::from).collect();
        circles(graph(&files.iter().map(|(name, code)| (module(name), (*code).into())).collect()))
    };
    let a = ("a", "use crate::{\n    b::{self, B},\n    c,\n};");
    assert!(circles(&[a, ("b", "// crate::a::A"), ("c", "use crate::b::B;")]).is_empty());
    assert!(circles(&[a, ("b", "fn f() { crate::a::g() }"), ("c", "")]).contains(&"b".into()));
    assert!(circles(&[("a", "pub use x::X;"), ("a::x", "use super::Y;")]).contains(&"a::x".into()));
    let folders =
        [("a", ""), ("a::x", "use crate::b::B;"), ("a::y", ""), ("b", "use crate::a::y::Y;")];
    assert!(circles(&folders).contains(&"a::*".into()));
}
