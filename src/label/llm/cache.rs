//! Answers already paid for: a file for each model and prompt, to which lines are only added.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde_json::json;
use sha2::{Digest, Sha256};

use super::check::checked;
use super::{Settings, counted};
use crate::grammar::Tree;
use crate::progress::Progress;
use crate::{Error, Result};

/// The format version, which is part of each file's name.
const FORMAT: u32 = 1;

#[derive(serde::Deserialize)]
struct Row {
    text: String,
    tree: String,
}

pub(super) struct Cache {
    path: PathBuf,
    trees: HashMap<String, String>,
    file: Option<File>,
}

fn file_name(settings: &Settings, system: &str) -> String {
    let key = json!([settings.model, settings.reasoning_effort, system]).to_string();
    let hash: String = Sha256::digest(key)[..16].iter().map(|byte| format!("{byte:02x}")).collect();
    let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '-' };
    let model: String = settings.model.chars().map(safe).take(60).collect();
    format!("{model}.{hash}.v{FORMAT}.jsonl")
}

impl Cache {
    /// Reads the answers to one prompt. No file is made until [`Cache::writer`].
    pub fn read(settings: &Settings, system: &str, progress: &dyn Progress) -> Result<Cache> {
        let usual = || Some(dirs::data_dir()?.join("vestigia").join("llm-cache"));
        let folder = settings.cache.clone().or_else(usual).ok_or_else(|| {
            Error::request("there is no data folder to keep the answers in; give --cache DIR")
        })?;
        let path = folder.join(file_name(settings, system));
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            read => read.map_err(Error::io(&path))?,
        };
        let (mut trees, mut damaged) = (HashMap::new(), 0);
        for line in bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()) {
            match serde_json::from_slice::<Row>(line) {
                Ok(row) => drop(trees.insert(row.text, row.tree)),
                Err(_) => damaged += 1,
            }
        }
        if damaged > 0 {
            progress.warn(&format!(
                "{}: passed over {}; any passage that it lacks is asked for again",
                path.display(),
                counted(damaged, "damaged line")
            ));
        }
        Ok(Cache { path, trees, file: None })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_empty(&self) -> bool {
        self.trees.is_empty()
    }

    /// A kept tree is checked like a fresh one, since the file is open to editing.
    pub fn get(&self, text: &str) -> Option<Tree> {
        checked(text, self.trees.get(text)?).ok()
    }

    /// Opens the file for adding to, making it if need be.
    pub fn writer(&mut self) -> Result<&File> {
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
            self.trees.insert(text.to_owned(), tree.to_string());
        }
        if lines.is_empty() {
            return Ok(());
        }
        append(self.writer()?, lines).map_err(Error::io(&self.path))
    }
}

fn create(path: &Path) -> io::Result<File> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let file = File::options().read(true).append(true).create(true).open(path)?;
    if cfg!(unix) {
        // A new file's name lasts through a power cut only once its folder is synced.
        File::open(folder)?.sync_all()?;
    }
    Ok(file)
}

/// Adds whole lines under a lock, as two runs may share the file.
fn append(mut file: &File, mut lines: String) -> io::Result<()> {
    file.lock()?;
    let mut last = [b'\n'];
    if file.metadata()?.len() > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
    }
    if last != [b'\n'] {
        // A run was killed in the middle of a line, which must not spoil the next.
        lines.insert(0, '\n');
    }
    file.write_all(lines.as_bytes())?;
    file.sync_data()?;
    file.unlock()
}
