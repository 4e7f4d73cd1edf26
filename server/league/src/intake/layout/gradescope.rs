//! A folder `submission_<number>` for each submission, and a file that says whose each is.

use std::collections::HashMap;

use arena_games::{Problem, plain_text};
use yaml_rust2::{Yaml, YamlLoader};

use super::{Layout, Member, Top, Upload};
use crate::{Moment, words::some_of};

pub(in crate::intake) const METADATA: &str = "submission_metadata.yml";

pub(super) fn read(
    tops: &[Top],
    metadata: &str,
    warn: &dyn Fn(String),
) -> Result<Vec<Option<Upload>>, Problem> {
    let refused = |why: String| {
        Problem::new(format!("{METADATA} {why}"), "export the submissions from Gradescope again")
    };
    // A long one may be split into several documents.
    let documents = YamlLoader::load_from_str(metadata)
        .map_err(|error| refused(format!("is damaged: {error}")))?;
    let tables = documents.iter().filter_map(Yaml::as_hash).flatten();
    let records: HashMap<&str, &Yaml> =
        tables.filter_map(|(folder, record)| Some((folder.as_str()?, record))).collect();
    let mut absent: Vec<&str> =
        records.keys().copied().filter(|name| tops.iter().all(|top| top.name != *name)).collect();
    absent.sort_unstable();
    if !absent.is_empty() {
        warn(format!(
            "{METADATA} lists submissions that are not in the download: {}",
            some_of(absent)
        ));
    }
    let upload = |top: &Top| match records.get(&*top.name).and_then(|it| upload(top, it)) {
        None if top.is_folder && top.name.starts_with("submission_") => {
            Err(refused(format!("does not say whose {} is", top.name)))
        }
        upload => Ok(upload),
    };
    tops.iter().map(upload).collect()
}

fn text(value: &Yaml) -> Option<String> {
    let text = value.as_str().map(plain_text).or_else(|| Some(value.as_i64()?.to_string()));
    text.filter(|text| !text.trim().is_empty())
}

fn upload(top: &Top, record: &Yaml) -> Option<Upload> {
    let people = record[":submitters"].as_vec().filter(|people| !people.is_empty())?;
    let member = |person: &Yaml| Member {
        name: text(&person[":name"]).unwrap_or_default(),
        keys: [":sid", ":email"].into_iter().filter_map(|key| text(&person[key])).collect(),
    };
    let members: Vec<Member> = people.iter().map(member).collect();
    let owner = members.iter().map(|it| &*it.name).collect::<Vec<_>>().join(" and ");
    let id = text(&people[0][":sid"]).filter(|_| people.len() == 1).unwrap_or_default();
    let file = if top.is_folder { "" } else { &top.name };
    let mut upload = Upload::of(Layout::Gradescope, &owner, &id, file);
    upload.origin.handed_in = record[":created_at"].as_str().and_then(Moment::parse);
    upload.origin.members = members;
    Some(Upload { key: top.name.clone(), ..upload })
}
