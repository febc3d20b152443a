// Universal Dependencies' tags and relations, in the words of a school grammar.

/** @type {Record<string, string>} */
export const PARTS_OF_SPEECH = {
  NOUN: "noun", PROPN: "proper noun", ADJ: "adjective", DET: "pronominal adjective", PRON: "pronoun",
  NUM: "numeral", VERB: "verb", AUX: "verb", ADV: "adverb", ADP: "preposition", CCONJ: "conjunction",
  SCONJ: "conjunction", PART: "particle", INTJ: "interjection",
};

/** Universal Dependencies' features, in the order in which a word is parsed aloud. */
const TERMS = Object.entries({
  "Person=1": "1st person", "Person=2": "2nd person", "Person=3": "3rd person",
  "Case=Nom": "nominative", "Case=Gen": "genitive", "Case=Dat": "dative", "Case=Acc": "accusative",
  "Case=Abl": "ablative", "Case=Voc": "vocative", "Case=Loc": "locative",
  "Number=Sing": "singular", "Number=Plur": "plural",
  "Gender=Masc": "masculine", "Gender=Fem": "feminine", "Gender=Neut": "neuter",
  "Degree=Cmp": "comparative", "Degree=Abs": "superlative",
  "Tense=Pres": "present", "Tense=Impf": "imperfect", "Tense=Fut": "future", "Tense=Past": "perfect",
  "Tense=Pqp": "pluperfect", "Tense=FutPerf": "future perfect",
  "Voice=Act": "active", "Voice=Pass": "passive",
  "Mood=Ind": "indicative", "Mood=Sub": "subjunctive", "Mood=Imp": "imperative",
  "VerbForm=Inf": "infinitive", "VerbForm=Part": "participle", "VerbForm=Ger": "gerund",
  "VerbForm=Gdv": "gerundive", "VerbForm=Sup": "supine",
});

/** The school tense for each tense and aspect, where the tense alone does not give it. @type {Record<string, string>} */
const TENSES = { "Past Imp": "Impf", "Fut Perf": "FutPerf", " Imp": "Pres", " Perf": "Past", " Prosp": "Fut" };

/** Such as `3rd person singular perfect active indicative`. @param {string} feats */
export function parsing(feats) {
  const features = Object.fromEntries(feats.split("|").map((pair) => pair.split("=")));
  const tense = TENSES[`${features.Tense ?? ""} ${features.Aspect}`] ?? features.Tense;
  const tenseless = ["Ger", "Gdv", "Sup"].includes(features.VerbForm);
  const spoken = { ...features, Tense: tenseless ? "" : tense, Voice: tenseless ? "" : features.Voice };
  const held = Object.entries(spoken).map(([key, value]) => `${key}=${value}`);
  return TERMS.filter(([feature]) => held.includes(feature)).map(([, term]) => term).join(" ");
}

/** What a word is to its head. A subtype that is not here reads as its base. @type {Record<string, string>} */
const RELATIONS = {
  nsubj: "subject of", csubj: "heads a clause that is the subject of", obj: "object of", iobj: "indirect object of",
  ccomp: "heads a clause that is the object of", "ccomp:reported": "heads the speech introduced by", xcomp: "completes",
  obl: "goes with", "obl:agent": "agent of", "obl:arg": "governed by", "obl:cmp": "standard of comparison for",
  "obl:lmod": "gives the place of", "obl:tmod": "gives the time of", vocative: "addressed in the clause of",
  advcl: "heads a clause subordinate to", "advcl:abs": "ablative absolute with", "advcl:cmp": "heads a comparison with",
  "advcl:pred": "predicative with", acl: "describes", "acl:relcl": "heads a relative clause on",
  advmod: "modifies", "advmod:neg": "negates", "advmod:emph": "emphasises", discourse: "particle in the clause of",
  amod: "agrees with", det: "agrees with", nummod: "gives the number of", nmod: "depends on", appos: "in apposition to",
  case: "governs", mark: "introduces the clause of", cc: "connects", conj: "coordinated with", "conj:expl": "explains",
  cop: "copula with", aux: "auxiliary of", flat: "forms one name or phrase with", fixed: "forms one phrase with",
  parataxis: "set beside", "parataxis:reporting": "reports the speech of", orphan: "shares an omitted verb with",
};

/** The relations that a grammar names by their case. */
const BY_CASE = ["obl", "obl:arg", "nmod", "nmod:poss"];

/** Such as `subject of`, or `genitive with`. @param {Word} word @param {string} deprel */
export function relation({ feats, upos }, deprel) {
  const caseName = parsing(feats?.match(/Case=\w+/)?.[0] ?? "");
  if (BY_CASE.includes(deprel) && caseName) return `${caseName} with`;
  if (deprel === "acl" && caseName && !feats?.includes("VerbForm=Ger")) return "agrees with";
  if (deprel === "discourse" && upos === "INTJ") return "exclamation in the clause of";
  return RELATIONS[deprel] ?? RELATIONS[deprel.replace(/:.*/, "")] ?? "depends on";
}
