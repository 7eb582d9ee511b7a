//! `t`: finding files, the sandbox, and the host's loader.

use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex};

use lacevm::{Compiler, Data, ErrorKind, Program};
use serde_json::json;

use crate::LANGUAGE;
use crate::template::{data, render_with};

/// A folder with `site/main.copper`, which renders the file that the data names, and a file outside `site`.
fn site(compiler: impl Fn(&Path) -> Compiler) -> (tempfile::TempDir, Program) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("site/parts")).unwrap();
    for (name, text) in [
        ("site/main.copper", "<% t(name, nil) %>"),
        ("site/parts/outer.html", "(<% t('parts/inner.html', nil) %>)"),
        ("site/parts/inner.html", "\u{FEFF}in\r\n"),
        ("secret.txt", "secret"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let program = compiler(folder.path()).compile_file(folder.path().join("site/main.copper"), None).unwrap();
    (folder, program)
}

fn include(program: &Program, name: &str) -> Result<String, ErrorKind> {
    program.render_data(&Data::new().with("name", name)).map_err(|error| error.kind())
}

#[test]
fn names_start_at_the_main_folder() {
    let (_folder, program) = site(|_| Compiler::new());
    for name in ["parts/outer.html", "/parts/outer.html", "./parts/../parts/outer.html"] {
        assert_eq!(include(&program, name).unwrap(), "(in\r\n)");
    }
    for name in ["parts/outer", "parts", "", "/"] {
        assert_eq!(include(&program, name), Err(ErrorKind::Io), "{name}");
    }
}

#[test]
fn a_file_is_read_when_first_called_and_never_again() {
    let (folder, program) = site(|_| Compiler::new());
    let late = folder.path().join("site/late");
    assert_eq!(include(&program, "late"), Err(ErrorKind::Io));
    fs::write(&late, "first").unwrap();
    assert_eq!(include(&program, "late").unwrap(), "first");
    fs::write(&late, "second").unwrap();
    assert_eq!(include(&program, "parts/../late").unwrap(), "first");
}

#[test]
fn leaving_the_folder_takes_a_grant() {
    let (folder, program) = site(|_| Compiler::new().sandbox(false));
    assert_eq!(include(&program, "../secret.txt"), Err(ErrorKind::Denied));
    assert_eq!(include(&program, "/../secret.txt"), Err(ErrorKind::Denied));
    assert!(include(&program, folder.path().join("secret.txt").to_str().unwrap()).is_err());
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../secret.txt", folder.path().join("site/link")).unwrap();
        assert_eq!(include(&program, "link"), Err(ErrorKind::Denied));
    }
    let (_folder, program) = site(|folder| Compiler::new().allow_read(folder));
    assert_eq!(include(&program, "../secret.txt").unwrap(), "secret");

    let from_string = Compiler::new().compile("<% t(name, nil) %>", LANGUAGE).unwrap();
    assert_eq!(include(&from_string, "Cargo.toml"), Err(ErrorKind::Denied));
}

#[test]
fn a_file_sees_its_hash_and_nothing_else() {
    let compiler = Compiler::new()
        .file("asks", "<% safe(has('top')) safe(has('none')) safe(has('gi' + 'ven')) let given = 0 %>")
        .file("box", "[<% body %>]")
        .file("drains", "<% for i in r safe(i) break end %>")
        .file("escapes", "<% html('<') %>");
    let render = |source| render_with(&compiler, source, &data(json!({"top": 1}))).unwrap();
    assert_eq!(render("<% let h = {'given': 1, 'none': nil} t('asks', h) safe(h.given) %>"), "falsefalsetrue1");
    assert_eq!(render("<% t('box', {'body': capture %><i><% t('box', {'body': 'x'}) end}) %>"), "[<i>[!UNSAFE!]]");
    assert_eq!(render("<% let h = {'r': fromTo(1, 3)} t('drains', h) t('drains', h) %>"), "12");
    assert_eq!(render("<% let u = t html(u('escapes', {'html': safe})) t('escapes', nil) %>"), "&lt;&lt;");
    assert_eq!(render("<% for i in fromTo(1, 2) if true t('escapes', nil) if i == 1 continue end end end %>"), "&lt;");
}

#[test]
fn an_error_names_the_file_that_it_is_in() {
    let compiler = Compiler::new().file("broken", "\n<% if %>").file("fails", "\n\n <% nope %>");
    for (name, kind, line) in [("broken", ErrorKind::Syntax, 2), ("fails", ErrorKind::UnknownName, 3)] {
        let error = render_with(&compiler, "<% t(name, nil) %>", &Data::new().with("name", name)).unwrap_err();
        let place = error.place().unwrap();
        assert_eq!((error.kind(), place.file.as_str(), place.line), (kind, name, line));
    }
}

#[test]
fn the_loader_is_asked_once_for_all_threads() {
    let asked = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&asked);
    let compiler = Compiler::new().file("plain", "file").template_loader(move |name| {
        log.lock().unwrap().push(name.to_owned());
        match name {
            "row" => Ok(Some("row".to_owned())),
            "offline" => Err("no connection"),
            "panics" => panic!("on purpose"),
            _ => Ok(None),
        }
    });
    let program = compiler.compile("<% if false t('dead', nil) end t(name, nil) %>", LANGUAGE).unwrap();
    std::thread::scope(|scope| {
        for name in ["row", "/row", "row", "/row"] {
            scope.spawn(|| assert_eq!(include(&program, name).unwrap(), "row"));
        }
    });
    assert_eq!(*asked.lock().unwrap(), ["row"]);

    let error = program.render_data(&Data::new().with("name", "offline")).unwrap_err();
    assert_eq!(error.message(), "cannot load the template \"offline\": no connection");
    assert_eq!(include(&program, "panics"), Err(ErrorKind::Io));
    assert_eq!(include(&program, "plain").unwrap(), "file");
}
