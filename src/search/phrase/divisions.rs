//! The words that one edition prints as one and another as several.

/// Each is folded. Only those are here that mean the same either way, as `in uia` and `inuia` do not.
#[rustfmt::skip]
const DIVIDED: &[&str] = &[
    "ante quam", "eius modi", "et si", "etiam nunc", "etiam si", "huius modi", "iam dudum", "iam pridem",
    "iure iurando", "iuris iurandi", "ius iurandum", "nec non", "nescio qua",
    "nescio quid", "nescio quis", "nescio quo", "nescio quod", "nihilo minus", "post quam", "prius quam",
    "qua propter", "quam diu", "quam ob rem", "quem ad modum", "quo modo", "quo usque", "re publica",
    "rei publicae", "rem publicam", "res publica", "senatus consultum", "si qua", "si quando", "si quid",
    "si quidem", "si quis", "simul ac", "tam diu", "tantum modo", "uerum tamen", "usque quaque", "usque quo",
];

/// A folded word, and whether it is a lemma, which is left as it is.
type Typed = (String, bool);

/// The words as they are, and if it makes a difference with all of those joined, and all divided.
pub(super) fn of(typed: Vec<Typed>) -> Vec<Vec<Typed>> {
    let parts = |entry: &str| Vec::from_iter(entry.split(' ').map(|it| (it.to_owned(), false)));
    let (mut joined, mut divided) = (typed.clone(), typed.clone());
    for entry in DIVIDED {
        let (several, one) = (parts(entry), parts(&entry.replace(' ', "")));
        replace(&mut joined, &several, &one);
        replace(&mut divided, &one, &several);
    }
    let others = Vec::from_iter([joined, divided].into_iter().filter(|words| *words != typed));
    [vec![typed], others].concat()
}

fn replace(words: &mut Vec<Typed>, old: &[Typed], new: &[Typed]) {
    while let Some(at) = words.windows(old.len()).position(|run| run == old) {
        words.splice(at..at + old.len(), new.iter().cloned());
    }
}
