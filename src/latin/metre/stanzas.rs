//! Which metre each line of a text is in, judged from all its lines together.
//!
//! A poem keeps to one *system*: a metre line after line, a couplet or a stanza. So the text is read
//! as a path through the lines of the systems, and the best path is found by Viterbi's algorithm. A
//! line that fills the metre that is due earns that metre's gain, less what its liberties cost. One that
//! does not is *damaged* and costs a fixed sum, so a poem survives a misprint. Entering a system costs
//! too, and more in prose, so a line or two that fit by chance stay outside all of them, where a line
//! earns nothing.

use std::sync::LazyLock;

use super::schemes::Metre::{self, *};

/// What a line costs that does not fill the metre that is due, and the same in learning, where a rare
/// word must be heard beside its twin: `vīrīs` and `virīs`.
const DAMAGED: f32 = 4.0;
const DAMAGED_IN_LESSON: f32 = 8.0;
/// What it costs to enter a system at the start of verse, later in verse, and in prose.
const AT_START: f32 = -0.5;
const IN_VERSE: f32 = 4.5;
const IN_PROSE: f32 = 7.0;
/// What it costs to leave one, and what more to enter or leave in the middle of a stanza.
const LEAVING: f32 = 2.0;
const MID_STANZA: f32 = 2.0;
/// In a medley any line may be in any metre, and pays this for it; one that is in none pays less.
const IN_MEDLEY: f32 = 3.0;
const UNSCANNED_IN_MEDLEY: f32 = 1.5;

/// What is known of the lines beforehand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Genre {
    Verse,
    /// Most are sentences, so none is verse unless the next or the last is too.
    Prose,
    /// Verse to learn from.
    Lesson,
}

impl Genre {
    fn damage(self) -> f32 {
        if self == Genre::Lesson { DAMAGED_IN_LESSON } else { DAMAGED }
    }

    /// The most that a line may cost in a metre, among its like.
    pub(super) fn limit(self, metre: Metre) -> f32 {
        metre.gain() + self.damage()
    }
}

/// The metres of a poem's lines.
struct System {
    /// They repeat. A medley has none.
    lines: &'static [Metre],
    /// A metre that may stand for any of them, and what that costs.
    sometimes: Option<(Metre, f32)>,
    /// In nats, how much rarer it is than the hexameter.
    rarity: f32,
}

const fn system(rarity: f32, lines: &'static [Metre]) -> System {
    System { lines, sometimes: None, rarity }
}

const fn with(metre: Metre, cost: f32, system: System) -> System {
    System { sometimes: Some((metre, cost)), ..system }
}

#[rustfmt::skip]
const SYSTEMS: &[System] = &[
    with(HalfLine, 1.0, system(0.0, &[Hexameter])),
    system(0.0, &[Hexameter, Pentameter]),
    system(0.0, &[Hendecasyllable]),
    // Stanzas.
    system(3.0, &[Sapphic, Sapphic, Sapphic, Adonic]),
    system(3.0, &[AlcaicEleven, AlcaicEleven, AlcaicNine, AlcaicTen]),
    system(4.0, &[Asclepiad, Asclepiad, Asclepiad, Glyconic]),
    system(4.0, &[Asclepiad, Asclepiad, Pherecratean, Glyconic]),
    system(4.0, &[Glyconic, Glyconic, Glyconic, Pherecratean]),
    system(4.0, &[Glyconic, Glyconic, Glyconic, Glyconic, Pherecratean]),
    system(5.0, &[Ionic, Ionic, ShortIonic]),
    // Couplets: those of Horace's Odes, of his Epodes, and of Martial.
    system(4.0, &[Glyconic, Asclepiad]),
    system(5.0, &[Aristophanean, GreaterSapphic]),
    system(5.0, &[Archilochian, LimpTrimeter]),
    system(5.0, &[Lecythion, LimpTrimeter]),
    system(5.0, &[Hexameter, Hemiepes]),
    system(4.0, &[Hexameter, Tetrameter]),
    system(3.0, &[Trimeter, Dimeter]),
    system(5.0, &[Trimeter, Elegiambus]),
    system(5.0, &[Hexameter, Iambelegus]),
    system(4.0, &[Hexameter, Dimeter]),
    system(4.0, &[Hexameter, Trimeter]),
    system(5.0, &[Choliamb, Dimeter]),
    // Line after line.
    system(2.0, &[Trimeter]),
    system(3.5, &[Senarius]),
    system(2.0, &[Choliamb]),
    system(2.5, &[Asclepiad]),
    with(Adonic, 2.0, system(2.5, &[Sapphic])),
    with(Pherecratean, 2.5, system(4.0, &[Glyconic])),
    with(AnapaestMonometer, 1.5, system(4.0, &[Anapaest])),
    system(4.0, &[Dimeter]),
    system(4.0, &[GreaterAsclepiad]),
    system(4.0, &[Priapean]),
    system(4.0, &[Galliambic]),
    system(4.0, &[TrochaicSeptenarius]),
    system(5.0, &[IambicSeptenarius]),
    system(5.0, &[AlcaicEleven]),
    system(6.0, &[Paroemiac]),
    system(6.0, &[Tetrameter]),
    system(6.0, &[Adonic]),
    system(6.0, &[LimpDimeter]),
    system(1.0, &[]),
];

