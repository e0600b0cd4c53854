//! The model file of `sdp`, changed in a few places and given a right checksum again.

#![no_main]

use semtrans::internal::SavedParser;
use semtrans_formats::bank::sdp::Sentence;
use semtrans_sdp::Example;

const MODEL: &[u8] = include_bytes!("../../tests/fixtures/sdp/model/sdp.model");
/// The signature, the version and the checksum.
const HEADER: usize = 21;

libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    let mut bytes = MODEL.to_vec();
    for &[low, middle, high, value] in edits.as_chunks().0 {
        let place = u32::from_le_bytes([low, middle, high, 0]) as usize;
        bytes[HEADER + place % (MODEL.len() - HEADER)] = value;
    }
    let (header, body) = bytes.split_at_mut(HEADER);
    header[HEADER - 4..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sdp.model"), bytes).unwrap();
    let Ok(model) = SavedParser::open(folder.path(), None) else { return };
    let tokens = model.tokenise("Otters don't want to swim and dive.", false).unwrap();
    let example = Example::new(Sentence { tokens, ..Sentence::default() }, None).unwrap();
    model.ideal_tree(&model.parse(&example).graph);
});
