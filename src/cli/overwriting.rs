//! Keeps every command's output files off its inputs, each other, any index, any scholar's own files,
//! and the texts that were indexed.
//!
//! This is done once, from the parsed arguments, so that no command or option can forget it. Any
//! path that is not known to be an output is protected as an input.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::options::default_index;
use super::output::{NEVER_REPLACED, extension_of};
use super::wildcards;
use crate::disk::folder_of;
use crate::own::log::is_corrections_file;
use crate::stats::name_files;
use crate::store::OwnFile;
use crate::store::{Snapshot, holds_index, is_index_file};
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
    let names: Vec<PathBuf> = paths(arguments, "vectors").flat_map(|it| name_files(it)).collect();
    outputs.extend(&names);
    let index = paths(arguments, INDEX_FOLDER).next().cloned().unwrap_or_else(default_index);
    for (at, output) in outputs.iter().enumerate() {
        if cfg!(windows) && name_of(output).contains(':') {
            // Windows would write, unseen, to a side stream of the file named before the colon.
            return Err(refusal(output, "a file's name cannot hold `:`"));
        }
        // A pattern that matches nothing is for the command to report.
        for matched in inputs.iter().filter_map(|input| wildcards::expand(input).ok()) {
            refuse_among(output, &matched)?;
        }
        if let Some(why) = why_precious(output, &index) {
            return Err(refusal(output, &why));
        }
        if output.is_file() && is_cached_answers(output, paths(arguments, LLM_CACHE).next()) {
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

/// `cache` is the folder that the user named, if any.
fn is_cached_answers(file: &Path, cache: Option<&PathBuf>) -> bool {
    let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let folder = folder_of(&real);
    folder.ends_with("vestigia/llm-cache") || cache.is_some_and(|cache| is_same(folder, cache))
}

/// What would be lost with a file, or taken for something else if it were made.
fn why_precious(file: &Path, index: &Path) -> Option<String> {
    let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let (folder, name) = (folder_of(&real), name_of(&real));
    let own = OwnFile::at(file).or(OwnFile::at(&real)).or_else(|| {
        let is_linked = |own: &OwnFile| is_same(file, &own.beside(index));
        let is_inside = |own: &OwnFile| holds_index(folder) && name == name_of(&own.inside(folder));
        OwnFile::ALL.into_iter().find(|own| is_linked(own) || is_inside(own))
    });
    if let Some(own) = own.or(is_corrections_file(file).then_some(OwnFile::Corrections)) {
        return Some(format!("it is the file of your {}", own.contents()));
    }
    if holds_index(folder) && is_index_file(&name) {
        return Some("it is a file of the index".into());
    }
    if !file.is_file() {
        return None;
    }
    if NEVER_REPLACED.contains(&&*extension_of(&real)) {
        return Some("it is a text or document, in which you may have worked".into());
    }
    // An index knows a file by its name, wherever it has been moved.
    let snapshot = Snapshot::open(index).ok()?;
    let source = snapshot.parts().iter().find(|part| name_of(part.file.as_ref()) == name)?;
    Some(format!("it is the source text of {}", source.work))
}

/// Neither need exist yet. A device may take any number of outputs.
fn is_same_output(a: &Path, b: &Path) -> bool {
    if a.exists() {
        return a.is_file() && b.is_file() && is_same(a, b);
    }
    name_of(a) == name_of(b) && is_same(folder_of(a), folder_of(b))
}
