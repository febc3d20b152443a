//! Published lists of speeches, storms and battles, as tables of work, first line, last line and
//! types, for four epics.

use std::collections::{BTreeSet, HashMap};
use std::io;

use serde_json::Value;

struct Epic {
    work: &'static str,
    /// Part of its CTS URN.
    urn: &'static str,
}

const EPICS: [Epic; 4] = [
    Epic { work: "vergil.aeneid", urn: "phi0690.phi003" },
    Epic { work: "ovid.metamorphoses", urn: "phi0959.phi006" },
    Epic { work: "lucan.bellum_civile", urn: "phi0917.phi001" },
    Epic { work: "valerius_flaccus.argonautica", urn: "phi1035.phi001" },
];

/// DICES's codes for the types of speech, each with a word for it.
#[rustfmt::skip]
const SPEECH_TYPES: [(&str, &str); 26] = [
    ("cha", "challenge"), ("com", "command"), ("con", "consolation"), ("del", "deliberation"),
    ("des", "desire"), ("exh", "exhortation"), ("far", "farewell"), ("gre", "greeting"),
    ("inf", "information"), ("ins", "instruction"), ("inv", "invitation"), ("lam", "lament"),
    ("lau", "praise"), ("mes", "message"), ("nar", "narration"), ("ora", "prophecy"),
    ("per", "persuasion"), ("pra", "prayer"), ("que", "question"), ("req", "request"),
    ("res", "reply"), ("tau", "taunt"), ("thr", "threat"), ("vit", "vituperation"),
    ("vow", "promise"), ("war", "warning"),
];

/// One row of one table of the DICES database, as Django writes it out.
#[derive(serde::Deserialize)]
struct DatabaseRecord {
    model: String,
    pk: Value,
    fields: Value,
}

impl DatabaseRecord {
    fn text(&self, field: &str) -> &str {
        self.fields[field].as_str().unwrap_or_default()
    }
}

pub(super) fn speeches(database: &[u8]) -> io::Result<Vec<u8>> {
    let records: Vec<DatabaseRecord> = serde_json::from_slice(database)?;
    let mut work_of_key = HashMap::new();
    let mut types_of_speech: HashMap<&Value, BTreeSet<&str>> = HashMap::new();
    for record in &records {
        if record.model == "speechdb.work" {
            let epic = EPICS.iter().find(|epic| record.text("urn").contains(epic.urn));
            work_of_key.extend(epic.map(|epic| (&record.pk, epic.work)));
        } else if record.model == "speechdb.speechtag" {
            // The one code that is not listed means "undefined".
            let known = SPEECH_TYPES.iter().find(|(code, _)| *code == record.text("type"));
            let types = types_of_speech.entry(&record.fields["speech"]).or_default();
            types.extend(known.map(|&(_, name)| name));
        }
    }
    let mut rows = Vec::new();
    for speech in records.iter().filter(|record| record.model == "speechdb.speech") {
        let Some(work) = work_of_key.get(&speech.fields["work"]) else { continue };
        let types = Vec::from_iter(types_of_speech.remove(&speech.pk).unwrap_or_default());
        rows.push(
            [work, speech.text("l_fi"), speech.text("l_la"), &types.join(" ")].map(String::from),
        );
    }
    table(["work", "first", "last", "types"], &rows)
}

/// A published line has a poet, two loci and a remark in French, with `?` where there is doubt.
pub(super) fn storms_and_battles(list: &str) -> io::Result<Vec<u8>> {
    let mut rows = Vec::new();
    for line in list.lines() {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let [poet, first, last, remark, ..] = fields[..] else { continue };
        let epic = EPICS.iter().find(|epic| epic.work.split('.').next() == Some(poet));
        let Some(epic) = epic else { continue };
        let kind = if remark.starts_with("Temp") {
            "storm"
        } else if remark.starts_with("Bataille") {
            "battle"
        } else {
            return Err(io::Error::other(format!("`{line}` is neither a storm nor a battle")));
        };
        let doubtful = if line.contains('?') { "yes" } else { "" };
        rows.push([epic.work, first, last, kind, doubtful].map(String::from));
    }
    table(["work", "first", "last", "types", "doubtful"], &rows)
}

fn table<const N: usize>(header: [&str; N], rows: &[[String; N]]) -> io::Result<Vec<u8>> {
    if rows.is_empty() {
        return Err(io::Error::other("it lists no scene of the four epics"));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(row)?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_speech_gets_its_work_and_its_types_in_order() {
        let database = json!([
            {"model": "speechdb.work", "pk": 1, "fields": {"urn": "urn:cts:greekLit:tlg0012.tlg001"}},
            {"model": "speechdb.work", "pk": 4, "fields": {"urn": "urn:cts:latinLit:phi0690.phi003"}},
            {"model": "speechdb.speech", "pk": 1, "fields": {"work": 1, "l_fi": "1.1", "l_la": "1.2"}},
            {"model": "speechdb.speech", "pk": 2, "fields": {"work": 4, "l_fi": "2.1", "l_la": "2.10"}},
            {"model": "speechdb.speech", "pk": 3, "fields": {"work": 4, "l_fi": "3.1", "l_la": "3.5"}},
            {"model": "speechdb.speechtag", "pk": 1, "fields": {"speech": 2, "type": "res"}},
            {"model": "speechdb.speechtag", "pk": 2, "fields": {"speech": 2, "type": "lau"}},
            {"model": "speechdb.speechtag", "pk": 3, "fields": {"speech": 3, "type": "und"}},
        ]);
        assert_eq!(
            str::from_utf8(&speeches(database.to_string().as_bytes()).unwrap()).unwrap(),
            "work,first,last,types\nvergil.aeneid,2.1,2.10,praise reply\nvergil.aeneid,3.1,3.5,\n"
        );
        assert!(speeches(b"[]").is_err());
    }

    #[test]
    fn a_storm_or_battle_is_read_however_it_is_spaced() {
        let list = "ovid\t1.1\t\t1.9\tTempête \nstatius 1.1\t1.2\tBataille\n\
                    lucan\t2.1\t2.20\tBataille navale ?";
        assert_eq!(
            str::from_utf8(&storms_and_battles(list).unwrap()).unwrap(),
            "work,first,last,types,doubtful\novid.metamorphoses,1.1,1.9,storm,\n\
             lucan.bellum_civile,2.1,2.20,battle,yes\n"
        );
    }
}
