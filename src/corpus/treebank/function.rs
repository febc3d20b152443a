//! The relations of the Perseus scheme, and Harrington's finer ones, reduced to a few functions.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    /// The verb of a main clause.
    Predicate,
    Subject,
    Object,
    Attribute,
    Adverbial,
    /// The noun or adjective that completes "to be" and the like.
    PredicateNoun,
    /// An adjective or noun said of a subject or object: "she came back happy".
    SecondaryPredicate,
    Agent,
    /// Either word of an ablative absolute.
    Absolute,
    Address,
    Auxiliary,
    Particle,
    /// A word whose verb is left out, or whose relation is not given.
    Unattached,
    // Words of the remaining functions stand above those that they introduce or join.
    Preposition,
    Subordinator,
    Coordinator,
    Apposition,
}

impl Function {
    pub fn of(relation: &str) -> Function {
        let mut parts = before_ellipsis(relation).split('_');
        let main = parts.next().unwrap_or_default();
        let main = main.trim_end_matches("-CO").trim_end_matches("-AP");
        // Harrington gives a clause its kind and then its function: `NOM-INDSTAT_OBJ`.
        let second = parts.next().and_then(|part| part.split('-').next());
        match second.unwrap_or_default() {
            "SBJ" | "SUBJ" => return Function::Subject,
            "OBJ" => return Function::Object,
            _ => {}
        }
        match main {
            "SBJ" | "SUBJ" | "N-SBJ" | "N-SUBJ" | "A-SUBJ" => Function::Subject,
            "OBJ" | "A-DO" | "A-INTOBJ" | "INF-COMP" | "INF-EXPL" => Function::Object,
            "PNOM" | "N-PRED" | "A-PRED" => Function::PredicateNoun,
            "ATV" | "ATVV" | "OCOMP" => Function::SecondaryPredicate,
            "AB-AGENT" | "D-AGENT" => Function::Agent,
            "AB-ABSOL" => Function::Absolute,
            "V-VOC" => Function::Address,
            "AUXV" => Function::Auxiliary,
            "AUXY" | "AUXZ" | "INTRJ" => Function::Particle,
            "AUXP" => Function::Preposition,
            "AUXC" => Function::Subordinator,
            "COORD" => Function::Coordinator,
            "APOS" => Function::Apposition,
            "INF-HIST" => Function::Predicate,
            _ => match main.split('-').next().unwrap_or_default() {
                "PRED" => Function::Predicate,
                "NOM" | "D" => Function::Object,
                "ATR" | "ADJ" | "G" => Function::Attribute,
                "ADV" | "A" | "AB" | "L" | "INF" => Function::Adverbial,
                _ => Function::Unattached,
            },
        }
    }
}

/// Whether a word is one of those that a coordination or an apposition joins.
pub(super) fn is_member(relation: &str) -> bool {
    before_ellipsis(relation).split(['_', '-']).skip(1).any(|part| part == "CO" || part == "AP")
}

/// In `SBJ_ExD0_PRED_CO`, all from `ExD` on describes a verb that is left out.
fn before_ellipsis(relation: &str) -> &str {
    relation.split("_EXD").next().unwrap_or(relation)
}
