//! What `check` finds, and what it leaves alone.

use lacevm::Compiler;

use crate::template::{check, warns};

#[test]
fn warnings() {
    warns(
        &["name"],
        &[
            ("{|unless @last|},{|/unless|}", "1:10: this is undefined outside a loop"),
            ("{|undefined|}", "1:3: `undefined` cannot be printed"),
            ("{|loop x in name|}{|/loop|}", "1:13: `loop` needs a list, and this is a string"),
            ("{|with a or b|}{|/with|}", "1:8: `with` needs an object, and this is a bool"),
            ("{|name > 1|}", "1:3: only two numbers or two strings have an order, not a string and a number"),
            ("{|!a > b|}", "1:3: only two numbers or two strings have an order, not a bool"),
            (
                "{|loop field in fields|}{|feild.name|}{|/loop|}",
                "1:27: this loop never uses `field`, and `feild` has to come from the data",
            ),
            ("{|loop field in fields|}{|fields.length > @index|}{|/loop|}{|name.length > 1|}{|name < 'm'|}", ""),
            ("{|with o|}{|loop x in name|}{|/loop|}{|/with|}", ""),
        ],
    );
}

#[test]
fn inputs() {
    let source =
        "{|loop f in e.fields|}{|f.index|}{|with f.name|}{|snake.length|}{|prefix|}{|/with|}{|/loop|}{|prefix|}";
    assert_eq!(
        check(&Compiler::new(), source, &[]).1,
        ["e", "e.fields", "e.fields[].name", "e.fields[].name.snake", "prefix"]
    );
}
