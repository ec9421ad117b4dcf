//! The C header, which cbindgen reads off `src/ffi`.

use std::error::Error;

use crate::project::{in_project, read};

pub fn text() -> Result<String, Box<dyn Error>> {
    let mut bytes = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(in_project("xtask/cbindgen.toml"))?)
        .with_after_include(version_macros().trim_end())
        .with_src(in_project("src/ffi/mod.rs"))
        .generate()?
        .write(&mut bytes);
    let header = String::from_utf8(bytes)?;
    if let Some(line) = header.lines().find(|line| !line.is_ascii()) {
        return Err(format!("old compilers need an ASCII header, but it has this line:\n{line}").into());
    }
    Ok(header)
}

fn version_macros() -> String {
    let manifest = read("Cargo.toml");
    let version = manifest.lines().find_map(|line| line.strip_prefix("version = ")).expect("the library has a version");
    let numbers = version.trim_matches('"').split(['.', '-', '+']);
    let definition = |(part, number): (&str, &str)| {
        let name = part.to_lowercase();
        format!("\n/**\n * The {name} version of this header.\n */\n#define CQ_VERSION_{part} {number}\n")
    };
    ["MAJOR", "MINOR", "PATCH"].into_iter().zip(numbers).map(definition).collect()
}
