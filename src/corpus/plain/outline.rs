//! Which lines are headings, and of what rank.
//!
//! A line that names a book is taken at its word. A bare number proves little: it may be an
//! initial, a page's number or a verse's. So the numbers are tried as one series, and as two of
//! which one starts again under each member of the other, and the reading wins whose series count
//! on best.

use super::furniture::interrupts;
use super::heading::{self, Apart, Heading, Part, PartKind, final_number};
use super::line::Line;
use super::number::Number;
use super::sequence::{CERTAIN, Candidate, FIRST, NEXT, Sequence, most_consistent};
use super::speakers::Speakers;
use super::title::{Habits, Position};
use super::warning;
use crate::corpus::assemble::is_long;
use crate::corpus::levels::Level;
use crate::corpus::reading::Warnings;

/// What a line is to the page.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Role {
    Text,
    Title,
    Book(u32),
    /// A poem, letter or chapter. Those of depth 1 stand inside those of depth 0.
    Part {
        book: Option<u32>,
        depth: usize,
        number: Number,
        level: Option<Level>,
    },
    Apart(Apart, Option<u32>),
    Scene,
}

impl Role {
    fn part_number(&self) -> Option<u32> {
        let Role::Part { number, .. } = self else { return None };
        Some(number.value)
    }
}

/// Tells which parts are of one rank.
type Rank = fn(PartKind) -> bool;

/// The ranks to try, the outer first. The earlier reading wins a tie.
const READINGS: [&[Rank]; 4] = [
    &[|_| true],
    &[|kind| kind != PartKind::Arabic, |kind| kind == PartKind::Arabic],
    &[|kind| kind == PartKind::Arabic, |kind| kind != PartKind::Arabic],
    &[|kind| matches!(kind, PartKind::Named(_)), |kind| !matches!(kind, PartKind::Named(_))],
];

pub(super) fn roles(
    lines: &[Line],
    habits: &Habits,
    speakers: &Speakers,
    warnings: &mut Warnings,
) -> Vec<Role> {
    let mut headings: Vec<Option<Heading>> = lines.iter().map(heading::parse).collect();
    if speakers.is_dialogue() || headings.contains(&Some(Heading::Scene)) {
        read_as_play(lines, &mut headings);
    }
    doubt_bare_figures(lines, &mut headings);
    drop_strays(&mut headings);
    drop_repeats(&mut headings);
    let mut roles: Vec<Role> = headings.iter().map(certain_role).collect();
    let mut readings = READINGS.map(|ranks| weigh(lines, &headings, ranks));
    readings.reverse();
    let best =
        readings.into_iter().max_by_key(|series| series.iter().map(|it| it.score).sum::<i64>());
    let series = best.into_iter().flatten().filter(|series| !series.members.is_empty());
    for (depth, series) in series.enumerate() {
        for member in series.members {
            let Some(Heading::Part(part)) = &headings[member.id] else { continue };
            let level = if let PartKind::Named(level) = part.kind { Some(level) } else { None };
            roles[member.id] = Role::Part { book: part.book, depth, number: member.number, level };
            warning::of_step(member.step, lines[member.id].place, warnings);
        }
    }
    find_titles(lines, habits, speakers, &mut roles);
    number_by_titles(lines, &mut roles);
    roles
}

fn certain_role(heading: &Option<Heading>) -> Role {
    match *heading {
        Some(Heading::Book(book)) => Role::Book(book),
        Some(Heading::Apart(apart, number)) => Role::Apart(apart, number),
        Some(Heading::Scene | Heading::Cast) => Role::Scene,
        Some(Heading::Part(_)) | None => Role::Text,
    }
}

/// A play's verses are counted through its prologue and its scenes, such as `II.iii`.
fn read_as_play(lines: &[Line], headings: &mut [Option<Heading>]) {
    let has_acts = headings.contains(&Some(Heading::Scene));
    for (line, heading) in lines.iter().zip(headings) {
        match heading {
            Some(Heading::Apart(Apart::Prologue, _)) => *heading = Some(Heading::Scene),
            Some(Heading::Part(part)) if part.kind == PartKind::Roman && !line.opens() => {
                *heading = None;
            }
            Some(Heading::Part(part))
                if part.kind == PartKind::Roman && (has_acts || part.book.is_some()) =>
            {
                *heading = Some(Heading::Scene);
            }
            _ => {}
        }
    }
}

