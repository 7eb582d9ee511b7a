//! Renders a Cottle template with data from Rust and a native function.
//!
//!     cargo run --example template

use lacevm::{Compiler, Data, Function, Language};

const TEMPLATE: &str = "{wrap html:{for book in books:<li>{book.title} {stars(book.rating)}</li>{char(10)}}}";

#[derive(serde::Serialize)]
struct Book {
    title: &'static str,
    rating: u8,
}

#[derive(serde::Serialize)]
struct Shelf {
    books: Vec<Book>,
}

fn main() -> Result<(), lacevm::Error> {
    let stars = Function::pure(|args| match args[0].as_i64() {
        Some(rating @ 0..=5) => Ok("★".repeat(rating as usize).into()),
        _ => Err("a rating is a whole number from 0 to 5".into()),
    });
    let program = Compiler::new().function("stars", stars.arity(1..=1)).compile(TEMPLATE, Language::Cottle)?;

    let books = vec![Book { title: "Owls & Eels", rating: 4 }, Book { title: "The <Last> Fox", rating: 2 }];
    print!("{}", program.render_data(&Data::from_serialize(&Shelf { books })?)?);
    Ok(())
}
