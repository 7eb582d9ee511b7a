//! The cookbook's SQLite recipe. It stands in `sh` blocks, which `tests/docs.rs` does not run, because it needs a program
//! that may be missing.

use std::path::Path;
use std::{env, fs};

use assert_cmd::Command;

use crate::{BINARY, Folder};

fn blocks(label: &str) -> impl Iterator<Item = &'static str> {
    include_str!("../../docs/cookbook.md")
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(label))
}

#[test]
fn a_million_customers_load_into_sqlite() {
    let folder = Folder::new();
    fs::create_dir(folder.path("examples")).unwrap();
    folder.write("examples/customer.conf", include_str!("../../examples/customer.conf"));
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), env::var("PATH").unwrap());
    let run = |script| Command::new("sh").args(["-ec", script]).current_dir(&folder.0).env("PATH", &path).assert();
    let [generate, load] = blocks("sh\n").collect::<Vec<_>>()[..] else { panic!("the recipe has two steps") };
    let [head, answer] = blocks("text\n").collect::<Vec<_>>()[..] else { panic!("each step shows its output") };

    run(generate).success().stdout(head);
    assert_eq!(folder.read("customers.csv").lines().count(), 1_000_001);
    if run("command -v sqlite3").try_success().is_ok() {
        run(load).success().stderr("").stdout(answer);
    } else {
        assert!(
            !env::var("CI").is_ok_and(|value| value == "true"),
            "install sqlite3, to test the step that loads the rows"
        );
    }
}
