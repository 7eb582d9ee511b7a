//! `docs/seeds.md`, implemented from its text with none of lacevm's code, to show that the page says enough.
//!
//! It renders grammars written as JSON, with no pipes or loops.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;

use crate::golden::{self, Case};

fn mix(x: u64) -> u64 {
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58476d1ce4e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d049bb133111eb);
    x ^ (x >> 31)
}

fn state(seed: u64, index: u64) -> [u64; 4] {
    let key = |n: u64| mix(seed.wrapping_add((n + 1).wrapping_mul(0x9e3779b97f4a7c15)));
    [0, 1, 2, 3].map(|n| mix(key(n).wrapping_add(index.wrapping_mul(0xd1b54a32d192ed03))))
}

fn draw(s: &mut [u64; 4]) -> u64 {
    let x = s[0].wrapping_add(s[3]).rotate_left(23).wrapping_add(s[0]);
    let t = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= t;
    s[3] = s[3].rotate_left(45);
    x
}

fn integer_weights(written: &[f64]) -> Vec<u64> {
    if written.iter().all(|&weight| weight == written[0]) {
        return vec![1; written.len()];
    }
    let (mut sum, mut scaled) = (written.iter().sum::<f64>(), written.to_vec());
    while sum < 2f64.powi(61) || sum >= 2f64.powi(62) {
        let factor = if sum < 2f64.powi(61) { 2.0 } else { 0.5 };
        sum *= factor;
        scaled.iter_mut().for_each(|weight| *weight *= factor);
    }
    written.iter().zip(scaled).map(|(&weight, scaled)| if weight > 0.0 { (scaled as u64).max(1) } else { 0 }).collect()
}

fn select(weights: &[u64], state: &mut [u64; 4]) -> usize {
    if weights.len() == 1 {
        return 0;
    }
    let point = ((u128::from(draw(state)) * u128::from(weights.iter().sum::<u64>())) >> 64) as u64;
    (0..weights.len()).find(|&last| weights[..=last].iter().sum::<u64>() > point).unwrap()
}

struct Render<'a> {
    grammar: &'a Value,
    depth: usize,
    state: [u64; 4],
    bound: BTreeMap<String, String>,
    /// The weights that unique draws have left of each rule.
    pools: HashMap<String, Vec<u64>>,
    open: Vec<String>,
}

impl Render<'_> {
    fn record(&mut self, value: &Value) -> Value {
        match value {
            Value::String(_) => self.text(value, None).into(),
            Value::Array(entries) => entries.iter().map(|entry| self.record(entry)).collect(),
            Value::Object(fields) => {
                let sorted: BTreeMap<_, _> = fields.iter().collect();
                sorted.into_iter().map(|(key, field)| (key.clone(), self.record(field))).collect()
            }
            _ => value.clone(),
        }
    }

    fn text(&mut self, value: &Value, pool: Option<&str>) -> String {
        match value {
            Value::String(template) => self.template(template),
            Value::Array(entries) => {
                let written: Vec<_> = entries.iter().map(|entry| entry["weight"].as_f64().unwrap_or(1.0)).collect();
                let mut weights = &mut integer_weights(&written);
                if let Some(rule) = pool {
                    weights = self.pools.entry(rule.to_owned()).or_insert(weights.clone());
                }
                let chosen = select(weights, &mut self.state);
                weights[chosen] = 0;
                self.text(entries[chosen].get("value").unwrap_or(&entries[chosen]), None)
            }
            _ => value.to_string(),
        }
    }

    fn template(&mut self, template: &str) -> String {
        let mut pieces = template.split('{');
        let mut out = pieces.next().unwrap().to_owned();
        for (tag, text) in pieces.map(|piece| piece.split_once('}').unwrap()) {
            match tag.trim_matches(['%', ' ']).split_once(':') {
                None => out += &self.read(tag),
                Some((alias, source)) if source.starts_with('=') || !self.bound.contains_key(alias) => {
                    let value = self.read(source.trim_start_matches('='));
                    self.bound.insert(alias.to_owned(), value);
                }
                Some(_) => {}
            }
            out += text;
        }
        out
    }

    fn read(&mut self, reference: &str) -> String {
        let (name, grammar) = (reference.trim_end_matches('!'), self.grammar);
        if let Some(value) = self.bound.get(name) {
            return value.clone();
        }
        if self.open.iter().filter(|open| *open == name).count() > self.depth {
            return String::new();
        }
        self.open.push(name.to_owned());
        let text = match grammar["context"].get(name) {
            Some(default) => {
                let text = self.text(default, None);
                self.bound.insert(name.to_owned(), text.clone());
                text
            }
            None => self.text(&grammar[name], reference.ends_with('!').then_some(name)),
        };
        self.open.pop();
        text
    }
}

fn render(case: &Case, grammar: &Value, (seed, index): (u64, u64)) -> String {
    let (depth, state, bound) = (case.options.max_recursion_depth as usize, state(seed, index), case.inputs.clone());
    let mut render = Render { grammar, depth, state, bound, pools: HashMap::new(), open: Vec::new() };
    match &grammar[&case.rule] {
        record @ Value::Object(_) => render.record(record).to_string(),
        _ => render.read(&case.rule),
    }
}

#[test]
fn the_page_predicts_the_golden_outputs_and_any_other_item() {
    let (mut random, mut compared) = (fastrand::Rng::with_seed(1), 0);
    for case in golden::cases().iter().filter(|case| case.language == "copperlace") {
        let Ok(grammar) = serde_json::from_str(&case.source) else { continue };
        assert_eq!(render(case, &grammar, case.item()), case.output, "{}", case.name);
        let mut renderer = case.renderer(true);
        for item in (0..200).map(|_| (random.u64(..) >> random.u32(..64), random.u64(..) >> random.u32(..64))) {
            let ours = renderer.seed(item.0).item(item.1).unwrap();
            assert_eq!(ours, render(case, &grammar, item), "{} at {item:?}", case.name);
        }
        compared += 1;
    }
    assert!(compared >= 20);
}

#[test]
fn the_pages_check_values_are_right() {
    let page = include_str!("../../docs/seeds.md");
    for (seed, index) in [(0, 0), (7, 3), (u64::MAX, u64::MAX)] {
        let mut state = state(seed, index);
        let row = format!("| {seed} | {index} | `{:016x}` | `{:016x}` |", draw(&mut state), draw(&mut state));
        assert!(page.contains(&row), "the page lacks {row}");
    }
    let weights = format!("{:?}", integer_weights(&[0.1, 0.0, 2.5, 1e-30]));
    assert!(page.contains(&weights), "the page lacks {weights}");
}
