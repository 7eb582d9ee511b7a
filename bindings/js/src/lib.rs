//! The WebAssembly half of the JavaScript binding. `lib/` is the other half, and the only caller.
//!
//! Options and inputs arrive as flat lists of names and values. A processor is a number, by which `lib/host.js` finds
//! the function, so that nothing here keeps a JavaScript object from being collected.

use lacevm_bindings::{Error, RenderOptions};
use wasm_bindgen::prelude::*;

/// A batch is handed over in pieces of about this size, since each string that crosses has a fixed cost.
const PIECE_BYTES: usize = 32 << 10;

#[wasm_bindgen(raw_module = "../lib/host.js")]
extern "C" {
    #[wasm_bindgen(js_name = runProcessor)]
    fn run_processor(id: f64, text: &str) -> Option<String>;

    #[wasm_bindgen(js_name = processorFailure)]
    fn processor_failure() -> String;

    #[wasm_bindgen(js_name = appendItems)]
    fn append_items(items: &JsValue, text: &str, lengths: &[u32]);

    #[wasm_bindgen(js_name = notePanic)]
    fn note_panic(message: &str);

    #[wasm_bindgen(js_name = newError)]
    fn new_error(kind: &str, message: &str, display: &str, seed: Option<u64>, index: Option<u64>) -> JsValue;

    #[wasm_bindgen(js_name = placeError)]
    fn place_error(error: &JsValue, file: &str, line: usize, column: usize);
}

/// A panic cannot unwind here. It ends in a trap, which `lib/instance.js` reports with this message.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| note_panic(&panic.to_string())));
}

fn to_js(error: Error) -> JsValue {
    let value = new_error(&error.kind, &error.message, &error.display, error.seed, error.index);
    if let Some(place) = &error.place {
        place_error(&value, &place.file, place.line, place.column);
    }
    value
}

/// The options of compilation.
#[wasm_bindgen]
#[derive(Default)]
pub struct Compiler(lacevm_bindings::Compiler);

#[wasm_bindgen]
impl Compiler {
    /// The default options.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), JsValue> {
        self.0.set(name, value).map_err(to_js)
    }

    /// Supplies a file to include.
    pub fn file(&mut self, path: &str, text: &str) {
        self.0.file(path, text);
    }

    /// Lets a template call the rules of `grammar`.
    pub fn grammar(&mut self, grammar: &Program) {
        self.0.grammar(&grammar.0);
    }

    /// Adds the processor that has the number `id`.
    pub fn processor(&mut self, name: &str, is_pure: bool, id: f64) {
        self.0.processor(name, is_pure, move |text| run_processor(id, text).ok_or_else(processor_failure));
    }

    /// Compiles a source, which uses the compiler up.
    pub fn compile(self, source: &str) -> Result<Program, JsValue> {
        self.0.compile(source).map(Program).map_err(to_js)
    }
}

/// A compiled source.
#[wasm_bindgen]
pub struct Program(lacevm_bindings::Program);

#[wasm_bindgen]
impl Program {
    /// The name of its language.
    pub fn language(&self) -> String {
        self.0.inner().language().name().to_owned()
    }

    /// What was odd about its files.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    /// Whether the items of `rule` are JSON.
    #[wasm_bindgen(js_name = isStructured)]
    pub fn is_structured(&self, rule: &str, settings: Vec<String>, inputs: Vec<String>) -> Result<bool, JsValue> {
        Ok(self.0.entry(rule, &options(None, &settings, &inputs)?).map_err(to_js)?.is_structured())
    }

    /// The bytecode of `rule`, as text.
    pub fn disassemble(&self, rule: &str, settings: Vec<String>, inputs: Vec<String>) -> Result<String, JsValue> {
        Ok(self.0.entry(rule, &options(None, &settings, &inputs)?).map_err(to_js)?.disassemble())
    }

    /// Renders one item.
    pub fn render(
        &self,
        rule: &str,
        settings: Vec<String>,
        inputs: Vec<String>,
        seed: u64,
        index: u64,
    ) -> Result<JsValue, JsValue> {
        self.0.render(rule, index, &options(Some(seed), &settings, &inputs)?, JsValue::from_str).map_err(to_js)
    }

    /// Appends items `start..start + count` to the array `items`.
    #[allow(clippy::too_many_arguments, reason = "only plain values cross cheaply")]
    pub fn batch(
        &self,
        rule: &str,
        settings: Vec<String>,
        inputs: Vec<String>,
        seed: u64,
        start: u64,
        count: u64,
        items: &JsValue,
    ) -> Result<(), JsValue> {
        let options = options(Some(seed), &settings, &inputs)?;
        let (mut text, mut lengths) = (String::new(), Vec::new());
        let take = |item: &str| {
            text.push_str(item);
            lengths.push(if item.is_ascii() { item.len() } else { item.encode_utf16().count() } as u32);
            if text.len() + lengths.len() >= PIECE_BYTES {
                append_items(items, &text, &lengths);
                text.clear();
                lengths.clear();
            }
            Ok::<_, Error>(())
        };
        self.0.batch(rule, start, count, &options).and_then(|batch| batch.for_each(take)).map_err(to_js)?;
        append_items(items, &text, &lengths);
        Ok(())
    }
}

fn options(seed: Option<u64>, settings: &[String], inputs: &[String]) -> Result<RenderOptions, JsValue> {
    let inputs = inputs.as_chunks().0.iter().map(|[name, value]| (name.clone(), value.clone())).collect();
    let mut options = RenderOptions { seed, inputs, threads: Some(1), ..RenderOptions::default() };
    settings.as_chunks().0.iter().try_for_each(|[name, value]| options.set(name, value)).map_err(to_js)?;
    Ok(options)
}
