//! The commit and the path at which each file is published.

use super::convert::Conversion;
use super::sources::{self, Source};

const CORPUS_COMMIT: &str = "a1d2ae3564ed4de83220d6fd2bb8c28ab1b5b821";
const VALERIUS_COMMIT: &str = "fb2235e086cf08d49df51791a5cef6b8b6cbcbf0";

/// Where some files of the data folder are published.
pub(super) struct Pin {
    /// How their paths start in the data folder.
    pub prefix: &'static str,
    pub source: &'static Source,
    pub commit: &'static str,
    published: Published,
    /// What turns the published file into ours.
    pub conversion: Conversion,
}

/// Where in the repository.
enum Published {
    /// This stands in place of the pin's prefix.
    Under(&'static str),
    At(&'static str),
    InParts(fn() -> Vec<String>),
}

impl Pin {
    /// The paths in the repository for a `path` of the data folder that starts with the prefix.
    pub fn published_paths(&self, path: &str) -> Vec<String> {
        match self.published {
            Published::Under(start) => {
                let end = self.conversion.published_name(&path[self.prefix.len()..]);
                vec![format!("{start}{end}")]
            }
            Published::At(path) => vec![path.to_owned()],
            Published::InParts(paths) => paths(),
        }
    }
}

/// The first pin that fits a path counts.
pub(super) const PINS: &[Pin] = &[
    Pin {
        prefix: "corpus/LICENSE",
        source: &sources::CORPUS,
        commit: CORPUS_COMMIT,
        published: Published::Under("LICENSE"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "corpus/",
        source: &sources::CORPUS,
        commit: CORPUS_COMMIT,
        published: Published::Under("texts/"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "more/perseus/",
        source: &sources::PERSEUS_TEXTS,
        commit: "422896dde7f07509f151d18bb5fe351b77458748",
        published: Published::Under("data/"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "more/lascivaroma/",
        source: &sources::LASCIVA_ROMA,
        commit: "f1717ff5a6f2cb093363dcfade3c3b74965cdb02",
        published: Published::Under("data/"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "more/tesserae/",
        source: &sources::LATER_TEXTS,
        commit: "5e0ae3043c0a5b0be6ab194df58518e48ee87547",
        published: Published::Under("texts/la/"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "paper/aeneid",
        source: &sources::PAPER,
        commit: "ced7c61ca895058f40bd4ce1ee4b2eb0915fc669",
        published: Published::Under("data/aeneid"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "paper/bellum",
        source: &sources::PAPER,
        commit: "0c50611d5e3d89db7030ebbd9d9dd81a85d90084",
        published: Published::Under("data/bellum"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "paper/fewshot",
        source: &sources::PAPER,
        commit: "71cd587cd6aa06eba1d329c4461f33c5c810ab4f",
        published: Published::Under("fewshot"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "benchmarks/bench",
        source: &sources::LUCAN,
        commit: "5e0ae3043c0a5b0be6ab194df58518e48ee87547",
        published: Published::Under("data/bench/bench"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "benchmarks/tesserae-results-valerius1-aeneid",
        source: &sources::VALERIUS,
        commit: VALERIUS_COMMIT,
        published: Published::Under(
            "latin-embeddings-search/data/tesseraeresults/tesresultsVergil",
        ),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "benchmarks/valerius1-aeneid",
        source: &sources::VALERIUS,
        commit: VALERIUS_COMMIT,
        published: Published::Under(
            "latin-embeddings-search/data/datasets/vf_intertext_dataset_1_0",
        ),
        conversion: Conversion::VergilRows,
    },
    Pin {
        prefix: "lasla/",
        source: &sources::LASLA,
        commit: "c2e2bb6500b5ef9c6f5f31df6774423e9bb9fddc",
        published: Published::Under("conllup/"),
        conversion: Conversion::Lasla,
    },
    Pin {
        prefix: "treebanks/la_circse",
        source: &sources::CIRCSE,
        commit: "96a0523f900f6ae8f1f2795f59a7e2b9c87d2231",
        published: Published::Under("la_circse"),
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "treebanks/la_perseus",
        source: &sources::PERSEUS,
        commit: "ab43a1406659e2cff73605e7aa6eb81aeebd6f5e",
        published: Published::Under("la_perseus"),
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "treebanks/la_proiel",
        source: &sources::PROIEL,
        commit: "ae7c7c5bd92e2ab9d2c58cf8184dd72028ca54eb",
        published: Published::Under("la_proiel"),
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "whitaker/DICTLINE",
        source: &sources::WHITAKER,
        commit: "e9ddd7693b7abe8c24f4c20e20a44bc0c12f4f7c",
        published: Published::Under("DICTLINE"),
        conversion: Conversion::OtherRevision,
    },
    Pin {
        prefix: "whitaker/LICENCE",
        source: &sources::WHITAKER,
        commit: "c25cc13c44c526e2e7bbc3a2389da0d366b62c3f",
        published: Published::Under("LICENCE"),
        conversion: Conversion::OtherRevision,
    },
    Pin {
        prefix: "whitaker/",
        source: &sources::WHITAKER,
        commit: "ec3979dab594bfbfa4ac2645fd43b2e021dc3d0b",
        published: Published::Under(""),
        conversion: Conversion::OtherRevision,
    },
    Pin {
        prefix: "late/",
        source: &sources::LATE,
        commit: "78a4fd741b5a77cd37897cf21f320f6673c9f750",
        published: Published::Under("lasla-model-ready/"),
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "syntax/agldt",
        source: &sources::AGLDT,
        commit: "bf4334f0af5e13d16b04c1cccd6237e683ac6f5f",
        published: Published::InParts(agldt_paths),
        conversion: Conversion::JoinedTreebank("aldt"),
    },
    Pin {
        prefix: "syntax/harrington",
        source: &sources::HARRINGTON,
        commit: "bef859dc41fd5e62104a6752d979770035468fd2",
        published: Published::InParts(harrington_paths),
        conversion: Conversion::JoinedTreebank("harrington"),
    },
    Pin {
        prefix: "syntax/la_ittb",
        source: &sources::ITTB,
        commit: "0a4389b00a100e961cd3b20d7d2493b883969a24",
        published: Published::Under("la_ittb"),
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "syntax/la_udante",
        source: &sources::UDANTE,
        commit: "fb106848f645fdf8a19f7da60fdb32713832e42d",
        published: Published::Under("la_udante"),
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "metre/",
        source: &sources::PEDECERTO,
        commit: "074e2af177d5e754f354673263f514cf5931ea37",
        published: Published::Under("corpus/"),
        conversion: Conversion::Gzip,
    },
    Pin {
        prefix: "scenes/scenes-vf",
        source: &sources::VALERIUS_SCENES,
        commit: "b07acab8df3a1817f56ae0f401654c408dc6e533",
        published: Published::Under("data/benchmark/scenes-vf"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "scenes/speeches",
        source: &sources::DICES,
        commit: "7f61447a93935d851f229409955068ffaaecde6f",
        published: Published::At("data/speechdb.json"),
        conversion: Conversion::Speeches,
    },
    Pin {
        prefix: "scenes/storms",
        source: &sources::STORMS,
        commit: "8842fe8ce6d557f4f9db240e61f730d45fc0d4b2",
        published: Published::At("conf/bench/battles_tempests.txt"),
        conversion: Conversion::StormsAndBattles,
    },
    Pin {
        prefix: "valerius/tesserae-results-valerius1-lucan",
        source: &sources::VALERIUS,
        commit: VALERIUS_COMMIT,
        published: Published::At(
            "latin-embeddings-search/data/tesseraeresults/tesresultsLucan.csv",
        ),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "valerius/tesserae-results-valerius1-metamorphoses",
        source: &sources::VALERIUS,
        commit: VALERIUS_COMMIT,
        published: Published::At("latin-embeddings-search/data/tesseraeresults/tesresultsOvid.csv"),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "valerius/tesserae-results-valerius1-thebaid",
        source: &sources::VALERIUS,
        commit: VALERIUS_COMMIT,
        published: Published::At(
            "latin-embeddings-search/data/tesseraeresults/tesresultsStatius.csv",
        ),
        conversion: Conversion::Identical,
    },
    Pin {
        prefix: "valerius/valerius1-all",
        source: &sources::VALERIUS,
        commit: VALERIUS_COMMIT,
        published: Published::At(
            "latin-embeddings-search/data/datasets/vf_intertext_dataset_1_0.csv",
        ),
        conversion: Conversion::Identical,
    },
];

/// All but Vergil, Ovid and Phaedrus, which are left out of the reference copy.
fn agldt_paths() -> Vec<String> {
    const NAMES: [&str; 9] = [
        "phi0448.phi001.perseus-lat1.tb",
        "phi0474.phi013.perseus-lat1.tb",
        "phi0620.phi001.perseus-lat1.tb",
        "phi0631.phi001.perseus-lat1.tb",
        "phi0972.phi001.perseus-lat1",
        "phi1221.phi007.perseus-lat1.tb",
        "phi1348.abo012.perseus-lat1.tb",
        "phi1351.phi005.perseus-lat1.tb",
        "tlg0031.tlg027.perseus-lat1.tb",
    ];
    NAMES.map(|name| format!("v2.1/Latin/texts/{name}.xml")).into()
}

/// The files that the project's own site shows for the texts of the reference copy. They are
/// listed, not found, so that the Aeneid and Juvenal can never slip into the training data.
fn harrington_paths() -> Vec<String> {
    const FOLDER: &str = "public/xml/CITE_TREEBANK_XML/perseus/lattb";
    const NUMBERS: [u16; 77] = [
        532, 1005, 1019, 1021, 1022, 1023, 1025, 1026, 1027, 1030, 4301, 4350, 4362, 4585, 4599,
        4636, 4637, 4638, 4639, 4644, 4651, 4652, 4712, 4713, 4757, 4758, 4759, 4760, 4806, 4841,
        4881, 4882, 4979, 5983, 6200, 6202, 6222, 6262, 6267, 6272, 6273, 6275, 6282, 6285, 6361,
        6367, 6368, 6369, 6392, 6393, 6495, 6498, 6499, 6520, 6521, 6547, 6561, 6652, 6946, 6970,
        7200, 7201, 7223, 7227, 7229, 7233, 7235, 7236, 7242, 7270, 7337, 7339, 7501, 7535, 8000,
        8100, 8200,
    ];
    NUMBERS.map(|number| format!("{FOLDER}/{number}/lattb.{number}.1.tb.xml")).into()
}
