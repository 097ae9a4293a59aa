//! A model file whose checksums hold is refused or works: it never panics, hangs or gives a NaN.
//! Seed the corpus with `bavart-io/tests/models`.
#![no_main]

use std::error::Error;
use std::io::Cursor;

use bavart_io::ModelFile;

/// Mends each record's checksum, so that mutations reach the decoder.
fn reseal(bytes: &mut [u8]) {
    let mut rest = bytes.get_mut(12..).unwrap_or_default();
    while let Some(&head) = rest.first_chunk() {
        let Some((frame, after)) = rest.split_at_mut_checked(u32::from_le_bytes(head) as usize + 8)
        else {
            return;
        };
        let (checked, checksum) = frame.split_at_mut(frame.len() - 4);
        checksum.copy_from_slice(&crc32fast::hash(checked).to_le_bytes());
        rest = after;
    }
}

fn load_and_use(bytes: Vec<u8>) -> Result<(), Box<dyn Error>> {
    let file = ModelFile::from_reader("fuzz", Cursor::new(bytes))?;
    let model = file.specification().model()?;
    for draw in file.draws(0) {
        let _ = bavart_fuzz::use_draw(&model, &draw?);
    }
    // Large forests are allowed, but would slow the search.
    if model.settings().trees.count <= 1000 {
        for state in file.states() {
            bavart_fuzz::step_and_use(&mut model.resume(&state?)?)?;
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    reseal(&mut bytes);
    let _ = load_and_use(bytes);
});
