//! Lists of entities.

use semtrans_formats::entities;
use semtrans_text::{InputError, Lines};

const PLAIN: &str = "lake erie\tlake\terie\nst. paul, mn\tcity\tst. \"paul\"\n";

fn tidied(text: &str) -> Result<String, InputError> {
    let list = entities::read(Lines::from_text("list", text))?;
    Ok(list.iter().map(|entity| entities::write(entity).unwrap() + "\n").collect())
}

#[test]
fn a_list_reads_the_same_however_a_spreadsheet_saved_it() {
    for text in [
        PLAIN,
        "lake erie,lake,erie\n\"st. paul, mn\",city,\"st. \"\"paul\"\"\"\n",
        "sep=;\nPhrase;Type;Name;\nlake\u{a0}erie ; Lake;“erie”;\n;;;\n\nst. paul, mn;city;st. \"paul\";",
        "My names\n\nname|note|type|phrase\nerie||lake|lake erie\nst. \"paul\"|x|city|st. paul, mn\n",
        "# phrase, type, name\nlake erie\tlake\terie\t\nst. paul, mn\tcity\tst. \"paul\"\n",
    ] {
        assert_eq!(tidied(text).unwrap(), PLAIN, "{text}");
    }
}

#[test]
fn a_row_that_could_be_misread_is_refused_with_its_line() {
    for (text, line, cause) in [
        ("a\tb\tc\n\n\nd\te\n", 4, "three cells"),
        ("a\tb\tc\nd\t\tf\n", 2, "three cells"),
        ("a,b,c\nst. paul, mn,city,paul\n", 2, "header"),
        ("a\tb\tc\n\"d\te\tf\ng\"\th\ti\n", 2, "quote"),
    ] {
        let error = tidied(text).unwrap_err();
        assert!(error.line == Some(line) && error.cause.contains(cause), "{error}");
    }
}
