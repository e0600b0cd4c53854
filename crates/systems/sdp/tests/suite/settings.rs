use semtrans_sdp::{Mode, Scheme, SettingError, Settings, Traversal, Trim};

#[test]
fn the_recipe_file_holds_the_defaults() {
    let file: toml::Table = include_str!("../../../../../configs/sdp.toml").parse().unwrap();
    assert_eq!(file["sdp"], toml::Value::try_from(Settings::default()).unwrap());
}

#[test]
fn settings_name_a_scheme_or_are_refused() {
    let read = toml::from_str::<Settings>;
    let paper = read("approximation = 'dfs'\ntrim = 'triangles'\nconservative = true").unwrap();
    let trim = Trim::Triangles(Mode::Conservative);
    assert_eq!(paper.scheme(), Ok(Scheme { traversal: Traversal::Dfs, trim }));
    assert_eq!(read("conservative = true").unwrap().check(), Err(SettingError::NothingToConserve));
    assert_eq!(read("epochs = 0").unwrap().check(), Err(SettingError::NoEpochs));
    assert!(read("epoch = 2").is_err());
}
