//! How each culture writes numbers and dates.

/// What goes before and after a number.
pub(super) type Around = (&'static str, &'static str);

pub(super) struct Culture {
    pub point: &'static str,
    pub group: &'static str,
    /// For amounts that are positive, and negative.
    pub currency: [Around; 2],
    pub percent: &'static str,
    pub date_separator: &'static str,
    pub short_date: &'static str,
    pub long_date: &'static str,
    pub month_and_day: &'static str,
    pub year_and_month: &'static str,
    pub months: [&'static str; 12],
    /// From Sunday.
    pub days: [&'static str; 7],
}

#[rustfmt::skip]
pub(super) const INVARIANT: Culture = Culture {
    point: ".",
    group: ",",
    currency: [("¤", ""), ("(¤", ")")],
    percent: " %",
    date_separator: "/",
    short_date: "MM/dd/yyyy",
    long_date: "dddd, dd MMMM yyyy",
    month_and_day: "MMMM dd",
    year_and_month: "yyyy MMMM",
    months: [
        "January", "February", "March", "April", "May", "June",
        "July", "August", "September", "October", "November", "December",
    ],
    days: ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"],
};

const AMERICAN: Culture = Culture {
    currency: [("$", ""), ("-$", "")],
    percent: "%",
    short_date: "M/d/yyyy",
    long_date: "dddd, MMMM d, yyyy",
    month_and_day: "MMMM d",
    year_and_month: "MMMM yyyy",
    ..INVARIANT
};

const BRITISH: Culture = Culture {
    currency: [("£", ""), ("-£", "")],
    short_date: "dd/MM/yyyy",
    long_date: "dddd, d MMMM yyyy",
    month_and_day: "d MMMM",
    ..AMERICAN
};

#[rustfmt::skip]
const FRENCH: Culture = Culture {
    point: ",",
    group: "\u{202f}",
    currency: [("", " €"), ("-", " €")],
    percent: " %",
    long_date: "dddd d MMMM yyyy",
    months: [
        "janvier", "février", "mars", "avril", "mai", "juin",
        "juillet", "août", "septembre", "octobre", "novembre", "décembre",
    ],
    days: ["dimanche", "lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi"],
    ..BRITISH
};

#[rustfmt::skip]
const GERMAN: Culture = Culture {
    group: ".",
    date_separator: ".",
    long_date: "dddd, d. MMMM yyyy",
    month_and_day: "d. MMMM",
    months: [
        "Januar", "Februar", "März", "April", "Mai", "Juni",
        "Juli", "August", "September", "Oktober", "November", "Dezember",
    ],
    days: ["Sonntag", "Montag", "Dienstag", "Mittwoch", "Donnerstag", "Freitag", "Samstag"],
    ..FRENCH
};

/// No language tag is longer.
const LONGEST_NAME: usize = 85;

impl Culture {
    /// The culture of that name; the invariant one if the name is another language tag; `None` if it is malformed.
    pub fn named(name: &str) -> Option<&'static Self> {
        let known =
            [("", &INVARIANT), ("en-US", &AMERICAN), ("en-GB", &BRITISH), ("fr-FR", &FRENCH), ("de-DE", &GERMAN)];
        if let Some((_, culture)) = known.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            return Some(culture);
        }
        let subtag =
            |part: &str| (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let is_tag = name.len() <= LONGEST_NAME
            && name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.split(['-', '_']).all(subtag);
        is_tag.then_some(&INVARIANT)
    }
}
