//! Every format of `convert`. Whatever is written must be read back.

#![no_main]

use semtrans_formats::{Format, Item, Reader, Writer};
use semtrans_fuzz::{cut, lines, written};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((format, files)) = cut(input) else { return };
    // Without a format's name, the content tells it.
    let Ok(reader) = Reader::new(lines(files[0]), format.parse().ok()) else { return };
    let source = reader.format();
    let other = Format::GRAPHS[input.len() % Format::GRAPHS.len()];
    for item in reader.filter_map(|raw| raw.ok()?.parse().ok()) {
        item.sentence(None);
        if let Item::Example(example) = &item {
            let _ = (example.tree(None), example.entities(None));
        }
        if let Item::Conllu(sentence) = &item {
            semtrans_irtg::fourlang::from_sentence(sentence);
        }
        round_trip(&item, source, source);
        round_trip(&item, source, other);
    }
});

fn round_trip(item: &Item, source: Format, target: Format) {
    let Some(text) = item.write(target, 1).ok().filter(|text| !text.is_empty()) else { return };
    let file = written(|out| {
        let mut writer = Writer::new(out, target);
        writer.push(&text)?;
        writer.finish()
    });
    let read = Reader::new(lines(&file), Some(target)).and_then(Reader::into_graphs);
    let graphs = read.unwrap_or_else(|error| panic!("{source} to {target}: {error}\n{file}"));
    assert_eq!(graphs.len(), 1, "{source} to {target}: not one item\n{file}");
    // Reading composes accents, which an escape may have kept apart.
    let is_composed = lines(&file).into_string().is_ok_and(|read| read == file);
    if is_composed && (source == target || matches!(target, Format::Penman | Format::Bolinas)) {
        assert!(graphs[0].is_isomorphic(&item.graph()), "{source} to {target}: changed\n{file}");
    }
}
