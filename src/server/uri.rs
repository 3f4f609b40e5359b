//! `file:` addresses (RFC 8089), as editors write them.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `None` for an address that is no file's.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (scheme, rest) = uri.split_once(':')?;
    if !scheme.eq_ignore_ascii_case("file") {
        return None;
    }
    let rest = rest.split(['?', '#']).next()?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(authority) => authority.split_at(authority.find('/')?),
        None => ("", rest),
    };
    let path = percent_decode_str(path).decode_utf8().ok()?;
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    match (cfg!(windows), is_local) {
        (true, true) => Some(path.trim_start_matches('/').into()),
        (true, false) => Some(format!("//{host}{path}").into()),
        (false, true) => path.starts_with('/').then(|| path.as_ref().into()),
        (false, false) => None,
    }
}

pub fn from_path(path: &Path) -> Option<String> {
    let path = path.to_str()?;
    let path = if cfg!(windows) { path.replace('\\', "/") } else { path.to_owned() };
    let start = match path.as_bytes() {
        [b'/', b'/', ..] if cfg!(windows) => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    Some(format!("{start}{}", utf8_percent_encode(&path, ESCAPED)))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_survives_its_address() {
        let path = Path::new("/home/zoë/50% #1/a b?.c");
        let uri = from_path(path).unwrap();
        assert_eq!(uri, "file:///home/zo%C3%AB/50%25%20%231/a%20b%3F.c");
        assert_eq!(to_path(&uri).unwrap(), path);
    }

    #[test]
    fn only_local_files_have_paths() {
        for uri in ["file:/a.c", "FILE:///a.c", "file://localhost/a.c", "file:///a.c#L3"] {
            assert_eq!(to_path(uri).unwrap(), Path::new("/a.c"), "{uri}");
        }
        for uri in ["untitled:Untitled-1", "git:/a.c", "file://server/a.c", "file:a.c", "a.c"] {
            assert_eq!(to_path(uri), None, "{uri}");
        }
    }
}
