//! Telling an archive by its content, since students rename them.

use std::path::Path;

use crate::submission::{files, paths};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Zip,
    Tar,
    /// Taken to be a compressed tar.
    Gzip,
    /// One that is not unpacked, as in "it is …".
    Other(&'static str),
}

/// Each format, with its mark and its extensions.
const FORMATS: [(Format, &[u8], &[&str]); 9] = [
    (Format::Zip, b"PK\x03\x04", &["zip"]),
    (Format::Gzip, b"\x1f\x8b", &["gz", "tgz"]),
    (Format::Other("a RAR archive"), b"Rar!\x1a\x07", &["rar"]),
    (Format::Other("a 7z archive"), b"7z\xbc\xaf\x27\x1c", &["7z"]),
    (Format::Other("an xz archive"), b"\xfd7zXZ\0", &["xz", "txz", "lzma"]),
    (Format::Other("a bzip2 archive"), b"BZh", &["bz2", "tbz", "tbz2"]),
    (Format::Other("a Zstandard archive"), b"\x28\xb5\x2f\xfd", &["zst", "tzst"]),
    (Format::Other("an LZ4 archive"), b"\x04\x22\x4d\x18", &["lz4"]),
    (Format::Other("a Windows cabinet"), b"MSCF", &["cab"]),
];

/// Documents, data and programs that are archives inside.
const CONTAINERS: &str = "docx xlsx pptx odt ods odp pages key numbers epub sb3 npz pt pth keras pkl \
                          joblib jar war whl egg apk py pyz";

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        let extension = paths::extension(path);
        if CONTAINERS.split_whitespace().any(|known| known == extension) {
            return None;
        }
        let start = files::beginning(path, 262);
        if start.get(257..) == Some(b"ustar") {
            return Some(Self::Tar);
        }
        let by_content = FORMATS.iter().find(|(_, mark, _)| start.starts_with(mark));
        let by_name = || FORMATS.iter().find(|(.., names)| names.contains(&&*extension));
        by_content.or_else(by_name).map(|(format, ..)| *format).or(match &*extension {
            "tar" => Some(Self::Tar),
            "dmg" | "iso" => Some(Self::Other("a disk image")),
            _ => None,
        })
    }
}
