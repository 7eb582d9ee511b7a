//! Makes doctests of the Rust examples in the manual. `tests/docs.rs` checks that no page is missing here.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => { $(#[doc = include_str!($path)] mod $name {})* };
}

pages! {
    readme: "../README.md",
    bulk: "../docs/bulk.md",
    capy: "../docs/capy.md",
    copper: "../docs/copper.md",
    counting: "../docs/counting.md",
    embedding: "../docs/embedding.md",
    errors: "../docs/errors.md",
    limits: "../docs/limits.md",
    migrating: "../docs/migrating.md",
    processors: "../docs/processors.md",
    templates: "../docs/templates-from-rust.md",
}
