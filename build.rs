//! Takes a checksum of the labeller's models, so that its version changes whenever they do.

use std::{fs, io};

/// The files in `models/` that no label depends on.
const NOT_THE_LABELLERS: [&str; 4] =
    ["README.md", "verse.bin", "rankers.bin", "ranker-weights.txt"];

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
        let mut bytes = fs::read(format!("models/{name}"))?;
        if name.ends_with(".txt") {
            // A checkout on Windows may have other line ends.
            bytes.retain(|&byte| byte != b'\r');
        }
        checksum.update(&bytes);
    }
    println!("cargo::rerun-if-changed=models");
    println!("cargo::rustc-env=VESTIGIA_MODELS_CHECKSUM={:08x}", checksum.finalize());
    Ok(())
}
