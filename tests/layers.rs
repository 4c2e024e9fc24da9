//! No import runs against the layers of `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

/// Each layer's modules, and the names that the crate's root re-exports from them.
const LAYERS: &[&[&str]] = &[
    &[
        "error",
        "Error",
        "Fault",
        "stream",
        "variate",
        "kernel",
        "lanes",
        "Seed",
        "Stream",
        "reference",
        "root",
        "normal",
        "formula",
        "limits",
        "memory",
        "special",
        "cancel",
        "diagnosis",
        "Diagnosis",
        "Trend",
        "Cancel",
    ],
    &["order", "Bounds", "Ordered", "StateSet"],
    &[
        "chain",
        "BoundingChain",
        "Dominated",
        "Independent",
        "Monotone",
        "Sweep",
        "TimeReversal",
    ],
    &["coupler", "direct"],
    &["engine", "Draws", "Sampler", "TimedDraws"],
    &["gibbs", "point_process"],
    &["slice", "mcmc"],
    &["models"],
    &["audit"],
    &["data"],
    &["language"],
    &["catalog"],
    &["run"],
    &["io", "plot"],
];

fn layer_of(name: &str) -> usize {
    let layer = LAYERS.iter().position(|layer| layer.contains(&name));
    layer.unwrap_or_else(|| panic!("{name} is in no layer"))
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries
            .flat_map(|entry| files(entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path],
    }
}

/// The members of a group of imports, from just after its opening brace.
fn members(group: &str) -> Vec<&str> {
    let mut depth = 1;
    let mut ends_member = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 1
    };
    group
        .split(';')
        .next()
        .unwrap()
        .split(&mut ends_member)
        .collect()
}

/// What follows each `crate::` outside comments and tests: one name, or those of a group.
fn imports(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect();
    let first_word = |text: &str| {
        text.trim()
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
            .filter(|word| !word.is_empty())
            .map(String::from)
    };
    let names = |rest: &str| match rest.strip_prefix('{') {
        Some(group) => members(group).into_iter().filter_map(first_word).collect(),
        None => Vec::from_iter(first_word(rest)),
    };
    code.split("crate::").skip(1).flat_map(names).collect()
}

#[test]
fn each_layer_uses_only_those_above_it() {
    let mut checked = 0;
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if module == "lib" || module == "bin" {
            continue;
        }
        let own = layer_of(&module);
        for file in files(path) {
            for name in imports(&fs::read_to_string(&file).unwrap()) {
                assert!(layer_of(&name) <= own, "{} uses {name}", file.display());
                assert!(
                    module != "models" || name != "engine",
                    "{} reaches into the engine",
                    file.display()
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 100);
}

#[test]
#[should_panic(expected = "mystery is in no layer")]
fn an_import_of_an_unknown_module_fails() {
    for name in imports("use crate::{Error, stream::{mix, GOLDEN}, mystery::Thing};") {
        layer_of(&name);
    }
}