/// Each system with each of its lines, in order. The state after these is that of no system.
static STATES: LazyLock<Vec<(&System, usize)>> = LazyLock::new(|| {
    SYSTEMS
        .iter()
        .flat_map(|system| (0..system.lines.len().max(1)).map(move |line| (system, line)))
        .collect()
});

/// What each metre that a line fills costs it.
pub(super) type Costs = Vec<(Metre, f32)>;

/// What the best path makes of a line that is part of a poem.
#[derive(Debug, Clone, Copy)]
pub(super) struct Verdict {
    /// The one that it fills, or else the one that was due.
    pub metre: Option<Metre>,
    /// Its place in a stanza of three lines or more, from 0.
    pub in_stanza: u8,
}

impl System {
    /// The most that a line earns at a place in it, and in which metre.
    fn best(&self, line: usize, costs: &Costs, genre: Genre) -> (f32, Option<Metre>) {
        let due = self.lines.get(line).copied();
        let mut best = (if due.is_some() { -genre.damage() } else { -UNSCANNED_IN_MEDLEY }, due);
        for &(metre, cost) in costs {
            let earned = match (due, self.sometimes) {
                (Some(due), _) if due == metre => metre.gain() - cost,
                (_, Some((other, more))) if other == metre => metre.gain() - cost - more,
                (None, _) if metre.gain() - cost > IN_MEDLEY => metre.gain() - cost - IN_MEDLEY,
                _ => continue,
            };
            if earned > best.0 {
                best = (earned, Some(metre));
            }
        }
        best
    }
}

/// A verdict for each of some consecutive lines; none for those outside every system.
pub(super) fn judge(lines: &[Costs], genre: Genre) -> Vec<Option<Verdict>> {
    let states = &*STATES;
    let outside = states.len();
    let unfinished = |(system, line): (&System, usize)| {
        if line + 1 < system.lines.len() { MID_STANZA } else { 0.0 }
    };
    let mut earned = vec![f32::MIN; outside + 1];
    earned[outside] = 0.0;
    let mut next = earned.clone();
    // For each line and state, the state of the line before on the best path there.
    let mut came_from = Vec::with_capacity(lines.len() * (outside + 1));
    for (at, costs) in lines.iter().enumerate() {
        let leaving =
            states.iter().zip(&earned).map(|(&state, sum)| sum - LEAVING - unfinished(state));
        let free = leaving.chain([earned[outside]]).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let (free, when_free) = free.unwrap_or_default();
        for (state, &(system, line)) in states.iter().enumerate() {
            let entering = match (genre, at) {
                (Genre::Prose, _) => IN_PROSE + 2.0 * system.rarity,
                (_, 0) => AT_START + system.rarity,
                _ => IN_VERSE + system.rarity,
            };
            let entering = entering
                + if line > 0 && (at > 0 || genre == Genre::Prose) { MID_STANZA } else { 0.0 };
            let before = if line > 0 { state - 1 } else { state + system.lines.len().max(1) - 1 };
            let (from, sum) = if earned[before] >= when_free - entering {
                (before, earned[before])
            } else {
                (free, when_free - entering)
            };
            // Sums are kept small, so that they stay exact in a long poem.
            next[state] = sum + system.best(line, costs, genre).0 - when_free;
            came_from.push(from as u8);
        }
        next[outside] = 0.0;
        came_from.push(free as u8);
        std::mem::swap(&mut earned, &mut next);
    }

    let last = earned.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1));
    let mut state = last.map_or(outside, |(state, _)| state);
    let mut verdicts = vec![None; lines.len()];
    for (at, costs) in lines.iter().enumerate().rev() {
        verdicts[at] = states.get(state).map(|&(system, line)| Verdict {
            metre: system.best(line, costs, genre).1,
            in_stanza: if system.lines.len() > 2 && lines.len() > 1 { line as u8 } else { 0 },
        });
        state = came_from[at * (outside + 1) + state].into();
    }
    verdicts
}
