//! The file of corrections: one JSON object a line, each with a checksum of its own.
//!
//! The index keeps a second copy, and the two are joined whenever either is read. That is safe
//! because a record is never deleted or rewritten: an undone one is only marked. So whichever copy
//! is cut short, altered or put back from an old backup, the other makes it whole.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::correction::Correction;
use crate::store::OwnFile;
use crate::store::Snapshot;
use crate::{Error, Result, disk};

const HEADING: &str = "# Vestigia corrections, version 1.";
const EXPLANATION: &str = "
# Each line is one correction, laid over the labeller's work. Back this file up.
# Do not edit it: `vestigia corrections` lists and undoes them, and `vestigia index` of a copy
# of this file restores them.
";
/// Comes between a record's other fields and the checksum of them.
const CHECK: &str = ",\"check\":\"";

/// Whether a file is one of corrections, and no text.
pub(crate) fn is_corrections_file(path: &Path) -> bool {
    // Looking into a pipe would use up its start.
    if !path.is_file() {
        return false;
    }
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start));
    let start = decoded(&start);
    read.is_ok() && (start.contains(HEADING) || start.lines().any(|line| parse(line).is_some()))
}

/// The text of a file that an editor may have saved again, or that may be damaged.
fn decoded(bytes: &[u8]) -> String {
    encoding_rs::UTF_8.decode(bytes).0.into_owned()
}

fn parse(line: &str) -> Option<Correction> {
    let (fields, check) = line.trim().strip_suffix("\"}")?.rsplit_once(CHECK)?;
    if check != format!("{:08x}", crc32fast::hash(fields.as_bytes())) {
        return None;
    }
    serde_json::from_str(&format!("{fields}}}")).ok()
}

/// Corrections in the order of their numbers.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Log {
    records: Vec<Correction>,
}

impl Log {
    /// The records of a file, and the numbers of the lines in it that are none.
    pub fn parse(bytes: &[u8]) -> (Log, Vec<usize>) {
        let mut records = Vec::new();
        let mut unreadable = Vec::new();
        for (number, line) in (1..).zip(decoded(bytes).lines()) {
            let is_remark = line.starts_with('#') && !line.contains(CHECK);
            match parse(line) {
                Some(record) => records.push(record),
                None if is_remark || line.trim().is_empty() => {}
                None => unreadable.push(number),
            }
        }
        // Two files may have been joined end to end.
        let mut log = Log::default();
        log.join(Log { records });
        (log, unreadable)
    }

    /// Nothing for an empty log, so that an index without corrections has no such file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        if self.records.is_empty() {
            return Ok(Vec::new());
        }
        let mut text = format!("{HEADING}{EXPLANATION}");
        for record in &self.records {
            let object = serde_json::to_string(record).map_err(|it| Error::Output(it.into()))?;
            let fields = &object[..object.len() - 1];
            text += &format!("{fields}{CHECK}{:08x}\"}}\n", crc32fast::hash(fields.as_bytes()));
        }
        Ok(text.into_bytes())
    }

    pub fn records(&self) -> &[Correction] {
        &self.records
    }

    fn position(&self, number: u64) -> Result<usize, usize> {
        self.records.binary_search_by_key(&number, |record| record.number)
    }

    /// Adds a new record, and returns its place in [`Log::records`].
    pub fn add(&mut self, record: Correction) -> usize {
        let number = self.records.last().map_or(1, |last| last.number.saturating_add(1));
        self.records.push(Correction { number, ..record });
        self.records.len() - 1
    }

    pub fn get_mut(&mut self, number: u64) -> Result<&mut Correction> {
        let unknown = |_| Error::request(format!("there is no correction {number}"));
        let at = self.position(number).map_err(unknown)?;
        Ok(&mut self.records[at])
    }

    /// Adds what another copy has and this one lacks. Returns the works that are affected.
    pub fn join(&mut self, other: Log) -> BTreeSet<String> {
        let mut works = BTreeSet::new();
        let mut renumbered = Vec::new();
        for record in other.records {
            match self.position(record.number) {
                Err(at) => {
                    works.insert(record.work.clone());
                    self.records.insert(at, record);
                }
                Ok(at) if self.records[at].is_same_act(&record) => {
                    self.follow_undoing(at, &record, &mut works);
                }
                // Another index gave this number to another correction.
                Ok(_) => renumbered.push(record),
            }
        }
        for record in renumbered {
            if let Some(at) = self.records.iter().position(|own| own.is_same_act(&record)) {
                self.follow_undoing(at, &record, &mut works);
            } else {
                works.insert(record.work.clone());
                self.add(record);
            }
        }
        works
    }

    fn follow_undoing(&mut self, at: usize, other: &Correction, works: &mut BTreeSet<String>) {
        if self.records[at].follow_undoing(other) {
            works.insert(other.work.clone());
        }
    }
}

