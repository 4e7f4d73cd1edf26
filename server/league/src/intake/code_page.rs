//! The names in a zip that Windows wrote in its own code page, without saying which.

use std::collections::HashSet;

use arena_runner::submission::Archive;
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252, WINDOWS_1258};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use crate::words::words;

#[derive(Clone, Copy)]
enum Page {
    Oem(u16),
    Other(&'static Encoding),
}

impl Page {
    fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Oem(number) => DECODING_TABLE_CP_MAP[&number].decode_string_lossy(bytes),
            Self::Other(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        }
    }
}

/// Reads such names in the code page that spells the most of the roster's words. Returns `false` if
/// they are left as a guess.
pub(super) fn settle(archive: &mut Archive, roster: &[String]) -> bool {
    let raw: Vec<&[u8]> = archive.raw_names().collect();
    if raw.is_empty() {
        return true;
    }
    let foreign = |text: &str| words(text).into_iter().filter(|word| !word.is_ascii());
    let known: HashSet<String> = roster.iter().flat_map(|cell| foreign(cell)).collect();
    // Canvas writes a name as one word.
    let joined = roster.iter().map(|cell| crate::words::letters(cell)).filter(|it| !it.is_ascii());
    let known: HashSet<String> = known.into_iter().chain(joined).collect();
    let merit = |page: Page| {
        let spelt = raw.iter().flat_map(|name| foreign(&page.decode(name)));
        spelt.filter(|word| known.contains(word)).collect::<HashSet<_>>().len()
    };
    let pages = [437, 850, 852, 866, 857, 862, 737, 775, 720, 855, 874].map(Page::Oem).into_iter();
    let others = [SHIFT_JIS, GBK, EUC_KR, BIG5, WINDOWS_1258, WINDOWS_1252].map(Page::Other);
    // Among equals the last is taken, so the commonest come last.
    let best = pages.chain(others).rev().map(|page| (merit(page), page)).max_by_key(|it| it.0);
    let Some((1.., page)) = best else { return false };
    archive.decode_names(|name| page.decode(name));
    true
}
