//! Runs the examples in `README.md` and `docs/*.md`. The word after a code fence says what becomes of its block:
//!
//! - `console`: each line that starts with `$ ` is run by `sh`, and must print the lines below it, on standard output
//!   and standard error together. A `\` at its end continues a command. A line `...` stands for any lines, or none.
//! - `LANGUAGE file:NAME`: the block is written to that file, for the commands after it.
//! - `rust`: a doctest. The page must be listed in `src/doctests.rs`.
//! - Any other, such as `sh` or `text`, is only shown.
//!
//! Each page has a temporary folder of its own, which starts with a copy of `examples/`.

#![cfg(all(unix, feature = "cli"))]

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Block<'a> {
    /// What follows the opening fence.
    label: &'a str,
    lines: Vec<&'a str>,
}

/// Each page's path and text.
fn pages() -> Vec<(String, String)> {
    let root = Path::new(ROOT);
    let names = |folder: &'static str| {
        let entries = fs::read_dir(root.join(folder)).unwrap();
        entries.map(move |entry| format!("{folder}{}", entry.unwrap().file_name().display()))
    };
    let paths = names("").filter(|name| name == "README.md").chain(names("docs/").filter(|name| name.ends_with(".md")));
    paths.map(|path| (path.clone(), fs::read_to_string(root.join(path)).unwrap())).collect()
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut lines, mut blocks) = (page.lines(), Vec::new());
    while let Some(opening) = lines.find(|line| line.trim_start().starts_with("```")) {
        let label = opening.trim_start().trim_start_matches('`');
        let (fence, indent) = (&opening[..opening.len() - label.len()], opening.len() - opening.trim_start().len());
        let inside = lines.by_ref().take_while(|line| line.trim_end() != fence);
        blocks.push(Block { label, lines: inside.map(|line| line.get(indent..).unwrap_or("")).collect() });
    }
    blocks
}

/// Each command of a `console` block, with the lines shown below it.
fn commands<'a>(lines: &[&'a str]) -> Vec<(String, Vec<&'a str>)> {
    let mut commands: Vec<(String, Vec<_>)> = Vec::new();
    for &line in lines {
        match (line.strip_prefix("$ "), commands.last_mut()) {
            (Some(command), _) => commands.push((command.to_owned(), Vec::new())),
            (None, Some((command, _))) if command.ends_with('\\') => command.extend(["\n", line]),
            (None, Some((_, shown))) => shown.push(line),
            (None, None) => panic!("a console block starts with `{line}`, and not with a command"),
        }
    }
    commands
}

fn run(command: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_lacevm")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap_or_default());
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1\n{command}")).current_dir(folder).env("PATH", path).stdin(Stdio::null());
    String::from_utf8_lossy(&shell.output().unwrap().stdout).into_owned()
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        ([a, shown @ ..], [b, printed @ ..]) => a.trim_end() == b.trim_end() && matches(shown, printed),
        _ => shown.iter().chain(printed).all(|line| line.trim().is_empty()),
    }
}

#[test]
fn each_command_prints_what_its_page_shows() {
    let (mut report, mut count) = (String::new(), 0);
    for (path, page) in pages() {
        let folder = tempfile::tempdir().unwrap();
        let copy = Command::new("cp").arg("-R").arg(Path::new(ROOT).join("examples")).arg(folder.path()).status();
        assert!(copy.unwrap().success());
        for Block { label, lines } in blocks(&page) {
            if let Some((_, name)) = label.split_once(" file:") {
                let file = folder.path().join(name);
                fs::create_dir_all(file.parent().unwrap()).unwrap();
                fs::write(file, lines.join("\n") + "\n").unwrap();
            }
            for (command, shown) in if label == "console" { commands(&lines) } else { Vec::new() } {
                let printed = run(&command, folder.path());
                count += 1;
                if !matches(&shown, &printed.lines().collect::<Vec<_>>()) {
                    report +=
                        &format!("{path}: $ {command}\n--- shown\n{}\n--- printed\n{printed}\n", shown.join("\n"));
                }
            }
        }
    }
    assert!(count > 0 && report.is_empty(), "\n{report}");
}

#[test]
fn no_example_escapes_being_run() {
    let doctests = include_str!("../src/doctests.rs");
    for (path, page) in pages() {
        for Block { label, lines } in blocks(&page) {
            let is_listed = doctests.contains(&format!("\"../{path}\""));
            assert!(!label.starts_with("rust") || is_listed, "add {path} to src/doctests.rs");
            let has_command = lines.iter().any(|line| line.starts_with("$ lacevm"));
            assert!(label == "console" || !has_command, "{path} shows a command outside a console block");
        }
    }
}
