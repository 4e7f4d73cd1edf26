//! A folder, its zip and its tar are one submission, and no archive reaches outside its folder.
#![cfg(unix)]

use std::{fs, io::Write, os::unix::fs::PermissionsExt, path::Path};

use arena_runner::submission::{Fault, Omission, SizeLimits, Submission};
use flate2::{Compression, write::GzEncoder};
use tar::EntryType;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

#[derive(Clone, Copy)]
enum Item<'a> {
    File(&'a str),
    Executable,
    Folder,
    Link(&'a str),
    HardLink(&'a str),
}
use Item::{Executable, File, Folder, HardLink, Link};

type Items<'a> = [(&'a str, Item<'a>)];

fn folder(root: &Path, items: &Items<'_>) {
    for (name, item) in items {
        let path = root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        match item {
            File(text) => fs::write(path, text),
            Executable => fs::write(&path, "")
                .and_then(|()| fs::set_permissions(path, fs::Permissions::from_mode(0o755))),
            Folder => fs::create_dir(path),
            Link(target) => std::os::unix::fs::symlink(target, path),
            HardLink(first) => fs::hard_link(root.join(first), path),
        }
        .unwrap();
    }
}

fn zip(items: &Items<'_>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, item) in items {
        let options = SimpleFileOptions::default();
        match item {
            File(text) => {
                zip.start_file(*name, options).map(|()| zip.write_all(text.as_bytes()).unwrap())
            }
            Executable => zip.start_file(*name, options.unix_permissions(0o755)),
            Folder => zip.add_directory(*name, options),
            Link(target) | HardLink(target) => zip.add_symlink(*name, *target, options),
        }
        .unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn tar(items: &Items<'_>) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, item) in items {
        let (kind, text, target) = match *item {
            File(text) => (EntryType::Regular, text, ""),
            Executable => (EntryType::Regular, "", ""),
            Folder => (EntryType::Directory, "", ""),
            Link(target) => (EntryType::Symlink, "", target),
            HardLink(first) => (EntryType::Link, "", first),
        };
        let mut header = tar::Header::new_gnu();
        // The crate would refuse to write some of these names.
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_link_name_literal(target).unwrap();
        header.set_entry_type(kind);
        header.set_size(text.len() as u64);
        header.set_mode(if matches!(item, Executable) { 0o755 } else { 0o644 });
        header.set_cksum();
        tar.append(&header, text.as_bytes()).unwrap();
    }
    tar.into_inner().unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Opens an archive whose name says nothing.
fn open(bytes: &[u8], limits: SizeLimits) -> Result<Submission, Fault> {
    let dir = TempDir::new().unwrap();
    fs::write(dir.path().join("work"), bytes).unwrap();
    Submission::open(&dir.path().join("work"), limits)
}

#[test]
fn every_form_keeps_and_leaves_out_the_same() {
    let large = "x".repeat(2 << 20);
    let items = [
        (".env", File("")),
        (".git/HEAD", File(&large)),
        ("agent.py", File("open('logs/run')")),
        ("best", Link("latest")),
        ("build/CMakeCache.txt", File(&large)),
        ("helper", Executable),
        ("latest", Link("./agent.py")),
        ("logs", Folder),
        ("loop", Link(".")),
        ("node_modules/.cache/a", File(&large)),
        ("rival", Link("../rival")),
        ("venv/lib/a.py", File(&large)),
        ("venv/pyvenv.cfg", File("")),
    ];
    let (dir, limits) = (TempDir::new().unwrap(), SizeLimits { mib: 1, files: 6 });
    folder(&dir.path().join("own"), &items);
    fs::write(dir.path().join("rival"), "").unwrap();
    let forms = [zip(&items), tar(&items), gzip(&tar(&items))].map(|bytes| open(&bytes, limits));
    let forms = forms.into_iter().chain([Submission::open(&dir.path().join("own"), limits)]);
    for (index, submission) in forms.map(Result::unwrap).enumerate() {
        let mut left_out: Vec<_> =
            submission.left_out.iter().map(|it| (it.path.to_str().unwrap(), it.reason)).collect();
        left_out.sort();
        let expected = [
            (".git", Omission::Clutter),
            ("build", Omission::BuildOutput),
            ("loop", Omission::OutsideLink),
            ("node_modules/.cache", Omission::Clutter),
            ("rival", Omission::OutsideLink),
            ("venv", Omission::VirtualEnvironment),
        ];
        assert_eq!(left_out, expected, "form {index}");
        let copy = dir.path().join(index.to_string());
        submission.files.copy_to(&copy).unwrap();
        assert_eq!(submission.files.paths, [".env", "agent.py", "helper"].map(Path::new));
        assert_eq!(fs::read_link(copy.join("best")).unwrap(), Path::new("agent.py"));
        assert_eq!(copy.join("helper").metadata().unwrap().permissions().mode() & 0o100, 0o100);
        assert!(copy.join("logs").is_dir());
    }
}

#[test]
fn nothing_is_read_or_written_through_a_link() {
    let outside = TempDir::new().unwrap();
    let secret = outside.path().join("secret");
    fs::write(&secret, "kept").unwrap();
    let (secret_name, outside_name) = (secret.to_str().unwrap(), outside.path().to_str().unwrap());
    let climb = format!("../../../../../..{outside_name}");
    let items = [
        ("agent.py", File("")),
        ("absolute", Link(outside_name)),
        ("absolute/secret", File("changed")),
        ("climbing", Link(&climb)),
        ("climbing/link", Link("../agent.py")),
        ("soft", Link(secret_name)),
        ("hard", HardLink(secret_name)),
        ("through", HardLink("soft")),
    ];
    for bytes in [zip(&items), tar(&items)] {
        let files = &open(&bytes, SizeLimits::default()).unwrap().files;
        assert_eq!(files.paths, ["absolute/secret", "agent.py"].map(Path::new));
        assert_eq!(files.links, [("climbing/link".into(), "../agent.py".into())]);
        assert_eq!(fs::read_to_string(&secret).unwrap(), "kept");
        assert_eq!(fs::read_dir(outside.path()).unwrap().count(), 1);
    }
}

#[test]
fn a_tar_is_held_to_the_limits_of_a_zip() {
    let most = "x".repeat(700 << 10);
    let sound = gzip(&tar(&[("agent.py", File(&most))]));
    let mut flipped = sound.clone();
    flipped[sound.len() - 6] ^= 1;
    let mut long_name = tar::Builder::new(Vec::new());
    long_name.append_data(&mut tar::Header::new_gnu(), "x".repeat(2 << 20), &b""[..]).unwrap();
    for (bytes, expected) in [
        (tar(&[("../agent.py", File(""))]), "leads outside"),
        (tar(&[("a/../../logs", Folder)]), "leads outside"),
        (tar(&[("a", File(&most)), ("b", File(&most))]), "limit of 1 MiB"),
        (tar(&[("a", File(&most)), ("b", HardLink("a"))]), "limit of 1 MiB"),
        (tar(&["a", "b", "c", "d"].map(|name| (name, File("")))), "limit of 3 files"),
        (tar(&["a", "b", "c", "d"].map(|name| (name, Folder))), "limit of 3 files"),
        (gzip(&long_name.into_inner().unwrap()), "far too long"),
        (sound[..sound.len() / 2].to_vec(), "cannot be unpacked"),
        (flipped, "cannot be unpacked"),
        (gzip(most.as_bytes()), "not a whole .tar"),
    ] {
        let fault = open(&bytes, SizeLimits { mib: 1, files: 3 }).unwrap_err().to_string();
        assert!(fault.contains(expected) && fault.len() < 200, "{expected}: {fault}");
    }
}

#[test]
fn of_several_archives_the_one_with_an_agent_is_taken() {
    let dir = TempDir::new().unwrap();
    let add = |name: &str, file, text| fs::write(dir.path().join(name), zip(&[(file, File(text))]));
    add("code.zip", "bot.py", "import arena").unwrap();
    add("plots.zip", "plot.py", "print()").unwrap();
    add("report.zip", "report.pdf", "").unwrap();
    let open = || Submission::open(dir.path(), SizeLimits::default());
    assert_eq!(open().unwrap().recipe.to_string(), "python3 ./bot.py");
    add("final.zip", "bot.py", "import arena").unwrap();
    assert!(open().unwrap_err().to_string().contains("each of code.zip, final.zip"));
}
