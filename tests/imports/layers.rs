//! `core` knows nothing above it, and a system knows only `core`.

/// The dependencies that break this, given each crate's folder and manifest.
pub fn breaches(crates: &[(String, String)]) -> Vec<String> {
    let mut found = Vec::new();
    for (folder, manifest) in crates.iter().filter(|(folder, _)| folder.contains('/')) {
        for (other, its_manifest) in crates {
            let is_allowed = other == folder || other.starts_with("core/");
            if !is_allowed && dependencies(manifest).contains(&package_name(its_manifest)) {
                found.push(format!("{folder} depends on {other}"));
            }
        }
    }
    found
}

fn package_name(manifest: &str) -> &str {
    manifest.lines().find_map(|line| line.strip_prefix("name = ")).unwrap().trim_matches('"')
}

/// Every word of the tables of dependencies, so that no way to write one is missed.
fn dependencies(manifest: &str) -> Vec<&str> {
    let tables = manifest.split("\n[").filter(|table| {
        table.split_once(']').is_some_and(|(heading, _)| heading.contains("dependencies"))
    });
    let lines = tables.flat_map(str::lines).filter_map(|line| line.split('#').next());
    lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '-')).collect()
}

#[test]
fn upward_and_sideways_dependencies_are_named() {
    let crates = [
        ("engine", "x", "[dependencies]\nx-one.workspace = true"),
        ("core/low", "x-low", "[dev-dependencies]\nx = { path = '..' }\n# x-one"),
        ("systems/one", "x-one", "[dependencies]\nx-low.workspace = true\n[dependencies.x-two]"),
        ("systems/two", "x-two", "description = 'x'\n[dependencies]\nx-low.workspace = true"),
    ];
    let crates = crates.map(|(folder, name, rest)| {
        (folder.to_owned(), format!("[package]\nname = \"{name}\"\n{rest}"))
    });
    let expected = ["core/low depends on engine", "systems/one depends on systems/two"];
    assert_eq!(breaches(&crates), expected);
}
