//! One case on each engine, checked to give the same page.

use std::fmt::Write;

use lacevm::{Compiler, Data, Entry};
use lacevm_benches::timing::{Side, side};
use minijinja::value::Serde;

use crate::cases::Case;
use crate::pages::Model;

pub const NAMES: [&str; 4] = ["lacevm", "minijinja", "upon", "askama"];

/// A case, compiled by each engine.
pub struct Engines {
    case: &'static Case,
    model: Model,
    lacevm: Entry,
    minijinja: minijinja::Environment<'static>,
    upon: upon::Engine<'static>,
}

impl Engines {
    pub fn new(case: &'static Case) -> Self {
        let engines =
            Self { case, model: case.page.model(), lacevm: lacevm(case), minijinja: minijinja(case), upon: upon(case) };
        let data = Data::from_serialize(&engines.model).unwrap();
        let page = named_entities(engines.lacevm.renderer().data(&data).item(0).unwrap());
        assert_eq!(page, engines.minijinja_page().render(Serde(&engines.model)).unwrap());
        assert_eq!(page, engines.upon.template("page").render(&engines.model).to_string().unwrap());
        assert_eq!(page, named_entities(&engines.model.render_with_askama()));
        engines
    }

    /// Rendering data that was converted beforehand, on each of [`NAMES`].
    pub fn rendering(&self) -> [Side<'_>; 4] {
        let mut renderer = self.lacevm.renderer();
        renderer.data(&Data::from_serialize(&self.model).unwrap());
        let (jinja_page, jinja_data) = (self.minijinja_page(), minijinja::Value::from(Serde(&self.model)));
        let (upon_page, upon_data) = (self.upon.template("page"), upon::to_value(&self.model).unwrap());
        [
            side(move |index| renderer.item(index).unwrap().len()),
            side(move |_| jinja_page.render(jinja_data.clone()).unwrap()),
            side(move |_| upon_page.render_from(&upon_data).to_string().unwrap()),
            side(|_| std::hint::black_box(&self.model).render_with_askama()),
        ]
    }

    /// Converting the data and rendering it, on the three that convert.
    pub fn converting(&self) -> [Side<'_>; 3] {
        let (mut renderer, jinja_page, upon_page) =
            (self.lacevm.renderer(), self.minijinja_page(), self.upon.template("page"));
        [
            side(move |index| renderer.data(&Data::from_serialize(&self.model).unwrap()).item(index).unwrap().len()),
            side(move |_| jinja_page.render(Serde(&self.model)).unwrap()),
            side(move |_| upon_page.render(&self.model).to_string().unwrap()),
        ]
    }

    /// Going from nothing to a template that is ready to render, on the three that do so at run time.
    pub fn compiling(&self) -> [Side<'_>; 3] {
        [side(|_| lacevm(self.case)), side(|_| minijinja(self.case)), side(|_| upon(self.case))]
    }

    fn minijinja_page(&self) -> minijinja::Template<'_, '_> {
        self.minijinja.get_template(minijinja_name(self.case)).unwrap()
    }
}

fn lacevm(case: &Case) -> Entry {
    Compiler::new().compile(case.source, case.language).unwrap().entry("").prepare().unwrap()
}

/// The extension is what turns escaping on.
fn minijinja_name(case: &Case) -> &'static str {
    if case.page.is_escaped() { "page.html" } else { "page.txt" }
}

fn minijinja(case: &Case) -> minijinja::Environment<'static> {
    let mut environment = minijinja::Environment::new();
    environment.add_template(minijinja_name(case), case.page.source()).unwrap();
    environment
}

fn upon(case: &Case) -> upon::Engine<'static> {
    let mut engine = upon::Engine::new();
    if case.page.is_escaped() {
        engine.set_default_formatter(&escape_for_upon);
    }
    engine.add_template("page", case.page.source()).unwrap();
    engine
}

/// upon leaves escaping to its host.
fn escape_for_upon(out: &mut upon::fmt::Formatter<'_>, value: &upon::Value) -> upon::fmt::Result {
    let upon::Value::String(text) = value else { return upon::fmt::default(out, value) };
    let mut written = 0;
    for (at, byte) in text.bytes().enumerate() {
        let entity = match byte {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            b'\'' => "&#39;",
            _ => continue,
        };
        out.write_str(&text[written..at])?;
        out.write_str(entity)?;
        written = at + 1;
    }
    Ok(out.write_str(&text[written..])?)
}

/// askama spells entities by their numbers, and so does Copper for a quote.
fn named_entities(html: &str) -> String {
    html.replace("&#38;", "&amp;").replace("&#60;", "&lt;").replace("&#62;", "&gt;").replace("&#34;", "&quot;")
}
