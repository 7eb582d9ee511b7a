//! The options of compilation that only templates have.

use crate::{Compiler, Function, Trim, Value};

impl Compiler {
    /// Adds a function that templates can call, in place of any of that name, builtin or not. A variable hides it.
    pub fn function(mut self, name: &str, function: Function) -> Self {
        self.options.functions.insert(name.to_owned(), Value::from(function).0);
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
