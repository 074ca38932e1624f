//! Sets `cfg(avx512)` where the compiler has those instructions, and generates the C header into
//! `OUT_DIR`. `tests/header.rs` holds the committed copy against it.

use std::env;
use std::process::Command;

/// AVX-512 is stable from Rust 1.89 on, which is later than the crate's `rust-version`.
const FIRST_RUST_WITH_AVX512: u32 = 89;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rustc-check-cfg=cfg(avx512)");
    if env::var("CARGO_CFG_TARGET_ARCH")? == "x86_64"
        && minor_version() >= Some(FIRST_RUST_WITH_AVX512)
    {
        println!("cargo::rustc-cfg=avx512");
    }
    #[cfg(feature = "header")]
    generate_header()?;
    Ok(())
}

/// The 95 of "rustc 1.95.0".
fn minor_version() -> Option<u32> {
    let output = Command::new(env::var_os("RUSTC")?).arg("--version").output().ok()?;
    String::from_utf8(output.stdout).ok()?.split('.').nth(1)?.parse().ok()
}

#[cfg(feature = "header")]
fn generate_header() -> Result<(), Box<dyn std::error::Error>> {
    let out = std::path::PathBuf::from(env::var("OUT_DIR")?);
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("src/ffi/cbindgen.toml")?)
        .with_src("src/ffi/mod.rs")
        .generate()?
        .write_to_file(out.join("tabufolio.h"));
    Ok(())
}
