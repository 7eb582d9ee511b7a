//! Word forms, by kind of word.

use lacevm_vm::processors::Builtin::{self, *};
use lacevm_vm::processors::Words;

use crate::{apply, apply_with, check};

/// Pairs written as `from:to`.
fn pairs(list: &str) -> Vec<(&str, &str)> {
    list.split_whitespace().map(|pair| pair.split_once(':').unwrap()).collect()
}

/// Checks both directions, and that a noun already in the wanted form stays.
#[track_caller]
fn nouns(list: &str) {
    for (one, many) in pairs(list) {
        check(Pluralize, &[(one, many), (many, many)]);
        check(Singularize, &[(many, one), (one, one)]);
    }
}

#[track_caller]
fn forms(processor: Builtin, list: &str) {
    check(processor, &pairs(list));
}

#[track_caller]
fn articles(article: &str, list: &str) {
    for word in list.split_whitespace() {
        check(Article, &[(word, &format!("{article} {word}"))]);
    }
}

#[test]
fn nouns_by_ending() {
    nouns("cat:cats box:boxes church:churches city:cities day:days soliloquy:soliloquies café:cafés");
    nouns("roof:roofs cliff:cliffs safe:safes giraffe:giraffes knife:knives wolf:wolves glove:gloves olive:olives");
    nouns("hero:heroes potato:potatoes photo:photos piano:pianos shoe:shoes toe:toes");
    nouns("quiz:quizzes buzz:buzzes waltz:waltzes prize:prizes stomach:stomachs monarch:monarchs ache:aches");
    nouns("house:houses case:cases cause:causes movie:movies cookie:cookies tie:ties menu:menus taxi:taxis");
    nouns("bus:buses gas:gases lens:lenses glass:glasses status:statuses iris:irises");
}

#[test]
fn irregular_nouns() {
    nouns("sheep:sheep series:series aircraft:aircraft goldfish:goldfish news:news");
    nouns("analysis:analyses crisis:crises criterion:criteria cactus:cacti larva:larvae matrix:matrices");
    nouns("grandchild:grandchildren woman:women human:humans dormouse:dormice goose:geese mongoose:mongooses");
    nouns("mother-in-law:mothers-in-law runner-up:runners-up sea-ox:sea-oxen");
    forms(Singularize, "indices:index indexes:index formulae:formula zeroes:zero bases:base");
}

#[test]
fn past_tenses() {
    forms(PastTense, "visit:visited open:opened offer:offered travel:traveled develop:developed play:played");
    forms(PastTense, "occur:occurred admit:admitted stop:stopped equip:equipped quiz:quizzed outwit:outwitted");
    forms(PastTense, "panic:panicked dye:dyed try:tried fix:fixed rain:rained yap:yapped");
    forms(PastTense, "pay:paid swim:swam quit:quit go:went be:was am:was is:was are:were");
    forms(PastTense, "understand:understood misunderstand:misunderstood rewrite:rewrote co-write:co-wrote");
    forms(PastTense, "behave:behaved relay:relayed welcome:welcomed repeat:repeated beam:beamed");
}

#[test]
fn present_participles() {
    forms(PresentParticiple, "quit:quitting begin:beginning open:opening forget:forgetting panic:panicking");
    forms(PresentParticiple, "be:being is:being has:having dye:dyeing singe:singeing hoe:hoeing see:seeing");
    forms(PresentParticiple, "make:making argue:arguing die:dying untie:untying ski:skiing");
}

#[test]
fn articles_go_by_sound() {
    articles("an", "heir hour honest onerous unimportant uninformed umbrella usher élan Über \"old\"");
    articles("a", "European ewe one-off once unanimous unicorn usual utensil house xylophone l'amour");
    articles("an", "FBI MRI SUVs mRNA html x-ray f-stop HOUR UMBRELLA");
    articles("a", "NASA URL UFO u-turn HOUSE SWORD UNICORN McDonald Mr");
    articles("an", "8 80s 11th 18 11,000 18000 1865 $8");
    articles("a", "7 110 180 1,100 -8");
    check(Article, &[("", "a "), (" owl", "an  owl"), ("honest man", "an honest man")]);
}

#[test]
fn words_keep_their_style() {
    forms(Pluralize, "McDonald:McDonalds McDonalds:McDonalds iPhone:iPhones BOX:BOXES Ox:Oxen 747:747s DVDs:DVDs");
    forms(Singularize, "McDonalds:McDonald CPUs:CPU People:Person MICE:MOUSE FieldMice:FieldMouse");
    forms(PastTense, "Go:Went STOP:STOPPED Eat:Ate reTweet:reTweeted");
    forms(Possessive, "Mia:Mia's James:James' JAMES:JAMES'");
    check(Pluralize, &[("\t cat\n", "\t cats\n")]);
}

#[test]
fn one_word_is_required() {
    assert_eq!(apply(Pluralize, " "), Err("input must contain one noun"));
    assert_eq!(apply(PastTense, "run off"), Err("input must contain exactly one verb token"));
    assert_eq!(apply(Possessive, "A\u{a0}B"), Err("input must contain exactly one name token"));
}

#[test]
fn an_authors_words_come_first() {
    let mut words = Words::default();
    words.insert(Pluralize, "octopus", "octopodes").unwrap();
    words.insert(Pluralize, "Wolf", "Wolfs").unwrap();
    words.insert(Article, "herb", "a").unwrap();
    for (processor, input, expected) in [
        (Pluralize, " Octopus", " Octopodes"),
        (Pluralize, "OCTOPUS", "OCTOPODES"),
        (Pluralize, "octopodes", "octopodes"),
        (Singularize, "octopodes", "octopus"),
        (Pluralize, "Wolf", "Wolfs"),
        (Pluralize, "wolf", "wolves"),
        (Article, "Herb-filled pie", "a Herb-filled pie"),
        (PastTense, "wolf", "wolfed"),
    ] {
        assert_eq!(apply_with(&words, processor, input).as_deref(), Ok(expected));
    }
    assert!(words.insert(Slug, "a", "b").is_err());
    assert!(words.insert(Article, "herb", "the").is_err());
    assert!(words.insert(Pluralize, "sea cow", "sea kine").is_err());
}
