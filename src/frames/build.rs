//! Puts the frames of a run of words together.
//!
//! Each verb opens a frame, but a modal verb shares that of its infinitive. Each noun or adverb
//! then joins the frame of the first verb above it, and the words that hang on a noun take its
//! role. Last, a frame without a subject borrows one or gets "someone", and a clause of time or
//! cause becomes a participant of the clause that it depends on.

use super::clauses::Clauses;
use super::frame::{Frame, Frames, Participant, Role, Share};
use super::roles::{Predicate, is_place};
use super::sense::Cue;
use super::word::{FrameWord, Tie};
use crate::grammar::Label;
use crate::latin::{Action, Case, Class, Valency, VerbForm};

struct Builder<'a> {
    clauses: Clauses<'a>,
    frames: Vec<Frame>,
    /// One for each frame.
    predicates: Vec<Predicate>,
    has_subject: Vec<bool>,
    /// For each word, the frame of the clause that it heads.
    headed: Vec<Option<u32>>,
    /// Each with the number of its frame.
    participants: Vec<(u32, Participant)>,
    shares: Vec<Share>,
}

pub(super) fn frames(words: &[FrameWord]) -> Frames {
    let mut builder = Builder {
        clauses: Clauses::of(words),
        frames: Vec::new(),
        predicates: Vec::new(),
        has_subject: Vec::new(),
        headed: vec![None; words.len()],
        participants: Vec::with_capacity(words.len()),
        shares: vec![Share::default(); words.len()],
    };
    builder.open_frames();
    for at in 0..words.len() {
        builder.place_word(at);
    }
    for at in 0..words.len() {
        builder.follow_head(at);
    }
    for number in 0..builder.frames.len() as u32 {
        builder.supply_subject(number);
        builder.tell_time_or_cause(number);
    }
    builder.finish()
}

