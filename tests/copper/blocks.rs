//! Slots, loops, jumps and scopes.

use lacevm::Compiler;
use serde_json::json;

use crate::LANGUAGE;
use crate::template::{data, fails, prints};

#[test]
fn a_block_gives_one_slot_a_statement() {
    prints(
        json!({}),
        &[
            ("<% safe(len(capture let a = 1 a nil end)) %>", "3"),
            ("<% safe(len(if true %><% else 1 end)) %>", "0"),
            ("<% safe(len(capture 1 capture 2 3 end end)) %>", "2"),
            ("<% safe(len(for i in fromTo(1, 3) i capture i i end end)) %>", "6"),
            ("<% safe(for i in fromTo(5, 5) i end + 1) %>[<% safe(for i in fromTo(5, 4) i end) %>]", "6[]"),
            ("<% safe(if false 1 elseif false 2 elseif true 3 else 4 end * 2) %>", "6"),
        ],
    );
}

#[test]
fn a_jump_makes_nil_of_its_statement_and_the_later_ones() {
    prints(
        json!({}),
        &[
            ("<% for i in fromTo(1, 3) %>(<% capture %>a<% if i == 2 %>b<% break end end %>)<% end %>", "(a)("),
            ("<% for i in fromTo(1, 3) if true safe(i) if i == 2 continue end end %>,<% end %>", "1,3,"),
            ("<% for i in fromTo(1, 2) %>x<% if true for j in fromTo(1, 2) safe(j) end break end end %>", "x"),
            ("<% for i in fromTo(1, 2) for j in fromTo(1, 3) safe(j) if j == 2 %>!<% break end end end %>", "1212"),
            ("<% for i in fromTo(1, 3) safe(i) safe(10 * if i == 2 break else i end) end %>", "1102"),
            ("<% for i in fromTo(1, 3) %>a<% for j in if i == 2 break else fromTo(1, 1) end %>b<% end end %>", "aba"),
            ("<% safe(len(for i in fromTo(1, 4) i continue i end)) %>", "12"),
            ("<% safe(for i in fromTo(1, 4) i if i == 2 'x' break end '-' end) %>", "1-2"),
            ("<% let n = 0 for i in fromTo(1, 4) if true let n = n + i break end end safe(n) %>", "1"),
        ],
    );
}

#[test]
fn status() {
    let fields = "safe(s.Index) safe(s.First) safe(s.Last) safe(s.Even) safe(s.Odd) safe(s.HasMore)";
    let expected = "0truefalsetruefalsetrue1falsetruefalsetruefalse";
    prints(
        json!({"two": ["a", "b"]}),
        &[
            (&format!("<% for x, s in range(two) {fields} end %>"), expected),
            (&format!("<% for x, status in range(two) let s = status {fields} end %>"), expected),
            (
                "<% for x, s in range(two) for y, r in range(two) safe(s.Index) safe(r['Ind' + 'ex']) end end %>",
                "00011011",
            ),
            ("<% for x, s in range(two) safe(s.Index) let s = {'Index': 9} safe(s.Index) end %>", "0919"),
            ("<% let first = nil for x, s in range(two) if s.First let first = s end end safe(first.Last) %>", "false"),
        ],
    );
}

#[test]
fn a_ranger_is_a_shared_cursor() {
    prints(
        json!({}),
        &[
            (
                "<% let r = fromTo(1, 5) for a, s in r for b in r safe(a) safe(b) break end safe(s.Index) end %>",
                "1203424",
            ),
            (
                "<% for n in fromTo(1, 2) let r = fromTo(1, 2) for i in r safe(i) end for i in r safe(i) end end %>",
                "1212",
            ),
        ],
    );
    let program = Compiler::new().compile("<% let r = fromTo(1, 2) for i in r safe(i) end %>", LANGUAGE).unwrap();
    let mut renderer = program.entry("").prepare().unwrap().renderer();
    assert_eq!([0, 1].map(|index| renderer.item(index).unwrap().to_owned()), ["12", "12"]);
}

#[test]
fn let_assigns_to_what_is_visible() {
    prints(
        json!({"n": 1}),
        &[
            ("<% for i in fromTo(1, 3) let n = n * 2 end safe(n) %>", "8"),
            ("<% for i in fromTo(1, 3) if true let n = 5 let n = n + i break end end safe(n) %>", "6"),
            ("<% let a = capture let a = 2 a end safe(len(a)) %>", "2"),
            ("<% if true let a = 1 end if true let a = 2 safe(a) end for a in fromTo(3, 3) safe(a) end %>", "23"),
        ],
    );
    fails(
        json!({"n": 1}),
        &[
            ("<% capture let a = 1 end safe(a) %>", "1:31: undefined name: a"),
            ("<% for i in fromTo(1, 1) end safe(i) %>", "1:35: undefined name: i"),
            ("<% for n in fromTo(1, 0) end %>", "1:8: a loop cannot use the name `n`, which is already defined"),
            (
                "<% for i, len in fromTo(1, 0) end %>",
                "1:11: a loop cannot use the name `len`, which is already defined",
            ),
            (
                "<% let i = 1 for i in fromTo(1, 0) end %>",
                "1:18: a loop cannot use the name `i`, which is already defined",
            ),
        ],
    );
}

#[test]
fn an_item_leaves_the_data_as_it_was() {
    let program = Compiler::new().compile("<% if true let s = s + '!' end safe(s) %>", LANGUAGE).unwrap();
    let mut renderer = program.entry("").prepare().unwrap().renderer();
    renderer.data(&data(json!({"s": "a"})));
    assert_eq!([0, 1].map(|index| renderer.item(index).unwrap().to_owned()), ["a!", "a!"]);
}

#[test]
fn a_written_block_builds_no_list() {
    let small = Compiler::new().max_memory(10_000);
    let block = "for i in fromTo(1, 5000) capture if i == 5000 safe(i) end nil end end";
    let render = |source: String| small.compile(&source, LANGUAGE).unwrap().render("");
    assert_eq!(render(format!("<% {block} %>")).unwrap(), "5000");
    assert!(render(format!("<% let kept = {block} kept %>")).unwrap_err().message().contains("--max-memory"));
}
