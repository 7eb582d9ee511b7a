//! Writes test records as JSON Lines, with a custom processor that appends a check digit.

use std::io::stdout;

use lacevm::{Compiler, Error, Format, Language};

const GRAMMAR: &str = r#"
    d = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
    digits = "200{d}{d}{d}{d}{d}{d}{d}{d}{d}"
    finish = [oak, brass, linen]
    goods = [lamp, stool, mirror]
    context { product = "{finish} {goods}" }
    origin {
      barcode = "{digits | ean}"
      name = "{product | titlecase}"
      page = "/shop/{product | slug}"
    }
"#;

fn with_check_digit(digits: &str) -> Result<String, &'static str> {
    let weighted = digits.chars().rev().zip([3, 1].iter().cycle()).map(|(c, weight)| Some(c.to_digit(10)? * weight));
    let sum = weighted.sum::<Option<u32>>().ok_or("input must be digits")?;
    Ok(format!("{digits}{}", (10 - sum % 10) % 10))
}

fn main() -> Result<(), Error> {
    let program = Compiler::new().pure_processor("ean", with_check_digit).compile(GRAMMAR, Language::Copperlace)?;
    program.entry("origin").prepare()?.batch(0..5).seed(7).format(Format::Jsonl).write_to(stdout().lock())?;
    Ok(())
}
