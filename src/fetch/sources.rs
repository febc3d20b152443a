//! Whose work each file is, on what terms, and where it is published.

use super::convert::Conversion;

/// Whose work some files are.
#[derive(Debug)]
pub(super) struct Source {
    pub credit: &'static str,
    pub terms: &'static str,
    /// On GitHub.
    pub repository: &'static str,
}

const CORPUS: Source = Source {
    credit: "Latin texts of the Tesserae Project, through the Classical Language Toolkit",
    terms: "UB Public License 1.0",
    repository: "cltk/lat_text_tesserae",
};
const PAPER: Source = Source {
    credit: "Texts and labelled examples of Swenor, James, Coffee and Scheirer",
    terms: "none stated; ask the authors before passing them on",
    repository: "aswenor/Modeling-Story-Grammars",
};
const LUCAN: Source = Source {
    credit: "Parallels between Lucan 1 and the Aeneid, graded by the Tesserae team",
    terms: "the Tesserae Project's own; credit the project",
    repository: "tesserae/tesserae",
};
const VALERIUS: Source = Source {
    credit: "Parallels to Valerius Flaccus 1, by Burns, Brofos, Li, Chaudhuri and Dexter (2021)",
    terms: "cite their paper (NAACL-HLT 2021)",
    repository: "QuantitativeCriticismLab/NAACL-HLT-2021-Latin-Intertextuality",
};
const LASLA: Source = Source {
    credit: "Lemmas and morphology verified by LASLA (Liège), converted by LiLa",
    terms: "CC BY-NC-SA 4.0",
    repository: "CIRCSE/LASLA",
};
const CIRCSE: Source = Source {
    credit: "The CIRCSE treebank, by Iurescia and others",
    terms: "CC BY-SA 4.0",
    repository: "UniversalDependencies/UD_Latin-CIRCSE",
};
const PERSEUS: Source = Source {
    credit: "The Perseus treebank, by Celano, Crane and others",
    terms: "CC BY-NC-SA 2.5",
    repository: "UniversalDependencies/UD_Latin-Perseus",
};
const PROIEL: Source = Source {
    credit: "The PROIEL treebank, by Haug",
    terms: "CC BY-NC-SA 3.0",
    repository: "UniversalDependencies/UD_Latin-PROIEL",
};
const WHITAKER: Source = Source {
    credit: "William Whitaker's dictionary and inflection tables",
    terms: "free for any use",
    repository: "mk270/whitakers-words",
};

const CORPUS_COMMIT: &str = "a1d2ae3564ed4de83220d6fd2bb8c28ab1b5b821";
const VALERIUS_COMMIT: &str = "fb2235e086cf08d49df51791a5cef6b8b6cbcbf0";

/// Where some files of the data folder are published.
pub(super) struct Pin {
    /// How their paths start in the data folder.
    pub prefix: &'static str,
    pub source: &'static Source,
    pub commit: &'static str,
    /// What stands in place of `prefix` in the repository.
    pub published_prefix: &'static str,
    /// What turns the published file into ours.
    pub conversion: Conversion,
}

/// The first pin that fits a path counts.
pub(super) const PINS: &[Pin] = &[
    Pin {
        prefix: "corpus/LICENSE",
        source: &CORPUS,
        commit: CORPUS_COMMIT,
        published_prefix: "LICENSE",
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "corpus/",
        source: &CORPUS,
        commit: CORPUS_COMMIT,
        published_prefix: "texts/",
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "paper/aeneid",
        source: &PAPER,
        commit: "ced7c61ca895058f40bd4ce1ee4b2eb0915fc669",
        published_prefix: "data/aeneid",
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "paper/bellum",
        source: &PAPER,
        commit: "0c50611d5e3d89db7030ebbd9d9dd81a85d90084",
        published_prefix: "data/bellum",
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "paper/fewshot",
        source: &PAPER,
        commit: "71cd587cd6aa06eba1d329c4461f33c5c810ab4f",
        published_prefix: "fewshot",
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "benchmarks/bench",
        source: &LUCAN,
        commit: "5e0ae3043c0a5b0be6ab194df58518e48ee87547",
        published_prefix: "data/bench/bench",
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "benchmarks/tesserae-results-valerius1-aeneid",
        source: &VALERIUS,
        commit: VALERIUS_COMMIT,
        published_prefix: "latin-embeddings-search/data/tesseraeresults/tesresultsVergil",
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "benchmarks/valerius1-aeneid",
        source: &VALERIUS,
        commit: VALERIUS_COMMIT,
        published_prefix: "latin-embeddings-search/data/datasets/vf_intertext_dataset_1_0",
        conversion: Conversion::VergilRows,
    },
    Pin {
        prefix: "lasla/",
        source: &LASLA,
        commit: "c2e2bb6500b5ef9c6f5f31df6774423e9bb9fddc",
        published_prefix: "conllup/",
        conversion: Conversion::Lasla,
    },
    Pin {
        prefix: "treebanks/la_circse-ud-dev",
        source: &CIRCSE,
        commit: "b48706530e86681291d749a32597e435bc0c174d",
        published_prefix: "la_circse-ud-dev",
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "treebanks/la_circse-ud-test",
        source: &CIRCSE,
        commit: "7dff3567333046eb095a53ea073e019d3f703b08",
        published_prefix: "la_circse-ud-test",
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "treebanks/la_circse-ud-train",
        source: &CIRCSE,
        commit: "8dbf3f0a09779c9828884bcd4541dce3c93a6e65",
        published_prefix: "la_circse-ud-train",
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "treebanks/la_perseus",
        source: &PERSEUS,
        commit: "e67f7d7c8e0b77081714e8b0d447e36b6977f698",
        published_prefix: "la_perseus",
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "treebanks/la_proiel-ud-dev",
        source: &PROIEL,
        commit: "df4499950734392013e2fd9a98a6e2cdab972434",
        published_prefix: "la_proiel-ud-dev",
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "treebanks/la_proiel-ud-test",
        source: &PROIEL,
        commit: "ae212acf4c29f87e1d279d448b2c1b87bc1176df",
        published_prefix: "la_proiel-ud-test",
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "whitaker/DICTLINE",
        source: &WHITAKER,
        commit: "e9ddd7693b7abe8c24f4c20e20a44bc0c12f4f7c",
        published_prefix: "DICTLINE",
        conversion: Conversion::OtherRevision,
    },
    Pin {
        prefix: "whitaker/LICENCE",
        source: &WHITAKER,
        commit: "c25cc13c44c526e2e7bbc3a2389da0d366b62c3f",
        published_prefix: "LICENCE",
        conversion: Conversion::OtherRevision,
    },
    Pin {
        prefix: "whitaker/",
        source: &WHITAKER,
        commit: "ec3979dab594bfbfa4ac2645fd43b2e021dc3d0b",
        published_prefix: "",
        conversion: Conversion::OtherRevision,
    },
];
