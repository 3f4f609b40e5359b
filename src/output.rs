//! Writes to standard output, standard error and files.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use anstream::AutoStream;
use anyhow::{Result, anyhow, bail, ensure};

use crate::disk::cause;
use crate::report::terminal::printable;
use crate::report::text::{RED, YELLOW};

/// Whether anybody is still reading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pipe {
    Open,
    Closed,
}

/// Writes text whole and flushes it. Styles are kept only where colour is wanted.
pub fn write(file: Option<&Path>, text: &str) -> Result<Pipe> {
    let result = match file {
        Some(path) => File::create(path).and_then(|file| write_styled(file, text)),
        None => write_styled(io::stdout().lock(), text),
    };
    outcome(result, file)
}

/// Writes what is no text.
pub fn write_bytes(file: Option<&Path>, bytes: &[u8]) -> Result<Pipe> {
    let mut stdout = io::stdout().lock();
    let result = match file {
        Some(path) => fs::write(path, bytes),
        None if stdout.is_terminal() => bail!("a workbook cannot be shown; give --output FILE"),
        None => stdout.write_all(bytes).and_then(|()| stdout.flush()),
    };
    outcome(result, file)
}

fn outcome(result: io::Result<()>, file: Option<&Path>) -> Result<Pipe> {
    match result {
        Ok(()) => Ok(Pipe::Open),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(Pipe::Closed),
        Err(error) => {
            let name = file.map_or("standard output".into(), |it| format!("`{}`", it.display()));
            Err(anyhow!("cannot write to {name}: {}", cause(&error)))
        }
    }
}

pub fn print(text: &str) -> Result<Pipe> {
    write(None, text)
}

/// Prints bytes from the user's files: as they are to a program, and made safe to a terminal.
pub fn print_bytes(bytes: &[u8]) -> Result<Pipe> {
    let mut stdout = io::stdout().lock();
    if stdout.is_terminal() {
        let line = |line: &str| format!("{}\n", printable(&line.replace('\t', "    ")));
        return print(&String::from_iter(String::from_utf8_lossy(bytes).lines().map(line)));
    }
    outcome(stdout.write_all(bytes).and_then(|()| stdout.flush()), None)
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn aside(text: &str) {
    _ = write_styled(io::stderr().lock(), text);
}

pub fn error(error: &anyhow::Error) {
    for line in format!("{error:#}").lines() {
        aside(&format!("{RED}error{RED:#}: {}\n", printable(line)));
    }
}

pub fn warning(message: &str) {
    aside(&format!("{YELLOW}warning{YELLOW:#}: {}\n", printable(message)));
}

/// Writes a file beside `path` and renames it. A link is followed, and owner and permissions stay.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let old = fs::metadata(&path).ok();
    if let Some(old) = &old {
        ensure!(old.is_file(), "it is not a regular file");
        ensure!(!old.permissions().readonly(), "it is read-only");
    }
    write_beside(&path, bytes, old).map_err(|error| anyhow!(cause(&error)))
}

fn write_beside(path: &Path, bytes: &[u8], old: Option<Metadata>) -> io::Result<()> {
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened here, a new file gets the usual permissions and not those of a temporary one.
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".unitlint").make_in(folder, create)?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but the group can often be kept alone.
            _ = fchown(file.as_file(), Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(file.as_file(), None, Some(old.gid())));
        }
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

fn write_styled<S>(mut stream: S, text: &str) -> io::Result<()>
where
    S: anstream::stream::RawStream + anstream::stream::AsLockedWrite,
{
    if !text.contains('\x1b') {
        stream.write_all(text.as_bytes())?;
    } else if AutoStream::choice(&stream) == anstream::ColorChoice::Never {
        // Stripping as it streams would cost a system call for each styled piece.
        stream.write_all(anstream::adapter::strip_str(text).to_string().as_bytes())?;
    } else {
        let mut stream = AutoStream::auto(stream);
        return stream.write_all(text.as_bytes()).and_then(|()| stream.flush());
    }
    stream.flush()
}
