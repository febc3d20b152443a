//! The columns and cells of results about scenes. A new column goes at the end.

use super::table::{Table, decimal, with_reasons};
use crate::Result;
use crate::search::scenes::{RunRow, SceneRow};

const SCENE_COLUMNS: [&str; 7] = ["rank", "score", "work", "locus", "end", "text", "lines"];
#[rustfmt::skip]
const RUN_COLUMNS: [&str; 11] = [
    "rank", "score",
    "target_work", "target_locus", "target_end", "target_text",
    "source_work", "source_locus", "source_end", "source_text",
    "pairs",
];

impl<'a> Table<'a> {
    /// `explained` says whether the rows have their reasons.
    pub fn of_runs(rows: impl Iterator<Item = Result<RunRow<'a>>> + 'a, explained: bool) -> Self {
        let columns = with_reasons(&RUN_COLUMNS, explained);
        Table { columns, rows: Box::new(rows.map(|row| row.map(run_cells))) }
    }

    /// `explained` says whether the rows have their reasons.
    pub fn of_scenes(
        rows: impl Iterator<Item = Result<SceneRow<'a>>> + 'a,
        explained: bool,
    ) -> Self {
        let columns = with_reasons(&SCENE_COLUMNS, explained);
        Table { columns, rows: Box::new(rows.map(|row| row.map(scene_cells))) }
    }
}

fn scene_cells(row: SceneRow) -> Vec<String> {
    let SceneRow { rank, score, stretch, explain } = row;
    let mut cells = vec![rank.to_string(), decimal(score)];
    cells.extend([stretch.work, stretch.locus, stretch.end].map(str::to_owned));
    cells.extend([stretch.text, stretch.lines.to_string()]);
    if let Some(explanation) = explain {
        let events = explanation.events.iter().map(|pair| format!("\n{pair}"));
        cells.push(explanation.summary + &events.collect::<String>());
    }
    cells
}

fn run_cells(row: RunRow) -> Vec<String> {
    let mut cells = vec![row.rank.to_string(), decimal(row.score)];
    for side in [row.target, row.source] {
        cells.extend([side.work, side.locus, side.end, &side.text].map(str::to_owned));
    }
    cells.push(row.pairs.to_string());
    if let Some(explanation) = row.explain {
        let pairs: Vec<String> = explanation.pairs.iter().map(ToString::to_string).collect();
        cells.push(pairs.join("\n"));
    }
    cells
}
