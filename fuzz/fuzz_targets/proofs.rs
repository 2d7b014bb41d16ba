#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((language, options, text)) = derivant_fuzz::split(data)
        && let Ok(report) = language.check(&text, &derivant::CheckOptions::default())
    {
        report.findings().iter().for_each(|finding| drop(finding.to_string()));
        drop(report.render(&options, &mut std::io::sink()));
    }
});
