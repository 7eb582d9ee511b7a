//! The shape of a server: one entry prepared at start-up, and a renderer on each worker thread.

use std::thread;

use lacevm::{Compiler, Entry, Error, Language};

const GRAMMAR: &str = r#"
    greeting = [Welcome back, Good to see you, Hello again]
    tip = ["Your drafts are where you left them.", "Press ? to see the shortcuts."]
    origin = "{greeting}, {user | titlecase}. {tip}"
"#;

fn serve(entry: &Entry, requests: &[(u64, &str)]) -> Result<(), Error> {
    let mut renderer = entry.renderer();
    for &(user_id, name) in requests {
        // With their id as the seed, a user gets the same greeting from every worker.
        let reply = renderer.set("user", name).seed(user_id).item(0)?;
        println!("{reply}");
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    let program = Compiler::new().compile(GRAMMAR, Language::Copperlace)?;
    let entry = &program.entry("origin").inputs(["user"]).prepare()?;

    let queues = [[(17, "ada byron"), (4, "bo")], [(23, "cyrus"), (17, "ada byron")]];
    thread::scope(|scope| {
        let workers = queues.map(|queue| scope.spawn(move || serve(entry, &queue)));
        workers.into_iter().try_for_each(|worker| worker.join().expect("a worker panicked"))
    })
}
