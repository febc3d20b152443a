//! The built-in labeller's name, which changes whenever its labels may.

/// The name is `builtin/RULES.MODELS`. The build script takes the checksum of the models. Raise
/// the number of the rules with any change to the code that alters a label; a test holds it.
pub(super) const NAME: &str = concat!("builtin/4.", env!("VESTIGIA_MODELS_CHECKSUM"));

/// The name under which the first release labelled. Its exports have no stamps.
pub(crate) const UNSTAMPED: &str = "builtin/1";

/// One name for each labeller that gives the same labels.
pub(crate) fn full_name(labeller: &str) -> &str {
    if labeller == UNSTAMPED { "builtin/1.134c8115" } else { labeller }
}

/// Whether a tree was made by the built-in labeller of another release.
pub(crate) fn is_other_version(labeller: &str) -> bool {
    crate::label::is_automatic(labeller)
        && labeller.starts_with("builtin/")
        && full_name(labeller) != NAME
}

#[cfg(test)]
mod tests {
    use super::NAME;
    use crate::corpus::{self, Unit};
    use crate::label::Labeller;
    use crate::label::builtin::Builtin;

    /// When this fails with the name unchanged, the code has come to label otherwise: raise the
    /// number in [`NAME`]. Then write the new name and checksum here.
    #[test]
    fn the_labels_do_not_change_unless_the_name_does() {
        let mut checksum = crc32fast::Hasher::new();
        for file in ["sample/exemplum.nautae.tess", "sample/exemplum.milites.tess"] {
            let document = corpus::read(file.as_ref(), Unit::Auto, None).unwrap().remove(0);
            for passage in Builtin.label(&document, &()).unwrap() {
                checksum.update(passage.tree.to_string().as_bytes());
                for word in passage.words {
                    checksum.update(format!("{:?} {}", word.lemma, word.morph.0).as_bytes());
                }
            }
        }
        assert_eq!((NAME, checksum.finalize()), ("builtin/4.92dfa04b", 3918252772));
    }
}
