//! Our own JSON lines, and the paper's array of `text`, `line_num` and `output`.

use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::clean::clean;
use super::reading::{Fault, LineCounter, Parsed, RawPassage, RawText, Warnings, is_remark};
use super::{numbering, trees};
use crate::grammar::{Label, Tree};
use crate::latin::{Analysis, Attachment, Case, Dependency, Deprel, Morph, Upos, fold, tokens};

type Object = Map<String, Value>;

const UNREADABLE_SYNTAX: &str = "a sentence was parsed anew, since each `deprel` must be a Universal \
    Dependencies relation, and each `head` a count of words from this one, or null for the `root`";

/// Reads objects that follow one another or stand in an array, one at a time.
pub(super) fn read(text: &str) -> Parsed<RawText> {
    let mut reading = RawText::default();
    let mut lines = LineCounter::new(text.as_bytes());
    let mut numeric = Vec::new();
    let mut rest = text.trim_start();
    let mut in_array = false;
    let mut has_loci = false;
    while !rest.is_empty() {
        if is_remark(rest) {
            rest = rest.split_once('\n').map_or("", |(_, below)| below.trim_start());
            continue;
        }
        let line = lines.line_at(text.len() - rest.len());
        if let Some(after) = rest.strip_prefix(if in_array { ']' } else { '[' }) {
            rest = after.trim_start();
            in_array = !in_array;
            continue;
        }
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<Object>();
        let object = values.next().transpose().map_err(|error| invalid(line, &error))?;
        let object = object.unwrap_or_default();
        rest = rest[values.byte_offset()..].trim_start();
        rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
        let place = reading.rows.len() + 1;
        let row = row(&object, line, place, &mut reading.warnings);
        reading.rows.push(row.map_err(|cause| Fault::on(line, cause))?);
        numeric.push(locus_field(&object).is_some_and(Value::is_f64));
        has_loci |= object.contains_key("locus");
    }
    if in_array {
        let cause = "the JSON ends before its closing `]`; the file may be cut short";
        return Err(Fault::on(lines.line_at(text.trim_end().len()), cause));
    }
    if numeric.contains(&true) {
        numbering::restore_zeros(&mut reading, |at| numeric[at]);
    } else if !has_loci && numbering::has_lost_zeros(&reading.rows) {
        numbering::restore_zeros(&mut reading, |_| true);
    }
    Ok(reading)
}

fn invalid(first_line: usize, error: &serde_json::Error) -> Fault {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    // The end of the file is no help in finding the row that was left open.
    let line = first_line + if error.is_eof() { 0 } else { error.line().saturating_sub(1) };
    Fault::on(
        line,
        format!("not valid JSON: {cause}; a row looks like {{\"text\": \"arma cano\"}}"),
    )
}

fn field<'a>(object: &'a Object, name: &str) -> Option<&'a Value> {
    object.get(name).filter(|value| !value.is_null())
}

fn locus_field(object: &Object) -> Option<&Value> {
    field(object, "locus").or_else(|| field(object, "line_num"))
}

fn string<'a>(object: &'a Object, name: &str) -> Result<Option<&'a str>, String> {
    let Some(value) = field(object, name) else { return Ok(None) };
    value.as_str().map(Some).ok_or_else(|| format!("`{name}` must be a string"))
}

fn row(
    object: &Object,
    line: usize,
    place: usize,
    warnings: &mut Warnings,
) -> Result<RawPassage, String> {
    let written = string(object, "tree")?.or(string(object, "output")?);
    let tree = written.filter(|tree| !tree.trim().is_empty()).map(str::parse::<Tree>);
    let tree = tree.transpose().map_err(|error| error.to_string())?;
    let text = match (string(object, "text")?, &tree) {
        (Some(text), _) => text.to_owned(),
        (None, Some(tree)) => trees::text_of(tree),
        (None, None) => return Err("the row has neither `text` nor `tree`; give it one".into()),
    };
    let locus = match locus_field(object) {
        None => place.to_string(),
        Some(Value::String(locus)) => locus.clone(),
        Some(Value::Number(number)) => number.to_string(),
        Some(_) => return Err("a locus must be a string, such as \"1.10\"".into()),
    };
    let mut row = RawPassage::new(line, locus, text);
    row.work = string(object, "work")?.map(str::to_owned);
    if let Some(words) = field(object, "words") {
        let words = words.as_array().and_then(|all| all.iter().map(Value::as_object).collect());
        let words: Vec<&Object> = words.ok_or("`words` must be a list of objects")?;
        if !are_words_of(&words, &row.passage.text)? {
            warnings.add("`words` does not match `text`, so the text was analysed anew", line);
        } else if words.iter().any(|word| word.contains_key("lemma") || word.contains_key("upos")) {
            let analyses = words.iter().map(|word| analysis(word));
            let mut analyses: Vec<Analysis> = analyses.collect::<Result<_, _>>()?;
            match words.iter().map(|word| dependency(word)).collect::<Option<Vec<_>>>() {
                Some(dependencies) => {
                    for (analysis, dependency) in analyses.iter_mut().zip(dependencies) {
                        analysis.dependency = dependency;
                    }
                }
                None => warnings.add(UNREADABLE_SYNTAX, line),
            }
            row.passage.analysis = Some(analyses);
        }
        if tree.as_ref().map(|tree| contradicts(&words, tree)).transpose()? == Some(true) {
            let kind = "a `label` in `words` disagrees with `tree`; the tree is what counts, \
                        and `label` was set to match it";
            warnings.add(kind, line);
        }
    }
    if tree.is_some() {
        row.passage.labeller = string(object, "labeller")?.map(str::to_owned);
    }
    row.passage.tree = tree;
    row.passage.stamp = string(object, "stamp")?.map(str::to_owned);
    Ok(row)
}

