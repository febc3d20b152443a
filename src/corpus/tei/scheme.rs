//! Which of an edition's elements give a locus its numbers.
//!
//! A `refsDecl` says so in one of three ways: a `cRefPattern` gives a path to the cited elements,
//! while `refState` (once `state` or `step`) and `citeStructure` name their units. Each comes down
//! to a set of cited elements. A division that holds cited elements without being one, like the
//! "long poems" of Catullus, is passed over. Of anything else the declaration says nothing, and it
//! is cited as is usual: thus sections still refine an edition that declares only its chapters.

use rustc_hash::FxHashSet;

use super::elements::{UNCITED, is_division, is_numbered, is_usually_cited, smallness, unit_of};
use super::xpath;
use crate::corpus::xml::{Element, among};

/// No edition declares more schemes than this, and each costs a pass over the text.
const MAX_DECLARATIONS: usize = 8;
/// Nor has any more levels, or steps in its path.
const MAX_LEVELS: usize = 12;

/// The default declares nothing.
#[derive(Default)]
pub(super) struct Scheme {
    /// By [`Element::id`].
    cited: FxHashSet<usize>,
    passed_over: FxHashSet<usize>,
    /// The [`smallness`] of the smallest cited unit.
    smallest: Option<usize>,
    pub cites_lines: bool,
    /// What a path calls the paragraphs that it cites. A milestone of that unit only repeats them.
    unit_of_paragraphs: Option<String>,
}

/// The schemes that a file declares and its text bears out, the most exact first.
pub(super) fn declared(document: &Element) -> Vec<Scheme> {
    let mut declarations = document.find_all("refsdecl");
    declarations.truncate(MAX_DECLARATIONS);
    let bodies = document.find_all("body");
    let by_path = declarations.iter().filter_map(|it| Scheme::by_path(it, &bodies));
    let by_states = declarations.iter().filter_map(|it| Scheme::by_units(&states(it), &bodies));
    // Perseus made these by program, and they often leave out a level.
    let by_structure =
        declarations.iter().filter_map(|it| Scheme::by_units(&structure(it), &bodies));
    by_path.chain(by_states).chain(by_structure).collect()
}

/// The units of a declaration's states.
fn states(declaration: &Element) -> Vec<String> {
    let states = declaration.elements().filter(|it| among("refstate state step", &it.name));
    let units = states.map(|it| [it.attribute("unit"), it.attribute("refunit")].concat());
    units.map(|unit| unit.to_lowercase()).collect()
}

fn structure(declaration: &Element) -> Vec<String> {
    let outermost = declaration.find("citestructure");
    let levels = std::iter::successors(outermost, |level| level.find("citestructure"));
    levels.map(unit_of).filter(|unit| !unit.is_empty()).collect()
}

/// Adds the divisions, milestones or lines below `parent` that are of one unit.
fn select_unit<'e>(parent: &'e Element, unit: &str, selected: &mut Vec<&'e Element>) {
    for child in parent.elements() {
        let is_of_unit = if unit.ends_with("line") {
            child.name == "l"
        } else {
            is_numbered(child) && unit_of(child) == unit
        };
        if is_of_unit {
            selected.push(child);
        } else {
            select_unit(child, unit, selected);
        }
    }
}

impl Scheme {
    fn by_path(declaration: &Element, bodies: &[&Element]) -> Option<Scheme> {
        let depth =
            |pattern: &&Element| pattern.attribute("replacementpattern").matches('$').count();
        let deepest = declaration.elements().max_by_key(depth)?;
        let steps = xpath::steps(deepest.attribute("replacementpattern"))
            .filter(|steps| steps.len() <= MAX_LEVELS)?;
        let mut cited: Vec<&Element> = Vec::new();
        let mut parents = bodies.to_vec();
        for step in steps {
            let mut selected = Vec::new();
            for parent in parents {
                step.select(parent, &mut selected);
            }
            if step.is_cited {
                cited.extend(&selected);
            }
            parents = selected;
        }
        let cites_paragraphs = parents.first()?.name == "p";
        let unit_of_paragraphs = cites_paragraphs.then(|| deepest.attribute("n").to_lowercase());
        Some(Scheme { unit_of_paragraphs, ..Scheme::citing(&cited, bodies) })
    }

    /// Perseus also lists the units by which it cuts a text into pages; those are no citation.
    fn by_units(units: &[String], bodies: &[&Element]) -> Option<Scheme> {
        if units.len() > MAX_LEVELS || units.iter().any(|unit| among(UNCITED, unit)) {
            return None;
        }
        let mut cited = Vec::new();
        for unit in units {
            let before = cited.len();
            for body in bodies {
                select_unit(body, unit, &mut cited);
            }
            // `text` is the work itself, in a file that once had several.
            if cited.len() == before && unit != "text" {
                return None;
            }
        }
        (!cited.is_empty()).then(|| Scheme::citing(&cited, bodies))
    }

    fn citing(cited: &[&Element], bodies: &[&Element]) -> Scheme {
        let mut scheme = Scheme::default();
        for element in cited {
            scheme.cited.insert(element.id);
            scheme.smallest = scheme.smallest.max(smallness(&unit_of(element)));
            scheme.cites_lines |= among("l lb", &element.name);
        }
        for body in bodies {
            scheme.pass_over_holders(body);
        }
        scheme
    }

    /// Returns whether the element is or holds a cited one.
    fn pass_over_holders(&mut self, element: &Element) -> bool {
        let mut holds_cited = false;
        for child in element.elements() {
            holds_cited |= self.pass_over_holders(child);
        }
        if holds_cited && !self.declares(element) {
            self.passed_over.insert(element.id);
        }
        holds_cited || self.declares(element)
    }

    pub fn is_declared(&self) -> bool {
        !self.cited.is_empty()
    }

    pub fn declares(&self, element: &Element) -> bool {
        self.cited.contains(&element.id)
    }

    /// Whether an element adds its number to the loci of what it holds.
    pub fn cites(&self, element: &Element) -> bool {
        if self.declares(element) || self.passed_over.contains(&element.id) {
            return self.declares(element);
        }
        match element.name.as_str() {
            _ if is_division(element) => is_usually_cited(element),
            "p" | "ab" => is_numbered(element),
            "lg" => is_numbered(element) && smallness(element.attribute("type")).is_some(),
            _ => false,
        }
    }

    /// Whether a milestone may change the locus of what follows it. One that is not declared must
    /// not be of a larger unit than those that are, as Cicero's chapters are beside his sections.
    pub fn cites_milestone(&self, milestone: &Element) -> bool {
        let smallness = smallness(milestone.attribute("unit"));
        let is_repeat = self.unit_of_paragraphs == Some(unit_of(milestone));
        let is_usual = is_numbered(milestone) && smallness.is_some() && !is_repeat;
        self.declares(milestone) || is_usual && !self.cites_lines && smallness >= self.smallest
    }
}
