//! Any bytes, read as a table and as a matrix, give sound results or an error.
//!
//! `cargo fuzz run --sanitizer none readers -- -max_total_time=300 -timeout=10`
#![no_main]

#[path = "../tests/data/soundness.rs"]
mod soundness;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert!(soundness::reads_soundly_or_fails(bytes));
    assert!(soundness::adds_up_soundly_or_fails(bytes));
    assert!(soundness::is_a_sound_matrix_or_fails(bytes));
});
