//! Conversions, the order of values, and the library but for `format`.

use std::collections::BTreeSet;

use lacevm::{Compiler, Language};

use crate::{check, check_errors, check_values};

#[test]
fn numbers_print_as_their_shortest_digits() {
    check(&[
        ("{0.1 + 0.2} {1 / 4} {2.} {0 * -1} {-0}", "0.30000000000000004 0.25 2 -0 0"),
        (
            "{0.0001} {0.00009} {pow(10, 15)} {pow(10, 16)} {pow(10, 17)}",
            "0.0001 9E-05 1000000000000000 10000000000000000 1E+17",
        ),
        ("{9007199254740993} {-1.5 * pow(10, 200) / 0.5}", "9007199254740992 -3E+200"),
        ("{pow(9, 999)} {-pow(9, 999)} {pow(-1, 0.5)}", "Infinity -Infinity NaN"),
    ]);
}

#[test]
fn strings_read_as_numbers() {
    check_values(&[
        ("map([' 12 ', '3-', '+.5', '4.', '1,2,3.5', '-INFINITY'], add, 0)", "[12, -3, 0.5, 4, 123.5, -Infinity]"),
        ("map(['1e2', '0x1', ',1', '1.2,3', '-1-', '.', '', 'inf'], add, 0)", "[0, 0, 0, 0, 0, 0, 0, 0]"),
        ("[1 = 1] + (1 = 1) + len + nothing", "2"),
    ]);
}

#[test]
fn order_never_converts() {
    check_values(&[
        (
            "cat(sort(['a', 2, [], len, 1 = 1, nothing, pow(-1, 0.5)]))",
            r#"[<void>, <true>, <function()>, [], NaN, 2, "a"]"#,
        ),
        (
            "[1 = '1', 0 = 0 * -1, [5] = [0: 5], range(2) = [0, 1], [9] < [1, 1]]",
            "[<false>, <true>, <true>, <true>, <true>]",
        ),
        ("[cmp('a', 'z'), cmp('ab', 'a'), cmp(char(128512), char(65533)), cmp([1: 0], [0: 9])]", "[-1, 1, -1, 1]"),
        (
            "[eq(1, 1, 1), eq(1, 1, 2), ne(1, 2, 2), ne(1, 2, 1), le(1, 1), ge(1, 2)]",
            "[<true>, <false>, <true>, <false>, <true>, <false>]",
        ),
    ]);
}

