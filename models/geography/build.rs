//! Lists the model's files for `include_bytes!`, as their names change with their content.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=model");
    let mut names: Vec<String> = Vec::new();
    for entry in fs::read_dir("model")? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    let entry = |name: &String| {
        format!(
            "({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/model/{name}\"))),"
        )
    };
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(
        Path::new(&out).join("files.rs"),
        format!("&[{}]", String::from_iter(names.iter().map(entry))),
    )
}
