//! Runs the server on a free port, and talks to it as a client does.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};
use std::{fs, thread};

use tempfile::TempDir;
use tokio::runtime::Runtime;

use super::*;

const SOURCE: &str = r#"pet = [owl, fox, eel], origin = "{hero} keeps {pet | article}.""#;

struct Server {
    address: SocketAddr,
    _runtime: Runtime,
    folder: TempDir,
}

impl Server {
    fn start(source: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("grammar.conf");
        fs::write(&path, source).unwrap();
        let (_runtime, address) = http::start::<Grammar>(path, 0).unwrap();
        Self { address, _runtime, folder }
    }

    fn edit(&self, source: &str) {
        fs::write(self.folder.path().join("grammar.conf"), source).unwrap();
    }

    fn get(&self, query: &str) -> (u16, String) {
        let (mut stream, mut reply) = (TcpStream::connect(self.address).unwrap(), String::new());
        stream.write_all(format!("GET /?{query} HTTP/1.0\r\n\r\n").as_bytes()).unwrap();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        assert!(head.contains("content-type: text/plain"), "{head}");
        (head.split(' ').nth(1).unwrap().parse().unwrap(), body.to_owned())
    }
}

fn load(source: &str, old: Option<&Grammar>) -> Result<Grammar, Box<dyn Error>> {
    let file = tempfile::Builder::new().suffix(".conf").tempfile()?;
    fs::write(&file, source)?;
    Grammar::load(file.path(), old)
}

#[test]
fn parameters_are_inputs() {
    let server = Server::start(SOURCE);
    assert_eq!(server.address.ip().to_string(), "127.0.0.1");
    assert_eq!(server.get("hero=Zo%C3%AB+%7Bpet%7D&pet=ant"), (200, "Zoë {pet} keeps an ant.".into()));

    let mut renderer = load(SOURCE, None).unwrap().entry(&["hero".into()]).unwrap().renderer();
    for seed in 0..10 {
        let item = renderer.set("hero", "Mia").seed(seed).item(0).unwrap();
        assert_eq!(server.get(&format!("seed={seed}&hero=Mia")), (200, item.into()));
    }
    let first = server.get("hero=Mia");
    assert!((0..100).any(|_| server.get("hero=Mia") != first), "the seed is not random");
}

#[test]
fn bad_requests_are_refused() {
    let server = Server::start(&format!(r#"origin = "{}""#, "{hero}".repeat(100)));
    assert_eq!(server.get(""), (422, "unknown rule: hero".into()));
    assert_eq!(server.get("hero=Mia&seed=-1").0, 400);
    assert_eq!(server.get(&(0..17).map(|number| format!("name{number}=x&")).collect::<String>()).0, 400);
    assert_eq!(server.get(&format!("hero={}", "x".repeat(3000))).0, 414);
    assert!(server.get(&format!("hero={}", "x".repeat(1000))).1.starts_with("memory limit exceeded"));
    assert_eq!(server.get("hero=x"), (200, "x".repeat(100)));
}

#[test]
fn a_good_edit_is_served_and_a_broken_one_is_not() {
    let server = Server::start(r#"origin = "old {hero}""#);
    let old = (200, "old Mia".to_owned());
    server.edit("origin = [");
    for _ in 0..50 {
        assert_eq!(server.get("hero=Mia"), old);
        thread::sleep(Duration::from_millis(10));
    }

    server.edit(r#"origin = "new {hero}""#);
    let start = Instant::now();
    let mut replies = std::iter::repeat_with(|| server.get("hero=Mia")).take_while(|_| start.elapsed().as_secs() < 60);
    assert_eq!(replies.find(|reply| *reply != old), Some((200, "new Mia".into())));
}

#[test]
fn an_edit_that_compiles_and_cannot_render_is_broken() {
    let old = load(SOURCE, None).unwrap();
    let rare_typo = r#"origin = [{ value = fine, weight = 1e9 }, "{heor}"]"#;
    for source in ["", rare_typo, r#"origin = "{origin}""#, r#"a = owl, origin = "{a | ordinal}""#] {
        assert!(load(source, Some(&old)).is_err(), "{source}");
    }
    let without_hero = load("origin = hello", Some(&old)).unwrap();
    assert!(load(SOURCE, Some(&without_hero)).is_ok());
}

#[test]
fn strange_names_do_not_pile_up() {
    let grammar = load(SOURCE, None).unwrap();
    for number in 0..100 {
        let inputs = [("hero", "Mia"), ("pet", "owl"), (&format!("name{number}"), "")];
        let inputs = inputs.map(|(name, value)| (name.to_owned(), value.to_owned()));
        assert_eq!(grammar.render(inputs.into(), None).unwrap(), "Mia keeps an owl.");
    }
    assert_eq!((WARM.with_borrow(VecDeque::len), grammar.recent.lock().unwrap().len()), (KEPT, KEPT));
}
