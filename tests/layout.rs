//! Data moves one way: no two modules of the library use each other, directly or by way of others.
//!
//! Siblings are compared, each together with everything under it. Unit tests and comments do not count.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The names from the crate's root down to a module or an item.
type ItemPath = Vec<String>;
/// For each module, the siblings that it uses.
type Graph = BTreeMap<ItemPath, BTreeSet<ItemPath>>;

/// The paths that each module names.
#[derive(Default)]
struct Sources(BTreeMap<ItemPath, Vec<ItemPath>>);

impl Sources {
    fn read(&mut self, folder: &Path, module: &[String]) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let child = [module, &[name.to_string()]].concat();
            if path.is_dir() {
                self.read(&path, &child);
            } else if path.extension().is_some_and(|ending| ending == "rs") && name != "tests" {
                let is_parent = ["mod", "lib"].contains(&name);
                self.add(
                    if is_parent { module } else { &child },
                    &fs::read_to_string(&path).unwrap(),
                );
            }
        }
    }

    fn add(&mut self, module: &[String], source: &str) {
        let paths = written_paths(source).into_iter();
        let paths = paths.map(|path| from_root(module, &path));
        self.0.insert(module.to_vec(), paths.collect());
    }

    /// The module that an item comes from. An item that a parent only passes on belongs to its child.
    fn home(&self, item: &[String]) -> ItemPath {
        let depth = (0..=item.len())
            .rfind(|&depth| self.0.contains_key(&item[..depth]))
            .unwrap_or(0);
        let (module, rest) = item.split_at(depth);
        let is_in_child = |path: &&ItemPath| {
            path.len() > depth + 1
                && path.starts_with(module)
                && self.0.contains_key(&path[..=depth])
        };
        let mut from_children = self.0.get(module).into_iter().flatten().filter(is_in_child);
        match from_children.find(|path| path.last() == rest.first()) {
            Some(path) => self.home(path),
            None => module.to_vec(),
        }
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph::new();
        for (module, paths) in &self.0 {
            for used in paths.iter().map(|path| self.home(path)) {
                if let Some(fork) = module.iter().zip(&used).position(|(a, b)| a != b) {
                    let siblings = graph.entry(module[..=fork].to_vec()).or_default();
                    siblings.insert(used[..=fork].to_vec());
                }
            }
        }
        graph
    }
}

/// Every path with a `::` in it, with the braces of a `use` multiplied out.
fn written_paths(source: &str) -> Vec<ItemPath> {
    let code = source.split("mod tests {").next().unwrap();
    let lines = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let code = Vec::from_iter(lines)
        .join(" ")
        .replace("::{", "«")
        .replace("::", "·");
    let mut paths = Vec::new();
    let mut open_prefixes: Vec<String> = Vec::new();
    let mut word = String::new();
    for letter in code.chars() {
        if letter.is_alphanumeric() || "_·".contains(letter) {
            word.push(letter);
            continue;
        }
        let path = open_prefixes.concat() + &word;
        if letter == '«' {
            open_prefixes.push(format!("{word}·"));
        } else if !word.is_empty() && path.contains('·') {
            paths.push(path.split('·').map(String::from).collect());
        }
        if letter == '}' {
            open_prefixes.pop();
        }
        word.clear();
    }
    paths
}

fn from_root(module: &[String], written: &[String]) -> ItemPath {
    let mut path = module.to_vec();
    for name in written {
        match name.as_str() {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            _ => path.push(name.clone()),
        }
    }
    path
}

/// Each use of a sibling from which a chain of uses leads back.
fn circles(graph: &Graph) -> Vec<String> {
    let leads_to = |start: &ItemPath, goal: &ItemPath| {
        let mut seen = BTreeSet::new();
        let mut waiting = vec![start];
        while let Some(module) = waiting.pop() {
            waiting.extend(
                graph
                    .get(module)
                    .into_iter()
                    .flatten()
                    .filter(|&next| seen.insert(next)),
            );
        }
        seen.contains(goal)
    };
    let mut found = Vec::new();
    for (module, siblings) in graph {
        for sibling in siblings.iter().filter(|sibling| leads_to(sibling, module)) {
            found.push(format!("{} uses {}", module.join("::"), sibling.join("::")));
        }
    }
    found
}

#[test]
fn no_modules_use_each_other() {
    let mut sources = Sources::default();
    sources.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
    let graph = sources.graph();
    assert!(graph[&vec!["study".to_string()]].contains(&vec!["analysis".to_string()]));
    let circles = circles(&graph);
    assert!(
        circles.is_empty(),
        "these are part of a circle:\n{}",
        circles.join("\n")
    );
}

#[test]
fn a_circle_is_found_through_a_nested_import_and_a_parent() {
    let mut sources = Sources::default();
    for (module, source) in [
        ("top", "pub use a::Thing;"),
        ("top a", "use crate::{Error, top::{b::inner::work}};"),
        ("top b", "// Not super::c::idle."),
        ("top b inner", "fn work() -> crate::top::Thing {}"),
        ("top c", "use super::a::Thing;"),
    ] {
        sources.add(&Vec::from_iter(module.split(' ').map(String::from)), source);
    }
    assert_eq!(
        circles(&sources.graph()),
        ["top::a uses top::b", "top::b uses top::a"]
    );
}
