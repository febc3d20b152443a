//! Paths to the files that hold texts.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::decode::read_text;
use super::format::Format;
use super::names::{natural_order, stem_and_extension};
use super::{tei, xml};
use crate::progress::Progress;
use crate::{Error, Result};

/// How the files that describe a collection are named, in lower case.
const ABOUT: [&str; 9] = [
    "readme",
    "license",
    "licence",
    "copying",
    "copyright",
    "notice",
    "changelog",
    "citation",
    "__cts__",
];

/// The texts that `paths` name: files as given, folders searched in natural order. A path that
/// cannot be read is an `Err` in its place; what is passed over gets a note.
pub(crate) fn discover(paths: &[PathBuf], progress: &dyn Progress) -> Vec<Result<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        match path.metadata() {
            Err(error) => found.push(Err(Error::io(path)(error))),
            Ok(metadata) if metadata.is_dir() => found.extend(search(path, progress)),
            // A shell's `*` brings the README along with the texts.
            Ok(_) if paths.len() > 1 && describes_collection(path) => {
                pass_over(path, "not a text", progress)
            }
            Ok(_) if paths.len() > 1 && is_translation(path) => {
                pass_over(path, "a translation", progress)
            }
            Ok(_) => found.push(Ok(path.clone())),
        }
    }
    if found.is_empty() {
        return vec![Err(Error::request("none of the files is a text; name a Latin text"))];
    }
    let mut seen = HashSet::new();
    found.retain(|path| {
        let real = path.as_ref().ok().and_then(|path| path.canonicalize().ok());
        real.is_none_or(|real| seen.insert(real))
    });
    found
}

/// `~$` starts the lock file of a document that is open in Word or Excel.
fn is_hidden(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    name.starts_with('.') || name.starts_with("~$")
}

fn by_name(a: &DirEntry, b: &DirEntry) -> Ordering {
    natural_order(&a.file_name().to_string_lossy(), &b.file_name().to_string_lossy())
}

fn search(folder: &Path, progress: &dyn Progress) -> Vec<Result<PathBuf>> {
    let mut walk = WalkDir::new(folder)
        .follow_links(true)
        .sort_by(by_name)
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry));
    let mut found = Vec::new();
    while let Some(entry) = walk.next() {
        match entry {
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                found.push(Err(Error::input(&path, None, cause)));
            }
            Ok(entry) if entry.depth() > 0 && holds_parts_of_page(entry.path()) => {
                pass_over(entry.path(), "the pictures and scripts of a saved page", progress);
                walk.skip_current_dir();
            }
            Ok(entry) if entry.file_type().is_dir() => {}
            Ok(entry) if describes_collection(entry.path()) || !entry.file_type().is_file() => {
                pass_over(entry.path(), "not a text", progress);
            }
            Ok(entry) if is_translation(entry.path()) => {
                pass_over(entry.path(), "a translation", progress)
            }
            Ok(entry) if is_text(entry.path()) => found.push(Ok(entry.into_path())),
            Ok(entry) => pass_over(entry.path(), "not in a known format", progress),
        }
    }
    if found.is_empty() {
        let cause = "the folder holds no texts (.tess, .txt, .xml, .html, .docx, .odt, .json, \
                     .jsonl, .csv, .tsv, .conllu or .sexpr)";
        found.push(Err(Error::input(folder, None, cause)));
    }
    found
}

fn pass_over(path: &Path, why: &str, progress: &dyn Progress) {
    progress.note(&format!("passed over {}: {why}", path.display()));
}

fn describes_collection(path: &Path) -> bool {
    let stem = stem_and_extension(path).0.to_lowercase();
    // A scholar's own files lie beside the index, and so often among the texts.
    if [".kept", ".kept-history", ".works"].iter().any(|ending| stem.ends_with(ending)) {
        return true;
    }
    ABOUT
        .iter()
        .filter_map(|name| stem.strip_prefix(name))
        .any(|rest| rest == "s" || !rest.starts_with(char::is_alphabetic))
}

/// A browser that saves `poem.html` puts what the page loads in `poem_files`.
fn holds_parts_of_page(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let Some(page) = name.strip_suffix("_files").filter(|_| path.is_dir()) else { return false };
    ["html", "htm"]
        .iter()
        .any(|extension| path.with_file_name(format!("{page}.{extension}")).exists())
}

/// A file that cannot be read is none, and reading it will report the cause.
fn is_translation(path: &Path) -> bool {
    let (stem, extension) = stem_and_extension(path);
    if Format::by_extension(&extension) != Some(Format::Xml) || !path.is_file() {
        return false;
    }
    let document = read_text(path).ok().and_then(|decoded| xml::parse(&decoded.text).ok());
    document.is_some_and(|document| tei::is_translation(&document, &stem))
}

/// Whether the extension or, failing that, the first lines are those of a format that we read.
fn is_text(path: &Path) -> bool {
    let extension = stem_and_extension(path).1;
    if extension.is_empty() || Format::by_extension(&extension).is_some() {
        return true;
    }
    if extension.ends_with('~') || matches!(&*extension, "bak" | "damaged" | "orig" | "tmp") {
        return false;
    }
    let mut head = Vec::new();
    match File::open(path).and_then(|file| file.take(8192).read_to_end(&mut head)) {
        Ok(_) => {
            let head = String::from_utf8_lossy(&head);
            Format::by_content(head.trim_start_matches('\u{feff}')).is_some()
        }
        // Reading it will report the cause.
        Err(_) => true,
    }
}
