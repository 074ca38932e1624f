//! Each layer of the library uses only those above it in `docs/architecture.md`.

use std::path::{Path, PathBuf};

const LAYERS: [&str; 9] =
    ["kernels", "market", "model", "weights", "search", "exact", "frontier", "solve", "ffi"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn no_layer_uses_one_below_it() {
    for (depth, layer) in LAYERS.iter().enumerate() {
        for path in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)) {
            let text = std::fs::read_to_string(&path).unwrap();
            for lower in &LAYERS[depth + 1..] {
                assert!(
                    !text.contains(&format!("crate::{lower}")),
                    "{} uses {lower}",
                    path.display()
                );
            }
        }
    }
}
