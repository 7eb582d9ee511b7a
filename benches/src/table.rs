//! Prints results as Markdown tables that also line up in a terminal.

/// Prints a table under its title. The first column is aligned left, and the others right.
pub fn print(title: &str, header: &[&str], rows: &[Vec<String>]) {
    let header: Vec<_> = header.iter().map(|&cell| cell.to_owned()).collect();
    let width =
        |column: usize| rows.iter().chain([&header]).filter_map(|row| Some(row.get(column)?.chars().count())).max();
    let widths: Vec<_> = (0..header.len()).map(|column| width(column).unwrap_or(0).max(3)).collect();
    let rule = |(column, width): (usize, &usize)| "-".repeat(width - 1) + if column == 0 { "-" } else { ":" };
    let rule: Vec<_> = widths.iter().enumerate().map(rule).collect();

    println!("\n{title}\n");
    for row in [&header, &rule].into_iter().chain(rows) {
        for (column, &width) in widths.iter().enumerate() {
            let cell = row.get(column).map_or("", String::as_str);
            print!("| {} ", if column == 0 { format!("{cell:width$}") } else { format!("{cell:>width$}") });
        }
        println!("|");
    }
}

/// A time in nanoseconds, to three digits in a fitting unit.
pub fn duration(nanoseconds: f64) -> String {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| nanoseconds >= size).unwrap_or((1.0, "ns"));
    format!("{} {unit}", three_digits(nanoseconds / size))
}

/// A ratio, to three digits.
pub fn ratio(ratio: f64) -> String {
    three_digits(ratio) + "×"
}

fn three_digits(number: f64) -> String {
    let decimals = usize::from(number < 99.95) + usize::from(number < 9.995);
    format!("{number:.decimals$}")
}
