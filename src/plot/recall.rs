//! The recall curve.

use super::axis::Axis;
use super::line_chart::{LineChart, Series};
use crate::eval::Report;

impl Report {
    /// Recall of all rows, as cited, against how many sources are read for each target line.
    pub fn to_svg(&self) -> String {
        let curve = &self.readings[0].curve;
        let mut series = Vec::new();
        for (at, ranker) in self.rankers.iter().enumerate() {
            let mut recall = Series::new(ranker.name());
            for point in curve {
                let (low, high) = point.intervals[at];
                let interval = [100.0 * low, 100.0 * high];
                recall.push(point.k as f64, 100.0 * point.recall[at], Some(interval));
            }
            series.push(recall);
        }
        let mut chance = Series::new("chance");
        for point in curve {
            chance.push(point.k as f64, 100.0 * point.chance, None);
        }
        series.push(chance);
        let file = self.benchmark.rsplit(['/', '\\']).next().unwrap_or_default();
        let chart = LineChart {
            title: format!("Recall on {file}: {} rows as cited, with 95% intervals", self.rows),
            x: Axis::logarithmic("sources read for each target line", self.source.passages as f64),
            y: Axis::linear("rows found (%)", 0.0, 100.0),
            series,
        };
        chart.to_svg()
    }
}
