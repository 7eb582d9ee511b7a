//! `a` or `an`, by the sound with which the first word starts.

use super::lexicon::{Lexicon, Side};
use super::{is_vowel, is_vowel_or_y};
use crate::processors::{Builtin, Words};

pub(in crate::processors) fn with_article(text: &str, words: &Words, out: &mut String) {
    let token = text.split_whitespace().next().unwrap_or_default();
    let first = token.trim_matches(|c: char| !c.is_alphanumeric());
    let says_minus = matches!(token.as_bytes(), [b'-', b'0'..=b'9', ..]);
    let head = &first[..first.find(|c: char| !c.is_alphanumeric()).unwrap_or(first.len())];
    let exception = words.get(Builtin::Article, first, out).or_else(|| words.get(Builtin::Article, head, out));
    out.push_str(exception.unwrap_or_else(|| if !says_minus && starts_with_vowel_sound(first) { "an" } else { "a" }));
    out.push(' ');
    out.push_str(text);
}

fn starts_with_vowel_sound(word: &str) -> bool {
    let Some(first) = word.chars().next() else { return false };
    if first.is_ascii_digit() {
        return number_starts_with_vowel(word.as_bytes());
    }
    if !first.is_ascii() {
        return first.to_lowercase().any(|letter| "àáâãäåāăąæèéêëēĕėęěìíîïĩīĭįiòóôõöøōŏőœùúûüũūŭůűų".contains(letter));
    }
    let (letters, rest) = word.split_at(word.find(|c: char| !c.is_alphabetic()).unwrap_or(word.len()));
    // In `l'amour` the letter is a sound, and in `F's` a name.
    let elided = rest.strip_prefix(['\'', '’']).is_some_and(|rest| rest.len() > 1);
    if letters.is_ascii() && !elided && is_spelled_out(letters.as_bytes()) {
        return b"aefhilmnorsx".contains(&(first as u8).to_ascii_lowercase());
    }
    SOUNDS.get(letters.as_bytes()).map_or(is_vowel(first as u8), |sound| sound == VOWEL)
}

/// Eight, eighty, eleven thousand, eighteen million.
fn number_starts_with_vowel(number: &[u8]) -> bool {
    let digits = number.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match number {
        [b'8', ..] => true,
        // Years and decades are read in pairs: an 1865 law, an 1100s castle.
        [b'1', b'1' | b'8', _, _, b's', ..] if digits == 4 => true,
        [b'1', b'8', tens, units, ..] if digits == 4 => [*tens, *units] != *b"00",
        [b'1', b'1' | b'8', ..] => digits % 3 == 2,
        _ => false,
    }
}

/// Whether `word` starts with the name of a letter, as `x`, `FBI`, `mRNA` and `html` do.
fn is_spelled_out(word: &[u8]) -> bool {
    let capitals = word.iter().take_while(|letter| letter.is_ascii_uppercase()).count();
    match word {
        [_] | [b'a'..=b'z', b'A'..=b'Z', ..] => true,
        _ if capitals >= 2 => is_initialism(&word[..capitals]),
        _ => !word.iter().any(|&letter| is_vowel_or_y(letter)) && CAPITALS.get(word) != Some(SPOKEN),
    }
}

/// Whether a run of capitals is read letter by letter. It is, unless it looks like an English word.
fn is_initialism(word: &[u8]) -> bool {
    if let Some(reading) = CAPITALS.get(word) {
        return reading == SPELLED;
    }
    let consonants = word.iter().take_while(|&&letter| !is_vowel_or_y(letter)).count();
    match word {
        [_, _] => true,
        [first, middle, last] => is_vowel(*first) || !is_vowel(*middle) || is_vowel(*last),
        _ if consonants == 0 => !word[1..].iter().any(|&letter| is_vowel_or_y(letter)),
        _ => consonants == word.len() || (consonants > 1 && ONSETS.get(&word[..consonants]).is_none()),
    }
}

/// The clusters that can start a word, among those whose first letter has a name that starts with a vowel.
static ONSETS: Lexicon<64> = Lexicon::new(Side::Start)
    .with(0, "fj fl fr ll mc- mn rh sc sch schl schm schn schw scl scr sh shr sk sl sm sn sp sph spl spr sq st str sw");

const SPELLED: usize = 0;
const SPOKEN: usize = 1;

/// Where the shape of a word misleads.
static CAPITALS: Lexicon<512> = Lexicon::new(Side::Start)
    .with(
        SPELLED,
        "faq fec fas fov hiv led mit mot mos nes nih nyc raf sec sos suv
        lapd naacp nypd hdmi snes ucla uefa mpeg usda usaf uspto uuid",
    )
    .with(
        SPOKEN,
        "ha he hi ho lo ma me my no so up uh um fee foe hoe hue lee lie lye moo rue rye sea see sue fly flu fry she shy
        ski sky sly spa spy sty ugh ump urn urns one ewe mr mrs ms st sgt mt ft lb lbs hz sr hm hmm hmmm mm mmm sh shh",
    );

const CONSONANT: usize = 0;
const VOWEL: usize = 1;

/// Where the first letter misleads.
static SOUNDS: Lexicon<1024> = Lexicon::new(Side::Start)
    .with(
        CONSONANT,
        "eu- ew- one ones oneness oneself onetime onesie- once oui- ouabain oaxaca-
        ubi- ufo- uga- uk- ulu- ulys- uni- ura- ure- uri- uro- uru- usa- use- usi- usu- uta- ute- uti- uto- uv-
        unanim- unary unesco unimod- unidim- unidir- uighur- uyghur- ugrian ui url urls usb usda uss ussr",
    )
    .with(
        VOWEL,
        "heir- honest- honor- honour- hour- herb herbs herbal- herbaceous herbicide- herbivor- hors homage
        euler- unid- unim- unin- unir- unitem- unill- unign- uniss-
        xbox- xmas xhtml xor yt- yves yvonne yvette ypres ygg- mbe- ndj- nth fbi fda hbo hiv mba mri nba ngo rna suv",
    );
