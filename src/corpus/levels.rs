//! What the divisions of a locus are called.

use std::str::FromStr;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Level {
    Book,
    Poem,
    Letter,
    /// A division of no known kind.
    Part,
    Chapter,
    Section,
    Line,
}

impl Level {
    const ALL: [Level; 7] = [
        Level::Book,
        Level::Poem,
        Level::Letter,
        Level::Part,
        Level::Chapter,
        Level::Section,
        Level::Line,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Level::Book => "book",
            Level::Poem => "poem",
            Level::Letter => "letter",
            Level::Part => "part",
            Level::Chapter => "chapter",
            Level::Section => "section",
            Level::Line => "line",
        }
    }
}

/// The divisions of a work's loci, the largest first. There is at least one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Levels(pub(super) Vec<Level>);

impl Levels {
    pub fn is_verse(&self) -> bool {
        self.0.last() == Some(&Level::Line)
    }
}

impl FromStr for Levels {
    type Err = String;

    fn from_str(list: &str) -> Result<Levels, String> {
        let mut levels = Vec::new();
        for name in list.split(',').map(|name| name.trim().to_lowercase()) {
            let name = if name == "verse" { "line" } else { &name };
            let Some(level) = Level::ALL.into_iter().find(|level| level.name() == name) else {
                let known = Level::ALL.map(Level::name).join(", ");
                return Err(format!("`{name}` is no level; choose among {known}"));
            };
            if levels.contains(&level) {
                return Err(format!("`{name}` is given twice"));
            }
            if levels.contains(&Level::Line) || level == Level::Book && !levels.is_empty() {
                return Err("give the largest level first, as in book,poem,line".to_owned());
            }
            levels.push(level);
        }
        if levels.last() == Some(&Level::Poem) {
            return Err("a poem is cited by its verses, so end with `line`".to_owned());
        }
        Ok(Levels(levels))
    }
}
