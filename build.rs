//! Generates the C header into `OUT_DIR`. `tests/header.rs` holds the committed copy against it.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    #[cfg(feature = "header")]
    generate_header()?;
    Ok(())
}

#[cfg(feature = "header")]
fn generate_header() -> Result<(), Box<dyn std::error::Error>> {
    let out = std::path::PathBuf::from(std::env::var("OUT_DIR")?);
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("src/ffi/cbindgen.toml")?)
        .with_src("src/ffi/mod.rs")
        .generate()?
        .write_to_file(out.join("tabufolio.h"));
    Ok(())
}
