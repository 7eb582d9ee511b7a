//! Transpiling scripts of two lengths with one Capy library, which shows how the time grows.

use lacevm::{Compiler, Language};
use lacevm_benches::table::{self, duration, ratio};
use lacevm_benches::timing::{race, side};

use crate::Options;

const SIZES: [usize; 2] = [10_000, 100_000];

/// Each `push` appends to the context, and reads and overwrites an earlier item by its index.
const LIBRARY: &str = r"
context
    items [ start ]
end
function push
    arg capture name ident
    arg capture earlier int
    write `${name} after ${context.items[earlier]}\n`
    append context.items name
    set context.items[earlier] context.items[-1]
end
function bind
    arg capture name ident
    arg capture earlier int
    write `${name} after ${context.seen[context.items[earlier]]}\n`
    append context.items name
    set context.seen[name] line
end
function group
    block_closer end
    write (indent 2 body)
end
function end
end
";

/// The statement of that number.
type Workload = (&'static str, fn(usize) -> String);

const WORKLOADS: [Workload; 3] = [
    ("append to and index a list", |index| format!("push item{index} {}\n", index / 2)),
    ("the same, and a map", |index| format!("bind item{index} {}\n", index / 2)),
    ("a list, in blocks", |index| match index % 10 {
        0 => "group\n".to_owned(),
        9 => "end\n".to_owned(),
        _ => format!("  push item{index} {}\n", index / 2),
    }),
];

pub fn run(options: &Options) {
    let program = Compiler::new().compile(LIBRARY, Language::Capy).unwrap();
    let rows = WORKLOADS.map(|(name, statement)| {
        let scripts = SIZES.map(|size| (0..size).map(statement).collect::<String>());
        for script in &scripts {
            assert_eq!(program.transpile(script).unwrap().lines().count(), script.matches("item").count());
        }
        let [short, long] =
            race(options.budget, scripts.each_ref().map(|script| side(|_| program.transpile(script).unwrap())));
        vec![name.to_owned(), duration(short), duration(long), ratio(long / short), duration(long / SIZES[1] as f64)]
    });
    table::print(
        "Capy: matching and running a script (target: ten times the statements in at most 12× the time)",
        &["each statement", "10,000", "100,000", "ratio", "a statement"],
        &rows,
    );
}