/// A page's title often repeats its first heading, such as `ECLOGA PRIMA`.
fn drop_repeats(headings: &mut [Option<Heading>]) {
    for at in 0..headings.len() {
        let is_named =
            matches!(headings[at], Some(Heading::Part(Part { kind: PartKind::Named(_), .. })));
        if is_named && headings[at + 1..].iter().take(2).any(|next| *next == headings[at]) {
            headings[at] = Some(Heading::Scene);
        }
    }
}

/// A year that no other heading counts to or from is a date. And above poems that are numbered with
/// their books, a number without one belongs to the editor's own chapters.
fn drop_strays(headings: &mut [Option<Heading>]) {
    let parts = headings.iter().enumerate().filter_map(|(at, heading)| match heading {
        Some(Heading::Part(part)) => Some((at, part.clone())),
        _ => None,
    });
    let parts: Vec<(usize, Part)> = parts.collect();
    let first_with_book = parts.iter().position(|(_, part)| part.book.is_some());
    let above_books = first_with_book.filter(|&first| {
        parts.len() > first + 1 && parts[first..].iter().all(|(_, part)| part.book.is_some())
    });
    let has_books = headings.iter().any(|it| matches!(it, Some(Heading::Book(_))));
    for (place, (at, part)) in parts.iter().enumerate() {
        let mut around = parts[place.saturating_sub(1)..].iter().take(3);
        let is_counted = around.any(|(_, it)| it.number.value.abs_diff(part.number.value) == 1);
        let is_editors = !has_books
            && part.kind == PartKind::Arabic
            && part.has_title
            && above_books.is_some_and(|first| place < first);
        if part.is_year() && part.has_title && !is_counted || is_editors {
            headings[*at] = None;
        }
    }
}

fn is_bare(heading: &Option<Heading>) -> bool {
    matches!(heading, Some(Heading::Part(Part { kind: PartKind::Arabic, has_title: false, .. })))
}

/// Figures that stand alone head nothing if they number every verse, or the pages of a book.
fn doubt_bare_figures(lines: &[Line], headings: &mut [Option<Heading>]) {
    let places: Vec<usize> = (0..lines.len()).filter(|&at| is_bare(&headings[at])).collect();
    let over_one_verse =
        places.windows(2).filter(|two| two[1] == two[0] + 2 && !is_long(&lines[two[0] + 1].text));
    let alone = places.iter().filter(|&&at| lines[at].opens());
    let interrupting = alone.clone().filter(|&&at| interrupts(lines, at)).count();
    if over_one_verse.count() * 2 >= places.len()
        || interrupting > 1 && interrupting * 4 > alone.count()
    {
        for at in places {
            headings[at] = None;
        }
    }
}

/// How much a line looks like a heading, whatever its number's neighbours are.
fn weight(line: &Line, part: &Part) -> i32 {
    let is_one_letter = matches!(part.number.value, 1 | 5 | 10) && part.book.is_none();
    match part.kind {
        PartKind::Named(_) => CERTAIN,
        PartKind::Initial => -NEXT / 2,
        _ if line.marked => CERTAIN,
        PartKind::Roman if is_one_letter && part.has_title => 1,
        PartKind::Roman if line.opens() => CERTAIN,
        PartKind::Roman if part.has_title => 1,
        // A paragraph of wrapped prose may end with a line such as `XXX.`
        PartKind::Roman => -2,
        PartKind::Arabic if part.has_title => -1,
        PartKind::Arabic if !line.opens() => -NEXT + 1,
        PartKind::Arabic if line.closes && !part.number.is_round() => NEXT + 1,
        PartKind::Arabic if line.closes => -1,
        PartKind::Arabic => -2,
    }
}

