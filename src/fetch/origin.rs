//! Where files come from: the publisher, a mirror or a folder.

use std::path::{Path, PathBuf};

use reqwest::Url;

use super::catalogue::DataFile;
use super::convert::Conversion;
use super::http;
use crate::setting::Setting;
use crate::{Error, Result};

const GITHUB_FILES: &str = "https://raw.githubusercontent.com";
const GITHUB_ARCHIVES: &str = "https://github.com";

#[derive(Debug)]
pub(crate) enum Origin {
    Publisher {
        /// Serves `OWNER/REPOSITORY/COMMIT/PATH`.
        files: Url,
        /// Serves `OWNER/REPOSITORY/archive/COMMIT.tar.gz`.
        archives: Url,
    },
    /// An address that is laid out like the data folder.
    Mirror(Url),
    /// A copy of the data folder.
    Folder(PathBuf),
}

/// Where one file is read from.
pub(super) enum Location {
    Remote(Url),
    Local(PathBuf),
}

impl Location {
    fn without_password(self) -> String {
        match self {
            Location::Local(path) => path.display().to_string(),
            Location::Remote(mut url) => {
                // This fails only for an address without a host, which has no password either.
                let _ = url.set_password(None);
                url.into()
            }
        }
    }
}

fn parse_address(text: &str) -> Result<Url> {
    let url = http::parse_url(text);
    url.ok_or_else(|| Error::request(format!("`{text}` is not an http or https address")))
}

fn join(base: &Url, path: &str) -> Url {
    let mut url = base.clone();
    url.set_path(&format!("{}/{path}", base.path().trim_end_matches('/')));
    url
}

impl Origin {
    /// The mirror or folder that `from` names, or else the publisher.
    pub fn new(from: Option<&str>) -> Result<Origin> {
        let Some(from) = from else {
            let files = parse_address(GITHUB_FILES)?;
            return Ok(Origin::Publisher { files, archives: parse_address(GITHUB_ARCHIVES)? });
        };
        if from.contains("://") {
            Ok(Origin::Mirror(parse_address(from)?))
        } else if Path::new(from).is_dir() {
            Ok(Origin::Folder(from.into()))
        } else {
            Err(Error::request(format!(
                "`{from}` is not a folder; give {} a copy of the data folder, or an address that \
                 starts with https://",
                Setting::Mirror
            )))
        }
    }

    /// Where each part of a file is read from. There is at least one.
    pub(super) fn locate(&self, file: &DataFile) -> Vec<Location> {
        match self {
            Origin::Publisher { files, .. } => {
                let commit = join(files, &format!("{}/{}", file.source.repository, file.commit));
                file.published.iter().map(|path| Location::Remote(join(&commit, path))).collect()
            }
            Origin::Mirror(base) => vec![Location::Remote(join(base, file.path))],
            Origin::Folder(folder) => vec![Location::Local(folder.join(file.path))],
        }
    }

    /// The same places, to be shown.
    pub fn addresses(&self, file: &DataFile) -> Vec<String> {
        self.locate(file).into_iter().map(Location::without_password).collect()
    }

    pub(super) fn archive_holding(&self, file: &DataFile) -> Option<Url> {
        // The library's own files are a few out of very large repositories.
        let (Origin::Publisher { archives, .. }, None) = (self, file.mirrored) else { return None };
        Some(join(archives, &format!("{}/archive/{}.tar.gz", file.source.repository, file.commit)))
    }

    /// A mirror or a folder holds each file as the data folder does.
    pub(super) fn conversion(&self, file: &DataFile) -> Conversion {
        match self {
            Origin::Publisher { .. } => file.conversion,
            Origin::Mirror(_) | Origin::Folder(_) => Conversion::Identical,
        }
    }

    /// The checksum of what is kept of a file as it arrives from here, if that is known.
    pub(super) fn checksum(&self, file: &DataFile) -> Option<&'static str> {
        match self.conversion(file) {
            Conversion::Identical | Conversion::VergilRows => Some(file.sha256),
            Conversion::Gzip | Conversion::Lasla => file.sha256_before_gzip,
            _ => None,
        }
    }
}
