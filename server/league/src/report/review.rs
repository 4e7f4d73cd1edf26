//! The review's pages.

use arena_view::page::BASE_STYLE;
use askama::Template;

use super::site::{STYLE, Site, render};
use crate::{Folder, Result, folder::file_name, review::Finding};

#[derive(Template)]
#[template(path = "review.html")]
struct List<'a> {
    site: &'a Site<'a>,
    findings: &'a [Finding],
}

#[derive(Template)]
#[template(path = "finding.html")]
struct Evidence<'a> {
    finding: &'a Finding,
}

pub(super) fn write(site: &Site<'_>, findings: &[Finding], folder: &Folder) -> Result {
    folder.clear("review")?;
    for (number, finding) in (1..).zip(findings) {
        folder.write(format!("review/{number}.html"), render(&Evidence { finding }))?;
    }
    folder.write(
        "review.json",
        format!("{:#}\n", serde_json::json!({ "version": 1, "findings": findings })),
    )?;
    folder.write("review.html", render(&List { site, findings }))
}
