//! Text, expressions, names and trimming.

use lacevm::{Compiler, Trim};
use serde_json::json;

use crate::LANGUAGE;
use crate::template::{data, prints, render_with};

#[test]
fn text_is_copied_exactly() {
    prints(
        json!({"a": "{|b|}<"}),
        &[
            ("|} {{|a|}} \r\n", "|} {{|b|}<} \r\n"),
            (" {|# {|if|} *|} #|}\n{|**|}\n", " \n\n"),
            ("{|raw|}{|/ignore|}{|'{|\n/\traw |}{|ignore|}{|/ignore|}", "{|/ignore|}{|'"),
            ("{|'|}\\'|}{|\"'\"|}", "|}\\'"),
        ],
    );
}

#[test]
fn numbers_print_plainly() {
    prints(
        json!({"big": 1e21, "small": 1.5e-7, "zero": -0.0, "min": i64::MIN}),
        &[
            ("{|big|} {|small|} {|zero|}", "1000000000000000000000 0.00000015 0"),
            ("{|min|} {|9223372036854775807|} {|007|} {|3.000|}", "-9223372036854775808 9223372036854775807 7 3"),
        ],
    );
}

#[test]
fn comparisons_are_exact() {
    prints(
        json!({"a": {"x": [1, null], "y": "s"}, "b": {"y": "s", "x": [1.0, null]}, "c": {"x": null}, "d": {"y": null}}),
        &[
            ("{|9007199254740993 > 9007199254740992.0|} {|9007199254740993 == 9007199254740992.0|}", "true false"),
            ("{|9223372036854775807 < 9223372036854775808|} {|-0.5 < 0|} {|2.0 >= 2|}", "true true true"),
            ("{|'\u{FFFD}' < '😀'|} {|'a' <= 'B'|}", "true false"),
            ("{|a == b|} {|c is d|} {|a.x is not b.x|} {|0 == false|} {|'' == null|}", "true false false false false"),
            ("{|null == gone.away|}", "true"),
        ],
    );
}

#[test]
fn logic() {
    prints(
        json!({"one": 1, "empty": {}, "zero": "0"}),
        &[
            ("{|not one == 2|} {|!one == 2|} {|not not zero|} {|!!!empty|}", "true false true true"),
            ("{|one or gone > 1|} {|empty && gone > 1|} {|empty and one or one|}", "true false true"),
            ("{|unless not one|}a{|else|}b{|/unless|}{|if not (one and empty)|}c{|/if|}{|if !!empty|}d{|/if|}", "ac"),
        ],
    );
}

#[test]
fn length_and_index_yield_to_keys() {
    prints(
        json!({"s": "a😀", "rows": [{"index": null}, {"length": 7}, "abc"], "box": {"row": {"index": "own"}}, "none": {}}),
        &[
            ("{|s.length|} {|rows.length|} {|s.length.length is undefined|}", "2 3 true"),
            ("{|loop row in rows|}{|row.index|}:{|row.length or false|} {|/loop|}", "null:false 1:true 2:true "),
            (
                "{|loop row in rows|}{|with box|}{|row.index|}{|/with|}{|with none|}{|row.index|}{|/with|}{|/loop|}",
                "ownnullown1own2",
            ),
            (
                "{|loop rows as row|}{|with none|}{|@index|}{|if @last|}.{|/if|}{|/with|}{|/loop|}{|not @first|}",
                "012.true",
            ),
        ],
    );
}

#[test]
fn the_innermost_scope_that_has_a_name_decides() {
    let deep = |inside: &str| {
        format!(
            "{{|with a|}}{{|loop x in xs|}}{}{inside}{}{{|/loop|}}{{|/with|}}",
            "{|with b|}{|with c|}{|with d|}",
            "{|/with|}".repeat(3)
        )
    };
    prints(
        json!({"v": 0, "top": "T", "xs": ["X"], "a": {"v": 1, "x": "a", "only": "A"}, "b": {"v": 2, "w": "B"}, "c": {"v": null}, "d": {}}),
        &[
            (&deep("{|v|} {|w|} {|only|} {|x|} {|top|}"), "null B A X T"),
            ("{|loop x in xs|}{|with a|}{|x|}{|/with|}{|x|}{|/loop|}", "aX"),
            ("{|loop xs in xs|}{|xs|}{|/loop|}{|xs.length|}", "X1"),
            (
                "{|with a|}{|/with|}{|with b|}{|with d|}{|with d|}{|only is undefined|}{|/with|}{|/with|}{|/with|}",
                "true",
            ),
        ],
    );
}

#[test]
fn inputs_hide_data_and_not_blocks() {
    let program = Compiler::new().compile("{|a|}{|with o|}{|a|}{|/with|}", LANGUAGE).unwrap();
    let mut renderer = program.entry("").inputs(["a"]).prepare().unwrap().renderer();
    renderer.data(&data(json!({"a": 1, "o": {"a": 2}}))).set("a", "{|x|}");
    assert_eq!(renderer.item(0).unwrap(), "{|x|}2");
}

#[test]
fn block_lines_can_be_dropped() {
    let (compiler, data) = (Compiler::new().trim(Trim::BlockLines), data(json!({"xs": [1, 2], "blank": ""})));
    for (source, expected) in [
        ("a\n  {|loop x in xs|}\n  {|x|}\n\t{|/loop|} \nb\n", "a\n  1\n  2\nb\n"),
        (" {|if no|}\r\na\r\n{|else|}\r\n\r\nb\r {|/if|}  ", "\r\nb\r"),
        ("{|# one\ntwo #|}\n{|* three *|}\n\nx", "\nx"),
        ("{|if xs|} {|if xs|}{|# why #|}\nx\n{|/if|}{|/if|}\n", "x\n"),
        ("{|ignore|}\n {|if|}\n {|/ignore|}\n", " {|if|}\n"),
        ("a {|if xs|}\n{|/if|} b\n", "a \n b\n"),
        (" {|blank|}\n {|if xs|}{|blank|}{|/if|}\n", " \n \n"),
    ] {
        assert_eq!(render_with(&compiler, source, &data).unwrap(), expected, "{source:?}");
    }
}
