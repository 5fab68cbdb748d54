#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bimpub_fuzz::run(bimpub_fuzz::dxf, bytes));
