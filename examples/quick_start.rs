//! Renders a random story, and then one that is the same on every run.

use lacevm::{Error, Program};

fn main() -> Result<(), Error> {
    let program = Program::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/story.conf"))?;
    println!("{}", program.render("origin")?);

    let mut renderer = program.entry("origin").prepare()?.renderer();
    println!("{}", renderer.seed(7).item(0)?);
    Ok(())
}
