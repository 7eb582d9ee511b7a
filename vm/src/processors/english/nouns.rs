//! Singular and plural nouns.
//!
//! One table serves both directions. It knows each entry in both forms, so the longest match also tells which form
//! a word has already, and such a word is left alone.

use super::lexicon::{Lexicon, Rule, Side, rule};
use super::{replace_ending, starts_part};

pub(in crate::processors) fn pluralize(noun: &str, out: &mut String) {
    inflect(noun, Number::Plural, out);
}

pub(in crate::processors) fn singularize(noun: &str, out: &mut String) {
    inflect(noun, Number::Singular, out);
}

#[derive(Clone, Copy, PartialEq)]
enum Number {
    Singular,
    Plural,
}

fn inflect(noun: &str, wanted: Number, out: &mut String) {
    let (head, tail) = noun.split_at(noun.len() - tail_length(noun.as_bytes()));
    match (classify(head.as_bytes()), wanted) {
        ((rule, Number::Singular), Number::Plural) => replace_ending(head, rule.from, rule.to, out),
        ((rule, Number::Plural), Number::Singular) => replace_ending(head, rule.to, rule.from, out),
        _ => out.push_str(head),
    }
    out.push_str(tail);
}

/// The rule that `noun` follows, and the form that it has.
fn classify(noun: &[u8]) -> (&'static Rule, Number) {
    match noun {
        [.., b'A'..=b'Z', b'A'..=b'Z', b's'] => return (&RULES[0], Number::Plural),
        [b's' | b'S'] => return (&RULES[1], Number::Singular),
        _ => {}
    }
    let tag = NOUNS.find(noun, |length| starts_part(noun, noun.len() - length)).unwrap_or(0);
    (&RULES[tag / 2], if tag.is_multiple_of(2) { Number::Singular } else { Number::Plural })
}

/// The length of what follows the head of a compound such as `mother-in-law` or `runner-up`.
fn tail_length(noun: &[u8]) -> usize {
    const TAILS: [&str; 12] = [
        "-in-law",
        "-in-chief",
        "-in-waiting",
        "-in-arms",
        "-at-arms",
        "-at-law",
        "-of-arms",
        "-of-war",
        "-de-camp",
        "-martial",
        "-elect",
        "-errant",
    ];
    const DOERS: [&str; 5] = ["passer", "runner", "hanger", "looker", "whipper"];
    let Some(hyphen) = noun.iter().position(|&byte| byte == b'-').filter(|&at| at > 0) else { return 0 };
    let (head, tail) = noun.split_at(hyphen);
    let doer = head.strip_suffix(b"s").or(head.strip_suffix(b"S")).unwrap_or(head);
    let among = |list: &[&str], word: &[u8]| list.iter().any(|entry| word.eq_ignore_ascii_case(entry.as_bytes()));
    if among(&TAILS, tail) || (tail.len() == "-up".len() && among(&DOERS, doer)) { tail.len() } else { 0 }
}

/// A singular is tagged with twice its rule's index, and a plural with one more.
static NOUNS: Lexicon<8192> = {
    let mut lexicon = Lexicon::new(Side::End);
    let mut index = 0;
    while index < RULES.len() {
        let Rule { from, to, entries } = RULES[index];
        lexicon = lexicon.with_changed(2 * index, entries, from, from).with_changed(2 * index + 1, entries, from, to);
        index += 1;
    }
    lexicon
};

