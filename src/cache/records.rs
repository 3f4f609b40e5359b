//! A file of records, each with a checksum. It is replaced whole, so a reader never sees it half made.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::Path;

use unitlint_facts::Id;

/// Writes records that only a reader with the same `stamp` accepts.
pub fn write(path: &Path, stamp: Id, records: impl Iterator<Item = Vec<u8>>) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    let mut draft = BufWriter::new(tempfile::Builder::new().suffix(DRAFT).tempfile_in(folder)?);
    for record in records {
        draft.write_all(&(record.len() as u64).to_le_bytes())?;
        draft.write_all(&checksum(stamp, &record).to_le_bytes())?;
        draft.write_all(&record)?;
    }
    draft.into_inner()?.persist(path)?;
    Ok(())
}

/// How the name of a file that is still being written ends.
pub const DRAFT: &str = ".unitlint-draft";

/// The records up to the first that is damaged, cut short or otherwise stamped.
pub fn read(path: &Path, stamp: Id) -> impl Iterator<Item = Vec<u8>> + use<> {
    // Opening a pipe might never end.
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    let mut left = file.as_ref().and_then(|file| file.metadata().ok()).map_or(0, |it| it.len());
    let mut file = file.map(BufReader::new);
    let next = move || {
        let file = file.as_mut()?;
        let mut head = [[0; 8]; 2];
        file.read_exact(head.as_flattened_mut()).ok()?;
        let [length, expected] = head.map(u64::from_le_bytes);
        left = left.checked_sub(length)?;
        let mut record = vec![0; usize::try_from(length).ok()?];
        file.read_exact(&mut record).ok()?;
        (checksum(stamp, &record) == expected).then_some(record)
    };
    std::iter::from_fn(next).fuse()
}

fn checksum(stamp: Id, record: &[u8]) -> u64 {
    Id::of(&(stamp, record)).0
}
