#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((language, options, text)) = derivant_fuzz::split(data) {
        derivant_fuzz::derive(language, &text, &options);
    }
});
