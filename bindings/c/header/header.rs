//! Prints `lacevm.h`, as cbindgen makes it from the C binding's source.

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let binding = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let config = cbindgen::Config::from_file(binding.join("cbindgen.toml"))?;
    let header = cbindgen::Builder::new().with_config(config).with_src(binding.join("src/lib.rs")).generate()?;
    header.write(std::io::stdout());
    Ok(())
}
