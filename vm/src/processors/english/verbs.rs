//! The simple past and the present participle.
//!
//! A whole word in these tables also matches after a prefix, so `stand` gives `understood` and `misunderstood`.

use super::lexicon::{Lexicon, Rule, Side, rule};
use super::{is_vowel, is_vowel_or_y, replace_ending, starts_part};

pub(in crate::processors) fn past_tense(verb: &str, out: &mut String) {
    inflect(verb, find(&PAST, verb.as_bytes()).unwrap_or(0), PAST_RULES, out);
}

pub(in crate::processors) fn present_participle(verb: &str, out: &mut String) {
    inflect(verb, find(&PARTICIPLE, verb.as_bytes()).unwrap_or(0), PARTICIPLE_RULES, out);
}

/// The first of `rules` is the regular one, before which a consonant may double.
fn inflect(verb: &str, index: usize, rules: &[Rule], out: &mut String) {
    let Rule { from, to, .. } = rules[index];
    replace_ending(verb, from, to, out);
    if index == 0 && doubles(verb.as_bytes()) {
        let last = verb.as_bytes()[verb.len() - 1];
        out.insert(out.len() - to.len(), char::from(last));
    }
}

fn find<const SLOTS: usize>(lexicon: &Lexicon<SLOTS>, verb: &[u8]) -> Option<usize> {
    lexicon.find(verb, |length| follows_prefixes(verb, verb.len() - length, 2))
}

/// Whether only prefixes, and at most `most` of them, come before byte `at` of `verb`.
fn follows_prefixes(verb: &[u8], at: usize, most: u8) -> bool {
    const PREFIXES: [&str; 19] = [
        "re", "un", "be", "in", "up", "co", "out", "mis", "pre", "for", "off", "sub", "over", "fore", "with", "back",
        "under", "inter", "counter",
    ];
    starts_part(verb, at)
        || (most > 0
            && PREFIXES.iter().any(|prefix| {
                at.checked_sub(prefix.len()).is_some_and(|start| {
                    verb[start..at].eq_ignore_ascii_case(prefix.as_bytes()) && follows_prefixes(verb, start, most - 1)
                })
            }))
}

/// A final consonant doubles after a single vowel that carries stress.
fn doubles(verb: &[u8]) -> bool {
    let [onset @ .., vowel, last] = verb else { return false };
    if !last.is_ascii_alphabetic() || b"aeiouhwxy".contains(&last.to_ascii_lowercase()) || !is_vowel_or_y(*vowel) {
        return false;
    }
    let onset = match onset {
        [rest @ .., b'q' | b'Q', b'u' | b'U'] => rest,
        [.., before] if is_vowel(*before) => return false,
        _ => onset,
    };
    // A `y` that starts the word is a consonant: `yap`.
    let mut earlier = onset.iter().enumerate().rev().take_while(|(_, letter)| !letter.is_ascii_punctuation());
    let one_syllable = !earlier.any(|(at, &letter)| is_vowel(letter) || (at > 0 && is_vowel_or_y(letter)));
    one_syllable || find(&STRESS, verb) != Some(UNSTRESSED)
}

const STRESSED: usize = 0;
const UNSTRESSED: usize = 1;

/// The last syllables of longer verbs. One that is not listed is taken to be stressed, as in `kidnap` and `zigzag`.
static STRESS: Lexicon<1024> = Lexicon::new(Side::End)
    .with(
        UNSTRESSED,
        "-al -el -il -ol -ul -yl -en -on -ar -er -or -et -it -ot -om -as -is -os -us -id -yr -ed
        -velop gallop wallop scallop dollop gossip worship hiccup chirrup murmur augur sulfur
        orphan toboggan margin coffin rosin chagrin ruin bulletin combat debut ballad method sequin catalog dialog diadem fillip",
    )
    .with(
        STRESSED,
        "-mit -quit -fit -wit -sit -knit -split -slit -spit -hit -set -get -let -net -wet -vet -bet -jet abet regret
        -pel excel rebel gel -trol extol enrol annul corral fulfil distil instil
        refer prefer defer infer confer transfer deter inter disinter aver abhor debar disbar bar star tar
        pen don -plot allot -spot -shot -slot -knot -blot -trot bid rid grid skid nonplus gas degas embed imbed -sled -shred bed wed",
    )
    .with(
        UNSTRESSED,
        "-limit vomit summit profit benefit visit -posit transit target budget fidget gadget bullet pellet fillet
        billet ballet valet bayonet cabinet covet rivet velvet closet corset cosset gibbet gospel pilot discomfit gusset",
    );

static PARTICIPLE: Lexicon<256> = Lexicon::of_rules(PARTICIPLE_RULES);

