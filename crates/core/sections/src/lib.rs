//! The named sections of a model's file.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! A file starts with a signature and a line `name length` for each section. After an empty line
//! the sections follow in that order. A reader takes those that it needs, when it needs them.
//! [`Lists`] and [`Numbering`] are flat, so indexes made of them load without being rebuilt.

mod lists;
mod numbering;
mod numbers;
mod read;
mod write;

pub use lists::Lists;
pub use numbering::Numbering;
pub use numbers::Number;
pub use read::{Damage, Sections};
pub use write::SectionWriter;

const SIGNATURE: &str = "semtrans sections\n";

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn file() -> Vec<u8> {
        let mut writer = SectionWriter::default();
        writer.settings("settings", &BTreeMap::from([("beam", 20)]));
        writer.bytes("empty", []);
        writer.table("counts", &vec![10u8, 10, 7]);
        writer.finish()
    }

    #[test]
    fn sections_come_back_by_name() {
        let sections = Sections::new(file()).unwrap();
        assert_eq!(sections.table::<Vec<u8>>("counts").unwrap(), [10, 10, 7]);
        assert_eq!(sections.text("settings").unwrap(), "beam = 20\n");
        assert_eq!(sections.settings::<BTreeMap<String, u8>>("settings").unwrap()["beam"], 20);
        assert_eq!(sections.optional_table::<u8>("later").unwrap(), None);
        let lacking = sections.bytes("later").unwrap_err().to_string();
        assert_eq!(lacking, "its section 'later' is missing");
        assert!(sections.table::<u8>("counts").is_err());
    }

    #[test]
    fn a_file_of_any_other_length_is_refused() {
        let whole = file();
        assert!((0..whole.len()).all(|length| Sections::new(whole[..length].to_vec()).is_err()));
        assert!(Sections::new([&whole[..], b"x"].concat()).is_err());
        let huge = format!("{SIGNATURE}a {}\nb 2\n\nx", usize::MAX);
        assert!(Sections::new(huge.into_bytes()).is_err());
    }
}
