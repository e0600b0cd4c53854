//! Finds the circles among the modules of one crate.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::source::{Files, ItemPath, Modules, read_crate};

/// From a module to the siblings that it or its submodules use, each with one such use in words.
type Uses = BTreeMap<ItemPath, BTreeMap<ItemPath, String>>;

/// Bounds a chain of re-exports. `use name::name` of another crate looks like an endless one.
const MAX_HOPS: usize = 8;

/// The shortest circle through each use that is in one, as the uses that make it.
pub fn find(files: Files) -> BTreeSet<Vec<String>> {
    let uses = uses(&read_crate(files));
    let pairs = uses.iter().flat_map(|(from, used)| used.keys().map(move |to| (from, to)));
    let mut circles = BTreeSet::new();
    for mut circle in pairs.filter_map(|(from, to)| shortest_circle(&uses, from, to)) {
        let least = (0..circle.len()).min_by_key(|&at| &circle[at]).unwrap();
        circle.rotate_left(least);
        circles.insert(circle);
    }
    circles
}

fn uses(modules: &Modules) -> Uses {
    let mut uses = Uses::new();
    for (user, module) in modules {
        for mention in &module.mentions {
            let (owner, _) = resolve(modules, mention, MAX_HOPS);
            // They part nowhere if one lies within the other.
            let Some(fork) = user.iter().zip(&owner).position(|(a, b)| a != b) else { continue };
            let (name, file) = (mention.last().unwrap(), &modules[&owner].file);
            let used = uses.entry(user[..=fork].to_vec()).or_default();
            used.entry(owner[..=fork].to_vec())
                .or_insert_with(|| format!("{} uses {name} of {file}", module.file));
        }
    }
    uses
}

/// The module that defines what `path` names, and whether the definition was seen there.
fn resolve(modules: &Modules, path: &[String], hops: usize) -> (ItemPath, bool) {
    let depth = (0..=path.len()).rfind(|&depth| modules.contains_key(&path[..depth])).unwrap();
    let (owner, rest) = path.split_at(depth);
    let module = &modules[owner];
    let Some(name) = rest.first().filter(|_| hops > 0) else {
        return (owner.to_vec(), rest.is_empty());
    };
    if let Some(original) = module.aliases.get(name) {
        return resolve(modules, &[original, &rest[1..]].concat(), hops - 1);
    }
    let is_own = module.definitions.contains(name);
    let globs = module.globs.iter().filter(|glob| !is_own && modules.contains_key(*glob));
    let mut globbed = globs.map(|glob| resolve(modules, &[glob, rest].concat(), hops - 1));
    globbed.find(|(_, is_seen)| *is_seen).unwrap_or((owner.to_vec(), is_own))
}

fn shortest_circle(uses: &Uses, from: &ItemPath, to: &ItemPath) -> Option<Vec<String>> {
    let mut seen = BTreeSet::from([to]);
    let mut queue = VecDeque::from([(to, vec![uses[from][to].clone()])]);
    while let Some((module, way)) = queue.pop_front() {
        if module == from {
            return Some(way);
        }
        for (next, step) in uses.get(module).into_iter().flatten() {
            if seen.insert(next) {
                queue.push_back((next, way.iter().chain([step]).cloned().collect()));
            }
        }
    }
    None
}

#[test]
fn a_circle_is_found_through_submodules_and_re_exports() {
    let circles = |last: &str| {
        let files = BTreeMap::from([
            ("lib.rs", "mod a; mod b; mod c; pub use b::{Bee as B}; pub use self::c::*;"),
            ("a/mod.rs", "mod x; pub mod y; pub struct A; use x::X;"),
            ("a/x.rs", "use super::A; use crate::{B, a::{self, y},}; pub struct X;"),
            ("a/y.rs", "pub struct Y;"),
            ("b.rs", "pub struct Bee<'a>(&'a str, crate::Sea);"),
            ("c.rs", last),
        ]);
        Vec::from_iter(find(&|file| files.get(file).map(|text| text.to_string())))
    };
    assert_eq!(
        circles("const QUOTE: char = '\"'; pub struct Sea(super::a::y::Y);"),
        [["a/x.rs uses B of b.rs", "b.rs uses Sea of c.rs", "c.rs uses Y of a/y.rs"]]
    );
    let harmless = r##"pub struct Sea; // crate::B
        const TEXT: [&str; 2] = ["\" crate::B", r#"" crate::B"#];
        #[cfg(test)] mod tests { use crate::B; }"##;
    assert!(circles(harmless).is_empty());
}
