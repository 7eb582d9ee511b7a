//! Codepurify templates, through the library.
#![cfg(feature = "codepurify")]

mod check;
mod errors;
mod limits;
mod properties;
mod rendering;
#[path = "../support/template.rs"]
mod template;

const LANGUAGE: lacevm::Language = lacevm::Language::Codepurify;
