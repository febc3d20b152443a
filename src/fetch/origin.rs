//! Where files come from: the publisher, a mirror or a folder.

use std::path::{Path, PathBuf};

use reqwest::Url;

use super::catalogue::DataFile;
use super::convert::Conversion;
use super::http;
use crate::setting::Setting;
use crate::{Error, Result};

const PUBLISHER: &str = "https://raw.githubusercontent.com";

#[derive(Debug)]
pub(crate) enum Origin {
    /// A host that serves `OWNER/REPOSITORY/COMMIT/PATH`.
    Publisher(Url),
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
        let Some(from) = from else { return Ok(Origin::Publisher(parse_address(PUBLISHER)?)) };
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

    pub(super) fn locate(&self, file: &DataFile) -> Location {
        match self {
            Origin::Publisher(base) => Location::Remote(join(base, &file.published)),
            Origin::Mirror(base) => Location::Remote(join(base, file.path)),
            Origin::Folder(folder) => Location::Local(folder.join(file.path)),
        }
    }

    /// Where a file is read from, without any password.
    pub fn address(&self, file: &DataFile) -> String {
        match self.locate(file) {
            Location::Local(path) => path.display().to_string(),
            Location::Remote(mut url) => {
                // This fails only for an address without a host, which has no password either.
                let _ = url.set_password(None);
                url.into()
            }
        }
    }

    /// A mirror or a folder holds each file as the data folder does.
    pub(super) fn conversion(&self, file: &DataFile) -> Conversion {
        match self {
            Origin::Publisher(_) => file.conversion,
            Origin::Mirror(_) | Origin::Folder(_) => Conversion::Identical,
        }
    }

    pub(super) fn has_checksum(&self, file: &DataFile) -> bool {
        self.conversion(file) == Conversion::Identical
    }
}