/// All the copies of an index's corrections, joined.
pub(crate) struct JoinedCopies {
    pub log: Log,
    /// The works for which a file holds more than the last commit has applied.
    pub unapplied: BTreeSet<String>,
    /// The files with a line that cannot be read, each with the number of the first such line.
    pub damaged: Vec<(PathBuf, usize)>,
    pub spare_is_lost: bool,
}

impl JoinedCopies {
    pub fn read(snapshot: &Snapshot) -> Result<JoinedCopies> {
        let spare = match snapshot.spare_corrections() {
            Err(Error::Damaged { .. }) => None,
            read => Some(read?),
        };
        let mut copies = JoinedCopies {
            log: Log::parse(spare.as_deref().unwrap_or_default()).0,
            unapplied: BTreeSet::new(),
            damaged: Vec::new(),
            spare_is_lost: spare.is_none(),
        };
        for place in [OwnFile::inside, OwnFile::beside] {
            let path = place(OwnFile::Corrections, snapshot.folder());
            let (in_file, unreadable) = Log::parse(&disk::read_if_there(&path)?);
            copies.unapplied.extend(copies.log.join(in_file));
            copies.damaged.extend(unreadable.first().map(|&line| (path, line)));
        }
        Ok(copies)
    }
}

/// What is wrong with a file of corrections.
pub(crate) fn damage_at(line: usize) -> String {
    format!("line {line} is no correction, or does not fit its checksum")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Users keep this file, so this line must always be read. Its Latin is composed.
    const FIRST_VERSION: &str = r#"{"number":1,"date":"2026-12-20","work":"fabula","locus":"1.2","text":"nox venit","copy":[2,2],"tree":"(event (unk nox venit))","words":[{"word":2,"form":"venit","lemma":"ueneo"},{"word":2,"form":"venit","upos":"VERB","feats":"Tense=Pres"}],"labeller":"mine","file":"fix.jsonl","export":"0a1b2c3d","later":true,"check":"33d3a179"}"#;

    #[test]
    fn the_first_version_is_read_and_written_back_with_fields_it_does_not_know() {
        let (log, unreadable) = Log::parse(format!("\u{feff}{FIRST_VERSION}\r\n").as_bytes());
        assert_eq!((log.records()[0].change.words.len(), unreadable.len()), (2, 0));
        let written = String::from_utf8(log.to_bytes().unwrap()).unwrap();
        assert_eq!(written.lines().last(), Some(FIRST_VERSION));
    }

    #[test]
    fn an_altered_line_is_not_believed() {
        let text = format!("# remark\n{}\n{FIRST_VERSION}\n", FIRST_VERSION.replace("unk", "act"));
        let (log, unreadable) = Log::parse(text.as_bytes());
        assert_eq!((log.records().len(), unreadable), (1, vec![2]));
    }

    #[test]
    fn joining_keeps_both_indexes_records_once_and_an_undoing_stands() {
        let (mut mine, _) = Log::parse(FIRST_VERSION.as_bytes());
        let backup = mine.clone();
        let mut yours = Log::default();
        yours.add(Correction { work: "alia".into(), ..Correction::default() });
        mine.get_mut(1).unwrap().undone = true;
        for _ in 0..2 {
            mine.join(yours.clone());
            mine.join(backup.clone());
        }
        let seen: Vec<_> =
            mine.records().iter().map(|it| (it.number, &*it.work, it.undone)).collect();
        assert_eq!(seen, [(1, "fabula", true), (2, "alia", false)]);
    }
}
