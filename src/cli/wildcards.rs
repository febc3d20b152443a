//! Expands `*`, `?` and `[…]` in the paths of inputs, since the shells of Windows do not.
//!
//! A path is followed a folder at a time, and a name is a pattern only where nothing has that very
//! name. So `Ovid [old]/*.tess` looks in the folder `Ovid [old]`.

use std::any::TypeId;
use std::ffi::OsStr;
use std::fs::DirEntry;
use std::path::{Component, Path, PathBuf, is_separator};

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Arg, Command};
use glob::{MatchOptions, Pattern};

use crate::corpus::natural_order;
use crate::{Error, Result};

/// The arguments that name one file to read.
const SINGLE_INPUTS: [&str; 7] =
    ["a", "b", "benchmark", "fewshot", "file", "instructions", "results"];

const AS_A_SHELL_MATCHES: MatchOptions = MatchOptions {
    case_sensitive: !cfg!(windows),
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

pub(super) fn is_pattern(path: &Path) -> bool {
    path.as_os_str().to_string_lossy().contains(['*', '?', '[']) && !exists(path)
}

/// What a pattern matches, in natural order, which is never nothing. Any other path stands for
/// itself.
pub(super) fn expand(path: &Path) -> Result<Vec<PathBuf>> {
    if cfg!(windows) && path.as_os_str().to_string_lossy().contains('"') {
        // PowerShell completes a folder's name with a `\`, which then escapes the closing quote.
        let cause = "a path cannot hold `\"`; leave out the `\\` before its closing quotation mark";
        return Err(Error::input(path, None, cause));
    }
    if !is_pattern(path) {
        return Ok(vec![as_spelt_on_disk(path)]);
    }
    let mut found = vec![PathBuf::new()];
    for component in path.components() {
        let mut deeper = Vec::new();
        for folder in found {
            let literal = folder.join(component);
            match component {
                Component::Normal(_) if exists(&literal) => deeper.push(literal),
                Component::Normal(name) => deeper.extend(matches_in(&folder, name, path)?),
                _ => deeper.push(literal),
            }
        }
        found = deeper;
    }
    if path.as_os_str().to_string_lossy().ends_with(is_separator) {
        found.retain(|path| path.is_dir());
    }
    if found.is_empty() {
        return Err(Error::input(path, None, "no file matches this pattern"));
    }
    Ok(found.iter().map(|path| as_spelt_on_disk(path)).collect())
}

/// Lets each argument that names one file to read be a pattern that matches just one.
pub(super) fn allow_in_single_inputs(definition: Command) -> Command {
    definition.mut_subcommands(|command| command.mut_args(allow_if_single_input))
}

fn allow_if_single_input(argument: Arg) -> Arg {
    let is_path = argument.get_value_parser().type_id() == TypeId::of::<PathBuf>();
    if is_path && SINGLE_INPUTS.contains(&argument.get_id().as_str()) {
        return argument.value_parser(PathBufValueParser::new().try_map(only_match));
    }
    argument
}

fn only_match(path: PathBuf) -> Result<PathBuf> {
    let mut found = expand(&path)?;
    if found.len() > 1 {
        return Err(Error::Usage(format!("{} files match this pattern; name one", found.len())));
    }
    Ok(found.remove(0))
}

fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// The entries of a folder that match `name`, which is one part of the pattern `whole`.
fn matches_in(folder: &Path, name: &OsStr, whole: &Path) -> Result<Vec<PathBuf>> {
    let pattern = Pattern::new(&name.to_string_lossy()).map_err(|error| {
        let cause = format!("no file has this name, and it is no pattern: {}", error.msg);
        Error::input(whole, None, cause)
    })?;
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    if !listed.is_dir() {
        return Ok(Vec::new());
    }
    let mut names = Vec::new();
    for entry in listed.read_dir().map_err(Error::io(listed))? {
        let entry = entry.map_err(Error::io(listed))?;
        let name = entry.file_name();
        if pattern.matches_with(&name.to_string_lossy(), AS_A_SHELL_MATCHES) && !is_hidden(&entry) {
            names.push(name);
        }
    }
    names.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
    Ok(names.iter().map(|name| folder.join(name)).collect())
}

/// Such as `desktop.ini`, or the lock file of a document that is open in Word.
#[cfg(windows)]
fn is_hidden(entry: &DirEntry) -> bool {
    use std::os::windows::fs::MetadataExt;
    const FILE_ATTRIBUTE_HIDDEN: u32 = 2;
    entry.metadata().is_ok_and(|about| about.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0)
}

/// Here only a leading dot hides a file, and the match has seen to that.
#[cfg(not(windows))]
fn is_hidden(_: &DirEntry) -> bool {
    false
}

/// A work is named after its file. Where the system ignores case, `POEM.tess` opens `poem.tess`,
/// and must not become a second work.
fn as_spelt_on_disk(path: &Path) -> PathBuf {
    let Ok(real) = path.canonicalize() else { return path.to_owned() };
    match (path.file_name(), real.file_name()) {
        (Some(typed), Some(stored)) if differ_in_case(typed, stored) && !path.is_symlink() => {
            path.with_file_name(stored)
        }
        _ => path.to_owned(),
    }
}

fn differ_in_case(a: &OsStr, b: &OsStr) -> bool {
    a != b && a.to_string_lossy().to_lowercase() == b.to_string_lossy().to_lowercase()
}
