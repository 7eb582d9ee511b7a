//! What a grammar may read, from the command line and from the library.

use lacevm::{Compiler, ErrorKind, Program};

use crate::Folder;

#[test]
fn includes_leave_the_folder_only_when_trusted_or_granted() {
    let folder = Folder::with(&[("outside/secret.conf", "origin = secret"), ("app/main.conf", "")]);
    let absolute = folder.0.path().join("outside/secret.conf").display().to_string().replace('\\', "/");
    let mut includes =
        vec![r#""../outside/secret""#.into(), r#"file("outside/secret.conf")"#.into(), format!("{absolute:?}")];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&absolute, folder.0.path().join("app/link.conf")).unwrap();
        includes.push(r#""link.conf""#.into());
    }
    for include in includes {
        folder.write("app/main.conf", format!("include {include}"));
        folder.run("app/main.conf").assert_prints("secret\n");
        folder.run("app/main.conf --sandbox").assert_fails(&["--allow-read", "app/main.conf:1:1"]);
        folder.run("app/main.conf --sandbox --allow-read outside").assert_prints("secret\n");
        assert_eq!(Program::from_file(folder.0.path().join("app/main.conf")).unwrap_err().kind(), ErrorKind::Denied);
    }
}

#[test]
fn the_environment_needs_trust_or_a_grant() {
    let folder = Folder::with(&[("g.conf", "origin = ${LACEVM_PET}"), ("optional.conf", "origin = a${?LACEVM_PET}")]);
    folder.run("g.conf").assert_prints("owl\n");
    folder.run("g.conf --sandbox").assert_fails(&["--allow-env"]);
    folder.run("g.conf --sandbox --allow-env").assert_prints("owl\n");
    folder.run("optional.conf --sandbox").assert_prints("a\n");

    let compile = |compiler: Compiler| compiler.name("g.conf").compile("origin = ${CARGO_PKG_NAME}", None);
    assert_eq!(compile(Compiler::new()).unwrap_err().kind(), ErrorKind::Denied);
    assert_eq!(compile(Compiler::new().allow_env(true)).unwrap().render("origin").unwrap(), "lacevm");
}

#[test]
fn a_url_is_never_fetched() {
    let folder = Folder::with(&[("g.conf", r#"include url("file:g.conf")"#)]);
    folder.run("g.conf").assert_fails(&["`url(…)` includes are not supported"]);
}