static PARTICIPLE_RULES: &[Rule] = &[
    rule("", "ing", "-ee -oe -ye be singe swinge binge sortie stymie boogie beam ream"),
    rule("e", "ing", "-e"),
    rule("ie", "ying", "-ie"),
    rule("", "king", "-ic -ac -oc"),
    rule("am", "being", "am"),
    rule("is", "being", "is"),
    rule("are", "being", "are"),
    rule("s", "ving", "has"),
];

static PAST: Lexicon<2048> = Lexicon::of_rules(PAST_RULES);

static PAST_RULES: &[Rule] = &[
    rule("", "ed", "-ay -ey -oy -uy relay belay beam ream retread"),
    rule("", "d", "-e behave belie interleave"),
    rule("y", "ied", "-y -quy"),
    rule("", "ked", "-ic -ac -oc"),
    rule(
        "",
        "",
        "beat browbeat bet bid burst -cast cost cut hit hurt let put quit read proofread rid set typeset shed shut slit
        split spread thrust must ought",
    ),
    rule("be", "was", "be"),
    rule("am", "was", "am"),
    rule("is", "was", "is"),
    rule("are", "were", "are"),
    rule("an", "ould", "can"),
    rule("ill", "ould", "will"),
    rule("all", "ould", "shall"),
    rule("ay", "ight", "may"),
    rule("ve", "d", "have"),
    rule("s", "d", "has"),
    rule("o", "id", "do"),
    rule("go", "went", "go"),
    rule("ke", "de", "make"),
    rule("y", "id", "lay waylay pay say gainsay"),
    rule("d", "t", "bend lend rend send spend build"),
    rule("", "t", "deal mean"),
    rule("", "d", "hear"),
    rule("eep", "ept", "creep keep sleep sweep weep"),
    rule("eel", "elt", "feel kneel"),
    rule("ell", "elt", "dwell"),
    rule("eed", "ed", "bleed breed crossbreed feed breastfeed speed"),
    rule("ee", "ed", "flee"),
    rule("eet", "et", "meet"),
    rule("ead", "ed", "lead"),
    rule("eave", "eft", "leave"),
    rule("ose", "ost", "lose"),
    rule("oose", "ose", "choose"),
    rule("oot", "ot", "-shoot"),
    rule("ight", "it", "light"),
    rule("ide", "id", "hide slide"),
    rule("ite", "it", "bite"),
    rule("ell", "old", "sell tell"),
    rule("old", "eld", "hold"),
    rule("all", "ell", "fall"),
    rule("and", "ood", "stand"),
    rule("ing", "ought", "bring"),
    rule("ink", "ought", "think"),
    rule("uy", "ought", "buy"),
    rule("eek", "ought", "seek"),
    rule("ight", "ought", "fight"),
    rule("tch", "ught", "catch"),
    rule("each", "aught", "teach"),
    rule("ind", "ound", "bind spellbind find grind wind"),
    rule("ing", "ang", "ring sing spring"),
    rule("ing", "ung", "cling fling sling sting string hamstring swing wring"),
    rule("ang", "ung", "hang"),
    rule("ink", "ank", "drink shrink sink stink"),
    rule("ink", "unk", "slink"),
    rule("im", "am", "swim"),
    rule("in", "an", "begin"),
    rule("in", "un", "spin"),
    rule("in", "on", "win"),
    rule("un", "an", "run"),
    rule("it", "at", "sit babysit spit"),
    rule("ig", "ug", "dig"),
    rule("ick", "uck", "stick"),
    rule("ike", "uck", "strike"),
    rule("id", "ade", "forbid"),
    rule("ive", "ave", "give"),
    rule("ome", "ame", "come"),
    rule("eat", "ate", "eat"),
    rule("ee", "aw", "see sightsee"),
    rule("ie", "ay", "underlie overlie"),
    rule("et", "ot", "get"),
    rule("ead", "od", "tread"),
    rule("ake", "ook", "take partake shake forsake"),
    rule("ake", "oke", "wake awake"),
    rule("eak", "oke", "-break speak"),
    rule("eal", "ole", "steal"),
    rule("ear", "ore", "bear swear tear wear"),
    rule("eave", "ove", "weave"),
    rule("eeze", "oze", "freeze"),
    rule("ide", "ode", "ride joyride stride"),
    rule("ine", "one", "shine"),
    rule("ise", "ose", "rise arise"),
    rule("ite", "ote", "-write smite"),
    rule("ive", "ove", "drive strive"),
    rule("ow", "ew", "blow grow know throw"),
    rule("aw", "ew", "draw"),
    rule("ay", "ew", "slay"),
    rule("y", "ew", "fly"),
];
