//! Snapshots of the bytecode: one small grammar for each thing that the optimiser does.
//!
//! A change here is no break, but it should be one that was meant. `INSTA_UPDATE=always cargo test --test disasm`
//! accepts it.

use lacevm::{Compiler, Language};

fn disassemble(source: &str, optimize: bool) -> String {
    let program = Compiler::new().optimize(optimize).compile(source, Language::Copperlace).unwrap();
    let depth = u32::from(source.contains("# to depth 1"));
    let entry = program.entry("origin").inputs(["guest"]).max_recursion_depth(depth).compact_json(true);
    format!("{source}\n\n{}", entry.prepare().unwrap().disassemble())
}

macro_rules! snapshots {
    ($($name:ident($optimize:literal): $source:expr;)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(disassemble($source, $optimize));
            });
        }
    )*};
}

const BOUND: &str = r#"name = [Ines, Ravi], origin = "{% hero:name %}{hero | article}, {hero | possessive} hat""#;

snapshots! {
    unoptimised(false): BOUND;
    a_binding_holds_an_index(true): BOUND;
    picks_make_one_run(true): r#"d = [0, 1, 2], odds = [{ value = a, weight = 3 }, b], origin = "id-{d}{d}/{odds}.""#;
    a_pipe_moves_through_a_concatenation(true):
        r#"c = [b, k], v = [A, O], word = ["{c}{v}", "{c}{v}{c}{v}"], origin = "{word | capitalize}""#;
    a_pipe_that_can_fail_stays(true): r#"noun = [owl, "two words"], origin = "{noun | pluralize}""#;
    a_pipe_over_an_input_stays(true): r#"origin = "Dear {guest | titlecase}""#;
    nested_tables_need_no_jump(true): r#"d = [0, 1, 2], origin = ["0{d}", "1{d}", "20"]"#;
    a_default_is_tested_only_where_it_may_be_set(true):
        r#"city = [Oslo, Lima], context.home = "{city}", start = ["{home}: ", ""], origin = "{start}{home} {home}""#;
    unique_draws(true): r#"card = [ace, king, queen], origin = "{card!} {card!}""#;
    only_a_cycle_keeps_frames(true): r#"x = [a, b], list = ["{x}{list}", "."], origin = "{x}: {list}""#;
    bounded_recursion_unfolds(true): "# to depth 1\nlist = [\"x{list}\", \".\"], origin = \"{list}\"";
    a_record_is_text(true):
        r#"n = ["a\"", b], sizes = [S, M], origin { name = "{n}", all = [{% for s in sizes %} "{s}{n}" {% endfor %}] }"#;
}
