//! Files, pipes and devices as the output.

use std::fs;
use std::io::Read;
use std::process::{Child, Command, Stdio};

use crate::{BINARY, Folder};

fn spawn(folder: &Folder, arguments: &str, stdout: impl Into<Stdio>) -> Child {
    let mut command = Command::new(BINARY);
    command.current_dir(&folder.0).args(arguments.split(' ')).stdout(stdout).stderr(Stdio::piped()).spawn().unwrap()
}

fn file_count(folder: &Folder) -> usize {
    fs::read_dir(&folder.0).unwrap().count()
}

#[test]
fn the_extension_picks_the_format_unless_a_flag_does() {
    let folder = Folder::new();
    for (name, flags, expected) in [
        ("a.txt", "", "Hello Mia\n"),
        ("a.jsonl", "", "\"Hello Mia\"\n"),
        ("a.CSV", "", "origin\nHello Mia\n"),
        ("a.csv", "--no-header", "Hello Mia\n"),
        ("a.csv", "-r name --set x=y --format jsonl", "\"Mia\"\n"),
        ("a.csv", "-r card --set name==1", "n,to\n1,'=1\n"),
        ("a.csv", "-r card --set name==1 --raw-cells", "n,to\n1,=1\n"),
    ] {
        assert_eq!(folder.stdout(&format!("hello.conf -o {name} {flags}")), "");
        assert_eq!(folder.read(name), expected);
    }
    assert_eq!(folder.stdout("hello.conf -o -"), "Hello Mia\n");
}

#[test]
fn a_failed_run_changes_no_file() {
    let folder = Folder::new();
    folder.write("old.txt", "old");
    let before = file_count(&folder);
    folder.refuses("flaky.conf -n 1M -o old.txt", "unknown rule");
    folder.refuses("flaky.conf -n 1M -o new.txt", "unknown rule");
    folder.refuses("hello.conf -o absent/new.txt", "cannot write absent/new.txt");
    folder.refuses("hello.conf -o .", "cannot write .");
    assert_eq!((folder.read("old.txt").as_str(), file_count(&folder)), ("old", before));
}

#[test]
fn the_source_cannot_be_the_output() {
    let folder = Folder::new();
    for arguments in ["hello.conf -o hello.conf", "-c hello.conf -o ./hello.conf", "list hello.conf -o hello.conf"] {
        folder.refuses(arguments, "would replace the source");
    }
    assert_eq!(folder.stdout("hello.conf"), "Hello Mia\n");
}

#[test]
fn the_rows_can_be_the_output() {
    let folder = Folder::new();
    folder.write("a.csv", "name\nAl\n");
    folder.stdout("hello.conf --each a.csv -o a.csv");
    assert_eq!(folder.read("a.csv"), "origin\nHello Al\n");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    let mut child = spawn(&folder, "dice.conf -n 1000G", Stdio::piped());
    child.stdout.take().unwrap().read_exact(&mut vec![0; 300_000]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

    use super::*;

    #[test]
    fn permissions_and_symbolic_links_stay() {
        let folder = Folder::new();
        let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
        folder.write("old", "old");
        fs::set_permissions(folder.path("old"), fs::Permissions::from_mode(0o640)).unwrap();
        for (link, target) in [("link", "old"), ("dangling", "new")] {
            symlink(target, folder.path(link)).unwrap();
            folder.stdout(&format!("hello.conf -o {link}"));
            assert!(folder.path(link).is_symlink());
            assert_eq!(folder.read(target), "Hello Mia\n");
        }
        assert_eq!((mode("old"), mode("new")), (0o640, mode("hello.conf")));
    }

    #[test]
    fn hard_links_see_the_new_text_only_on_success() {
        let folder = Folder::new();
        folder.write("one", "old");
        fs::hard_link(folder.path("one"), folder.path("other")).unwrap();
        folder.refuses("flaky.conf -n 1M -o one", "unknown rule");
        assert_eq!(folder.read("other"), "old");
        for count in [3, 1] {
            folder.stdout(&format!("hello.conf -n {count} -o one"));
            assert_eq!(folder.read("other"), "Hello Mia\n".repeat(count));
        }
    }

    #[test]
    fn a_fifo_is_written_directly() {
        let folder = Folder::new();
        assert!(Command::new("mkfifo").arg(folder.path("fifo")).status().unwrap().success());
        let mut child = spawn(&folder, "hello.conf -o fifo", Stdio::null());
        assert_eq!(folder.read("fifo"), "Hello Mia\n");
        assert!(child.wait().unwrap().success());
        assert!(fs::metadata(folder.path("fifo")).unwrap().file_type().is_fifo());
    }

    #[test]
    fn dev_stdout_adds_to_what_the_shell_opened() {
        let folder = Folder::new();
        folder.write("log", "old\n");
        let log = fs::File::options().append(true).open(folder.path("log")).unwrap();
        assert!(spawn(&folder, "hello.conf -o /dev/stdout", log).wait().unwrap().success());
        assert_eq!(folder.read("log"), "old\nHello Mia\n");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_an_error() {
        let folder = Folder::new();
        folder.refuses("hello.conf -o /dev/full", "cannot write /dev/full: No space left");
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        assert_eq!(spawn(&folder, "hello.conf", full).wait().unwrap().code(), Some(1));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_killed_run_leaves_nothing() {
        let folder = Folder::new();
        let before = file_count(&folder);
        let mut child = spawn(&folder, "dice.conf -n 1000G -o out", Stdio::null());
        let has_written = |io: String| !io.contains("wchar: 0\n");
        while !has_written(fs::read_to_string(format!("/proc/{}/io", child.id())).unwrap()) {
            std::thread::yield_now();
        }
        child.kill().unwrap();
        assert_eq!((child.wait().unwrap().code(), file_count(&folder)), (None, before));
    }
}
