//! Keeps every command's output files off its inputs, its index and each other.
//!
//! This is done once, from the parsed arguments, so that no command or option can forget it. Any
//! path that is not known to be an output is protected as an input.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::wildcards;
use crate::cite::USERS_WORKS;
use crate::kept::KeptFile;
use crate::store::is_index_file;
use crate::{Error, Result};

/// The arguments that name a file to write.
const OUTPUTS: [&str; 5] = ["output", "plot", "ranks", "matrix", "vectors"];
const INDEX_FOLDER: &str = "folder";
const LLM_CACHE: &str = "cache";

pub(super) fn refuse(matches: &ArgMatches) -> Result<()> {
    let Some((_, arguments)) = matches.subcommand() else { return Ok(()) };
    let mut outputs = Vec::new();
    let mut inputs = Vec::new();
    for id in arguments.ids().map(clap::Id::as_str) {
        let side = if OUTPUTS.contains(&id) { &mut outputs } else { &mut inputs };
        side.extend(paths(arguments, id));
    }
    for (at, output) in outputs.iter().enumerate() {
        if cfg!(windows) && name_of(output).contains(':') {
            // Windows would write, unseen, to a side stream of the file named before the colon.
            return Err(refusal(output, "a file's name cannot hold `:`"));
        }
        // A pattern that matches nothing is for the command to report.
        for matched in inputs.iter().filter_map(|input| wildcards::expand(input).ok()) {
            refuse_among(output, &matched)?;
        }
        if paths(arguments, INDEX_FOLDER).any(|index| belongs_to_index(output, index)) {
            return Err(refusal(output, "it is a file of the index"));
        }
        if paths(arguments, INDEX_FOLDER).any(|index| holds_kept_parallels(output, index)) {
            return Err(refusal(output, "it holds your kept parallels"));
        }
        if output.is_file() && paths(arguments, LLM_CACHE).any(|cache| is_in(output, cache)) {
            return Err(refusal(output, "it is a file of the cache"));
        }
        if outputs[..at].iter().any(|other| is_same_output(output, other)) {
            return Err(refusal(output, "two options would write to it"));
        }
    }
    Ok(())
}

/// For inputs that the arguments do not name one by one, such as the files in a folder.
pub(super) fn refuse_among<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    if output.is_file() && inputs.into_iter().any(|input| input.is_file() && is_same(input, output))
    {
        return Err(refusal(output, "it is an input too"));
    }
    Ok(())
}

fn refusal(output: &Path, why: &str) -> Error {
    Error::input(output, None, format!("{why}; write the results to another file"))
}

/// None for an argument that the command lacks, or that is no path.
fn paths<'a>(arguments: &'a ArgMatches, id: &str) -> impl Iterator<Item = &'a PathBuf> + use<'a> {
    arguments.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten()
}

/// Sees through links of either kind.
fn is_same(a: &Path, b: &Path) -> bool {
    same_file::is_same_file(a, b).unwrap_or(false)
}

/// In lower case on the systems whose disks, as they come, ignore case.
fn name_of(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    if cfg!(any(windows, target_os = "macos")) { name.to_lowercase() } else { name.into_owned() }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn is_in(file: &Path, folder: &Path) -> bool {
    let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    is_same(folder_of(&real), folder)
}

fn belongs_to_index(file: &Path, index: &Path) -> bool {
    let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let name = name_of(&real);
    is_in(&real, index) && (is_index_file(&name) || name == USERS_WORKS)
}

fn holds_kept_parallels(file: &Path, index: &Path) -> bool {
    let kept = KeptFile::beside(index);
    is_same_output(file, kept.path()) || is_same_output(file, kept.history_path())
}

/// Neither need exist yet. A device may take any number of outputs.
fn is_same_output(a: &Path, b: &Path) -> bool {
    if a.exists() {
        return a.is_file() && b.is_file() && is_same(a, b);
    }
    name_of(a) == name_of(b) && is_same(folder_of(a), folder_of(b))
}
