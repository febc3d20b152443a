//! Reads a pattern. The language has no nesting, so one pass over its tokens is enough.

use std::ops::Range;
use std::str::FromStr;

use super::lexer::{Kind, Token, tokens};
use super::mistake::{Mistake, Parsed, quoted};
use super::pattern::{
    Bond, Branch, Condition, Constraint, MOST_LINE_ENDS, MOST_STEPS, Pattern, Step, Test,
};
use super::spellings::Spelling;
use super::terms::{self, PAUSES, Term};
use crate::{Error, Result};

const MOST_SPELLINGS: usize = 200;

/// A link whose other words are still known by name, since they may come later.
struct NamedLink {
    is_negated: bool,
    any: Vec<(Bond, String, Range<usize>)>,
}

/// What is asked of one word.
#[derive(Default)]
struct Tests {
    conditions: Vec<Condition>,
    links: Vec<NamedLink>,
}

#[derive(Default)]
struct Parser {
    /// Last first.
    tokens: Vec<Token>,
    /// Of the token that was taken last.
    span: Range<usize>,
    branches: Vec<Branch>,
    spellings: Vec<Spelling>,
    /// The branch in hand, its words' names, and its links, each with its step.
    branch: Branch,
    names: Vec<(String, usize)>,
    links: Vec<(usize, NamedLink)>,
}

impl Parser {
    fn next(&mut self) -> Option<Kind> {
        let token = self.tokens.pop()?;
        self.span = token.span;
        Some(token.kind)
    }

    fn takes(&mut self, sign: char) -> bool {
        let is_next = self.tokens.last().is_some_and(|token| token.kind == Kind::Sign(sign));
        is_next && self.next().is_some()
    }

    fn mistake<T>(&self, cause: impl Into<String>) -> Parsed<T> {
        Err(Mistake::at(&self.span, cause))
    }

    fn push(&mut self, step: Step) -> Parsed<()> {
        let earlier: usize = self.branches.iter().map(|branch| branch.steps.len()).sum();
        if earlier + self.branch.steps.len() == MOST_STEPS {
            return self.mistake(format!("it has over {MOST_STEPS} words and signs; shorten it"));
        }
        self.branch.steps.push(step);
        Ok(())
    }

    fn pattern(mut self) -> Parsed<Pattern> {
        self.push(Step::Part { is_near: false })?;
        while let Some(kind) = self.next() {
            self.item(kind)?;
        }
        self.end_branch()?;
        Ok(Pattern { branches: self.branches, spellings: self.spellings })
    }

    fn item(&mut self, kind: Kind) -> Parsed<()> {
        match &kind {
            Kind::Gap(most) => self.push(Step::Gap { conditions: Vec::new(), most: *most }),
            Kind::Sign('^') if self.is_after_word() => {
                self.mistake("`^` is the start of a line; to go on to the next line write `/`")
            }
            Kind::Sign('^') => self.push(Step::LineStart),
            Kind::Sign('$') => self.push(Step::LineEnd),
            Kind::Sign('/') => self.line_end(),
            Kind::Sign('&') => self.start_part(false),
            Kind::Sign(']') => self.mistake("this `]` closes nothing; remove it"),
            Kind::Term(term) if term == "and" || term == "near" => self.start_part(term == "near"),
            Kind::Term(term) if term == "or" => {
                self.end_branch()?;
                self.push(Step::Part { is_near: false })
            }
            Kind::Term(term) => match PAUSES.into_iter().find(|(name, _)| name == term) {
                Some((_, pause)) => self.push(Step::Pause(pause)),
                None => self.named_word(term),
            },
            Kind::Quoted(words) if words.split_whitespace().count() > 1 => words
                .split_whitespace()
                .try_for_each(|word| self.word(Kind::Quoted(word.into()), false)),
            _ => self.word(kind, false),
        }
    }

