//! The names of the formats.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Funql,
    Prolog,
    Gqn,
    Bolinas,
    Penman,
    SimpleMrs,
    SimpleDmrs,
    DmrsJson,
    DmrsPenman,
    Dmrx,
    Conllu,
    Sdp,
    Mrp,
    Ptb,
    WaspXml,
    Corpus,
}

impl Format {
    /// The formats of graphs.
    pub const GRAPHS: [Self; 13] = [
        Self::Funql,
        Self::Prolog,
        Self::Gqn,
        Self::Bolinas,
        Self::Penman,
        Self::SimpleMrs,
        Self::SimpleDmrs,
        Self::DmrsJson,
        Self::DmrsPenman,
        Self::Dmrx,
        Self::Conllu,
        Self::Sdp,
        Self::Mrp,
    ];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::GRAPHS.into_iter().chain([Self::Ptb, Self::WaspXml, Self::Corpus])
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Funql => "funql",
            Self::Prolog => "prolog",
            Self::Gqn => "gqn",
            Self::Bolinas => "bolinas",
            Self::Penman => "penman",
            Self::SimpleMrs => "simplemrs",
            Self::SimpleDmrs => "simpledmrs",
            Self::DmrsJson => "dmrs-json",
            Self::DmrsPenman => "dmrs-penman",
            Self::Dmrx => "dmrx",
            Self::Conllu => "conllu",
            Self::Sdp => "sdp",
            Self::Mrp => "mrp",
            Self::Ptb => "ptb",
            Self::WaspXml => "wasp-xml",
            Self::Corpus => "corpus",
        }
    }

    /// The format that a file's extension names. A final `.gz` does not count.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1 {
            "pl" => Some(Self::Prolog),
            "mrs" => Some(Self::SimpleMrs),
            "mrg" => Some(Self::Ptb),
            // These extensions serve several formats.
            "amr" | "corpus" => None,
            extension => extension.parse().ok(),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no format is called '{0}'; graphs come as {names}", names = Format::GRAPHS.map(Format::name).join(", "))]
pub struct UnknownFormat(String);

impl FromStr for Format {
    type Err = UnknownFormat;

    /// Ignores letter case and hyphens, so that `CoNLL-U` and `dmrsjson` serve too.
    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let letters = |name: &str| name.to_lowercase().replace(['-', '_'], "");
        let wanted = if name.eq_ignore_ascii_case("amr") { "penman".into() } else { letters(name) };
        let found = Self::all().find(|format| letters(format.name()) == wanted);
        found.ok_or_else(|| UnknownFormat(name.to_owned()))
    }
}
