//! Lists of scenes with their types: the published ones, and a scholar's own.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::Index;
use crate::cite::Locus;
use crate::corpus::{column, read_table};
use crate::progress::Progress;

use crate::store::PassageId;
use crate::{Error, Result};

/// The published list with the columns `Loc`, `Description` and `Type` does not name its work.
const WORK_WITHOUT_COLUMN: &str = "valerius_flaccus.argonautica";

/// Where a list keeps what.
enum Layout {
    Ends {
        work: usize,
        first: usize,
        last: usize,
        types: usize,
    },
    /// `(1,5-7)`, and types such as `Ritual::Sacrifice ?`.
    Published {
        range: usize,
        types: usize,
    },
}

impl Layout {
    fn of(header: &[String]) -> Option<Layout> {
        let types = column(header, &["types", "type"])?;
        if let Some(range) = column(header, &["loc"]).filter(|_| header.len() == 3) {
            return column(header, &["description"]).map(|_| Layout::Published { range, types });
        }
        Some(Layout::Ends {
            work: column(header, &["work"])?,
            first: column(header, &["first", "locus"])?,
            last: column(header, &["last", "end"])?,
            types,
        })
    }

    fn read(&self, line: usize, cells: &[String]) -> ListedScene {
        match *self {
            Layout::Ends { work, first, last, types } => ListedScene {
                line,
                work: cells[work].clone(),
                ends: [cells[first].clone(), cells[last].clone()],
                types: distinct_types(
                    cells[types].split(|c: char| c.is_whitespace() || c == ',' || c == ';'),
                ),
            },
            Layout::Published { range, types } => {
                let range = cells[range].replace(['(', ')', ' '], "").replace(',', ".");
                let (first, last) = range.split_once('-').unwrap_or((&range, &range));
                let book = first.split_once('.').filter(|_| !last.contains('.'));
                let last = book.map_or(last.to_owned(), |(book, _)| format!("{book}.{last}"));
                ListedScene {
                    line,
                    work: WORK_WITHOUT_COLUMN.to_owned(),
                    ends: [first.to_owned(), last],
                    types: distinct_types(cells[types].split("::")),
                }
            }
        }
    }
}

fn distinct_types<'a>(written: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut types: Vec<String> = written
        .map(|name| name.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase())
        .collect();
    types.retain(|name| !name.is_empty());
    types.sort();
    types.dedup();
    types
}

struct ListedScene {
    /// Its row's line in the file.
    line: usize,
    work: String,
    ends: [String; 2],
    types: Vec<String>,
}

pub(crate) struct SceneList {
    path: PathBuf,
    /// Never empty.
    scenes: Vec<ListedScene>,
}

/// The passages of one work by the spelling of their loci. A locus in pieces has several.
type Loci = FxHashMap<String, Range<u32>>;

fn loci_of(index: &Index, work: &str) -> Result<Loci> {
    let mut loci = Loci::default();
    for id in index.select(work)? {
        let spelling = Locus::new(index.store.locus(id)?).without_suffix().spelling();
        let ids = loci.entry(spelling).or_insert(id.0..id.0);
        if ids.end == id.0 {
            ids.end += 1;
        }
    }
    Ok(loci)
}

impl ListedScene {
    fn ids(&self, index: &Index, loci: &Loci) -> Result<Range<u32>> {
        let [first, last] = self.ends.each_ref().map(|end| loci.get(&Locus::new(end).spelling()));
        if let Some((first, last)) = first.zip(last).filter(|(first, last)| first.start < last.end)
        {
            return Ok(first.start..last.end);
        }
        // The edition lacks one of the ends, or has moved it.
        let ids = index
            .resolver()
            .find_all(&format!("{}:{}-{}", self.work, self.ends[0], self.ends[1]))?;
        let [PassageId(first), PassageId(last)] = [ids[0], ids[ids.len() - 1]];
        Ok(first..last + 1)
    }
}

impl SceneList {
    /// None if no row of the file names the columns of a list of scenes.
    pub fn read(path: &Path, progress: &dyn Progress) -> Result<Option<SceneList>> {
        let table = read_table(path, |header| Layout::of(header).is_some())?;
        let layout = table.as_ref().and_then(|table| Layout::of(&table.header));
        let Some((table, layout)) = table.zip(layout) else { return Ok(None) };
        if table.rows.is_empty() {
            return Err(Error::input(path, None, "there is no scene under the header"));
        }
        if let Some(warning) = &table.warning {
            progress.warn(&format!("{}: {warning}", path.display()));
        }
        let mut scenes = Vec::new();
        for row in &table.rows {
            let scene = layout.read(row.line, &row.cells);
            if scene.work.is_empty() || scene.ends.iter().any(String::is_empty) {
                let cause = "a scene needs its work, its first line and its last";
                return Err(Error::input(path, row.line, cause));
            }
            scenes.push(scene);
        }
        Ok(Some(SceneList { path: path.to_owned(), scenes }))
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// The scenes that the index has. Each of the others is reported, or else its work is.
    pub fn resolve(&self, index: &Index, progress: &dyn Progress) -> Result<Vec<TypedStretch>> {
        let file = self.path.display();
        let mut works: BTreeMap<&str, Option<Loci>> = BTreeMap::new();
        let mut stretches = Vec::new();
        for scene in &self.scenes {
            let line = scene.line;
            let loci = works.entry(&scene.work).or_insert_with(|| {
                let loci = loci_of(index, &scene.work);
                loci.map_err(|error| progress.warn(&format!("{file}:{line}: {error}"))).ok()
            });
            match loci.as_ref().map(|loci| scene.ids(index, loci)) {
                Some(Ok(ids)) => stretches.push(TypedStretch { ids, types: scene.types.clone() }),
                Some(Err(error)) => progress.warn(&format!("{file}:{line}: {error}")),
                None => {}
            }
        }
        if stretches.is_empty() {
            return Err(Error::input(&self.path, None, "none of its scenes is in the index"));
        }
        if stretches.len() < self.scenes.len() {
            let missing = self.scenes.len() - stretches.len();
            progress.warn(&format!("{missing} of {} scenes are left out", self.scenes.len()));
        }
        Ok(stretches)
    }
}

/// A stretch that a list gives some types, such as `prayer` or `storm`.
#[derive(Debug, Clone)]
pub(crate) struct TypedStretch {
    pub ids: Range<u32>,
    pub types: Vec<String>,
}
