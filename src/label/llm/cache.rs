//! Answers already paid for: a file for each model and prompt, to which lines are only added.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde_json::json;
use sha2::{Digest, Sha256};

use super::check::checked_tree;
use super::settings::Settings;
use crate::disk;
use crate::grammar::Tree;
use crate::progress::{Progress, counted};
use crate::setting::Setting;
use crate::{Error, Result};

/// The format version, which is part of each file's name.
const FORMAT: u32 = 1;

/// One line of a file.
#[derive(serde::Deserialize)]
struct CachedAnswer {
    text: String,
    tree: String,
}

pub(super) struct Cache {
    path: PathBuf,
    tree_of_text: HashMap<String, String>,
    file: Option<File>,
}

/// Users have paid for the files under these names, so the way to them must never change.
fn file_name(settings: &Settings, system_message: &str) -> String {
    let mut key =
        vec![json!(settings.model), json!(settings.reasoning_effort), json!(system_message)];
    if let Some(temperature) = settings.temperature {
        key.push(json!(temperature));
    }
    let digest = Sha256::digest(json!(key).to_string());
    let hash: String = digest[..16].iter().map(|byte| format!("{byte:02x}")).collect();
    let model = settings.model.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    format!("{model:.60}.{hash}.v{FORMAT}.jsonl")
}

fn folder(settings: &Settings) -> Result<PathBuf> {
    if let Some(folder) = &settings.cache {
        return Ok(folder.clone());
    }
    // On Windows `dirs` asks the system, and so would not follow a user's or a test's own setting.
    let named = std::env::var_os("APPDATA").filter(|folder| cfg!(windows) && !folder.is_empty());
    let Some(data_folder) = named.map(PathBuf::from).or_else(dirs::data_dir) else {
        return Err(Error::request(format!(
            "there is no data folder to keep the answers in; give {}",
            Setting::CacheFolder
        )));
    };
    Ok(data_folder.join("vestigia").join("llm-cache"))
}

impl Cache {
    /// Reads the answers to one prompt. No file is made until [`Cache::open_for_adding`].
    pub fn read(
        settings: &Settings,
        system_message: &str,
        progress: &dyn Progress,
    ) -> Result<Cache> {
        let path = folder(settings)?.join(file_name(settings, system_message));
        let bytes = read_if_present(&path).map_err(Error::io(&path))?;
        let mut tree_of_text = HashMap::new();
        let mut damaged_lines = 0;
        for line in bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()) {
            if let Ok(CachedAnswer { text, tree }) = serde_json::from_slice(line) {
                tree_of_text.insert(text, tree);
            } else {
                damaged_lines += 1;
            }
        }
        if damaged_lines > 0 {
            progress.warn(&format!(
                "{}: passed over {}; any passage that it lacks is asked for again",
                path.display(),
                counted(damaged_lines, "damaged line")
            ));
        }
        Ok(Cache { path, tree_of_text, file: None })
    }

    pub fn is_empty(&self) -> bool {
        self.tree_of_text.is_empty()
    }

    /// A kept tree is checked like a fresh one, since the file is open to editing.
    pub fn get(&self, text: &str) -> Option<Tree> {
        checked_tree(text, self.tree_of_text.get(text)?).ok()
    }

    /// Makes the file if need be.
    pub fn open_for_adding(&mut self) -> Result<&File> {
        let file = match self.file.take() {
            Some(file) => file,
            None => create(&self.path).map_err(Error::io(&self.path))?,
        };
        Ok(self.file.insert(file))
    }

    /// Returns once the trees are on the disk.
    pub fn add<'a>(&mut self, trees: impl Iterator<Item = (&'a str, &'a Tree)>) -> Result<()> {
        let mut lines = String::new();
        for (text, tree) in trees {
            lines += &format!("{}\n", json!({"text": text, "tree": tree}));
            self.tree_of_text.insert(text.to_owned(), tree.to_string());
        }
        if lines.is_empty() {
            return Ok(());
        }
        append(self.open_for_adding()?, lines).map_err(Error::io(&self.path))
    }
}

fn read_if_present(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        opened => opened?,
    };
    // Windows refuses a read while another run holds the lock, so wait for that run. Where files
    // cannot be locked, no run is adding to this one, and it can still be read.
    let _ = file.lock_shared();
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn create(path: &Path) -> io::Result<File> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    // Windows locks a file that is open for appending only if it is open for reading too.
    let file = File::options().read(true).append(true).create(true).open(path)?;
    if cfg!(unix) {
        // A new file's name lasts through a power cut only once its folder is synced.
        disk::sync(&File::open(folder)?)?;
    }
    Ok(file)
}

/// Adds whole lines under a lock, as two runs may share the file.
fn append(mut file: &File, mut lines: String) -> io::Result<()> {
    file.lock()?;
    let mut last_byte = [b'\n'];
    if file.metadata()?.len() > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last_byte)?;
    }
    if last_byte != [b'\n'] {
        // A run was killed in the middle of a line, which must not spoil the next.
        lines.insert(0, '\n');
    }
    file.write_all(lines.as_bytes())?;
    disk::sync(file)?;
    file.unlock()
}
