//! Whose work the files are, and on what terms.

/// Whose work some files are.
#[derive(Debug)]
pub(super) struct Source {
    pub credit: &'static str,
    pub terms: &'static str,
    /// On GitHub.
    pub repository: &'static str,
}

pub(super) const CORPUS: Source = Source {
    credit: "Latin texts of the Tesserae Project, through the Classical Language Toolkit",
    terms: "UB Public License 1.0",
    repository: "cltk/lat_text_tesserae",
};
pub(super) const PERSEUS_TEXTS: Source = Source {
    credit: "Editions of the Perseus Digital Library",
    terms: "CC BY-SA 4.0",
    repository: "PerseusDL/canonical-latinLit",
};
pub(super) const LASCIVA_ROMA: Source = Source {
    credit: "Texts prepared by Thibault Clérice for Lasciva Roma",
    terms: "CC BY-NC-SA 4.0",
    repository: "lascivaroma/additional-texts",
};
pub(super) const LATER_TEXTS: Source = Source {
    credit: "Further texts of the Tesserae Project",
    terms: "the Tesserae Project's own; credit the project",
    repository: "tesserae/tesserae",
};
pub(super) const PAPER: Source = Source {
    credit: "Texts and labelled examples of Swenor, James, Coffee and Scheirer",
    terms: "none stated; ask the authors before passing them on",
    repository: "aswenor/Modeling-Story-Grammars",
};
pub(super) const LUCAN: Source = Source {
    credit: "Parallels between Lucan 1 and the Aeneid, graded by the Tesserae team",
    terms: "the Tesserae Project's own; credit the project",
    repository: "tesserae/tesserae",
};
pub(super) const VALERIUS: Source = Source {
    credit: "Parallels to Valerius Flaccus 1, by Burns, Brofos, Li, Chaudhuri and Dexter (2021)",
    terms: "cite their paper (NAACL-HLT 2021)",
    repository: "QuantitativeCriticismLab/NAACL-HLT-2021-Latin-Intertextuality",
};
pub(super) const LASLA: Source = Source {
    credit: "Lemmas and morphology verified by LASLA (Liège), converted by LiLa",
    terms: "CC BY-NC-SA 4.0",
    repository: "CIRCSE/LASLA",
};
pub(super) const CIRCSE: Source = Source {
    credit: "The CIRCSE treebank, by Iurescia and others",
    terms: "CC BY-SA 4.0",
    repository: "UniversalDependencies/UD_Latin-CIRCSE",
};
pub(super) const PERSEUS: Source = Source {
    credit: "The Perseus treebank, by Celano, Crane and others",
    terms: "CC BY-NC-SA 2.5",
    repository: "UniversalDependencies/UD_Latin-Perseus",
};
pub(super) const PROIEL: Source = Source {
    credit: "The PROIEL treebank, by Haug",
    terms: "CC BY-NC-SA 3.0",
    repository: "UniversalDependencies/UD_Latin-PROIEL",
};
pub(super) const WHITAKER: Source = Source {
    credit: "William Whitaker's dictionary and inflection tables",
    terms: "free for any use",
    repository: "mk270/whitakers-words",
};
pub(super) const LATE: Source = Source {
    credit: "Late and medieval texts with lemmas and morphology, from the École des chartes",
    terms: "CC BY 4.0",
    repository: "chartes/latin-non-classical-data",
};
pub(super) const AGLDT: Source = Source {
    credit: "The Latin Dependency Treebank of Perseus, by Celano, Crane and others",
    terms: "CC BY-SA 3.0",
    repository: "PerseusDL/treebank_data",
};
pub(super) const HARRINGTON: Source = Source {
    credit: "Treebanked commentaries by J. M. Harrington and his students at Tufts",
    terms: "CC BY-SA 4.0",
    repository: "perseids-publications/harrington-trees",
};
pub(super) const ITTB: Source = Source {
    credit: "The Index Thomisticus treebank, by Passarotti and others",
    terms: "CC BY-NC-SA 3.0",
    repository: "UniversalDependencies/UD_Latin-ITTB",
};
pub(super) const UDANTE: Source = Source {
    credit: "The UDante treebank, by Cecchini and others",
    terms: "CC BY-NC-SA 3.0",
    repository: "UniversalDependencies/UD_Latin-UDante",
};
pub(super) const PEDECERTO: Source = Source {
    credit: "Verse scanned by Pedecerto (Udine and Venice)",
    terms: "CC BY-NC-ND 4.0; measure on it, and train nothing",
    repository: "bnagy/nux-paper",
};
pub(super) const DICES: Source = Source {
    credit: "Speeches and their types, from DICES, by Forstall, Finkmann and Verhelst",
    terms: "the repository is under the MIT licence",
    repository: "cwf2/dices",
};
pub(super) const STORMS: Source = Source {
    credit: "Storms and battles in Latin epic, listed by Forstall and others",
    terms: "none stated; measure on it only",
    repository: "cwf2/mta_summer_2018",
};
pub(super) const VALERIUS_SCENES: Source = Source {
    credit: "The scenes of Valerius Flaccus, listed by Forstall and others",
    terms: "none stated; measure on it only",
    repository: "cwf2/dh2016",
};
