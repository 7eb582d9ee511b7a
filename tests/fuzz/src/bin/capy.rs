//! Capy's libraries, bodies and scripts. The text before a NUL is the script, and the rest is tried both as entries of a
//! library and as the body of a function.
#![no_main]

use lacevm::{Error, ErrorKind, Language};

const LIBRARY: &str = r#"
comments
    line //
end
context
    l [ 1 a ]
    m {}
end
type T
    pattern "^\\w"
end
function v
    arg capture x any
    arg capture y T default 1
    write `${x}${y}${line}${col}`
    append context.l x
end
function assign
    arg capture x dotted_ident
    arg literal =
    arg capture y word
    arg capture z tail default ""
    write `${decoded y}${unescape z}${regex_match x y}`
end
function box
    block_closer end
    write body
end
function end
end
function in
    arg literal box
    block_dedent
end
function ns
    block_open { close }
    write (indent depth body)
end
function tag
    bare
    block_open < close >
end
"#;

fn exercise(library: &str, script: &str) {
    let [optimized, plain] = [true, false].map(|optimize| {
        let program = lacevm_fuzz::compiler().optimize(optimize).compile(library, Language::Capy)?;
        if optimize {
            program.entry("").check()?.warnings().iter().for_each(|warning| assert!(warning.place().is_some()));
        }
        program.transpile(script)
    });
    // The optimiser saves steps and memory, so one may reach a limit that the other does not.
    let is_limit = |outcome: &Result<_, Error>| outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit);
    if !is_limit(&optimized) && !is_limit(&plain) {
        assert!(optimized.as_ref().err().is_none_or(|error| error.place().is_some()));
        assert_eq!(optimized.map_err(|error| error.to_string()), plain.map_err(|error| error.to_string()));
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (script, source) = text.split_once('\0').unwrap_or((text, ""));
    exercise(&format!("{LIBRARY}{source}"), script);
    if !source.is_empty() {
        let body = source.replace('\n', "\n ");
        let library = format!(
            "context\n l [ 1 a ]\nend\nfunction f\n arg capture x\n {body}\nend\nfile_template\n write [body context]\nend"
        );
        exercise(&library, "f 1\nf 'a'\nf [1 {a: 2.5}]");
    }
});
