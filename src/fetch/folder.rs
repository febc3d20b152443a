//! Fills the data folder: keeps the files that are whole, and gets the rest.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::catalogue::DataFile;
use super::origin::Origin;
use super::transfer::Downloader;
use crate::progress::Progress;
use crate::{Error, Result};

/// Enough to hide the wait between small files, and few enough to be polite.
pub(super) const CONNECTIONS: usize = 4;
/// Once this many files have failed every attempt, the host is down and the rest are not tried.
pub(super) const MAX_OUTAGES: usize = 4;

/// What became of the files.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct FetchCounts {
    pub fetched: usize,
    pub kept: usize,
    /// Each has been reported, or was not tried because the host was down.
    pub failed: usize,
}

/// What the threads of one fetch share.
struct Fetcher<'a> {
    origin: &'a Origin,
    folder: &'a Path,
    downloader: Downloader<'a>,
    outages: AtomicUsize,
    fetched: AtomicUsize,
    progress: &'a dyn Progress,
}

/// Puts `files` under `folder`, keeping those that are there and complete. Each source's terms
/// are shown first. A file appears whole or not at all.
pub(crate) fn fetch(
    files: &[DataFile],
    origin: &Origin,
    folder: &Path,
    progress: &dyn Progress,
) -> Result<FetchCounts> {
    show_terms(files, origin, progress);
    std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
    let fetcher = Fetcher {
        origin,
        folder,
        downloader: Downloader::new(origin)?,
        outages: AtomicUsize::new(0),
        fetched: AtomicUsize::new(0),
        progress,
    };
    let mut wanted = Vec::new();
    for file in files {
        if !fetcher.is_complete(file)? {
            wanted.push(file);
        }
    }
    progress.stage("fetching", wanted.len() as u64);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(CONNECTIONS).build();
    let pool =
        pool.map_err(|error| Error::Service(format!("cannot start downloading: {error}")))?;
    pool.install(|| wanted.par_iter().try_for_each(|file| fetcher.fetch_file(file)))?;

    let fetched = fetcher.fetched.into_inner();
    Ok(FetchCounts { fetched, kept: files.len() - wanted.len(), failed: wanted.len() - fetched })
}

impl Fetcher<'_> {
    fn is_complete(&self, file: &DataFile) -> Result<bool> {
        let path = self.folder.join(file.path);
        match std::fs::read(&path) {
            Ok(bytes) if self.origin.has_checksum(file) => Ok(file.matches(&bytes)),
            Ok(bytes) => Ok(!bytes.is_empty()),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
            Err(error) => Err(Error::io(&path)(error)),
        }
    }

    /// A file that cannot be had is reported, and is no error; one that cannot be saved is.
    fn fetch_file(&self, file: &DataFile) -> Result<()> {
        if self.outages.load(Ordering::Relaxed) >= MAX_OUTAGES {
            return Ok(());
        }
        match self.downloader.get(file) {
            Ok(bytes) => self.save(file, &bytes),
            Err(error) => {
                if error.is_transient {
                    self.outages.fetch_add(1, Ordering::Relaxed);
                }
                let address = self.origin.address(file);
                let cause = error.cause;
                self.progress.warn(&format!("cannot fetch {} from {address}: {cause}", file.path));
                self.progress.advance(1);
                Ok(())
            }
        }
    }

    fn save(&self, file: &DataFile, bytes: &[u8]) -> Result<()> {
        let path = self.folder.join(file.path);
        let was_present = path.exists();
        write_atomically(&path, bytes).map_err(Error::io(&path))?;
        if was_present {
            let path = path.display();
            self.progress.warn(&format!("{path} was incomplete or altered, and has been replaced"));
        }
        self.fetched.fetch_add(1, Ordering::Relaxed);
        self.progress.advance(1);
        Ok(())
    }
}

fn show_terms(files: &[DataFile], origin: &Origin, progress: &dyn Progress) {
    for of_source in files.chunk_by(|a, b| a.source.credit == b.source.credit) {
        let source = of_source[0].source;
        progress.note(&format!("{}\n  terms: {}", source.credit, source.terms));
        let unchecked = of_source.iter().filter(|file| !origin.has_checksum(file)).count();
        if unchecked > 0 {
            progress.note(&format!(
                "  no checksum for {unchecked} of its {} files: our reference copy is an excerpt, \
                 a conversion or another revision, so only the commit is pinned",
                of_source.len()
            ));
        }
    }
}

fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    // A hidden name, so that what an interrupted run leaves is never indexed; and the usual
    // permissions, rather than a temporary file's.
    let mut partial = tempfile::Builder::new()
        .prefix(".partial")
        .make_in(folder, |path| std::fs::File::create_new(path))?;
    partial.write_all(bytes)?;
    partial.as_file().sync_data()?;
    partial.persist(path)?;
    Ok(())
}