/// From singular to plural. Where two entries share a form, as `base` and `basis` do, the earlier reads it. So a noun
/// that is listed twice takes its first plural, and is recognised in both.
static RULES: &[Rule] = &[
    // The default, and the words that a later rule would otherwise take in one form or the other.
    rule(
        "",
        "s",
        "-
        -ouse -ause -fuse -muse use abuse misuse disuse overuse reuse excuse ruse recluse hypotenuse masseuse chanteuse
        posse finesse impasse crevasse mousse lacrosse demitasse base axe -pickaxe annexe
        ache -headache -toothache -heartache -backache -earache -bellyache -stomachache cache niche cliche quiche
        -tache avalanche tranche creche psyche brioche cloche pastiche panache douche cartouche microfiche
        bureau beau plateau -eau -ieu -ou menu guru emu gnu tutu haiku tofu tiramisu sudoku snafu luau impromptu zebu kudu flu cpu gpu
        -ay -ey -oy -guy -buy -standby -flyby -layby kennedy mary germany why
        die pie -potpie magpie tie -necktie bowtie lie movie cookie zombie rookie calorie brownie prairie selfie hippie
        genie pixie goalie smoothie hoodie newbie freebie birdie collie sortie auntie veggie yuppie junkie groupie
        foodie bookie boogie eyrie aerie reverie menagerie lingerie rotisserie brasserie patisserie coterie camaraderie
        sweetie cutie beanie budgie bogie caddie lassie laddie oldie indie techie townie roadie quickie talkie softie
        toughie weenie wienie meanie nightie onesie pinkie valkyrie kelpie selkie faerie aussie barbie commie
        cabbie biggie baddie bestie homie hottie brie yorkie sheltie stymie
        -shoe toe tiptoe mistletoe foe hoe backhoe doe roe woe aloe floe sloe oboe canoe throe joe
        human -superhuman -subhuman -nonhuman german roman norman ottoman shaman talisman caiman cayman doberman
        walkman pullman -abdomen -specimen -regimen omen amen stamen hymen lumen semen acumen bitumen albumen ramen
        yemen carmen mongoose
        -stomach -arch -tech czech epoch eunuch loch mach -triptych diptych psych mech
        taxi bootie cherub
        chairperson spokesperson zero flamingo halo ghetto memento tuxedo banjo formula antenna persona nova stigma schema dogma
        forum stadium aquarium referendum atrium maximum minimum optimum equilibrium crematorium dictum",
    ),
    rule(
        "",
        "es",
        "-ss -us -x -sh -ch -zz -tz -search -march -larch -starch -parch arch
        gas -biogas atlas alias bias canvas pancreas christmas sassafras fracas madras texas thomas
        lens yes plus minus bus -omnibus minibus -virus thermos cosmos rhinoceros asbestos pathos ethos
        iris ibis trellis -polis -itis pelvis penis mantis clitoris dais glottis epidermis cannabis marquis
        syphilis chrysalis proboscis amaryllis clematis summons topaz jones james charles index focus octopus hippopotamus
        hero -superhero -antihero potato tomato echo veto torpedo embargo domino volcano mosquito tornado cargo
        mango buffalo motto grotto negro dingo go no innuendo desperado zero fresco flamingo halo ghetto memento tuxedo banjo",
    ),
    rule("", "zes", "quiz whiz fez"),
    rule("y", "ies", "-y -quy"),
    rule(
        "f",
        "ves",
        "-leaf -loaf -sheaf -thief -wolf -shelf -self elf -calf half behalf hoof scarf -headscarf wharf dwarf",
    ),
    rule("fe", "ves", "-knife -wife life afterlife"),
    rule("an", "en", "-man"),
    rule("by", "sby", "passerby"),
    rule("", "ren", "-child"),
    rule("", "en", "ox muskox"),
    rule("rson", "ople", "-person"),
    rule("oot", "eet", "-foot"),
    rule("ooth", "eeth", "-tooth"),
    rule("oose", "eese", "-goose"),
    rule("ouse", "ice", "mouse dormouse titmouse fieldmouse louse woodlouse booklouse"),
    // Greek and Latin, where that plural is the usual one.
    rule(
        "is",
        "es",
        "-ysis -thesis -gnosis -genesis crisis oasis basis axis emphasis nemesis synopsis ellipsis neurosis psychosis
        metamorphosis hypnosis symbiosis metastasis stasis catharsis testis thrombosis sclerosis fibrosis cirrhosis
        apotheosis mitosis meiosis osmosis necrosis stenosis tuberculosis",
    ),
    rule("is", "ises", "-sis"),
    rule("on", "a", "criterion phenomenon automaton ganglion mitochondrion polyhedron protozoon"),
    rule(
        "um",
        "a",
        "-bacterium datum medium curriculum memorandum addendum erratum stratum substratum ovum millennium symposium
        spectrum quantum consortium continuum desideratum corrigendum phylum cilium flagellum septum mycelium
        effluvium forum stadium aquarium referendum atrium maximum minimum optimum equilibrium crematorium dictum",
    ),
    rule(
        "us",
        "i",
        "cactus fungus nucleus radius stimulus alumnus syllabus locus bacillus -coccus terminus magus gladiolus
        bronchus thrombus embolus meniscus papyrus sarcophagus homunculus incubus succubus calculus esophagus
        focus octopus hippopotamus",
    ),
    rule("us", "era", "genus"),
    rule("us", "ora", "corpus"),
    rule("", "e", "larva alga vertebra alumna nebula pupa minutia supernova papilla lacuna formula antenna persona nova"),
    rule("", "ta", "stigma schema dogma"),
    rule("ex", "ices", "index vertex vortex codex cortex"),
    rule("x", "ces", "matrix appendix helix cervix"),
    rule("x", "ges", "phalanx"),
    rule("", "x", "tableau chateau bureau beau plateau"),
    rule("", "im", "seraph kibbutz cherub"),
    // The same in both numbers.
    rule(
        "",
        "",
        "-sheep -deer moose swine bison -fish salmon trout cod elk grouse haddock halibut mackerel shrimp squid krill
        -aircraft spacecraft hovercraft watercraft -offspring series miniseries -species chassis corps cattle police
        vermin livestock poultry clergy personnel kin -kinfolk townsfolk samurai sioux swiss -nese
        portuguese vietnamese yen news means headquarters crossroads barracks gallows whereabouts innings biceps
        triceps forceps scissors pliers tongs trousers pants jeans pajamas clothes outskirts
        information equipment furniture luggage baggage advice knowledge homework housework software hardware
        firmware malware feedback rice music traffic wildlife nightlife garbage rubbish
        research progress health wealth poverty violence weather clothing luck fun courage happiness electricity
        chaos kudos tennis debris hubris rendezvous precis
        -physics mathematics -economics politics -electronics athletics aerobics gymnastics linguistics genetics
        logistics robotics -dynamics aeronautics analytics semantics civics
        measles mumps rabies diabetes herpes scabies billiards molasses feces",
    ),
];
