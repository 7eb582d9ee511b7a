//! `glue MODULE.wasm FOLDER` writes the module, and the JavaScript that loads it, to the folder.
//!
//! It stands in for the `wasm-bindgen` command, which takes far longer to build.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else { return Err("usage: glue MODULE.wasm FOLDER".into()) };
    Bindgen::new()
        .input_path(module)
        .out_name("lacevm")
        .web(true)?
        .typescript(false)
        .remove_name_section(true)
        .omit_default_module_path(false)
        .reset_state_function(true)
        .generate(folder)?;
    Ok(())
}
