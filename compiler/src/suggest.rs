//! Finds the name that a misspelt one most likely stands for.

/// Longer names are not compared: the distance takes quadratic time, and nobody types them.
const LONGEST_NAME: usize = 64;

/// The candidate nearest to `name`, if one is near enough to be a slip: a difference of case, or one edit in three
/// characters. Of equally near ones, the first in byte order, so that the order of `candidates` does not matter.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > LONGEST_NAME {
        return None;
    }
    let allowed = if length < 2 { 0 } else { (length / 3).clamp(1, 3) };
    let lower = name.to_lowercase();
    let letters = letter_set(name);
    candidates
        .into_iter()
        .filter(|&candidate| candidate != name && candidate.chars().count().abs_diff(length) <= allowed)
        // An edit brings in at most one letter and takes out at most one.
        .filter(|candidate| (letter_set(candidate) ^ letters).count_ones() as usize <= 2 * allowed)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The help for an unknown `name`: "did you mean `animal`?".
pub fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(name, candidates).map(|candidate| format!("did you mean `{candidate}`?"))
}

/// The help for a start rule that is none of `rules`.
pub fn start_rules(rules: &[&str]) -> String {
    const LISTED: usize = 20;
    if rules.is_empty() {
        return "the grammar is empty: it has no rules".to_owned();
    }
    let (listed, others) = rules.split_at(rules.len().min(LISTED));
    let more = if others.is_empty() { String::new() } else { format!(", and {} more", others.len()) };
    format!("choose a start rule with --rule; the rules are: {}{more}", listed.join(", "))
}

fn letter_set(name: &str) -> u128 {
    name.bytes().filter(u8::is_ascii).fold(0, |set, byte| set | 1 << byte.to_ascii_lowercase())
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn finds_slips_and_nothing_else() {
        let names = ["animal", "name", "x", "origin"];
        assert_eq!(nearest("animl", names), Some("animal"));
        assert_eq!(nearest("nmae", names), Some("name"));
        assert_eq!(nearest("ORIGIN", names), Some("origin"));
        assert_eq!(nearest("y", names), None);
        assert_eq!(nearest("colour", names), None);
        assert_eq!(nearest("name", names), None);
    }
}
