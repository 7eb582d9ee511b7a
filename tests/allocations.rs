//! A warm renderer allocates nothing. This binary's allocator counts the allocations of each thread.

#![cfg(feature = "copperlace")]

use std::hint::black_box;

use allocation_counter::measure;
use lacevm::{Compiler, Language};

const HEROES: [&str; 4] =
    ["Mia", "", "ΟΔΥΣΣΕΥΣ \"of\" İthaca", "a name that is a good deal longer than thirty-two bytes"];

/// Renders some items twice. The first time grows the buffers, and the second must not allocate.
fn assert_no_allocation(source: &str) {
    for optimize in [false, true] {
        let program = Compiler::new().optimize(optimize).compile(source, Language::Copperlace).unwrap();
        let entry = program.entry("origin").inputs(["hero", "word"]).max_recursion_depth(5).prepare().unwrap();
        let mut renderer = entry.renderer();
        let mut render = || {
            for index in 0..200 {
                let (hero, word) = (HEROES[index % 4], ["Wolf", "hour", "CARRY", "éclair", "begin"][index % 5]);
                black_box(
                    renderer.set("hero", hero).set("word", word).seed(index as u64 / 3).item(index as u64).unwrap(),
                );
            }
        };
        assert!(measure(&mut render).count_total > 0, "the allocator is not counting");
        assert_eq!(measure(&mut render).count_total, 0, "optimised: {optimize}");
    }
}

#[test]
fn with_inputs_and_long_bindings() {
    assert_no_allocation(
        r#"title = ["{hero} the Bold", "{hero}, Keeper of the Seven Gates and of the Road that Runs Between Them"]
           longer = "{name} and {name}"
           context.home = "the house of {title}"
           origin = "{% name:title %}{% name:=longer %}{% name:=longer %}{name} at {home}, {home}""#,
    );
}

#[test]
fn with_processors_at_run_time() {
    assert_no_allocation(
        r#"day = [1, 2, 3], number = "{day}{day}{day}{day}{day}{day}{day}{day}{day}{day}{day}{day}"
           origin = """{hero | uppercase} {hero | lowercase} {hero | capitalize} {hero | titlecase} {hero | sentence}
             {hero | trim} {hero | quote} {hero | slug} {hero | article} {word | pluralize} {word | singularize}
             {word | past_tense} {word | present_participle} {word | possessive} {number | ordinal}""""#,
    );
}

#[test]
fn with_loops() {
    assert_no_allocation(
        r#"crew = [{ name = "{hero}", skills = [maps, "{word}"] }, { name = Bo, skills = [knots] }]
           skills = "{% for s in c.skills %}{% shout:s | uppercase %}{loop.index}. {shout}{% endfor %}"
           origin = "{% for c in crew %}{% who:=c.name %}{who}: {skills}{% endfor %}""#,
    );
}

#[test]
fn with_recursion() {
    assert_no_allocation(r#"origin = ["{hero}", "({origin} {origin | uppercase})", "-{origin}"]"#);
}

#[test]
fn with_unique_draws() {
    assert_no_allocation(&format!(
        r#"few = [a, b, c], many = {:?}, weighted = [{{ value = x, weight = 5 }}, y, z]
           origin = "{{few!}}{{few!}}{{many!}}{{many!}}{{many!}}{{weighted!}}{{weighted!}}""#,
        Vec::from_iter(0..100)
    ));
}

#[test]
fn with_structured_output() {
    assert_no_allocation(
        r#"tags = [new, "{hero}"]
           origin { who = "{hero}", tags = [{% for tag in tags %} { text = "{tag | titlecase}" } {% endfor %}] }"#,
    );
}
