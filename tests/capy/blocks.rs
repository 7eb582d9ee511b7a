//! The three kinds of block, and the order of execution.

use crate::{expect, library};

fn blocks() -> String {
    library(&[
        "function x ; write `x${depth}`",
        "function at ; arg capture name ident default '' ; write `${line}:${col}`",
        "function box ; block_closer end ; write `[${body}`",
        "function end ; write `${depth}]`",
        "function in ; block_dedent ; write `(${body})`",
        "function ns ; block_open { close } ; write `{${body}}`",
        "function rep ; block_open do close od ; write `<${body}>`",
        "function tag ; block_open < close > ; write `|${body}|`",
        "function put ; arg capture value ; write value",
        "function when ; block_closer otherwise ; write `if ${body} `",
        "function otherwise ; block_closer end ; write `else ${body} `",
    ])
}

#[test]
fn indented_blocks() {
    expect(
        &blocks(),
        &[
            ("box\n\tx\n    in\n     x\n    x\nend", "[x1(x2)x10]"),
            ("in\n in\n  x", "((x2))"),
            ("in\n    x\n  x", "(x1)x0"),
            ("  box\n    x\nend", "[x10]"),
            ("end", "0]"),
            ("in\nx", "!needs an indented block"),
            ("box\n x", "!has no `end`"),
            ("in\n box\n  x\nend", "!has no `end`"),
            ("box\n x\nend x", "!expected the end of the statement"),
        ],
    );
}

#[test]
fn a_closer_inside_its_block_is_dropped_only_after_ignored_indentation() {
    expect(&blocks(), &[("box\n x\n   x\n end\n x\nend", "[x1x1x10]"), ("box\n x\n end\nend", "!cannot stand inside")]);
}

#[test]
fn a_closer_can_take_a_block_of_its_own() {
    expect(
        &blocks(),
        &[("when\n x\notherwise\n x\nend", "if x1 else x1 0]"), ("when\n x\notherwise\n x", "!has no `end`")],
    );
}

#[test]
fn delimited_blocks() {
    expect(
        &blocks(),
        &[
            ("ns {}", "{}"),
            ("ns { ns { x } }\nx", "{{x2}}x0"),
            ("ns {\n   x\n x }", "{x1x1}"),
            ("rep do\n  in\n    x\n  od\nx", "<(x2)>x0"),
            ("tag < tag < put 1 >>", "||1||"),
            ("ns { at }", "{1:6}"),
            ("ns {\n in\n  x\n}", "!needs an indented block"),
            ("in\n rep do\n x\nod", "!has no `od`"),
            ("ns { x } x", "!expected the end of the statement"),
        ],
    );
}

#[test]
fn positions_count_lines_in_strings_and_columns_in_characters() {
    expect(&blocks(), &[("#!\nput `\n`\n\n\t at", "\"\\\\n\"5:3"), ("tag < ns { at é } >", "|{1:12}|")]);
}

#[test]
fn checks_then_children_then_output_then_state_then_the_closer() {
    let order = library(&[
        "context ; log []",
        "function open ; arg capture n int ; block_closer shut ; append context.log 'open' ; write `${log}${body}`",
        "function shut ; write log",
        "function kid ; append context.log 'kid' ; write log",
        "function fail ; error 'the child ran'",
    ]);
    expect(
        &order,
        &[
            ("open 1\n kid\nshut", "[kid][][kid open]"),
            ("open 1.5\n fail\nshut", "!expected an integer"),
            ("fail\nopen 1.5\n kid\nshut", "!the child ran"),
            ("fail\nnonsense", "!no function matches"),
        ],
    );
}