/// Whether the entries are those of the text's words, in order.
fn are_words_of(words: &[&Object], text: &str) -> Result<bool, String> {
    let in_text = tokens(text);
    let mut same = words.len() == in_text.len();
    for (word, token) in words.iter().zip(&in_text) {
        same &= string(word, "form")?
            .is_none_or(|form| form == token.form || fold(form) == fold(&token.form));
    }
    Ok(same)
}

fn unknown(name: &str, value: &str, example: &str) -> String {
    format!("`{value}` is no `{name}`; use Universal Dependencies spelling, such as {example}")
}

fn parse_case(written: &str) -> Result<Case, String> {
    let mut letters = written.trim().chars();
    let initial = letters.next().unwrap_or_default().to_ascii_uppercase();
    let name = format!("{initial}{}", letters.as_str().to_lowercase());
    Case::parse(&name).ok_or_else(|| unknown("case", written, "Acc"))
}

fn analysis(word: &Object) -> Result<Analysis, String> {
    let upos = string(word, "upos")?.map(|upos| upos.trim().to_uppercase());
    let upos = upos.as_deref().filter(|upos| !upos.is_empty());
    if let Some(upos) = upos.filter(|upos| Upos::parse(upos).is_none()) {
        return Err(unknown("upos", upos, "NOUN"));
    }
    let feats = string(word, "feats")?.unwrap_or_default();
    let mut morph = Morph::from_ud(upos.unwrap_or_default(), feats);
    // `case` is the field that a scholar sees first, so it overrules the one inside `feats`.
    if word.contains_key("case") {
        morph = morph.with_case(string(word, "case")?.map(parse_case).transpose()?);
    }
    let lemma = clean(string(word, "lemma")?.unwrap_or_default()).text;
    Ok(Analysis { lemma, morph, dependency: None })
}

/// A word's head and relation, if it has them. None if they cannot be read.
fn dependency(word: &Object) -> Option<Option<Dependency>> {
    let Some(deprel) = field(word, "deprel") else { return Some(None) };
    let deprel = Deprel::parse(deprel.as_str()?)?;
    let head = match field(word, "head") {
        Some(head) => i16::try_from(head.as_i64()?).ok().filter(|&head| head != 0)?,
        None => 0,
    };
    let is_sound = (head == 0) == (deprel == Deprel::Root);
    is_sound.then(|| Some(Attachment { head, deprel }.to_dependency()))
}

/// Whether some word's `label` is none of those that the tree puts over that word.
fn contradicts(words: &[&Object], tree: &Tree) -> Result<bool, String> {
    let in_tree = tree.words();
    let mut by_form = None;
    let in_step = words.len() == in_tree.len()
        && words.iter().zip(&in_tree).all(|(word, (form, _))| {
            field(word, "form").is_none_or(|given| given.as_str() == Some(form))
        });
    for (at, word) in words.iter().enumerate() {
        let Some(label) = string(word, "label")? else { continue };
        let Ok(label) = label.parse::<Label>() else { return Ok(true) };
        let agrees = if in_step {
            in_tree[at].1 == label
        } else {
            let labels = by_form.get_or_insert_with(|| labels_by_form(&in_tree));
            let form = fold(string(word, "form")?.unwrap_or_default());
            labels.get(&form).is_none_or(|labels| labels.contains(&label))
        };
        if !agrees {
            return Ok(true);
        }
    }
    Ok(false)
}

fn labels_by_form(words: &[(&str, Label)]) -> FxHashMap<String, Vec<Label>> {
    let mut labels: FxHashMap<String, Vec<Label>> = FxHashMap::default();
    for &(form, label) in words {
        labels.entry(fold(form)).or_default().push(label);
    }
    labels
}
