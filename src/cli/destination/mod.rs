//! Where bytes go: straight to a stream, or to a draft that replaces a regular file once it is complete.

mod draft;

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use self::draft::Draft;

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

pub enum Destination {
    /// A pipe, a device, or a file that the shell opened.
    Stream(File),
    /// A Windows console, which takes text and not bytes.
    Console,
    /// A draft that is renamed to the path.
    Rename(Draft, PathBuf),
    /// A draft that is copied into a file that a rename would harm: it has other hard links, or another owner.
    Overwrite(Draft, File),
}

impl Destination {
    /// Standard output, without the search for newlines and the copy that `io::stdout` makes.
    pub fn stdout() -> io::Result<Self> {
        #[cfg(windows)]
        let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
        #[cfg(not(windows))]
        let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
        Ok(if cfg!(windows) && handle.is_terminal() { Self::Console } else { Self::Stream(handle.into()) })
    }

    pub fn open(path: &Path) -> io::Result<Self> {
        let Some(target) = follow_links(path)? else {
            return File::options().append(true).open(path).map(Self::Stream);
        };
        let folder = folder_of(&target);
        // Opening it first refuses a read-only file, as writing to it would.
        let old = match File::options().write(true).open(&target) {
            Ok(old) => old,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::Rename(Draft::new(folder)?, target)),
            Err(error) => return Err(error),
        };
        let metadata = old.metadata()?;
        if !metadata.is_file() {
            return Ok(Self::Stream(old));
        }
        Ok(match Draft::new(folder) {
            Ok(draft) if draft.stand_in_for(&metadata) => Self::Rename(draft, target),
            Ok(draft) => Self::Overwrite(draft, old),
            Err(_) => Self::Overwrite(Draft::private()?, old),
        })
    }

    pub fn is_terminal(&self) -> bool {
        match self {
            Self::Stream(file) => file.is_terminal(),
            other => matches!(other, Self::Console),
        }
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Stream(file) => write_patiently(file, bytes),
            Self::Console => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Self::Rename(draft, _) | Self::Overwrite(draft, _) => draft.file.write_all(bytes),
        }
    }

    /// Puts the draft, if there is one, in the file's place. Without this call the file stays as it was.
    pub fn commit(self) -> io::Result<()> {
        match self {
            Self::Stream(_) | Self::Console => Ok(()),
            Self::Rename(draft, target) => draft.rename(&target),
            Self::Overwrite(draft, old) => overwrite(&old, &draft.file),
        }
    }
}

/// The path that `path` leads to, which need not exist; `None` if it names an open descriptor, as `/dev/stdout` does.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let folder = folder_of(&path);
        if folder.canonicalize().is_ok_and(|folder| folder.starts_with("/proc") || folder.starts_with("/dev/fd")) {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Like `write_all`, but waits for a pipe that the parent process left non-blocking.
fn write_patiently(file: &mut File, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match file.write(bytes) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(written) => bytes = &bytes[written..],
            Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(Duration::from_millis(1)),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// Copies `draft` into `old`. The part that takes new space goes first, so that a full disk leaves `old` whole.
fn overwrite(old: &File, draft: &File) -> io::Result<()> {
    let copy = |from: u64, to: u64| {
        for mut file in [old, draft] {
            file.seek(SeekFrom::Start(from))?;
        }
        io::copy(&mut draft.take(to.saturating_sub(from)), &mut &*old)
    };
    let (old_len, new_len) = (old.metadata()?.len(), draft.metadata()?.len());
    copy(old_len, new_len).inspect_err(|_| _ = old.set_len(old_len))?;
    copy(0, old_len.min(new_len))?;
    old.set_len(new_len)
}
