//! Lists the commands and their flags, as `--help` shows them.

use std::collections::BTreeSet;
use std::process::Command;

fn help(command: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_lacevm")).args(command).arg("-h").output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_flags_are_those_listed() {
    let overview = help(&[]);
    let commands = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let mut lines = BTreeSet::new();
    for command in commands.filter_map(|line| line.split_whitespace().next()).filter(|&command| command != "help") {
        // A long flag has its description on the next line.
        let help = help(&[command]).replace("\n          ", "  ");
        for line in help.lines().map(str::trim_start).filter(|line| line.starts_with(['-', '[', '<'])) {
            let (usage, description) = line.split_once("  ").unwrap_or((line, ""));
            lines.insert(format!("{command} {usage}"));
            let values = description.split_once("[possible values: ").and_then(|(_, rest)| rest.split_once(']'));
            lines.extend(
                values
                    .iter()
                    .flat_map(|(values, _)| values.split(", "))
                    .map(|value| format!("{command} {usage} = {value}")),
            );
        }
    }
    crate::compare("flags.txt", &lines);
}