impl Builder<'_> {
    fn open_frames(&mut self) {
        for at in 0..self.headed.len() {
            if self.clauses.heads_clause(at) && self.clauses.governed[at].infinitive.is_none() {
                let predicate = self.predicate(at);
                let action = predicate.action;
                self.headed[at] = Some(self.frames.len() as u32);
                self.frames.push(Frame {
                    verb: at as u32,
                    action,
                    negated: false,
                    participants: 0..0,
                });
                self.predicates.push(predicate);
                self.has_subject.push(false);
            }
        }
        for at in 0..self.headed.len() {
            if let Some(infinitive) = self.clauses.governed[at].infinitive {
                self.headed[at] = self.headed[infinitive as usize];
            }
        }
    }

    fn predicate(&self, at: usize) -> Predicate {
        let word = &self.clauses.words[at];
        if !word.is_verb() {
            return Predicate { action: Some(Action::Being), ..Predicate::default() };
        }
        let governed = &self.clauses.governed[at];
        let mut predicate = Predicate {
            action: word.verb.map(|verb| verb.action),
            valency: word.verb.map(|verb| verb.valency),
            is_passive: word.is_passive,
            has_object: governed.object.is_some(),
            has_agent: governed.has_agent,
            person: word.morph.person(),
        };
        if let Some(action) = word.verb.and_then(|verb| verb.with_place)
            && let Some(patient) = if word.is_passive { governed.subject } else { governed.object }
            && is_place(self.clauses.words[patient as usize].class)
        {
            predicate.action = Some(action);
            predicate.valency = Some(Valency::Done);
        }
        predicate
    }

    /// The frame of the first clause above a word.
    fn frame_above(&self, at: usize) -> Option<u32> {
        self.clauses.chain(at).skip(1).find_map(|word| self.headed[word])
    }

    fn share_in(&self, frame: Option<u32>) -> Share {
        let action = frame.and_then(|frame| self.frames[frame as usize].action);
        Share { frame, action, ..Share::default() }
    }

    fn add(&mut self, frame: u32, role: Role, word: usize, class: Class) {
        self.participants.push((frame, Participant { role, word: Some(word as u32), class }));
    }

    fn place_word(&mut self, at: usize) {
        let word = self.clauses.words[at];
        if let Some(frame) = self.headed[at] {
            self.shares[at] = Share { is_head: true, ..self.share_in(Some(frame)) };
            if !word.is_verb() {
                self.place_predicate(at, frame);
            }
            return;
        }
        let first = self.clauses.first_conjunct(at);
        // A noun that is joined to a verb has lost a verb of its own, most often the same.
        let tie =
            if self.headed[first].is_some() { Tie::Member } else { self.clauses.words[first].tie };
        let frame = self.frame_above(at);
        self.shares[at] = self.share_in(frame);
        if word.label == Some(Label::ActNeg)
            && let Some(frame) = frame
        {
            self.frames[frame as usize].negated = true;
        }
        let preposition = self.clauses.preposition(at);
        let referent = self.clauses.referent(at);
        let is_hour = word.cue == Cue::Daylight && self.clauses.governed[at].is_early;
        let class = if is_hour { Class::Time } else { self.clauses.words[referent].class };
        let predicate = frame.map(|frame| self.predicates[frame as usize]).unwrap_or_default();
        let role = match tie {
            Tie::Complement if word.is_nominal() => Some(Role::Quality),
            Tie::Member if is_hour && word.is_under(Label::Act) => Some(Role::Time),
            Tie::Member | Tie::Absolute => predicate.role(&word, class, preposition),
            Tie::Dependent if preposition.is_some() => predicate.role(&word, class, preposition),
            _ => None,
        };
        let Some(role) = role else { return };
        self.shares[at] =
            Share { role: Some(role), class: Some(class), is_head: true, ..self.shares[at] };
        if let Some(frame) = frame {
            let is_subject = word.is_under(Label::Subj) && role == predicate.subject(class);
            self.has_subject[frame as usize] |= is_subject;
            self.add(frame, role, referent, class);
        }
    }

    /// A predicate is a quality in "is brave", and a place in "is in the city".
    fn place_predicate(&mut self, at: usize, frame: u32) {
        let word = &self.clauses.words[at];
        let class = word.class;
        let role = match word.label.map(Label::branch) {
            Some(Label::Act) => {
                Predicate::default().role(word, class, self.clauses.preposition(at))
            }
            _ => None,
        };
        let role = role.unwrap_or(Role::Quality);
        self.shares[at].role = Some(role);
        self.shares[at].class = Some(class);
        self.add(frame, role, at, class);
    }

    /// Gives an adjective, a genitive or a preposition the share of its noun.
    fn follow_head(&mut self, at: usize) {
        let word = &self.clauses.words[at];
        if self.shares[at].is_head || !word.is_nominal() && word.tie != Tie::Preposition {
            return;
        }
        let noun = match word.tie {
            Tie::Secondary | Tie::Adverbial => self.clauses.understood_subject(at),
            _ => self.clauses.chain(at).find(|&above| self.shares[above].is_head),
        };
        if let Some(noun) = noun
            && self.shares[noun].role.is_some()
        {
            self.shares[at] = Share { is_head: false, ..self.shares[noun] };
        }
    }

    fn supply_subject(&mut self, frame: u32) {
        if self.has_subject[frame as usize] {
            return;
        }
        let verb = self.frames[frame as usize].verb as usize;
        let predicate = self.predicates[frame as usize];
        if let Some(subject) = self.clauses.understood_subject(verb) {
            let subject = self.clauses.referent(subject);
            let class = self.clauses.words[subject].class;
            self.add(frame, predicate.subject(class), subject, class);
        } else {
            let someone =
                Participant { role: predicate.someone(), word: None, class: Class::Person };
            self.participants.push((frame, someone));
        }
    }

    /// "As morning broke" gives its main clause a time, as "at dawn" would.
    fn tell_time_or_cause(&mut self, frame: u32) {
        let verb = self.frames[frame as usize].verb as usize;
        let word = &self.clauses.words[verb];
        let governed = &self.clauses.governed[verb];
        let is_absolute = word.morph.case() == Some(Case::Abl)
            && word.morph.verb_form() == Some(VerbForm::Part)
            && governed.subject.is_some();
        let role = match governed.subordinator {
            _ if is_absolute => Role::Time,
            _ if word.tie != Tie::Adverbial => return,
            Cue::Cum | Cue::When => Role::Time,
            Cue::Because => Role::Cause,
            _ => return,
        };
        let Some(main) = self.frame_above(verb) else { return };
        let subject = governed.subject.map(|subject| subject as usize);
        match subject.filter(|&noun| role == Role::Time && tells_time(&self.clauses.words[noun])) {
            Some(noun) => self.add(main, role, noun, Class::Time),
            None => self.add(main, role, verb, Class::Abstract),
        }
    }

    fn finish(mut self) -> Frames {
        self.participants.sort_by_key(|&(frame, participant)| (frame, participant.role));
        let mut start = 0;
        for of_frame in self.participants.chunk_by(|a, b| a.0 == b.0) {
            let end = start + of_frame.len() as u32;
            self.frames[of_frame[0].0 as usize].participants = start..end;
            start = end;
        }
        let participants = self.participants.iter().map(|&(_, participant)| participant).collect();
        Frames { frames: self.frames, participants, shares: self.shares }
    }
}

fn tells_time(noun: &FrameWord) -> bool {
    noun.class == Class::Time || noun.cue == Cue::Daylight
}
