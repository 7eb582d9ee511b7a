//! `lacevm stats`.

use std::fmt::Write;
use std::io::{self, IsTerminal};

use lacevm::{Bound, Figure, Stats};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::output::{self, OUTPUT};
use crate::source::{EntryArgs, SourceArgs};

const LISTED_RULES: usize = 10;
const BAR_COLUMNS: usize = 24;
/// A number with more digits is shown as a power of ten.
const MOST_DIGITS: usize = 36;
/// Below this, floating point holds every whole number.
const WHOLE: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

const EXAMPLES: &str = "\
Examples:
  lacevm stats names.conf
  lacevm stats story.conf -r opening --set hero=Mia --json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    entry: EntryArgs,
    /// Write the figures as a JSON object
    #[arg(long, help_heading = OUTPUT)]
    json: bool,
    /// Measure a structured rule's JSON on one line
    #[arg(long, help_heading = OUTPUT)]
    compact_json: bool,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let entry = args.entry.prepare(&args.source.compile()?, args.compact_json, false)?;
    let inputs: Vec<_> = args.entry.set.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    let stats = entry.stats(&inputs)?;
    output::print(if args.json {
        format!("{:#}\n", as_json(&stats))
    } else {
        report(&stats, io::stdout().is_terminal())
    })
}

fn bound_name(bound: Bound) -> &'static str {
    match bound {
        Bound::Exact => "exact",
        Bound::AtLeast => "at least",
        _ => "at most",
    }
}

fn as_json(stats: &Stats) -> Value {
    let number = |value: f64| match value {
        f64::INFINITY => json!("infinite"),
        ..WHOLE if value.fract() == 0.0 => json!(value as u64),
        _ => json!(value),
    };
    let rule = |(name, bits): &(String, Figure)| json!({ "rule": name, "bits": number(bits.value), "bound": bound_name(bits.bound) });
    let mut object = json!({
        "derivations": stats.derivations.value.as_deref().unwrap_or("infinite"),
        "bounds": { "derivations": bound_name(stats.derivations.bound) },
        "rules": Vec::from_iter(stats.rules.iter().map(rule)),
    });
    for (key, figure) in [
        ("entropy_bits", stats.entropy_bits),
        ("min_length", stats.min_length),
        ("mean_length", stats.mean_length),
        ("max_length", stats.max_length),
        ("items_before_repeat", stats.items_before_repeat),
        ("failure_rate", stats.failure_rate),
    ] {
        object[key] = number(figure.value);
        object["bounds"][key] = bound_name(figure.bound).into();
    }
    object
}

fn report(stats: &Stats, draws_bars: bool) -> String {
    let Stats { derivations, failure_rate, .. } = stats;
    let row = |label, figure: Figure, decimals, unit| (label, decimal(figure.value, decimals) + unit, figure.bound);
    let mut rows = vec![
        ("derivations", derivations.value.as_deref().map_or("infinite".into(), whole), derivations.bound),
        row("entropy in bits", stats.entropy_bits, 2, ""),
        row("least length", stats.min_length, 0, ""),
        row("mean length", stats.mean_length, 2, ""),
        row("greatest length", stats.max_length, 0, ""),
        row("items before a repeat", stats.items_before_repeat, 0, ""),
    ];
    if failure_rate.value > 0.0 {
        rows.push(("items that fail", decimal(100.0 * failure_rate.value, 2) + "%", failure_rate.bound));
    }
    let (mut text, width) = (String::new(), rows.iter().map(|row| row.1.len()).max().unwrap_or(0));
    for (label, value, bound) in rows {
        _ = writeln!(text, "{label:21}  {value:>width$}  {}", bound_name(bound));
    }
    if !stats.rules.is_empty() {
        text += &rule_table(&stats.rules, draws_bars);
    }
    text
}

fn rule_table(rules: &[(String, Figure)], draws_bars: bool) -> String {
    let (listed, others) = rules.split_at(rules.len().min(LISTED_RULES));
    // A name is any text, and must not move a terminal's cursor.
    let printable = |name: &str| name.replace(char::is_control, "\u{fffd}");
    let cells: Vec<_> = listed.iter().map(|(name, bits)| (printable(name), decimal(bits.value, 2))).collect();
    let names = cells.iter().map(|cell| cell.0.chars().count()).fold("rule".len(), usize::max).min(40);
    let numbers = cells.iter().map(|cell| cell.1.len()).fold("bits".len(), usize::max);
    let mut text = format!("\n{:names$}  {:>numbers$}  {}\n", "rule", "bits", bound_name(rules[0].1.bound));
    for ((name, number), (_, bits)) in cells.iter().zip(listed) {
        let share = if bits.value == rules[0].1.value { 1.0 } else { bits.value / rules[0].1.value };
        let line =
            format!("{name:names$}  {number:>numbers$}  {}", if draws_bars { bar(share) } else { String::new() });
        _ = writeln!(text, "{}", line.trim_end());
    }
    if !others.is_empty() {
        _ = writeln!(text, "and {} more", others.len());
    }
    text
}

fn bar(share: f64) -> String {
    let eighths = ((share * 8.0 * BAR_COLUMNS as f64).round() as usize).max(1);
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

fn decimal(value: f64, decimals: usize) -> String {
    match value {
        f64::INFINITY => "infinite".into(),
        0.01..WHOLE | 0.0 => {
            let digits = format!("{value:.decimals$}");
            let (before, after) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
            whole(before) + after
        }
        _ => format!("{value:.2e}"),
    }
}

/// Digits in groups of three, or the first few of very many.
fn whole(digits: &str) -> String {
    if digits.len() > MOST_DIGITS {
        return format!("{}.{}e{}", &digits[..1], &digits[1..5], digits.len() - 1);
    }
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

#[cfg(test)]
mod tests {
    use lacevm::{Compiler, Language};

    #[test]
    fn a_terminal_gets_bars_in_proportion() {
        let source = r#"wide = [a, b, c, d], narrow = [x, y], origin = "{wide}{narrow}""#;
        let program = Compiler::new().compile(source, Language::Copperlace).unwrap();
        let stats = program.entry("origin").prepare().unwrap().stats(&[]).unwrap();
        let bars = format!("wide    2.00  {}\nnarrow  1.00  {}\n", "█".repeat(24), "█".repeat(12));
        assert!(super::report(&stats, true).ends_with(&bars));
        assert!(!super::report(&stats, false).contains('█'));
    }
}
