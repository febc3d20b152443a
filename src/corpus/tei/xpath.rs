//! The few forms of XPath in which a `cRefPattern` says where its numbers are found.

use super::elements::{is_division, is_numbered};
use crate::corpus::xml::Element;

/// One step of a path, such as `tei:div[@n='$1']`.
pub(super) struct PathStep<'a> {
    name: String,
    /// Whether it follows `//`, and so may lie at any depth.
    is_deep: bool,
    /// Whether its `n` is a number of the citation.
    pub is_cited: bool,
    /// Attributes with the values that they must have.
    conditions: Vec<(&'a str, &'a str)>,
}

/// The steps below `body`. None if the path cannot be followed, as when it nests milestones.
pub(super) fn steps(pattern: &str) -> Option<Vec<PathStep<'_>>> {
    let below_body = match pattern.split_once("body") {
        Some((_, below)) => below,
        None => pattern.strip_prefix("#xpath(").filter(|path| path.starts_with("//"))?,
    };
    let mut steps = Vec::new();
    let mut is_deep = false;
    for written in below_body.trim_end_matches([')', ' ']).split('/').skip(1) {
        if !written.is_empty() {
            steps.push(PathStep::parse(written, is_deep)?);
        }
        is_deep = written.is_empty();
    }
    steps.last()?.is_cited.then_some(steps)
}

impl<'a> PathStep<'a> {
    fn parse(written: &'a str, is_deep: bool) -> Option<PathStep<'a>> {
        let (name, predicates) = written.split_once('[').unwrap_or((written, ""));
        let name = name.rsplit(':').next()?.trim().to_lowercase();
        let mut step = PathStep { name, is_deep, is_cited: false, conditions: Vec::new() };
        for predicate in predicates.split('@').skip(1) {
            let Some((attribute, rest)) = predicate.split_once('=') else { continue };
            let attribute = attribute.rsplit(':').next()?.trim();
            let value = rest.split(['\'', '"']).nth(1).unwrap_or(rest);
            if !value.starts_with('$') {
                step.conditions.push((attribute, value));
            } else if attribute == "n" && step.name != "milestone" {
                step.is_cited = true;
            } else {
                return None;
            }
        }
        Some(step)
    }

    fn matches(&self, element: &Element) -> bool {
        let mut conditions = self.conditions.iter();
        (self.name == element.name || self.name == "*")
            && (!self.is_cited || is_numbered(element))
            && conditions.all(|(name, value)| element.attribute(name).eq_ignore_ascii_case(value))
    }

    /// Adds the outermost elements below `parent` that the step leads to. Patterns forget the
    /// stanzas and speeches around lines, so only a division is in the way of a plain step.
    pub fn select<'e>(&self, parent: &'e Element, selected: &mut Vec<&'e Element>) {
        for child in parent.elements() {
            if self.matches(child) {
                selected.push(child);
            } else if self.is_deep || !is_division(child) {
                self.select(child, selected);
            }
        }
    }
}
