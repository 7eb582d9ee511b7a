//! Lists the library's public items from its source, since rustdoc's own listing needs a nightly compiler.
//!
//! Every module of the library is private, so what is public is what `src/lib.rs` exports: those types with their
//! variants, fields, methods and trait implementations, wherever in their crate those are written.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use syn::{Attribute, Fields, ImplItem, Item, ItemImpl, Meta, Type, UseTree, Visibility, parse_quote};

use crate::ROOT;

fn items_below(folder: &Path, items: &mut Vec<Item>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_file() {
            items.extend(syn::parse_file(&fs::read_to_string(path).unwrap()).unwrap().items);
        } else if !path.ends_with("src/cli") {
            items_below(&path, items);
        }
    }
}

/// The path of each name that `tree` imports.
fn paths(tree: &UseTree) -> Vec<Vec<String>> {
    match tree {
        UseTree::Path(path) => {
            paths(&path.tree).into_iter().map(|rest| [vec![path.ident.to_string()], rest].concat()).collect()
        }
        UseTree::Name(name) => vec![vec![name.ident.to_string()]],
        UseTree::Group(group) => group.items.iter().flat_map(paths).collect(),
        UseTree::Rename(_) | UseTree::Glob(_) => panic!("the library exports each item by its own name"),
    }
}

/// The item as one line, with no body.
fn line(item: Item) -> String {
    let text = prettyplease::unparse(&syn::File { shebang: None, attrs: Vec::new(), items: vec![item] });
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    words
        .replace("( ", "(")
        .replace(", )", ")")
        .replace(", {", " {")
        .replace(" {}", "")
        .replace("(mut self", "(self")
        .replace(" mut ", " ")
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn is_hidden(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| matches!(&attribute.meta, Meta::List(list) if list.path.is_ident("doc") && list.tokens.to_string() == "hidden"))
}

fn attributes(name: &str, attributes: &[Attribute]) -> Vec<String> {
    let lines = attributes.iter().flat_map(|attribute| match &attribute.meta {
        Meta::List(list) if list.path.is_ident("derive") => {
            list.tokens.to_string().split(',').map(|derived| format!("{name}: derives {}", derived.trim())).collect()
        }
        Meta::Path(path) if path.is_ident("non_exhaustive") => vec![format!("{name}: is non_exhaustive")],
        _ => Vec::new(),
    });
    lines.collect()
}

fn type_text(of: &Type) -> String {
    line(parse_quote!(type T = #of;)).trim_start_matches("type T = ").trim_end_matches(';').to_owned()
}

fn implementation(name: &str, block: &ItemImpl) -> Vec<String> {
    let is_named = |path: &syn::Path| path.segments.last().is_some_and(|last| last.ident == name);
    if is_hidden(&block.attrs) || !matches!(&*block.self_ty, Type::Path(of) if is_named(&of.path)) {
        return Vec::new();
    }
    if block.trait_.is_some() {
        return vec![format!(
            "{name}: {}",
            line(Item::Impl(ItemImpl { attrs: Vec::new(), items: Vec::new(), ..block.clone() }))
        )];
    }
    let members = block.items.iter().filter_map(|member| match member {
        ImplItem::Fn(method) if is_public(&method.vis) && !is_hidden(&method.attrs) => {
            let signature = &method.sig;
            Some(line(parse_quote!(#signature {})))
        }
        ImplItem::Const(constant) if is_public(&constant.vis) => {
            Some(format!("const {}: {}", constant.ident, type_text(&constant.ty)))
        }
        _ => None,
    });
    members.map(|member| format!("{name}: {member}")).collect()
}

fn describe(name: &str, item: &Item) -> Vec<String> {
    let fields = |fields: &Fields| fields.iter().map(|field| type_text(&field.ty)).collect::<Vec<_>>().join(", ");
    match item {
        Item::Struct(of) if of.ident == name && is_public(&of.vis) => {
            let public = of.fields.iter().filter(|field| is_public(&field.vis));
            let public = public
                .map(|field| format!("{name}: field {}: {}", field.ident.as_ref().unwrap(), type_text(&field.ty)));
            public.chain([format!("{name}: struct")]).chain(attributes(name, &of.attrs)).collect()
        }
        Item::Enum(of) if of.ident == name && is_public(&of.vis) => {
            let variants = of
                .variants
                .iter()
                .map(|variant| format!("{name}: variant {}({})", variant.ident, fields(&variant.fields)));
            variants.map(|variant| variant.replace("()", "")).chain(attributes(name, &of.attrs)).collect()
        }
        Item::Macro(call) if name == "Value" && call.mac.path.is_ident("from") => {
            let tokens = call.mac.tokens.to_string();
            let types = tokens.split("=>").next().unwrap().split(',');
            types.map(|from| format!("Value: impl From<{}> for Value", from.replace(' ', ""))).collect()
        }
        Item::Impl(block) => implementation(name, block),
        _ => Vec::new(),
    }
}

#[test]
fn the_api_is_that_listed() {
    let [library, compiler, vm] = ["src", "compiler/src", "vm/src"].map(|folder| {
        let mut items = Vec::new();
        items_below(&Path::new(ROOT).join(folder), &mut items);
        items
    });
    let mut lines = BTreeSet::new();
    for item in syn::parse_file(include_str!("../../src/lib.rs")).unwrap().items {
        match item {
            Item::Use(export) if is_public(&export.vis) => {
                for path in paths(&export.tree) {
                    let items = match &*path[0] {
                        "lacevm_compiler" => &compiler,
                        "lacevm_vm" => &vm,
                        _ => &library,
                    };
                    let described: Vec<_> =
                        items.iter().flat_map(|item| describe(path.last().unwrap(), item)).collect();
                    assert!(!described.is_empty(), "{path:?} is no struct or enum");
                    lines.extend(described);
                }
            }
            Item::Mod(module) => assert!(!is_public(&module.vis), "a public module would go unlisted"),
            _ => panic!("src/lib.rs holds only modules and exports"),
        }
    }
    crate::compare("api.txt", &lines);
}
