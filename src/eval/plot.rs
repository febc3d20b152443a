//! The recall curve.

use super::Report;
use super::report::RecallPoint;
use crate::stats::svg::{Axis, Line, LineChart};

impl Report {
    /// Recall of all rows, as cited, against how many sources are read for each target line.
    pub fn to_svg(&self) -> String {
        let curve = &self.readings[0].curve;
        let line = |name: &str, recall: &dyn Fn(&RecallPoint) -> f64| Line {
            name: name.to_owned(),
            points: curve.iter().map(|point| [point.k as f64, 100.0 * recall(point)]).collect(),
            intervals: Vec::new(),
        };
        let of_ranker = |(at, ranker): (usize, &crate::Rank)| {
            let band = |point: &RecallPoint| {
                let (low, high) = point.intervals[at];
                [point.k as f64, 100.0 * low, 100.0 * high]
            };
            let intervals = curve.iter().map(band).collect();
            Line { intervals, ..line(ranker.name(), &|point| point.recall[at]) }
        };
        let mut lines: Vec<Line> = self.rankers.iter().enumerate().map(of_ranker).collect();
        lines.push(line("chance", &|point| point.chance));
        let file = self.benchmark.rsplit(['/', '\\']).next().unwrap_or_default();
        let chart = LineChart {
            title: format!("Recall on {file}: {} rows as cited, with 95% intervals", self.rows),
            x: Axis::logarithmic("sources read for each target line", self.source.passages as f64),
            y: Axis::linear("rows found (%)", 0.0, 100.0),
            lines,
        };
        chart.to_svg()
    }
}
