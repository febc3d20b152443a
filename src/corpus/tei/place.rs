//! The locus of the point that a walk through an edition has reached.

use super::elements::{smallness, unit_of};
use crate::corpus::names::joined;
use crate::corpus::xml::Element;

/// One number of a locus.
pub(super) struct Level {
    pub unit: String,
    pub number: String,
    /// For a division, the number of the one that follows it.
    pub next_number: Option<u32>,
}

/// An open element that has a number, and the milestones in force inside it.
#[derive(Default)]
struct Scope {
    /// None outside all such elements.
    level: Option<Level>,
    /// The largest unit first.
    milestones: Vec<Level>,
}

#[derive(Default)]
pub(super) struct Place {
    outer: Vec<Scope>,
    inner: Scope,
    /// Whether sections are counted through the chapters, so that a chapter may begin inside one.
    sections_run_on: bool,
}

impl Place {
    pub fn new(document: &Element) -> Place {
        let mut chapters = 0;
        let mut first_sections: usize = 0;
        let mut second_sections = 0;
        for milestone in document.find_all("milestone") {
            match (unit_of(milestone).as_str(), milestone.attribute("n")) {
                ("chapter", _) => chapters += 1,
                ("section", "1") => first_sections += 1,
                ("section", "2") => second_sections += 1,
                _ => {}
            }
        }
        // Some editions leave the first section of each chapter unmarked.
        let restarts = first_sections.max(second_sections);
        Place { sections_run_on: restarts * 2 < chapters, ..Place::default() }
    }

    pub fn locus(&self) -> String {
        let mut locus = String::new();
        for scope in self.outer.iter().chain([&self.inner]) {
            for Level { number, .. } in scope.level.iter().chain(&scope.milestones) {
                // Some editions repeat the whole locus at each level.
                let is_whole = !locus.is_empty() && number.starts_with(&joined(&locus, ""));
                locus = if is_whole { number.clone() } else { joined(&locus, number) };
            }
        }
        locus
    }

    /// Whether `name` is one such as `pr`, and the innermost element has it already.
    pub fn is_named_apart(&self, name: &str) -> bool {
        !name.contains(char::is_numeric)
            && name.len() > 1
            && name.chars().all(char::is_lowercase)
            && self.inner.level.as_ref().is_some_and(|it| it.number == name)
    }

    pub fn open(&mut self, level: Level) {
        // A milestone ends where a division of its own unit, or of a larger one, begins.
        self.inner.milestones.retain(|milestone| !ends_at(milestone, &level));
        let scope = Scope { level: Some(level), milestones: Vec::new() };
        self.outer.push(std::mem::replace(&mut self.inner, scope));
    }

    pub fn close(&mut self) {
        self.inner = self.outer.pop().unwrap_or_default();
    }

    pub fn pass(&mut self, milestone: Level) {
        if let Some(division) = self.inner.level.as_mut().filter(|it| it.unit == milestone.unit) {
            // Where divisions were made from milestones by program, some were left as they were.
            if is_skipped_after(division, &milestone) {
                division.number = milestone.number;
                self.inner.milestones.clear();
            }
            return;
        }
        let scopes = self.outer.iter().chain([&self.inner]);
        if scopes.flat_map(|scope| &scope.level).any(|division| ends_at(division, &milestone)) {
            // It belongs to a second numbering, which cuts across the divisions.
            return;
        }
        let milestones = &mut self.inner.milestones;
        let keeps_section = self.sections_run_on && milestone.unit == "chapter";
        let section = milestones.pop_if(|last| keeps_section && last.unit == "section");
        if let Some(ended) = milestones.iter().position(|it| ends_at(it, &milestone)) {
            milestones.truncate(ended);
        }
        milestones.push(milestone);
        milestones.extend(section);
    }
}

/// Whether the start of `new` would be the end of `old`.
fn ends_at(old: &Level, new: &Level) -> bool {
    let sizes = smallness(&old.unit).zip(smallness(&new.unit));
    old.unit == new.unit || sizes.is_some_and(|(old, new)| new < old)
}

/// Whether a milestone has a number that lies between those of a division and of the next.
fn is_skipped_after(division: &Level, milestone: &Level) -> bool {
    let Ok(own) = division.number.parse::<u32>() else { return false };
    let Ok(number) = milestone.number.parse::<u32>() else { return false };
    own < number && division.next_number.is_none_or(|next| number < next)
}
