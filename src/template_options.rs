//! The options of compilation that only templates have.

use std::collections::BTreeSet;
use std::sync::Arc;

use lacevm_compiler::Request;
use lacevm_compiler::ir::Module;
use lacevm_compiler::lang::Frontend;
use lacevm_vm::Diagnostic;

use crate::{Compiler, Function, Program, Trim, Value};

impl Compiler {
    /// Adds a function that templates can call, in place of any of that name, builtin or not. A variable hides it.
    pub fn function(mut self, name: &str, function: Function) -> Self {
        self.options.functions.insert(name.to_owned(), Value::from(function).0);
        self
    }

    /// Lets Cottle, Copper and Capy templates call `rule("name")` on a grammar, and each of its processors as a function.
    ///
    /// A rule gives what `{name}` would inside the grammar. It runs within the template's item: with the same seed,
    /// inputs and limits, and with the bindings that earlier rules made.
    ///
    /// ```
    /// use lacevm::{Compiler, Data, Language};
    ///
    /// let pets = Compiler::new().compile("pet = [owl]", Language::Copperlace)?;
    /// let program = Compiler::new().grammar(&pets).compile("{if 2 > 1:{article(rule('pet'))}}", Language::Cottle)?;
    /// assert_eq!(program.render_data(&Data::new())?, "an owl");
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn grammar(mut self, grammar: &Program) -> Self {
        self.options.set_grammar(Arc::new(Grammar(grammar.clone())), &grammar.parsed.options.processors);
        self
    }

    /// Lets Copper's `t` take templates from `load`, which gives the text for a name, or `None` to leave the name to the
    /// files. It is asked when a call first needs a name, and never again once it has given a text.
    ///
    /// The name comes from the template, less any leading `/`: `load` has to guard whatever it reads with it. An error
    /// from it, or a panic, fails that item with [`ErrorKind::Io`](crate::ErrorKind::Io).
    ///
    /// ```
    /// use lacevm::{Compiler, Data, Language};
    ///
    /// let program = Compiler::new()
    ///     .template_loader(|name| Ok::<_, String>((name == "bold").then(|| "<b><% html(text) %></b>".to_owned())))
    ///     .compile(r#"<% t("bold", {"text": "R&D"}) %>"#, Language::Copper)?;
    /// assert_eq!(program.render_data(&Data::new())?, "<b>R&amp;D</b>");
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    #[cfg(feature = "copper")]
    pub fn template_loader<E: std::fmt::Display>(
        mut self,
        load: impl Fn(&str) -> Result<Option<String>, E> + Send + Sync + 'static,
    ) -> Self {
        let guarded = move |name: &str| {
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| load(name)));
            outcome.map_err(|_| "the loader panicked")?.map_err(|error| error.to_string())
        };
        self.options.template_loader = Some(lacevm_compiler::lang::copper::TemplateLoader(Arc::new(guarded)));
        self
    }

    /// Sets how a template's own text is trimmed.
    ///
    /// ```
    /// use lacevm::{Compiler, Data, Language, Trim};
    ///
    /// let tabless = Trim::Custom(std::sync::Arc::new(|text| text.replace('\t', "")));
    /// let program = Compiler::new().trim(tabless).compile("\t<p>{'a\tb'}</p>", Language::Cottle)?;
    /// assert_eq!(program.render_data(&Data::new())?, "<p>a\tb</p>");
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn trim(mut self, trim: Trim) -> Self {
        self.options.trim = Some(trim);
        self
    }

    /// Sets what opens a block of Cottle commands, separates two, and closes the block: by default `{`, `|` and `}`.
    ///
    /// Compiling fails, and says why, if they cannot work.
    #[cfg(feature = "cottle")]
    pub fn delimiters(mut self, begin: &str, separator: &str, end: &str) -> Self {
        self.options.delimiters.marks = [begin, separator, end].map(String::from);
        self
    }

    /// Sets the character that makes the next one in a Cottle template stand for itself: by default `\`.
    #[cfg(feature = "cottle")]
    pub fn escape(mut self, escape: Option<char>) -> Self {
        self.options.delimiters.escape = escape;
        self
    }
}

/// A program that another calls. Its errors point into its own files.
#[derive(Debug)]
struct Grammar(Program);

impl Frontend for Grammar {
    fn lower(&self, request: &Request) -> Result<Module, Diagnostic> {
        self.lower_rules(request).map(|(module, _)| module)
    }

    fn undefined_names(&self) -> BTreeSet<String> {
        self.0.parsed.frontend.undefined_names()
    }

    fn lower_rules(&self, request: &Request) -> Result<(Module, Vec<String>), Diagnostic> {
        let parsed = &self.0.parsed;
        parsed.frontend.lower_rules(request).map_err(|error| error.locate(&parsed.loader.sources))
    }
}
