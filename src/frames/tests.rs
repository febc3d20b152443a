//! The Latin here is composed. Its analyses are given, so that no test hangs on the parser.

use super::*;
use crate::corpus::{Document, Unlabelled};
use crate::grammar::Tree;
use crate::label::{Passage, Scan};
use crate::latin::{Analysis, Dependency, Morph};
use crate::{Index, PassageId, testing};

fn inflection(code: &str) -> Morph {
    let (upos, feats) = match code {
        "active" => ("VERB", "VerbForm=Fin|Voice=Act|Person=3|Number=Sing".to_owned()),
        "passive" => ("VERB", "VerbForm=Fin|Voice=Pass|Person=3|Number=Sing".to_owned()),
        "infinitive" => ("VERB", "VerbForm=Inf|Voice=Act".to_owned()),
        "absolute" => ("VERB", "VerbForm=Part|Voice=Act|Case=Abl".to_owned()),
        "participle" => ("VERB", "VerbForm=Part|Voice=Pass|Case=Acc".to_owned()),
        "Nom" | "Acc" | "Dat" | "Abl" => ("NOUN", format!("Case={code}")),
        upos => (upos, String::new()),
    };
    Morph::from_ud(upos, &feats)
}

/// A line of words, each given as `lemma inflection label relation head` and parted by commas.
fn unlabelled(words: &str) -> Unlabelled {
    let mut text = Vec::new();
    let mut leaves = String::new();
    let mut analysis = Vec::new();
    for word in words.split(", ") {
        let [lemma, code, label, relation, head] = word.split(' ').collect::<Vec<_>>()[..] else {
            panic!("`{word}` needs five fields");
        };
        let dependency = Dependency { head: head.parse().unwrap(), relation: relation.into() };
        let morph = inflection(code);
        text.push(lemma);
        leaves += &format!("({label} {lemma})");
        analysis.push(Analysis { lemma: lemma.into(), morph, dependency: Some(dependency) });
    }
    let tree = format!("(event (trip {leaves}))").parse::<Tree>().ok();
    Unlabelled { text: text.join(" "), tree, analysis: Some(analysis), ..Unlabelled::default() }
}

fn passage(words: &str) -> Passage {
    let read = unlabelled(words);
    let tree = read.tree.clone().unwrap();
    Passage::assemble("work", &read, read.analysis.clone().unwrap(), Scan::Prose, tree, "test")
}

fn told(passage: &Passage) -> Vec<String> {
    summaries(passage).iter().map(ToString::to_string).collect()
}

const FLED: &str =
    "rex Nom ind-char nsubj 2, urbs Acc obj-physobj obj 1, fugio active act-verb root 0";
const LEFT: &str = "rex Nom ind-char nsubj 3, ex ADP circum-place case 1, \
    urbs Abl circum-place obl 1, egredior passive act-verb root 0";
const ABANDONED: &str = "urbs Nom subj-inst nsubj:pass 3, ab ADP circum-instr case 1, \
    rex Abl circum-instr obl:agent 1, desero passive act-verb root 0";

#[test]
fn voice_and_construction_leave_the_frame_alone_with_or_without_dependencies() {
    for (words, verb) in [(FLED, "fugio"), (LEFT, "egredior"), (ABANDONED, "desero")] {
        let expected = [format!("leaving ({verb}): doer rex (person), from urbs (city)")];
        let mut passage = passage(words);
        assert_eq!(told(&passage), expected);
        passage.set_attachments(std::iter::repeat(None));
        assert_eq!(told(&passage), expected);
    }
}

#[test]
fn the_one_who_dies_or_fears_is_the_undergoer_whoever_is_the_subject() {
    let clause = |verb: &str| {
        let words = format!(
            "rex Nom ind-char nsubj 1, {verb} active act-verb root 0, lupus Acc obj-subj obj -1"
        );
        told(&passage(&words)).remove(0)
    };
    assert_eq!(clause("neco"), "dying (neco): doer rex (person), undergoer lupus (animal)");
    assert_eq!(clause("timeo"), "fearing (timeo): undergoer rex (person), cause lupus (animal)");
    assert_eq!(clause("terreo"), "fearing (terreo): undergoer lupus (animal), cause rex (person)");
    let dies = passage("lupus Nom ind-char nsubj 1, morior passive act-verb root 0");
    assert_eq!(told(&dies), ["dying (morior): undergoer lupus (animal)"]);
}

#[test]
fn a_phrase_a_clause_and_an_ablative_absolute_all_give_a_time() {
    for time in [
        "aurora Abl circum-time obl 1",
        "aurora Abl ind-char nsubj 1, surgo absolute act-verb advcl:abs 1",
        "cum SCONJ unk mark 2, aurora Nom ind-char nsubj 1, surgo active act-verb advcl 1",
    ] {
        let frames = told(&passage(&format!("{time}, abeo active act-verb root 0")));
        assert_eq!(frames.last().unwrap(), "leaving (abeo): doer someone, time aurora (time)");
    }
}

#[test]
fn an_ablative_absolute_finds_its_noun_by_agreement() {
    let words = "surgo absolute act-verb advcl:abs 2, aurora Abl circum-time obl 1, \
        abeo active act-verb root 0";
    assert_eq!(told(&passage(words))[0], "rising (surgo): doer aurora (time)");
}

#[test]
fn a_modal_a_conjunct_and_a_participle_share_their_subjects() {
    let words = "rex Nom ind-char nsubj 2, non PART act-neg advmod:neg 1, possum active act-mod root 0, \
        abeo infinitive act-verb xcomp -1, uideo active act-verb conj -2, \
        urbs Acc obj-physobj obj -1, incendo participle obj-char acl -1";
    assert_eq!(
        told(&passage(words)),
        [
            "not leaving (abeo): doer rex (person)",
            "seeing (uideo): doer rex (person), undergoer urbs (city)",
            "burning (incendo): undergoer urbs (city)",
        ]
    );
}

#[test]
fn a_clause_runs_over_lines_and_is_the_same_stored_as_typed() {
    let lines =
        ["rex Nom ind-char nsubj 2, urbs Acc obj-physobj obj 1", "fugio active act-verb root 0"];
    let numbered = lines.iter().zip(1..);
    let passages =
        numbered.map(|(words, n)| Unlabelled { locus: format!("{n}"), ..unlabelled(words) });
    let document = Document {
        path: "work.jsonl".into(),
        work: "work".into(),
        passages: passages.collect(),
        ..Document::default()
    };
    let folder = tempfile::tempdir().unwrap();
    testing::add(folder.path(), vec![document]).unwrap();
    let index = Index::open(folder.path()).unwrap();
    for id in 0..2 {
        assert_eq!(
            crate::frames::stored_summaries(&index.store, PassageId(id)).unwrap(),
            summaries(&passage(FLED))
        );
    }
    let senses = Senses::of(index.store.segments().next().unwrap());
    let stored = Frames::of_stored(&senses, 0..2).unwrap();
    let roles: Vec<_> = stored.shares().iter().map(|share| share.role).collect();
    assert_eq!(roles, [Some(Role::Doer), Some(Role::From), None]);
    assert_eq!(stored.shares(), Frames::of_passages(&lines.map(passage)).shares());
}
