//! The forms of a command, its flags, and its usage errors.

use std::collections::BTreeSet;

use crate::Folder;

#[test]
fn the_forms_of_copperlace_work() {
    let folder = Folder::new();
    for arguments in ["hello.conf", "render hello.conf", "-c hello.conf", "render --config=hello.conf --rule origin"] {
        assert_eq!(folder.stdout(arguments), "Hello Mia\n");
    }
    assert_eq!(folder.stdout("--count 2 -c hello.conf --set name=x --set name=a=b"), "Hello a=b\nHello a=b\n");
    assert_eq!(folder.stdout("-c hello.conf --set name="), "Hello \n");
    assert_eq!(folder.stdout("-c hello.conf -r card"), "{\n\t\"n\": 1,\n\t\"to\": \"Mia\"\n}\n");
    assert_eq!(folder.stdout("-c hello.conf -r card --compact-json"), "{\"n\":1,\"to\":\"Mia\"}\n");
    assert_eq!(folder.stdout("check -c dice.conf"), "OK\n");
    assert_eq!(folder.stdout("check -s origin=x"), "OK\n");
    assert_eq!(folder.stdout("version"), folder.stdout("-V"));
    assert_eq!(folder.stdout("-V"), format!("lacevm {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn config_and_standard_input_are_copperlace_whatever_they_look_like() {
    let (folder, tracery) = (Folder::new(), r##"{"origin": "#a#", "a": "x"}"##);
    folder.write("g.json", tracery);
    folder.write("g.cottle", "origin = x");
    assert_eq!(folder.stdout("g.json"), "x\n");
    assert_eq!(folder.stdout("-c g.json"), "#a#\n");
    assert_eq!(folder.stdout("-c g.json --lang tracery"), "x\n");
    assert_eq!(folder.stdout("-c g.cottle"), "x\n");
    assert_eq!(folder.stdout("g.cottle -n 2"), "origin = xorigin = x");
    for arguments in ["-", "-c -"] {
        folder.command(arguments).write_stdin(tracery).assert().success().stdout("#a#\n");
    }
}

#[test]
fn usage_errors_exit_with_1() {
    let folder = Folder::new();
    for (arguments, message) in [
        ("-n 0", "--count must be greater than zero"),
        ("-n -3", "--count must be greater than zero"),
        ("-n 1.5", "expected a whole number"),
        ("--set name", "--set must use key=value"),
        ("--set =x", "--set key must not be empty"),
        ("--max-recursion-depth -1", "--max-recursion-depth must be a non-negative integer"),
        ("--compact-json", "--compact-json can only be used with object-valued structured rules"),
        ("--start 18446744073709551615 -n 2", "past the last index"),
        ("--max-memory lots", "expected a whole number of bytes"),
        ("--raw-cells", "only be used with --format csv"),
        ("--encoding klingon", "unknown encoding"),
        ("-c dice.conf", "cannot be used with"),
        ("--each absent.csv", "cannot read absent.csv"),
    ] {
        folder.refuses(&format!("hello.conf {arguments}"), message);
    }
    folder.refuses("", "Usage");
    folder.refuses("chek hello.conf", "'check'");
    folder.refuses("absent.conf", "absent.conf");
    let both = folder.command("- --each -").write_stdin("origin = x").assert().code(1);
    both.stderr("error: the source and --each cannot both be read from standard input\n");
}

#[test]
fn a_seed_fixes_the_items_and_start_picks_among_them() {
    let folder = Folder::new();
    let all = folder.stdout("dice.conf --seed 7 -n 20k");
    assert_eq!(all.lines().count(), 20_000);
    let head = folder.stdout("dice.conf --seed 7 -n 123 --no-optimize");
    assert!(head + &folder.stdout("dice.conf --seed 7 --start 123 -n 19_877 --threads 5") == all);
    assert_ne!(folder.stdout("dice.conf -n 9"), folder.stdout("dice.conf -n 9"));
}

#[test]
fn a_failure_says_how_to_repeat_it() {
    let folder = Folder::new();
    let output = folder.command("flaky.conf -n 1M").assert().code(1).get_output().clone();
    let message = String::from_utf8(output.stderr).unwrap();
    let flags: Vec<_> = message[message.find("--seed").unwrap()..].split([' ', ')', '\n']).take(4).collect();
    assert_eq!(output.stdout, "fine\n".repeat(flags[3].parse().unwrap()).as_bytes());
    folder.refuses(&format!("flaky.conf {}", flags.join(" ")), "unknown rule: missing");
}

#[test]
fn limits_take_suffixes() {
    let folder = Folder::new();
    folder.write("long.conf", &format!("origin = {}", "x".repeat(1010)));
    folder.write("deep.conf", r#"origin = "x{origin}""#);
    assert_eq!(folder.stdout("long.conf --max-source 1K --max-memory 1MiB").len(), 1011);
    folder.refuses("long.conf --max-source 1000", "--max-source");
    folder.refuses("deep.conf --max-recursion-depth 5000 --max-memory 1kb", "more than 1024 bytes");
    folder.refuses("deep.conf --max-recursion-depth 5000 --max-frames 1k", "more than 1000 open calls");
    folder.refuses("deep.conf --max-recursion-depth 5000 --max-steps 1k", "more than 1000 steps");
}

#[test]
fn the_sandbox_needs_grants() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("inner")).unwrap();
    folder.write("inner/g.conf", "include \"../hello.conf\"\nname = ${GUEST}");
    let run = |flags: &str| folder.command(&format!("inner/g.conf {flags}")).env("GUEST", "Al").assert();
    run("").stdout("Hello Al\n");
    run("--sandbox --allow-env").code(1);
    run("--sandbox --allow-read .").code(1);
    run("--sandbox --allow-env --allow-read .").stdout("Hello Al\n");
}

#[test]
fn each_renders_all_rows_unless_told_how_many() {
    let folder = Folder::new();
    let run =
        |flags: &str| folder.command(&format!("hello.conf --each - {flags}")).write_stdin("Name\nA\nB\nC\n").assert();
    run("").success().stdout("Hello A\nHello B\nHello C\n").stderr("");
    run("--start 1 -n 1 -r card --format csv").success().stdout("n,to\n1,B\n");
    run("--start 2 -n 5").success().stdout("Hello C\n").stderr("warning: the rows ran out after 1 of 5 items\n");
}

#[test]
fn disasm_and_completions_print() {
    let folder = Folder::new();
    assert!(folder.stdout("disasm hello.conf").contains("Hello Mia"));
    assert!(!folder.stdout("disasm hello.conf --no-optimize").contains("Hello Mia"));
    assert!(folder.stdout("completions bash").contains("--max-recursion-depth"));
}

#[test]
fn the_manual_has_every_flag_and_no_other() {
    let flags = |text: &str| -> BTreeSet<String> {
        let words = text.split(|character: char| !character.is_ascii_alphanumeric() && character != '-');
        words.filter(|word| word.starts_with("--") && !word.ends_with('-')).map(str::to_owned).collect()
    };
    let folder = Folder::new();
    let overview = folder.stdout("--help");
    let commands = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let help: String = commands.map(|command| folder.stdout(&format!("help {command}"))).collect();
    let (offered, documented) = (flags(&help), flags(include_str!("../../docs/cli.md")));
    assert!(offered.contains("--seed"));
    assert_eq!(offered.symmetric_difference(&documented).collect::<Vec<_>>(), [""; 0], "docs/cli.md is out of step");
}

#[test]
fn a_missing_start_symbol_of_tracery_gets_a_warning() {
    let folder = Folder::new();
    folder.write("g.json", r##"{"story": "#name##absent#", "name": "x"}"##);
    for (rule, help) in [("origin", "the rules are: story, name"), ("stroy", "did you mean `story`?")] {
        let assertion = folder.command(&format!("g.json -r {rule}")).assert().success().stdout(format!("(({rule}))\n"));
        let warning = String::from_utf8_lossy(&assertion.get_output().stderr);
        assert!(warning.contains(&format!("missing symbol: {rule}")) && warning.contains(help), "{warning}");
    }
    assert_eq!(folder.stdout("g.json -r story"), "x((absent))\n");
}
