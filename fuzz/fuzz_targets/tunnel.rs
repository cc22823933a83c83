#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rexamine_fuzz::hold_to_the_oracle("tunnel", bytes));
