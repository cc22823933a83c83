//! A whole fuzz target, as the author of an engine would write it in their own repository.

#![no_main]

#[path = "../../examples/resharp/engine.rs"]
mod engine;

use std::cell::RefCell;
use std::path::Path;

use rexamine_differential::Fuzzer;

thread_local! {
    static FUZZER: RefCell<Fuzzer> = {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/resharp");
        engine::conformance(&folder).and_then(|it| it.fuzzer(engine::compile)).unwrap().into()
    };
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| FUZZER.with_borrow_mut(|fuzzer| fuzzer.assert(bytes)));
