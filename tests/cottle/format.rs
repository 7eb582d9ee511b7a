//! `format`: numbers, dates and cultures.

use crate::{check, check_errors, check_values};

/// Checks the arguments of `format`, each with its result.
#[track_caller]
fn check_formats(cases: &[(&str, &str)]) {
    cases.iter().for_each(|(arguments, expected)| check(&[(&format!("{{format({arguments})}}"), expected)]));
}

#[test]
fn the_type_comes_before_the_first_colon() {
    check_formats(&[
        ("2, 'f1'", "2.0"),
        ("'2', 'f1'", "2"),
        ("'2', 'n:f1'", "2.0"),
        ("!1, ''", "False"),
        ("[1], 'a:'", ""),
    ]);
    check_values(&[(
        "[format(1, 'HH:mm'), format(1, 'n:', 'no such!'), format(1.5, 'n:', 'sv-SE')]",
        r#"[<void>, <void>, "1.5"]"#,
    )]);
}

#[test]
fn standard_numbers() {
    check_formats(&[
        ("-9876543.219, 'n'", "-9,876,543.22"),
        ("0.125, 'f2'", "0.12"),
        ("-0.004, 'f2'", "-0.00"),
        ("999.5, 'n0'", "1,000"),
        ("0.0725, 'p1'", "7.2 %"),
        ("-3, 'c'", "(¤3.00)"),
        ("98765.4321, 'e2'", "9.88e+004"),
        ("0, 'E0'", "0E+000"),
        ("98765.4321, 'g3'", "9.88e+04"),
        ("0.000123456, 'G2'", "0.00012"),
        ("120, 'g5'", "120"),
        ("0.00001, 'r'", "1E-05"),
        ("-42.9, 'i:d5'", "-00042"),
        ("-2, 'i:X'", "FFFFFFFFFFFFFFFE"),
        ("171, 'i:x4'", "00ab"),
        ("1234, 'i:p1'", "123,400.0 %"),
        ("125, 'i:e1'", "1.3e+002"),
        ("pow(9, 999), 'n2'", "Infinity"),
    ]);
    check_errors(&[
        ("{format(1, 'd')}", "needs an integer"),
        ("{format(1, 'q')}", "unknown number format"),
        ("{format(1, 'f99999')}", "at most"),
    ]);
}

#[test]
fn custom_numbers() {
    check_formats(&[
        ("2.675, '0.00'", "2.68"),
        ("0.5, '#.##'", ".5"),
        ("7, '000.#'", "007"),
        ("12.5, '.0'", "12.5"),
        ("9999.996, '#,##0.00'", "10,000.00"),
        ("5551234, '(###) ##-##'", "(555) 12-34"),
        ("2500000, '0.0,,M'", "2500000.0M"),
        ("2500000, '0,,.0M'", "2.5M"),
        ("0.256, '0.0%'", "25.6%"),
        ("0.00999, '0.0E+00'", "1.0E-02"),
        ("12345, '00.0e0'", "12.3e3"),
        ("-3, '0;<0>'", "<3>"),
        ("-3, '0;;z'", "-3"),
        ("-0.01, '0;<0>;z'", "z"),
        (r##"4, '"#;"0\\0'"##, "#;40"),
    ]);
}

#[test]
fn cultures() {
    check_formats(&[
        ("-4321.5, 'c', 'EN-us'", "-$4,321.50"),
        ("4321.5, 'c0', 'en-GB'", "£4,322"),
        ("-4321.5, 'c', 'fr-FR'", "-4\u{202f}321,50 €"),
        ("4321.5, '#,0.0', 'de-DE'", "4.321,5"),
        ("0.5, 'p0', 'en-US'", "50%"),
        ("951782400, 'd:D', 'fr-FR'", "mardi 29 février 2000"),
        ("951782400, 'd:D', 'de-DE'", "Dienstag, 29. Februar 2000"),
        ("951782400, 'd:g', 'en-US'", "2/29/2000 00:00"),
        ("951782400, 'd:d/M', 'de-DE'", "29.2"),
    ]);
}

#[test]
fn dates() {
    check_formats(&[
        ("1709211845.25, 'd:o'", "2024-02-29T13:04:05.2500000Z"),
        ("1709211845, 'du:R'", "Thu, 29 Feb 2024 13:04:05 GMT"),
        (r#"1709211845, 'd:h:mm tt "on" ddd d MMM yy zzz'"#, "1:04 PM on Thu 29 Feb 24 +00:00"),
        ("-1, 'd:u'", "1969-12-31 23:59:59Z"),
        ("-62135596800, 'd:F'", "Monday, 01 January 0001 00:00:00"),
        ("253402300799, 'd:s'", "9999-12-31T23:59:59"),
        ("4107542400, 'd:d'", "03/01/2100"),
    ]);
    check_errors(&[
        ("{format(253402300800, 'd:s')}", "years 1 to 9999"),
        ("{format(0, 'd:q')}", "unknown date format"),
    ]);
}
