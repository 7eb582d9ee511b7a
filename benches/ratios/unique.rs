//! Drawing the whole of a list with `{list!}`, at sizes that show how the time grows.

use std::collections::HashSet;

use copperlace::Copperlace;
use lacevm::{Compiler, Language};
use lacevm_benches::table::{self, duration, ratio};
use lacevm_benches::timing::{race, side};

use crate::{Options, words};

/// The tree-walker's time grows with the square of the size, so it sits out all but the smallest list.
const RIVALS_LARGEST: usize = 1_000;

fn grammar(size: usize, weighted: bool) -> String {
    let entry = |(index, word): (usize, String)| match weighted {
        true => format!("{{ value = {word:?}, weight = {} }}\n", 1 + index % 9),
        false => format!("{word:?}\n"),
    };
    let entries: String = words::distinct(size).into_iter().enumerate().map(entry).collect();
    format!("list = [\n{entries}]\norigin = \"{{% for each in list %}}{{list!}} {{% endfor %}}\"\n")
}

fn row(options: &Options, size: usize, weighted: bool) -> Vec<String> {
    let source = grammar(size, weighted);
    let program = Compiler::new().compile(&source, Language::Copperlace).unwrap();
    let mut renderer = program.entry("origin").prepare().unwrap().renderer();
    assert_eq!(renderer.item(0).unwrap().split_whitespace().collect::<HashSet<_>>().len(), size);

    let ours = side(|index| renderer.item(index).unwrap().len());
    let (ours, theirs) = if size <= RIVALS_LARGEST {
        let rival: Copperlace = source.parse().unwrap();
        let [ours, theirs] = race(options.budget / 2, [ours, side(|_| rival.render("origin").unwrap())]);
        (ours, Some(theirs))
    } else {
        (race(options.budget / 2, [ours])[0], None)
    };
    vec![
        format!("{size} {}", if weighted { "weighted" } else { "uniform" }),
        theirs.map(duration).unwrap_or_default(),
        duration(ours),
        theirs.map(|theirs| ratio(theirs / ours)).unwrap_or_default(),
        duration(ours / (size as f64 * (size as f64).log2())),
    ]
}

pub fn run(options: &Options) {
    let rows = [false, true].map(|weighted| [1_000, 10_000, 100_000].map(|size| row(options, size, weighted)));
    table::print(
        "Drawing all of a list uniquely (target: O(n log n), so a steady last column)",
        &["entries", "copperlace", "lacevm", "faster by", "÷ n log₂ n"],
        rows.as_flattened(),
    );
}
