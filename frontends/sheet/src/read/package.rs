//! The parts of a zipped workbook, for what calamine does not tell.

use std::borrow::Cow;
use std::io::{Cursor, Read, Write};

use unitlint_facts::ReadError;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{damaged, limits};

#[derive(Clone)]
pub struct Package<'a>(ZipArchive<Cursor<&'a [u8]>>);

pub struct Relationship {
    pub id: String,
    pub kind: String,
    /// The full name of a part.
    pub target: String,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, ReadError> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let sizes = (0..archive.len()).filter_map(|at| Some(archive.by_index_raw(at).ok()?.size()));
        limits::check_unpacked(sizes.fold(0, u64::saturating_add))?;
        Ok(Package(archive))
    }

    pub fn text(&mut self, part: &str) -> Option<String> {
        let index = self.0.index_for_name(part).or_else(|| {
            let is_meant = |name: &str| name.replace('\\', "/").eq_ignore_ascii_case(part);
            (0..self.0.len()).find(|&at| {
                self.0.name_for_index(at).is_some_and(|it| it.is_ok_and(|it| is_meant(&it)))
            })
        })?;
        let file = self.0.by_index(index).ok()?;
        let size = file.size();
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(size).read_to_end(&mut bytes).ok()?;
        Some(
            String::from_utf8(bytes)
                .unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into()),
        )
    }

    /// A copy of the package, with other text in one part.
    pub fn replacing(&mut self, part: &str, text: &str) -> Option<Vec<u8>> {
        let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
        for index in (0..self.0.len())
            .filter(|&it| Some(it) != self.0.index_for_name(part))
            .collect::<Vec<_>>()
        {
            copy.raw_copy_file(self.0.by_index_raw(index).ok()?).ok()?;
        }
        copy.start_file(part, SimpleFileOptions::default()).ok()?;
        copy.write_all(text.as_bytes()).ok()?;
        Some(copy.finish().ok()?.into_inner())
    }

    pub fn main_part(&mut self) -> Option<String> {
        let main =
            self.relationships("").into_iter().find(|it| it.kind.ends_with("/officeDocument"));
        let mut usual = ["xl/workbook.xml", "xl/workbook.bin"].into_iter();
        main.map(|it| it.target)
            .or_else(|| usual.find(|it| self.text(it).is_some()).map(Into::into))
    }

    pub fn relationships(&mut self, part: &str) -> Vec<Relationship> {
        let (folder, file) = part.split_at(part.rfind('/').map_or(0, |at| at + 1));
        let xml = self.text(&format!("{folder}_rels/{file}.rels")).unwrap_or_default();
        let read = |tag: Tag| {
            let target = join(folder, &tag.get("Target")?);
            Some(Relationship { id: tag.get("Id")?.into(), kind: tag.get("Type")?.into(), target })
        };
        tags(&xml).filter(|tag| tag.name == "Relationship").filter_map(read).collect()
    }
}

fn join(folder: &str, target: &str) -> String {
    let mut parts = Vec::new();
    for part in [if target.starts_with('/') { "" } else { folder }, target]
        .into_iter()
        .flat_map(|it| it.split('/'))
    {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// An opening tag of XML. Names are without their namespace prefix.
pub struct Tag<'a> {
    pub name: &'a str,
    /// From after the name to the next tag.
    rest: &'a str,
}

/// Scans for opening tags. calamine has checked the XML, and a full parse would double the time.
pub fn tags(xml: &str) -> impl Iterator<Item = Tag<'_>> {
    xml.split('<').skip(1).filter(|piece| !piece.starts_with('/')).map(|piece| {
        let end = piece.bytes().position(|it| it <= b' ' || it == b'>' || it == b'/');
        let (name, rest) = piece.split_at(end.unwrap_or(piece.len()));
        Tag { name: local(name), rest }
    })
}

fn local(name: &str) -> &str {
    name.bytes().position(|it| it == b':').map_or(name, |at| &name[at + 1..])
}

fn unescape(text: &str) -> Cow<'_, str> {
    quick_xml::escape::unescape(text).unwrap_or(text.into())
}

impl<'a> Tag<'a> {
    pub fn get(&self, wanted: &str) -> Option<Cow<'a, str>> {
        let mut rest = self.rest;
        loop {
            let open = rest.bytes().position(|it| matches!(it, b'"' | b'\'' | b'>'))?;
            let quote = Some(rest.as_bytes()[open]).filter(|&it| it != b'>')?;
            let close = open + 1 + rest[open + 1..].bytes().position(|it| it == quote)?;
            if local(rest[..open].trim_ascii().trim_end_matches('=').trim_ascii()) == wanted {
                return Some(unescape(&rest[open + 1..close]));
            }
            rest = &rest[close + 1..];
        }
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        self.get(name)?.parse().ok()
    }

    /// The text that follows the tag.
    pub fn text(&self) -> Cow<'a, str> {
        unescape(self.rest.split_once('>').map_or("", |it| it.1))
    }
}
