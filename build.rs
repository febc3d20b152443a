//! Takes checksums of the labeller's models and of the classes of words, so that what an index derives from
//! them is known to be out of date when they change. It also lists the reading room's files, and sets
//! the size of the stack on Windows.

use std::path::Path;
use std::{env, fs, io};

/// The files in `models/` that no label depends on.
const NOT_THE_LABELLERS: [&str; 6] = [
    "README.md",
    "echo-weights.txt",
    "meanings.bin",
    "verse.bin",
    "rankers.bin",
    "ranker-weights.txt",
];

fn main() -> io::Result<()> {
    let mut names = Vec::new();
    for entry in fs::read_dir("models")? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.retain(|name| name.ends_with(".bin") || name.ends_with(".txt"));
    names.retain(|name| !NOT_THE_LABELLERS.contains(&name.as_str()));
    names.sort();
    let mut checksum = crc32fast::Hasher::new();
    for name in names {
        let mut bytes = read_model(&name)?;
        if name.ends_with(".txt") {
            drop_actions(&mut bytes);
        }
        checksum.update(&bytes);
    }
    println!("cargo::rerun-if-changed=models");
    let classes = crc32fast::hash(&read_model("classes.txt")?);
    println!("cargo::rustc-env=VESTIGIA_CLASSES_CHECKSUM={classes:08x}");
    println!("cargo::rustc-env=VESTIGIA_MODELS_CHECKSUM={:08x}", checksum.finalize());
    enlarge_windows_stack();
    list_assets()
}

/// Writes the name and text of each file that the page loads, as a Rust expression.
fn list_assets() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src/web/assets");
    let mut entries = Vec::new();
    for entry in fs::read_dir("src/web/assets")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let is_served = [".js", ".css", ".svg"].iter().any(|ending| name.ends_with(ending));
        if is_served && !name.starts_with('.') {
            let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/src/web/assets/{name}")"#);
            entries.push(format!(r#"("/assets/{name}", include_str!({path}))"#));
        }
    }
    entries.sort();
    let folder = env::var_os("OUT_DIR").unwrap_or_default();
    fs::write(Path::new(&folder).join("assets.rs"), format!("&[{}]", entries.join(", ")))
}

/// No label depends on the classes of action, which end the class lexicon.
fn drop_actions(text: &mut Vec<u8>) {
    const HEADING: &[u8] = b"\n# Actions\n";
    if let Some(start) = text.windows(HEADING.len()).position(|line| line == HEADING) {
        text.truncate(start);
    }
}

fn read_model(name: &str) -> io::Result<Vec<u8>> {
    let mut bytes = fs::read(format!("models/{name}"))?;
    if name.ends_with(".txt") {
        // A checkout on Windows may have other line ends.
        bytes.retain(|&byte| byte != b'\r');
    }
    Ok(bytes)
}

/// Windows gives the main thread 1 or 2 MiB. The limits on nesting are tested with Unix's 8.
fn enlarge_windows_stack() {
    const BYTES: usize = 8 << 20;
    let target = env::var("TARGET").unwrap_or_default();
    if target.ends_with("windows-msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:{BYTES}");
    } else if target.contains("windows-gnu") {
        println!("cargo::rustc-link-arg-bins=-Wl,--stack,{BYTES}");
    }
}
