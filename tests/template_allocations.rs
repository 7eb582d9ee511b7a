//! A warm render of a template allocates nothing. This binary's allocator counts the allocations of each thread.
#![cfg(feature = "cottle")]

use allocation_counter::measure;
use lacevm::{Compiler, Data, Language};

#[test]
fn a_warm_template_allocates_nothing() {
    let source = "{set label(row) to:{return cat(ucase(row.name), '#', len(row.tags))}}\
        {wrap html:{hero}{for i, row in rows:{i}: {label(row)} {format(row.price, 'n2', 'de-DE')} {row.price * 3}\
        {set tags to:{for tag in row.tags:{slice(tag, 0, 2)},|empty:none}}{if tags != 'none':{unwrap:{tags}}}}}\
        {for n in range(3):{rows[n % 2].name}{rand(9)}}";
    let rows = serde_json::json!({"rows": [
        {"name": "<owl>", "price": 1234.5, "tags": ["night", "wise"]},
        {"tags": [], "price": 3, "name": "a name that is a good deal longer than thirty-two bytes"},
    ]});
    let data = Data::from_serialize(&rows).unwrap();
    for optimize in [false, true] {
        let program = Compiler::new().optimize(optimize).compile(source, Language::Cottle).unwrap();
        let mut renderer = program.entry("").inputs(["hero"]).prepare().unwrap().renderer();
        let mut render = || assert!(renderer.data(&data).set("hero", "Mia").item(0).unwrap().contains("1.234,50"));
        assert!(measure(|| (0..3).for_each(|_| render())).count_total > 0, "the allocator is not counting");
        assert_eq!(measure(&mut render).count_total, 0, "optimised: {optimize}");
    }
}