#[test]
fn logic_and_types() {
    check_values(&[
        (
            "[and(), or(), xor(1, 0), xor(1, 1, 1), not(0), defined(0)]",
            "[<true>, <false>, <true>, <false>, <true>, <true>]",
        ),
        (
            "[default(0, 'b'), default('a', 'b'), when(0, 1), when(0, 1, 2), when(1)]",
            r#"["b", "a", <void>, 2, <void>]"#,
        ),
        ("[cast('3', 'n'), cast(3, 'string'), cast([0], 'b'), cast(1, 'N')]", r#"[3, "3", <true>, <void>]"#),
        ("join(map([nothing, !0, len, [], 1, ''], type), ' ')", r#""void boolean function map number string""#),
    ]);
}

#[test]
fn arithmetic() {
    check_values(&[
        (
            "[div(1, 0), mod(1, 0), -7 % 3, 7.5 % 2, -4 % 2, sub(1, 3), mul('2', 4)]",
            "[<void>, <void>, -1, 1.5, -0, -2, 8]",
        ),
        ("[abs(-2), ceil(-0.5), floor(-0.5), cos(0), sin(0)]", "[2, -0, -1, 1, 0]"),
        ("[min(3, [1], 2), max('4', 2), max(1, pow(-1, 0.5), 2)]", "[1, 4, NaN]"),
        ("[round(0.5), round(1.5), round(2.675, 2), round(1234.5678, 1)]", "[0, 2, 2.68, 1234.6]"),
    ]);
    check_errors(&[("{round(1, 16)}", "0 to 15"), ("{rand(3, 2)}", "from 3 up to 2")]);
    check(&[("{if 0:{round(1, 16)}}{if len(''):{round(1, 16)}}fine", "fine")]);
}

#[test]
fn rand_draws_from_the_seed() {
    let program = Compiler::new().compile("{rand(-1, 2)} {rand(4, 4)} {rand(0)}", Language::Cottle).unwrap();
    let entry = program.entry("").prepare().unwrap();
    let items =
        |seed| (0..60).map(|index| entry.renderer().seed(seed).item(index).unwrap().to_owned()).collect::<Vec<_>>();
    assert_eq!(items(1), items(1));
    assert_ne!(items(1), items(2));
    assert_eq!(BTreeSet::from_iter(items(1)), ["-1 4 0", "0 4 0", "1 4 0"].map(String::from).into());
}

#[test]
fn collections() {
    check_values(&[
        ("cat(['k': 1], 'text', range(2))", "[1, 0, 1]"),
        ("cross(['a': 1, 'b': 2, 'a': 3], ['a': 0])", r#"["a": 1, "a": 3]"#),
        ("except([5, 6, 7], [0], [2: 0])", "[1: 6]"),
        ("union(['a': 1, 'b': 2, 'a': 3], ['c': 4, 'b': 5])", r#"["a": 3, "b": 5, "c": 4]"#),
        ("[flip(['x', 'x']), zip(['k', 'l'], [1])]", r#"[["x": 0, "x": 1], ["k": 1]]"#),
        ("[find(['a': 7, 'b': 8], 8), find([7], 7, -3), find([7], 7, 5)]", "[1, 0, -1]"),
        ("[range(3), range(5, 0, -2), range(5, 0), range(0, 5, 0)]", "[[0, 1, 2], [5, 3, 1], [], []]"),
        ("[len(range(2000000000)), slice(range(-5, 2000000000), 4, 2), slice([1], 9)]", "[2000000000, [-1, 0], []]"),
        ("[[5, 6][1.5], cat([5, 6])[1.5], [5]['0'], 'text'[0], [5][-1]]", "[<void>, 6, <void>, <void>, <void>]"),
        ("[has(['a': nothing], 'a'), has([1], 0, 1), has(3)]", "[<true>, <false>, <true>]"),
    ]);
}

#[test]
fn large_maps_find_every_key() {
    let source = "{set keys to map(range(40), cat, ' is a key of more than fifteen bytes')}\
                  {set m to zip(cat(keys, range(40), keys), range(120))}\
                  {for i, key in keys:{if m[key] != i + 80 || m[i] != i + 40:wrong}}{len(m)} {len(union(m))}";
    check(&[(source, "120 80")]);
}

#[test]
fn callbacks_keep_keys() {
    check_values(&[
        ("filter([3, 0, 4], gt, 1)", "[3, 2: 4]"),
        ("map(['a': 1], add, 2)", r#"["a": 3]"#),
        ("sort([3, 1, 2])", "[1: 1, 2: 2, 3]"),
        ("[call(max, ['a': 1, 'b': 4]), call(call, [len, ['abc']]), sort([1], 0), sort([])]", "[4, 3, <void>, []]"),
    ]);
    check(&[
        (
            "{set by(a, b) to:{return len(a) - len(b)}}{join(sort(['cc', 'b', 'aa', 'a', 'ccc'], by), ' ')}",
            "b a cc aa ccc",
        ),
        ("{set coin(a, b) to:{return rand(3) - 1}}{len(union(sort(range(100), coin)))}", "100"),
        ("{set n(x) to:{return x * 37 % 101}}{cat(sort(map(range(101), n))) = range(101)}", "true"),
        ("{set show(x) to:<{x}>}{len(map([1, 2], show))}", "<1><2>2"),
    ]);
}

#[test]
fn strings_count_utf16_units() {
    check_values(&[
        ("[len('aé😀'), len(-1.5), find('😀a😀b', 'b'), find('😀😀', '😀', 1), find('ab', '', 2)]", "[4, 4, 5, 2, 2]"),
        (
            "[slice('aé😀b', 1, 3), slice('😀😀', 1, 2), slice('😀', 1, 0), slice(1234, -1, 2)]",
            r#"["é😀", "��", "", "12"]"#,
        ),
        ("[char(233), char(55296), char(-1), ord('😀'), ord('')]", r#"["é", "?", "?", 128512, 0]"#),
        ("[ucase('aßıé'), lcase('ΑΣİ')]", r#"["AßıÉ", "ασİ"]"#),
        ("[split('a,,b', ','), split('ab', ''), cat(1, 'a', !0, [2])]", r#"[["a", "", "b"], ["ab"], "1atrue"]"#),
        (
            "[token('a-b', '-', 1), token('a-b', '-', 5), token('a-b', '-', -1, 'x'), token('a', '-', 5, 'x')]",
            r#"["b", "", "x-b", "a-x"]"#,
        ),
    ]);
    check_errors(&[("{find('ab', 'a', 3)}", "cannot start at 3")]);
}

#[test]
fn patterns_are_written_as_in_dotnet() {
    check_values(&[
        (r"match('k=٣', '(?<key>\\w)(=)(x)?(\\d)')", r#"["k=٣", "=", "", "٣", "k"]"#),
        (r"match('<a{[&', '\\<a{[[][&&](?#note)')", r#"["<a{[&"]"#),
        (r#"match('eb', "(?'letter'[a-z-[aeiou]]{1,})")"#, r#"["b", "b"]"#),
        ("[match(cat('12', char(10)), '^[0-9]+$'), match('a', 'b')]", r#"[["12"], <void>]"#),
    ]);
    check_errors(&[("{match('a', '(')}", "invalid regular expression"), ("{match('a', 'a(?=b)')}", "look-around")]);
}
