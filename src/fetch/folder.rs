//! Fills the data folder: keeps the files that are whole, and gets the rest.
//!
//! GitHub limits anonymous requests, so where many files come from one commit they are taken from
//! its archive, in one request. Whatever an archive fails to give is then fetched singly.

use std::collections::{BTreeMap, HashSet};
use std::io::ErrorKind;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rayon::prelude::*;
use reqwest::Url;

use super::archive::{self, MAX_UNPACKED_BYTES, UnpackError};
use super::catalogue::{DataFile, sha256};
use super::convert::Conversion;
use super::origin::Origin;
use super::transfer::{DownloadError, Downloader};
use crate::progress::{Progress, counted};
use crate::{Error, Result, disk};

/// Enough to hide the wait between small files, and few enough to be polite.
pub(super) const CONNECTIONS: usize = 4;
/// Once this many files have failed every attempt, the host is down and the rest are not tried.
pub(super) const MAX_OUTAGES: usize = 4;
/// An archive holds the whole repository, so it is worth taking only in place of many requests.
pub(super) const MIN_REQUESTS_FOR_ARCHIVE: usize = 20;

/// What became of the files.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct FetchOutcome {
    pub fetched: usize,
    pub kept: usize,
    /// Each has been reported, or was not tried because the host was down or wanted a long pause.
    pub failed: usize,
    /// The pause that the host wants, if that is what ended the fetch.
    pub wait: Option<Duration>,
}

/// What the threads of one fetch share.
struct Fetcher<'a> {
    origin: &'a Origin,
    folder: &'a Path,
    downloader: Downloader<'a>,
    outages: AtomicUsize,
    fetched: AtomicUsize,
    emended: AtomicUsize,
    progress: &'a dyn Progress,
}

/// Puts `files` under `folder`, keeping those that are there and complete. Each source's terms
/// are shown first. A file appears whole or not at all.
pub(crate) fn fetch(
    files: &[DataFile],
    origin: &Origin,
    folder: &Path,
    progress: &dyn Progress,
) -> Result<FetchOutcome> {
    show_terms(files, origin, progress);
    std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
    let fetcher = Fetcher {
        origin,
        folder,
        downloader: Downloader::new(origin, progress)?,
        outages: AtomicUsize::new(0),
        fetched: AtomicUsize::new(0),
        emended: AtomicUsize::new(0),
        progress,
    };
    let mut wanted = Vec::new();
    for file in files {
        if !fetcher.is_complete(file)? {
            wanted.push(file);
        }
    }
    let wanted_count = wanted.len();
    progress.stage("fetching", wanted_count as u64);
    for (url, of_archive) in archives_worth_taking(&wanted, origin) {
        let saved = fetcher.fetch_archive(&url, &of_archive)?;
        wanted.retain(|file| !saved.contains(file.path));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(CONNECTIONS).build();
    let pool =
        pool.map_err(|error| Error::Service(format!("cannot start downloading: {error}")))?;
    pool.install(|| wanted.par_iter().try_for_each(|file| fetcher.fetch_file(file)))?;

    let fetched = fetcher.fetched.into_inner();
    let wanted_count = wanted_count - fetcher.emended.into_inner();
    Ok(FetchOutcome {
        fetched,
        kept: files.len() - wanted_count,
        failed: wanted_count - fetched,
        wait: fetcher.downloader.rate_limit.wait_left_to_user(),
    })
}

fn archives_worth_taking<'a>(
    wanted: &[&'a DataFile],
    origin: &Origin,
) -> BTreeMap<Url, Vec<&'a DataFile>> {
    let mut archives: BTreeMap<Url, Vec<&DataFile>> = BTreeMap::new();
    for &file in wanted {
        if let Some(url) = origin.archive_holding(file) {
            archives.entry(url).or_default().push(file);
        }
    }
    archives.retain(|_, files| {
        files.iter().map(|file| file.published.len()).sum::<usize>() >= MIN_REQUESTS_FOR_ARCHIVE
    });
    archives
}

