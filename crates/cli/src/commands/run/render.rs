//! The printed forms of a result.

use semtrans::Candidate;
use semtrans::internal::{bracketed, hypergraph};
use semtrans_formats::Format;
use semtrans_inspect::{Inspection, Picture, html, terminal};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Layout {
    /// One line for each input; with -k, a table
    #[default]
    Text,
    /// One object for each input
    Json,
    /// An n-best list: id ||| text ||| features ||| score
    Moses,
    /// One page that shows the reasons for every result, and opens offline
    Html,
    /// Each candidate's derivation in brackets, for a model trained on profiles
    Tree,
}

/// How a candidate that is a graph is written.
#[derive(Clone, Copy)]
pub enum Spelling {
    Format(Format),
    Picture(Picture),
}

type Text = Result<String, Box<dyn std::error::Error>>;

#[derive(Clone, Copy)]
pub struct Printer {
    pub layout: Layout,
    pub spelling: Spelling,
    /// Whether more than one candidate was asked for.
    pub is_list: bool,
    pub explain: bool,
    pub has_references: bool,
}

impl Printer {
    /// Whole lines for the input at `index`, counted from 0.
    pub fn render(&self, index: usize, inspection: &Inspection) -> Text {
        let each = |line: &dyn Fn(&Candidate) -> Text| {
            inspection.outcome.candidates().iter().map(line).collect::<Result<Vec<_>, _>>()
        };
        Ok(match self.layout {
            Layout::Html => html::result(inspection),
            Layout::Json => format!("{}\n", inspection.to_json()),
            Layout::Moses => each(&|c| Ok(moses_line(index, &self.text(c)?, c)))?.concat(),
            Layout::Tree => self.list(each(&|c| Ok(bracketed(c)?))?),
            Layout::Text => self.for_reading(inspection, each(&|c| self.text(c))?),
        })
    }

    fn for_reading(&self, inspection: &Inspection, texts: Vec<String>) -> String {
        let fits_a_table = matches!(self.spelling, Spelling::Format(_))
            && texts.iter().all(|text| !text.contains('\n'));
        let has_remarks = self.explain || self.has_references;
        if !(has_remarks || self.is_list && fits_a_table) {
            return self.list(texts);
        }
        let reasons = self.explain.then(|| terminal::explanation(inspection));
        terminal::k_best(inspection, &texts) + &reasons.unwrap_or_default() + "\n"
    }

    /// An empty line ends a k-best list, and stands for a failure.
    fn list(&self, mut lines: Vec<String>) -> String {
        if self.is_list || lines.is_empty() {
            lines.push(String::new());
        }
        lines.join("\n") + "\n"
    }

    fn text(&self, candidate: &Candidate) -> Text {
        Ok(match (candidate.text(), self.spelling) {
            (Some(text), _) => text.to_owned(),
            (None, Spelling::Format(format)) => format.write(hypergraph(candidate.graph()))?,
            (None, Spelling::Picture(picture)) => picture.draw(hypergraph(candidate.graph()))?,
        })
    }
}

pub fn moses_line(index: usize, text: &str, candidate: &Candidate) -> String {
    let features = candidate.features().map(|(name, term)| format!("{name}= {term:.6}"));
    let text = text.replace('|', "&#124;").replace('\n', " ");
    format!(
        "{index} ||| {text} ||| {} ||| {:.6}\n",
        features.collect::<Vec<_>>().join(" "),
        candidate.score()
    )
}
