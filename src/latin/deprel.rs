//! The relations of Universal Dependencies (UD), with the subtypes that its Latin treebanks use.

/// Declares [`Deprel`] from each base relation and its subtypes.
macro_rules! relations {
    ($($base:ident $name:literal [$($subtype:ident $full_name:literal),*],)+) => {
        /// What a word is to its head.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Deprel { $($base, $($subtype,)*)+ }

        impl Deprel {
            pub const ALL: &[Deprel] = &[$(Deprel::$base, $(Deprel::$subtype,)*)+];

            /// In UD's spelling, such as `nsubj:pass`.
            pub fn name(self) -> &'static str {
                match self { $(Deprel::$base => $name, $(Deprel::$subtype => $full_name,)*)+ }
            }

            /// The relation without its subtype: `nsubj` for `nsubj:pass`.
            pub fn base(self) -> Deprel {
                match self { $(Deprel::$base $(| Deprel::$subtype)* => Deprel::$base,)+ }
            }
        }
    };
}

// Indexes store each relation's place in this list, so a new one needs a new format version.
relations! {
    Root "root" [],
    Acl "acl" [AclRelcl "acl:relcl"],
    Advcl "advcl" [AdvclAbs "advcl:abs", AdvclCmp "advcl:cmp", AdvclPred "advcl:pred",
        AdvclRelcl "advcl:relcl"],
    Advmod "advmod" [AdvmodEmph "advmod:emph", AdvmodLmod "advmod:lmod", AdvmodNeg "advmod:neg",
        AdvmodTmod "advmod:tmod"],
    Amod "amod" [],
    Appos "appos" [],
    Aux "aux" [AuxPass "aux:pass"],
    Case "case" [],
    Cc "cc" [],
    Ccomp "ccomp" [CcompRelcl "ccomp:relcl", CcompReported "ccomp:reported"],
    Clf "clf" [],
    Compound "compound" [],
    Conj "conj" [ConjExpl "conj:expl"],
    Cop "cop" [CopOuter "cop:outer"],
    Csubj "csubj" [CsubjCleft "csubj:cleft", CsubjOuter "csubj:outer", CsubjPass "csubj:pass",
        CsubjRelcl "csubj:relcl", CsubjReported "csubj:reported"],
    Dep "dep" [],
    Det "det" [DetNumgov "det:numgov"],
    Discourse "discourse" [],
    Dislocated "dislocated" [DislocatedAdvcl "dislocated:advcl",
        DislocatedCcomp "dislocated:ccomp", DislocatedCsubj "dislocated:csubj",
        DislocatedNsubj "dislocated:nsubj", DislocatedObj "dislocated:obj",
        DislocatedObl "dislocated:obl"],
    Expl "expl" [],
    Fixed "fixed" [],
    Flat "flat" [FlatForeign "flat:foreign", FlatGov "flat:gov", FlatName "flat:name",
        FlatRedup "flat:redup"],
    Goeswith "goeswith" [],
    Iobj "iobj" [],
    List "list" [],
    Mark "mark" [],
    Nmod "nmod" [NmodPoss "nmod:poss"],
    Nsubj "nsubj" [NsubjCleft "nsubj:cleft", NsubjOuter "nsubj:outer", NsubjPass "nsubj:pass"],
    Nummod "nummod" [NummodGov "nummod:gov"],
    Obj "obj" [],
    Obl "obl" [OblAgent "obl:agent", OblArg "obl:arg", OblCmp "obl:cmp", OblLmod "obl:lmod",
        OblTmod "obl:tmod"],
    Orphan "orphan" [OrphanMissing "orphan:missing"],
    Parataxis "parataxis" [ParataxisReporting "parataxis:reporting"],
    Punct "punct" [],
    Reparandum "reparandum" [],
    Vocative "vocative" [],
    Xcomp "xcomp" [XcompRelcl "xcomp:relcl"],
}

impl Deprel {
    /// The byte that an index stores. No relation has 0, which stands for a word without one.
    pub fn code(self) -> u8 {
        self as u8 + 1
    }

    pub fn from_code(code: u8) -> Option<Deprel> {
        Deprel::ALL.get(usize::from(code).wrapping_sub(1)).copied()
    }

    /// Reads UD's spelling. A subtype that is not listed gives its base relation.
    pub fn parse(name: &str) -> Option<Deprel> {
        let base = name.split_once(':').map_or(name, |(base, _)| base);
        Deprel::named(name).or_else(|| Deprel::named(base))
    }

    fn named(name: &str) -> Option<Deprel> {
        Deprel::ALL.iter().copied().find(|deprel| deprel.name() == name)
    }
}

#[cfg(test)]
mod tests {
    use super::Deprel;

    #[test]
    fn the_stored_codes_never_change() {
        let names: Vec<&str> = (0..=255).filter_map(Deprel::from_code).map(Deprel::name).collect();
        assert_eq!(crc32fast::hash(names.join(" ").as_bytes()), 1245488754);
        assert!(Deprel::ALL.iter().all(|&it| Deprel::from_code(it.code()) == Some(it)));
    }

    #[test]
    fn an_unknown_subtype_gives_its_base() {
        assert_eq!(Deprel::parse("obl:agent").map(Deprel::base), Some(Deprel::Obl));
        assert_eq!(Deprel::parse("obl:other"), Some(Deprel::Obl));
        assert_eq!(Deprel::parse("SBJ"), None);
    }
}
