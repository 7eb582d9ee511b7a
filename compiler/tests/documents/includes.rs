//! Includes, the sandbox, and rebuilding a document from what it read.

use std::fs;
use std::path::Path;

use lacevm_compiler::document::{self, Format};
use lacevm_compiler::load::{LoadOptions, Loader};
use tempfile::TempDir;

use crate::{load, marked, on_stack, outcome};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Reads `text` as `app/main.conf` in `folder`.
fn read_in(folder: &Path, text: &str, options: LoadOptions) -> (String, Loader) {
    let path = folder.join("app/main.conf");
    fs::create_dir_all(folder.join("app")).unwrap();
    fs::write(&path, text).unwrap();
    let mut loader = Loader::new(options);
    let source = loader.main_file(&path).unwrap();
    (outcome(&document::read(&mut loader, &source, Format::Hocon)), loader)
}

fn in_memory(files: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>) -> LoadOptions {
    LoadOptions {
        files: files.into_iter().map(|(name, text)| (name.into(), text.into())).collect(),
        ..Default::default()
    }
}

#[test]
fn includes_merge_where_they_stand() {
    let options = in_memory([
        ("p.properties", "x = props\ny = props\nz = props"),
        ("p.json", r#"{"x": "json", "y": "json"}"#),
        ("p.conf", "x = conf, l += ${x}, m = ${top}, include \"sub/q.CONF\""),
        ("sub/q.CONF", "include required( \"../r.conf\" )"),
        ("r.conf", "r = 1"),
    ]);
    let (root, _) = load("main.conf", "top = 0, o { l = [1], include \"p\" }", options);
    assert_eq!(outcome(&root), "{top=0 o={l=[1 'conf'] x='conf' y='json' z='props' m=0 r=1}}");
}

#[test]
fn a_place_may_lie_in_an_included_file() {
    let options = in_memory([("b.conf", r#"b = "\t{x}""#)]);
    assert_eq!(marked("main.conf", "include \"b\"\na = y ${b}", "{x}", options), "{x}");
}

#[test]
fn includes_stay_in_the_granted_folders() {
    let folder = folder(&[("secret.conf", "s = 1"), ("app/sub/near.conf", "n = 1")]);
    let absolute = folder.path().join("secret.conf").display().to_string().replace('\\', "/");
    let mut names = vec!["../secret.conf", "sub/../../secret", "../absent.conf", "absent/../../secret.conf", &absolute];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../secret.conf", folder.path().join("app/link.conf")).unwrap();
        std::os::unix::fs::symlink("..", folder.path().join("app/up")).unwrap();
        names.extend(["link.conf", "up/secret.conf", "absent/../up/secret.conf"]);
    }
    let granted = LoadOptions { allow_read: vec![folder.path().into()], ..LoadOptions::default() };
    let trusted = LoadOptions { trust_includes: true, ..LoadOptions::default() };
    for name in names {
        let text = format!("include \"{name}\"");
        let (error, _) = read_in(folder.path(), &text, LoadOptions::default());
        assert!(error.contains("access denied") && error.contains("--allow-read"), "{name}: {error}");
        let expected = if name == "../absent.conf" { "{}" } else { "{s=1}" };
        assert_eq!(read_in(folder.path(), &text, granted.clone()).0, expected, "{name}");
        assert_eq!(read_in(folder.path(), &text, trusted.clone()).0, expected, "{name}");
    }
    let inside = "include \"sub/../sub/near\"\ninclude \"absent\"";
    assert_eq!(read_in(folder.path(), inside, LoadOptions::default()).0, "{n=1}");
}

#[test]
fn a_string_has_no_folder_and_no_environment() {
    assert!(crate::read_as("main.conf", "include \"words.conf\"").contains("--allow-read"));
    assert!(crate::read_as("main.conf", "a = ${CARGO_PKG_NAME}").contains("--allow-env"));
    assert_eq!(crate::read_as("main.conf", "a = ${?CARGO_PKG_NAME}"), "{}");
    let options = LoadOptions { allow_env: true, ..LoadOptions::default() };
    assert_eq!(outcome(&load("main.conf", "a = ${CARGO_PKG_NAME}", options).0), "{a='lacevm-compiler'}");
}

#[test]
fn trusting_includes_grants_nothing_else() {
    let folder = folder(&[("secret.txt", "s"), ("app/near.txt", "n")]);
    let (_, loader) = read_in(folder.path(), "a = 1", LoadOptions { trust_includes: true, ..LoadOptions::default() });
    assert_eq!(loader.sandbox().read("near.txt").unwrap().as_deref(), Some("n"));
    assert_eq!(loader.sandbox().read("absent.txt").unwrap(), None);
    assert!(loader.sandbox().read("../secret.txt").unwrap_err().message.contains("--allow-read"));
    assert!(loader.sandbox().env("CARGO_PKG_NAME").unwrap_err().message.contains("--allow-env"));
}

#[test]
fn what_was_read_rebuilds_the_document_without_a_disk() {
    let folder = folder(&[
        ("app/sub/a.conf", "a = 1, include \"b\", include classpath(\"c.json\")"),
        ("app/sub/b.properties", "b = 2"),
        ("app/c.json", r#"{"c": 3}"#),
        ("up.conf", "up = 4"),
        ("far/file.conf", "include \"beside.conf\""),
        ("far/beside.conf", "far = 5"),
    ]);
    let far = folder.path().join("far/file.conf").display().to_string().replace('\\', "/");
    let text = format!(
        "include \"sub/a\", include \"../up.conf\", include file(\"{far}\"), include \"absent\"
         x {{ include file(\"c.json\") }}, e = ${{CARGO_PKG_NAME}}"
    );
    let (tree, loader) = read_in(folder.path(), &text, LoadOptions { trust_includes: true, ..LoadOptions::default() });
    assert_eq!(tree, "{a=1 b='2' c=3 up=4 far=5 x={} e='lacevm-compiler'}");
    drop(folder);
    let (root, rebuilt) = load("main.conf", &text, in_memory(loader.files_read()));
    assert_eq!(outcome(&root), tree);
    assert!(rebuilt.warnings.is_empty());
    assert_eq!(outcome(&load("main.conf", &text, in_memory(rebuilt.files_read())).0), tree);
}

#[test]
fn cycles_and_explosions_of_includes_end() {
    let folder = folder(&[("app/back.conf", "include \"main\"")]);
    assert!(read_in(folder.path(), "include \"back\"", LoadOptions::default()).0.contains("include cycle"));

    let chain = |count: usize, times: usize| {
        let file = |index: usize| (format!("{index}.conf"), format!("include \"{}.conf\"\n", index + 1).repeat(times));
        let files = (0..count).map(file).chain([(format!("{count}.conf"), "a = 1".into())]);
        on_stack(2048, || outcome(&load("main.conf", "include \"0.conf\"", in_memory(files)).0))
    };
    assert_eq!(chain(250, 1), "{a=1}");
    assert!(chain(300, 1).contains("nesting limit exceeded: includes"));
    assert!(chain(60, 2).contains("memory limit exceeded"));
}
