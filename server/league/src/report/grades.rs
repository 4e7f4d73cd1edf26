//! The first page of a grading's report.

use arena_view::page::BASE_STYLE;
use askama::Template;

use super::site::{STYLE, Site};
use crate::{Role, grade::Grade, gradebook::Cell, review::Finding};

const BINS: usize = 10;

/// What a grading adds to the report.
#[derive(Clone, Copy)]
pub(crate) struct Graded<'a> {
    pub grades: &'a [Grade],
    pub findings: &'a [Finding],
    pub cells: &'a [Cell],
}

impl Graded<'_> {
    /// The findings on an entry, each with the number of its page.
    pub fn findings_on(&self, name: &str) -> Vec<(usize, &Finding)> {
        (1..)
            .zip(self.findings)
            .filter(|(_, it)| it.entries.iter().any(|entry| entry == name))
            .collect()
    }
}

#[derive(Template)]
#[template(path = "grades.html")]
pub(super) struct GradesPage<'a> {
    pub site: &'a Site<'a>,
    pub graded: Graded<'a>,
    pub links: &'a [String],
}

/// One bar of the distribution.
struct Bin {
    start: f64,
    count: usize,
    /// As a percentage of the tallest.
    height: usize,
}

impl GradesPage<'_> {
    fn total(&self) -> f64 {
        self.graded.grades.first().map_or(1.0, |grade| grade.max_score)
    }

    fn percent(&self, points: &f64) -> String {
        format!("{:.1}%", 100.0 * points / self.total())
    }

    fn bins(&self) -> Vec<Bin> {
        let mut counts = [0; BINS];
        for grade in self.graded.grades {
            counts[((grade.score / self.total() * BINS as f64 + 1e-9) as usize).min(BINS - 1)] += 1;
        }
        let tallest = counts.into_iter().max().unwrap_or(0).max(1);
        let start =
            |index: usize| (10.0 * self.total() * index as f64 / BINS as f64).round() / 10.0;
        (0..BINS)
            .map(|it| Bin {
                start: start(it),
                count: counts[it],
                height: 100 * counts[it] / tallest,
            })
            .collect()
    }

    fn figures(&self) -> [(&'static str, f64); 4] {
        let mut scores: Vec<f64> = self.graded.grades.iter().map(|grade| grade.score).collect();
        scores.sort_by(f64::total_cmp);
        let (count, at) =
            (scores.len().max(1), |index: usize| scores.get(index).copied().unwrap_or(0.0));
        [
            ("Mean", scores.iter().sum::<f64>() / count as f64),
            ("Median", f64::midpoint(at((count - 1) / 2), at(count / 2))),
            ("Lowest", at(0)),
            ("Highest", at(count - 1)),
        ]
    }

    /// The opponents and the reference agents, by index.
    fn yardsticks(&self) -> Vec<usize> {
        (0..self.links.len())
            .filter(|&it| self.site.plan.entries[it].role == Role::Yardstick)
            .collect()
    }
}
