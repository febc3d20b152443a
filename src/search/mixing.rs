//! A warning for results that rest on the trees of more than one labeller.

use std::collections::BTreeMap;

use super::scope::selected;
use super::{Probe, Search};
use crate::Index;
use crate::Result;
use crate::label::builtin::version::full_name;
use crate::label::{IMPORTED, is_corrected, is_paid};
use crate::store::{PassageId, Work};

/// A warning if the probe and the works searched were not all labelled alike.
pub(crate) fn mixed_in_search(
    index: &Index,
    probe: &Probe,
    search: &Search,
) -> Result<Option<String>> {
    // A tree given as the query is the user's own business.
    let given = probe.id.is_none() && probe.passage.labeller == IMPORTED;
    let own = (!given).then_some(&*probe.passage.labeller);
    Ok(match selected(index, search, probe.id)? {
        Some(set) => mixed_labellers(index, set.iter().map(PassageId), own),
        None => {
            mixed_labellers(index, index.works().iter().map(|work| PassageId(work.ids.start)), own)
        }
    })
}

/// A warning if the works of these passages, and the query if any, were not all labelled alike.
pub(crate) fn mixed_labellers(
    index: &Index,
    ids: impl IntoIterator<Item = PassageId>,
    query: Option<&str>,
) -> Option<String> {
    let mut works: Vec<&Work> = Vec::new();
    for id in ids {
        if !works.last().is_some_and(|last| last.ids.contains(&id.0)) {
            works.extend(index.store.work_of(id).ok());
        }
    }
    let mixture = mixed_names(&works, query).or_else(|| mixed_recipes(&works))?;
    Some(format!(
        "this mixes labellers ({mixture}), so the results partly reflect their habits; \
         `vestigia relabel` labels stored works with the same one"
    ))
}

/// An example of each labeller, if there are several. A scholar's corrections are no labeller.
fn mixed_names(works: &[&Work], query: Option<&str>) -> Option<String> {
    let mut uses = Vec::from_iter(query.map(|name| (name, "the query")));
    for work in works {
        uses.extend(work.labellers.iter().map(|name| (&**name, &*work.name)));
    }
    let mut examples = BTreeMap::new();
    for (name, user) in uses.into_iter().filter(|(name, _)| !is_corrected(name)) {
        examples.entry(full_name(name)).or_insert_with(|| format!("{name} for {user}"));
    }
    (examples.len() > 1).then(|| Vec::from_iter(examples.into_values()).join(", "))
}

/// Where one model was asked in several ways. A recipe is the labeller's name and further marks.
fn mixed_recipes(works: &[&Work]) -> Option<String> {
    let mut first: Option<(&str, &str)> = None;
    for work in works {
        for name in work.labellers.iter().filter(|name| is_paid(name)) {
            let start = format!("{name} ");
            for recipe in work.recipes.iter().filter(|recipe| recipe.starts_with(&start)) {
                let (first_recipe, first_work) = *first.get_or_insert((recipe, &work.name));
                if recipe == first_recipe {
                    continue;
                }
                let users = if work.name == first_work {
                    format!("within {first_work}")
                } else {
                    format!("for {first_work} and for {}", work.name)
                };
                return Some(format!(
                    "{name} had different instructions, examples or settings {users}"
                ));
            }
        }
    }
    None
}
