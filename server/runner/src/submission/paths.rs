//! Arithmetic on the relative paths of a submission. Nothing here looks at the disk.

use std::path::{Component, Path, PathBuf};

/// In lower case, and empty if there is none.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The last part. It is empty if it is not Unicode, and so matches no name that we look for.
pub(super) fn name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

/// The same, without its extension.
pub(super) fn stem(path: &Path) -> &str {
    path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

/// The folder that holds something. The top is the empty path.
pub(super) fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// Whether one of the folders above a file has one of these names, in any letter case.
pub(super) fn is_under(path: &Path, names: &[&str]) -> bool {
    parent(path).iter().any(|part| names.iter().any(|name| part.eq_ignore_ascii_case(name)))
}

/// Where `path` leads from the folder `from`, unless that is outside the top.
pub(super) fn follow(from: &Path, path: impl AsRef<Path>) -> Option<PathBuf> {
    let mut place = from.to_owned();
    for part in path.as_ref().components() {
        match part {
            Component::CurDir => {}
            Component::Normal(part) => place.push(part),
            Component::ParentDir if place.pop() => {}
            _ => return None,
        }
    }
    Some(place)
}

/// The longest path that both start with.
pub(super) fn shared(one: &Path, other: &Path) -> PathBuf {
    one.iter().zip(other).take_while(|(a, b)| a == b).map(|(part, _)| part).collect()
}

/// The way from the folder `from` to `to`. It is empty if they are the same.
pub(super) fn route(from: &Path, to: &Path) -> PathBuf {
    let common = shared(from, to).iter().count();
    from.iter().skip(common).map(|_| "..".as_ref()).chain(to.iter().skip(common)).collect()
}

/// The same, with a dot in front, so that no name can pass for an option or for a program on the PATH.
pub(super) fn local(from: &Path, to: &Path) -> PathBuf {
    let route = route(from, to);
    if route.starts_with("..") { route } else { Path::new(".").join(route) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_followed_only_inside_the_top() {
        let from_src = |path: &str| follow(Path::new("src"), path);
        assert_eq!(from_src("./a/../../data/x"), Some("data/x".into()));
        assert_eq!([from_src("../.."), from_src("../../src"), from_src("/x")], [None, None, None]);
    }

    #[test]
    fn a_route_climbs_no_further_than_it_must() {
        for (from, to, expected) in
            [("a/b", "a/c/d", "../c/d"), ("", "-x", "./-x"), ("a", "a", ".")]
        {
            assert_eq!(local(from.as_ref(), to.as_ref()), Path::new(expected));
        }
    }
}
