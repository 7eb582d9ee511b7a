//! What each error says, and where.

use serde_json::json;

use crate::template::fails;

#[test]
fn syntax() {
    fails(
        json!({}),
        &[
            ("é\n {|a", "2:2: this tag is never closed"),
            ("{|a} and {|b|}", "1:4: expected `|}`, found `}`"),
            ("{||}", "1:1: this tag is empty"),
            ("{|'a|}", "1:3: this string is never closed"),
            ("a{|* b #|}", "1:2: this comment is never closed"),
            ("{|raw|}{|/ignore|}", "1:1: this block is never closed"),
            ("{|with a|}", "1:3: this `with` is never closed"),
            ("{|/if|}", "1:3: this `/if` closes no block"),
            ("{|if a|}{|loop x in a|}{|/if|}", "1:26: expected `/loop`, found `/if`"),
            ("{|else|}", "1:3: this `else` is in no `if` or `unless`"),
            ("{|unless a|}{|else|}{|else|}{|/unless|}", "1:23: `unless` can have only one `else`"),
            ("{|with a|}{|else|}{|/with|}", "1:13: `with` cannot have an `else`"),
            ("{|if a|}{|else if b|}{|/if|}", "1:11: there is no `else if`"),
            ("{|loop a.b in c|}{|/loop|}", "1:8: expected a name before `in`"),
            ("{|loop (a) in c|}{|/loop|}", "1:9: expected a name before `in`"),
            ("{|loop a as in|}{|/loop|}", "1:13: expected a name, found `in`"),
            ("{|a < b < c|}", "1:9: comparisons do not chain"),
            ("{|a == not b|}", "1:8: expected an expression, found `not`"),
            ("{|a .b|}", "1:5: expected `|}`, found `.`"),
            ("{|null.b|}", "1:3: a path cannot start with the keyword `null`"),
            ("{|@key|}", "1:3: expected `@index`, `@first` or `@last`, found `@key`"),
            ("{|a ||}", "1:5: expected `|}`, found `|`"),
            ("{|if|}\n{|a + 1|}\n{|/if|}", "1:5: expected an expression, found `|}`\n2:5: expected `|}`, found `+`"),
        ],
    );
}

#[test]
fn rendering() {
    fails(
        json!({"o": {"list": [], "none": null}}),
        &[
            ("a\r\n{| o.name.snake |}", "2:4: undefined value: o.name.snake"),
            ("{|with o|}{|list|}{|/with|}", "1:13: cannot print a list: list"),
            ("{|@last|}", "1:3: undefined value: @last"),
            ("{|loop x in o.none|}{|/loop|}", "1:13: `loop` needs a list, and got null: o.none"),
            ("{|with o.list|}{|/with|}", "1:8: `with` needs an object, and got a list: o.list"),
            (
                "{|if o and 1 < '2'|}{|/if|}",
                "1:12: only two numbers or two strings have an order, not a number and a string",
            ),
        ],
    );
}
