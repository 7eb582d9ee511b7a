//! The built-in processors: functions from text to text, which a template names after a `|`.
//!
//! The compiler runs them over literal tables and the interpreter over bound values, so each appends to the
//! caller's buffer and has a path for ASCII.

mod case;
mod english;
mod escape;
mod words;

pub use words::Words;

/// Declares each processor once, with its name in templates.
macro_rules! builtins {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A built-in processor.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $($(#[$doc])* $variant,)*
        }

        impl Builtin {
            /// Every built-in processor.
            pub const ALL: [Builtin; [$($name),*].len()] = [$(Builtin::$variant),*];

            /// The processor that templates call `name`.
            pub fn from_name(name: &str) -> Option<Builtin> {
                match name {
                    $($name => Some(Builtin::$variant),)*
                    _ => None,
                }
            }

            /// What templates call it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Builtin::$variant => $name,)*
                }
            }
        }
    };
}

builtins! {
    /// `ß` → `SS`.
    Uppercase = "uppercase",
    /// `OWL` → `owl`.
    Lowercase = "lowercase",
    /// Drops whitespace from both ends.
    Trim = "trim",
    /// `mIA rOSE` → `Mia rose`.
    Capitalize = "capitalize",
    /// `mIA rOSE` → `Mia Rose`.
    Titlecase = "titlecase",
    /// `3 owls. OK` → `3 Owls. OK`.
    Sentence = "sentence",
    /// Wraps in `"`, with `\` before each `"` and `\`.
    Quote = "quote",
    /// `Mia's Story` → `mias-story`.
    Slug = "slug",
    /// `hour` → `an hour`.
    Article = "article",
    /// `knife` → `knives`.
    Pluralize = "pluralize",
    /// `knives` → `knife`.
    Singularize = "singularize",
    /// `swim` → `swam`.
    PastTense = "past_tense",
    /// `swim` → `swimming`.
    PresentParticiple = "present_participle",
    /// `Mia` → `Mia's`.
    Possessive = "possessive",
    /// `22` → `22nd`.
    Ordinal = "ordinal",
    /// Text for an HTML element or a quoted attribute.
    EscapeHtml = "escape_html",
    /// The inside of a JSON string.
    EscapeJson = "escape_json",
    /// One component of a URL.
    EscapeUrl = "escape_url",
    /// A whole string literal of standard SQL.
    QuoteSql = "quote_sql",
    /// A whole word of the POSIX shell.
    QuoteShell = "quote_shell",
}

impl Builtin {
    /// Appends the processed `input` to `out`.
    ///
    /// On failure `out` is as it was, and the error is the reason that follows `processor NAME failed: `.
    pub fn apply(self, input: &str, words: &Words, out: &mut String) -> Result<(), &'static str> {
        match self {
            Self::Uppercase => case::uppercase(input, out),
            Self::Lowercase => case::lowercase(input, out),
            Self::Trim => out.push_str(input.trim()),
            Self::Capitalize => case::capitalize(input, out),
            Self::Titlecase => case::titlecase(input, out),
            Self::Sentence => case::sentence(input, out),
            Self::Slug => case::slug(input, out),
            Self::Quote => escape::quote(input, out),
            Self::EscapeHtml => escape::html(input, out),
            Self::EscapeJson => escape::json(input, out),
            Self::EscapeUrl => escape::url(input, out),
            Self::QuoteSql => escape::sql(input, out)?,
            Self::QuoteShell => escape::shell(input, out)?,
            Self::Article => english::with_article(input, words, out),
            Self::Pluralize => self.inflect(input, &NOUN, english::pluralize, words, out)?,
            Self::Singularize => self.inflect(input, &NOUN, english::singularize, words, out)?,
            Self::PastTense => self.inflect(input, &VERB, english::past_tense, words, out)?,
            Self::PresentParticiple => self.inflect(input, &VERB, english::present_participle, words, out)?,
            Self::Possessive => self.inflect(input, &NAME, english::possessive, words, out)?,
            Self::Ordinal => {
                let (before, number, after) = INTEGER.split(input)?;
                let suffix = english::ordinal_suffix(number).ok_or(INTEGER.missing)?;
                out.extend([before, number, suffix, after]);
            }
        }
        Ok(())
    }

    /// Changes the one word of `input`, by the author's exceptions or else by `rules`.
    fn inflect(
        self,
        input: &str,
        token: &Token,
        rules: fn(&str, &mut String),
        words: &Words,
        out: &mut String,
    ) -> Result<(), &'static str> {
        let (before, word, after) = token.split(input)?;
        out.push_str(before);
        match words.get(self, word, out) {
            Some(form) => english::push_styled_like(word, form, out),
            None => rules(word, out),
        }
        out.push_str(after);
        Ok(())
    }
}

/// What a processor of single words says when it gets none, or several.
struct Token {
    missing: &'static str,
    several: &'static str,
}

const NOUN: Token =
    Token { missing: "input must contain one noun", several: "input must contain exactly one noun token" };
const VERB: Token =
    Token { missing: "input must contain one verb", several: "input must contain exactly one verb token" };
const NAME: Token =
    Token { missing: "input must contain one name", several: "input must contain exactly one name token" };
const INTEGER: Token =
    Token { missing: "input must contain one integer", several: "input must contain exactly one integer token" };

impl Token {
    /// The one token of `input`, between the whitespace before and after it.
    fn split<'a>(&self, input: &'a str) -> Result<(&'a str, &'a str, &'a str), &'static str> {
        if !input.is_empty() && input.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Ok(("", input, ""));
        }
        let (before, rest) = input.split_at(input.len() - input.trim_start().len());
        let (token, after) = rest.split_at(rest.trim_end().len());
        if token.is_empty() {
            Err(self.missing)
        } else if token.contains(char::is_whitespace) {
            Err(self.several)
        } else {
            Ok((before, token, after))
        }
    }
}