/// The best series of each rank. A series starts again in each book and under each outer heading.
fn weigh(lines: &[Line], headings: &[Option<Heading>], ranks: &[Rank]) -> Vec<Sequence> {
    let mut is_outer = vec![false; lines.len()];
    let mut all = Vec::new();
    for is_of_rank in ranks {
        let mut runs: Vec<Vec<Candidate>> = Vec::new();
        let mut run = Vec::new();
        let mut book = None;
        for (id, heading) in headings.iter().enumerate() {
            let named = match heading {
                Some(Heading::Book(book)) => Some(*book),
                Some(Heading::Part(part)) => part.book.or(book),
                _ => book,
            };
            let is_new_series = matches!(heading, Some(Heading::Apart(Apart::Fragments, _)));
            if std::mem::replace(&mut book, named) != named || is_outer[id] || is_new_series {
                runs.push(std::mem::take(&mut run));
            }
            if let Some(Heading::Part(part)) = heading
                && is_of_rank(part.kind)
            {
                let as_first = match part.number.value {
                    1 => FIRST,
                    _ if all.is_empty() => 0,
                    _ => -NEXT - 1,
                };
                run.push(Candidate {
                    id,
                    number: part.number,
                    weight: weight(&lines[id], part),
                    as_first,
                });
            }
        }
        runs.push(run);
        let mut series = Sequence::default();
        for run in runs {
            series.extend(most_consistent(&run));
        }
        for member in &series.members {
            is_outer[member.id] = true;
        }
        all.push(series);
    }
    all
}

fn find_titles(lines: &[Line], habits: &Habits, speakers: &Speakers, roles: &mut [Role]) {
    let first_heading = roles.iter().take(5).position(|role| *role != Role::Text).unwrap_or(0);
    let mut position = Position::PageTop;
    for (at, line) in lines.iter().enumerate().filter(|_| lines.len() > 1) {
        if roles[at] != Role::Text {
            position = Position::SectionTop;
            continue;
        }
        if speakers.spoken(&line.text).0.is_empty() {
            continue;
        }
        let is_whole_section = at > 0
            && matches!(roles[at - 1], Role::Part { .. })
            && matches!(roles.get(at + 1), None | Some(Role::Part { .. }));
        let here = match position {
            _ if at < first_heading => Position::AboveFirstHeading,
            _ if is_whole_section => Position::WholeSection,
            Position::Body if is_above_heading(lines, roles, at) => Position::AboveHeading,
            position => position,
        };
        if habits.is_title(line, here) {
            roles[at] = Role::Title;
        } else {
            position = Position::Body;
        }
    }
}

/// Whether a line and a heading are among the first three of a paragraph, the heading later.
fn is_above_heading(lines: &[Line], roles: &[Role], at: usize) -> bool {
    let is_near_top = lines[at].opens() || roles[at - 1] == Role::Title;
    let mut below = (at + 1..lines.len()).take(2).take_while(|&next| !lines[next].opens());
    is_near_top && below.any(|next| roles[next] != Role::Text)
}

/// Where no heading names a book, a title such as `Aeneid IV` does: one above all the text, and
/// those that count on from it or have the same words.
fn number_by_titles(lines: &[Line], roles: &mut [Role]) {
    if roles.iter().any(|role| matches!(role, Role::Book(_) | Role::Part { book: Some(_), .. })) {
        return;
    }
    let parts: Vec<u32> = roles.iter().filter_map(Role::part_number).collect();
    let mut at_top = true;
    let mut last = 0;
    let mut last_words = None;
    for (line, role) in lines.iter().zip(roles) {
        at_top &= !matches!(role, Role::Text | Role::Part { .. });
        let Some(number) = final_number(&line.text).filter(|_| *role == Role::Title) else {
            continue;
        };
        // A page's title and the heading of its one poem give their number once.
        let is_repeated = parts == [number];
        let counts_on = number == last + 1 && (last > 0 || parts.is_empty());
        let words = line.text.rsplit_once(' ').map(|(words, _)| words);
        if !is_repeated && (at_top || counts_on || words == last_words) {
            last_words = words;
            *role = Role::Book(number);
            last = number;
        }
    }
}
