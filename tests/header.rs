//! The committed header is the generated one, and documents every function.
#![cfg(feature = "header")]

const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/tabufolio.h"));
const COMMITTED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/include/tabufolio.h");

#[test]
fn header_is_current() {
    if std::env::var_os("TABUFOLIO_WRITE_HEADER").is_some() {
        std::fs::write(COMMITTED, GENERATED).unwrap();
    }
    let committed = std::fs::read_to_string(COMMITTED).unwrap().replace("\r\n", "\n");
    assert!(committed == GENERATED, "include/tabufolio.h is stale: run `make header`");
}

#[test]
fn every_declaration_is_documented() {
    let declarations = GENERATED.split("\n\n").filter(|block| block.trim_end().ends_with(';'));
    let mut count = 0;
    for declaration in declarations {
        assert!(declaration.starts_with("/**"), "no comment on {declaration}");
        count += 1;
    }
    assert!(count > 40);
}