    /// The steps since the last `and`, `near` or `or`, last first.
    fn part(&self) -> impl Iterator<Item = &Step> {
        self.branch.steps.iter().rev().take_while(|step| !matches!(step, Step::Part { .. }))
    }

    fn is_after_word(&self) -> bool {
        let mut in_line = self.part().take_while(|step| !matches!(step, Step::NextLine));
        in_line.any(|step| matches!(step, Step::Word(_)))
    }

    fn line_end(&mut self) -> Parsed<()> {
        if self.branch.steps.len() == 1 {
            self.branch.shows_line_before = true;
            return self.push(Step::LineStart);
        }
        if self.part().filter(|step| matches!(step, Step::NextLine)).count() == MOST_LINE_ENDS {
            return self.mistake(format!("a pattern may have `/` {MOST_LINE_ENDS} times at most"));
        }
        self.push(Step::NextLine)
    }

    fn require_word(&self) -> Parsed<()> {
        if self.part().any(|step| matches!(step, Step::Word(_))) {
            return Ok(());
        }
        self.mistake("a word to look for is missing here; add one, such as `[noun ablative]`")
    }

    fn start_part(&mut self, is_near: bool) -> Parsed<()> {
        self.require_word()?;
        self.push(Step::Part { is_near })
    }

    fn end_branch(&mut self) -> Parsed<()> {
        self.require_word()?;
        let mut branch = std::mem::take(&mut self.branch);
        for (word, link) in std::mem::take(&mut self.links) {
            let mut any = Vec::new();
            for (bond, name, span) in link.any {
                any.push((
                    bond,
                    self.step_named(&name, word).map_err(|it| Mistake::at(&span, it))?,
                ));
            }
            branch.links.push(Constraint { word, is_negated: link.is_negated, any });
        }
        self.names.clear();
        self.branches.push(branch);
        Ok(())
    }

    fn step_named(&self, name: &str, asker: usize) -> std::result::Result<usize, String> {
        match self.names.iter().find(|(known, _)| known == name) {
            Some(&(_, step)) if step != asker => Ok(step),
            Some(_) => Err(format!("{} is this word itself; name another", quoted(name))),
            None => Err(format!(
                "no word is named {}; name one, as in {}",
                quoted(name),
                quoted(&format!("{name}=[noun]"))
            )),
        }
    }

    /// Reads `name=WORD`, or a word that is the term alone.
    fn named_word(&mut self, term: &str) -> Parsed<()> {
        let span = self.span.clone();
        if !self.takes('=') {
            return self.word(Kind::Term(term.to_owned()), false);
        }
        if self.names.iter().any(|(name, _)| name == term) {
            return Err(Mistake::at(
                &span,
                format!("two words are named {}; rename one", quoted(term)),
            ));
        }
        self.names.push((term.to_owned(), self.branch.steps.len()));
        let Some(first) = self.next() else { return self.mistake("a word must follow `=`") };
        self.word(first, true)
    }

    /// Reads `[TESTS]` or one test, and any `?`, `*` or `+` after it.
    fn word(&mut self, first: Kind, is_named: bool) -> Parsed<()> {
        let mut tests = Tests::default();
        if first == Kind::Sign('[') {
            let opening = self.span.clone();
            while !self.takes(']') {
                match self.next() {
                    Some(Kind::Sign('[' | '$' | '/') | Kind::Gap(_)) | None => {
                        return Err(Mistake::at(
                            &opening,
                            "this `[` is not closed; add a `]` after its tests",
                        ));
                    }
                    Some(kind) => self.condition(kind, &mut tests)?,
                }
            }
        } else {
            self.condition(first, &mut tests)?;
        }
        let Tests { mut conditions, links } = tests;
        conditions.sort_by_key(Condition::cost);
        let repeat = ['?', '*', '+'].into_iter().find(|&sign| self.takes(sign));
        if repeat.is_some() && (is_named || !links.is_empty()) {
            return self.mistake("a repeated or optional word can neither have a name nor use one");
        }
        if matches!(repeat, None | Some('+')) {
            let step = self.branch.steps.len();
            self.links.extend(links.into_iter().map(|link| (step, link)));
            self.push(Step::Word(conditions.clone()))?;
        }
        match repeat {
            Some(sign) => self.push(Step::Gap { conditions, most: (sign == '?').then_some(1) }),
            None => Ok(()),
        }
    }