impl Fetcher<'_> {
    /// A file that was converted on its way here has no checksum that it could be held to.
    fn is_complete(&self, file: &DataFile) -> Result<bool> {
        let path = self.folder.join(file.path);
        let is_a_copy = self.origin.conversion(file) == Conversion::Identical;
        match std::fs::read(&path) {
            Ok(bytes) if is_a_copy => Ok(sha256(&bytes) == file.sha256),
            Ok(bytes) => Ok(!bytes.is_empty()),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
            Err(error) => Err(Error::io(&path)(error)),
        }
    }

    /// Returns the paths of the files that it saved.
    fn fetch_archive(&self, url: &Url, files: &[&DataFile]) -> Result<HashSet<&'static str>> {
        let mut saved = HashSet::new();
        if self.downloader.rate_limit.wait_left_to_user().is_some() {
            return Ok(saved);
        }
        self.progress.note(&format!("taking {} from {url}", counted(files.len(), "file")));
        let mut gzipped = tempfile::tempfile_in(self.folder).map_err(Error::io(self.folder))?;
        let cause = match self.downloader.get_archive(url, &mut gzipped) {
            Err(DownloadError::RateLimited(_)) => return Ok(saved),
            Err(DownloadError::Permanent(cause) | DownloadError::Transient(cause)) => cause,
            Ok(()) => {
                let unpacked =
                    archive::unpack(gzipped, MAX_UNPACKED_BYTES, files, |file, parts| {
                        if let Some(bytes) = self.checked_and_converted(file, parts) {
                            self.save(file, &bytes)?;
                            saved.insert(file.path);
                        }
                        Ok(())
                    });
                match unpacked {
                    Ok(()) => "they are missing from it, or fail their checks".to_owned(),
                    Err(UnpackError::Unreadable(error)) => error.to_string(),
                    Err(UnpackError::Stopped(error)) => return Err(error),
                }
            }
        };
        if saved.len() < files.len() {
            let rest = counted(files.len() - saved.len(), "file");
            self.progress.note(&format!("asking singly for {rest} of that archive: {cause}"));
        }
        Ok(saved)
    }

    /// A file that fails here is fetched singly, and any fault is reported then.
    fn checked_and_converted(&self, file: &DataFile, parts: Vec<Vec<u8>>) -> Option<Vec<u8>> {
        let checked = parts.into_iter().map(|bytes| self.downloader.verify(file, bytes).ok());
        self.origin.conversion(file).apply(checked.collect::<Option<_>>()?).ok()
    }

    /// A file that cannot be had is reported, and is no error; one that cannot be saved is.
    fn fetch_file(&self, file: &DataFile) -> Result<()> {
        if self.outages.load(Ordering::Relaxed) >= MAX_OUTAGES || self.progress.is_cancelled() {
            return Ok(());
        }
        let cause = match self.downloader.get(file) {
            Ok(bytes) => return self.save(file, &bytes),
            Err(DownloadError::RateLimited(_)) => return Ok(()),
            Err(DownloadError::Permanent(cause)) => cause,
            Err(DownloadError::Transient(cause)) => {
                self.outages.fetch_add(1, Ordering::Relaxed);
                cause
            }
        };
        let addresses = self.origin.addresses(file);
        let mut from = addresses[0].clone();
        if addresses.len() > 1 {
            from += &format!(" and {}", counted(addresses.len() - 1, "other file"));
        }
        self.progress.warn(&format!("cannot fetch {} from {from}: {cause}", file.path));
        self.progress.advance(1);
        Ok(())
    }

    /// A file that was only cut short is replaced. One that was emended stays, and any other is kept
    /// under another name.
    fn save(&self, file: &DataFile, bytes: &[u8]) -> Result<()> {
        let path = self.folder.join(file.path);
        let name = path.display();
        let present = disk::read_if_there(&path)?;
        self.progress.advance(1);
        if !bytes.starts_with(&present) {
            if is_emended(&present, bytes) {
                self.progress.note(&format!(
                    "{name} has been edited, and stays as it is; to get the published text too, \
                     move yours away and fetch again"
                ));
                self.emended.fetch_add(1, Ordering::Relaxed);
                return Ok(());
            }
            let copy = disk::keep_copy(&path, "bak")?;
            self.progress.warn(&format!("{name} held another text, now in {}", copy.display()));
        }
        let folder = disk::folder_of(&path);
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        disk::replace(&path, bytes)?;
        self.fetched.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
}

fn show_terms(files: &[DataFile], origin: &Origin, progress: &dyn Progress) {
    for of_source in files.chunk_by(|a, b| a.source.credit == b.source.credit) {
        let source = of_source[0].source;
        progress.note(&format!("{}\n  terms: {}", source.credit, source.terms));
        let unchecked = of_source.iter().filter(|file| origin.checksum(file).is_none()).count();
        if unchecked > 0 {
            progress.note(&format!(
                "  no checksum for {unchecked} of its {} files: our reference copy is an excerpt, \
                 a conversion or another revision, so only the commit is pinned",
                of_source.len()
            ));
        }
    }
}

/// Whether someone has worked on a published text: most of its lines are still there.
fn is_emended(present: &[u8], published: &[u8]) -> bool {
    fn lines(text: &[u8]) -> HashSet<&[u8]> {
        text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).collect()
    }
    let (present, published) = (lines(present), lines(published));
    2 * present.intersection(&published).count() >= present.len()
}
