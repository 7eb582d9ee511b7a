//! Copper templates, through the library.
#![cfg(feature = "copper")]

mod blocks;
mod check;
mod errors;
mod expressions;
mod files;
mod limits;
mod properties;
#[path = "../support/template.rs"]
mod template;

const LANGUAGE: lacevm::Language = lacevm::Language::Copper;
