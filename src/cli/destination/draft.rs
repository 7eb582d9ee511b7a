//! A file that vanishes unless it is given a name.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

use tempfile::{Builder, TempPath};

use super::folder_of;

pub struct Draft {
    pub(super) file: File,
    /// Linux can do without a name, and then even a killed process leaves nothing behind.
    name: Option<TempPath>,
}

impl Draft {
    /// A draft in `folder`, with the permissions of any new file.
    pub fn new(folder: &Path) -> io::Result<Self> {
        if let Ok(file) = nameless::create(folder) {
            return Ok(Self { file, name: None });
        }
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let (file, name) = hidden().make_in(folder, create)?.into_parts();
        Ok(Self { file, name: Some(name) })
    }

    /// A draft in the system's temporary folder, which can only be copied from.
    pub fn private() -> io::Result<Self> {
        Ok(Self { file: tempfile::tempfile()?, name: None })
    }

    /// Takes on the owner and permissions of a file, and says whether it can now replace that by a rename.
    pub fn stand_in_for(&self, old: &Metadata) -> bool {
        #[cfg(unix)]
        let is_equal = {
            use std::os::unix::fs::{MetadataExt, fchown};
            let same_device = self.file.metadata().is_ok_and(|draft| draft.dev() == old.dev());
            same_device && old.nlink() == 1 && fchown(&self.file, Some(old.uid()), Some(old.gid())).is_ok()
        };
        #[cfg(not(unix))]
        let is_equal = true;
        self.file.set_permissions(old.permissions()).is_ok() && is_equal
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        let name = match self.name {
            Some(name) => name,
            None => hidden().make_in(folder_of(target), |path| nameless::link(&self.file, path))?.into_temp_path(),
        };
        drop(self.file);
        name.persist(target).map_err(|failure| failure.error)
    }
}

fn hidden() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".lacevm-");
    builder
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?.into();
        std::fs::metadata(alias(&file)).map(|_| file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, alias(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn alias(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