    /// Reads `a`, `a|b` or `-a|b`. A term with no field takes that of the one before it.
    fn condition(&mut self, first: Kind, tests: &mut Tests) -> Parsed<()> {
        let is_negated = first == Kind::Sign('-') || first == Kind::Term("not".into());
        let mut kind = if is_negated { self.next() } else { Some(first) };
        let mut condition = Condition { is_negated, any: Vec::new() };
        let mut link = NamedLink { is_negated, any: Vec::new() };
        let mut field = None;
        loop {
            match self.term(kind, &mut field)? {
                Term::Test(test) => condition.any.push(test),
                Term::Spelling(spelling) => self.add_spelling(spelling, &mut condition)?,
                Term::Bond(bond, name) => link.any.push((bond, name, self.span.clone())),
            }
            if !self.takes('|') {
                break;
            }
            kind = self.next();
        }
        match (condition.any.is_empty(), link.any.is_empty()) {
            (false, false) => return self.mistake("`|` cannot join a test that names a word to one that does not; write two patterns joined by `or`"),
            (false, true) => tests.conditions.push(condition),
            (true, _) => tests.links.push(link),
        }
        Ok(())
    }

    fn term(&self, kind: Option<Kind>, field: &mut Option<String>) -> Parsed<Term> {
        let read = match kind {
            Some(Kind::Quoted(word)) => terms::spelling(word.trim(), false),
            Some(Kind::Term(term)) if term == "and" || term == "or" => {
                Err("a word's tests must all hold; `|` gives a choice, as in `[noun|adj abl]`"
                    .into())
            }
            Some(Kind::Term(term)) => match term.split_once(':') {
                Some((own, value)) => {
                    terms::read(Some(field.insert(own.to_owned()).as_str()), value)
                }
                None => terms::read(field.as_deref(), &term),
            },
            Some(Kind::Sign('=')) => {
                Err("a test takes `:`, as in `lemma:arma`; `=` names a word, as in `a=[noun]`"
                    .into())
            }
            Some(Kind::Sign('*')) => {
                Err("write `[]` for any word, `...` for any words, and `word:*que` for an ending"
                    .into())
            }
            _ => Err("a test is missing here; add one, such as `noun` or `lemma:arma`".into()),
        };
        read.or_else(|cause| self.mistake(cause))
    }

    /// The spellings of one kind in `a|b|c` make one test.
    fn add_spelling(&mut self, spelling: Spelling, condition: &mut Condition) -> Parsed<()> {
        if self.spellings.iter().map(Spelling::choices).sum::<usize>() == MOST_SPELLINGS {
            return self
                .mistake(format!("it names over {MOST_SPELLINGS} words and lemmas; shorten it"));
        }
        match condition.any.last() {
            Some(&Test::Spelt(last)) if self.spellings[last].is_lemma() == spelling.is_lemma() => {
                self.spellings[last].absorb(spelling);
            }
            _ => {
                condition.any.push(Test::Spelt(self.spellings.len()));
                self.spellings.push(spelling);
            }
        }
        Ok(())
    }
}

fn parse(text: &str) -> Parsed<Pattern> {
    let mut tokens = tokens(text)?;
    tokens.reverse();
    Parser { tokens, ..Parser::default() }.pattern()
}

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Pattern> {
        parse(text).map_err(|mut mistake| {
            let is_plain = |c: char| c.is_alphabetic() || c.is_whitespace();
            if text.split_whitespace().count() > 1 && text.chars().all(is_plain) {
                mistake.cause += ". To find Latin words that stand together, use `vestigia phrase`";
            }
            Error::request(mistake.shown_in(text))
        })
    }
}
