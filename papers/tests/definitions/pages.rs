//! The tests that `ERRATA.md` names exist, and each erratum is on that page.

use std::fs;
use std::path::Path;

const PAPERS: [&str; 4] = ["bm17", "vl22", "bdm", "tr17"];
const ERRATA: &str = include_str!("../../ERRATA.md");

fn source(module: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/definitions");
    let path = path.join(module.replace("::", "/"));
    fs::read_to_string(path.with_extension("rs"))
        .or_else(|_| fs::read_to_string(path.join("mod.rs")))
        .unwrap_or_else(|_| panic!("there is no module {module}"))
}

/// The filters on a page, each as a module and the start of a test's name.
fn filters(page: &str) -> Vec<(&str, &str)> {
    let is_test = |code: &&str| PAPERS.iter().chain(&["agreement"]).any(|p| code.starts_with(p));
    page.split('`').filter(is_test).filter_map(|code| code.rsplit_once("::")).collect()
}

#[test]
fn every_filter_selects_a_test() {
    assert!(!filters(ERRATA).is_empty());
    for (module, start) in filters(ERRATA) {
        assert!(source(module).contains(&format!("#[test]\nfn {start}")), "{module}::{start}");
    }
}

#[test]
fn every_erratum_is_explained() {
    for module in PAPERS.map(|paper| format!("{paper}::errata")) {
        for test in source(&module).split("#[test]\nfn ").skip(1) {
            let cites = |&(cited, start): &(&str, &str)| cited == module && test.starts_with(start);
            assert!(filters(ERRATA).iter().any(cites), "{}", test.lines().next().unwrap());
        }
    }
}
