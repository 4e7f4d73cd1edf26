//! `<Full Name>_<number>_assignsubmission_<plugin>[_<file name>]`, as folders or as files.
//!
//! The number is a participant's or a group's. Only the grading worksheet tells which. Students
//! who are in no group share a folder with no number.

use super::{Layout, Top, Upload};
use crate::words::is_number;

pub(super) fn read(top: &Top) -> Option<Upload> {
    let (start, rest) = top.name.split_once("_assignsubmission_")?;
    let numbered = start.rsplit_once('_').filter(|(_, id)| is_number(id));
    let (owner, id) = numbered.unwrap_or((start, ""));
    let file = rest.split_once('_').map_or("", |(_plugin, file)| file);
    Some(Upload::of(Layout::Moodle, owner, id, file))
}
