//! The printed forms of a result.

use semtrans_formats::Format;
use semtrans_inspect::{Inspection, Picture, html, terminal};
use semtrans_model::Candidate;

use super::job::Job;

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

impl Job<'_> {
    /// Whole lines for the input at `index`, counted from 0.
    pub fn render(&self, index: usize, inspection: &Inspection) -> Text {
        let each = |line: &dyn Fn(Candidate) -> Text| {
            inspection.outcome.candidates().map(line).collect::<Result<Vec<_>, _>>()
        };
        Ok(match self.common.format {
            Layout::Html => html::result(inspection),
            Layout::Json => format!("{}\n", inspection.to_json(self.common.explain)),
            Layout::Moses => each(&|c| Ok(moses_line(index, &self.text(c)?, c)))?.concat(),
            Layout::Tree => self.list(each(&tree)?),
            Layout::Text => self.for_reading(inspection, each(&|c| self.text(c))?),
        })
    }

    fn for_reading(&self, inspection: &Inspection, texts: Vec<String>) -> String {
        let fits_a_table = matches!(self.spelling, Spelling::Format(_))
            && texts.iter().all(|text| !text.contains('\n'));
        let has_remarks = self.common.explain || self.common.references.are_given();
        if !(has_remarks || self.options.k > 1 && fits_a_table) {
            return self.list(texts);
        }
        let reasons = self.common.explain.then(|| terminal::explanation(inspection));
        terminal::k_best(inspection, &texts) + &reasons.unwrap_or_default() + "\n"
    }

    /// An empty line ends a k-best list, and stands for a failure.
    fn list(&self, mut lines: Vec<String>) -> String {
        if self.options.k > 1 || lines.is_empty() {
            lines.push(String::new());
        }
        lines.join("\n") + "\n"
    }

    fn text(&self, candidate: Candidate) -> Text {
        Ok(match (candidate.realisation, self.spelling) {
            (Some(realisation), _) if self.common.tokenized => realisation.tokens.join(" "),
            (Some(realisation), _) => realisation.text.clone(),
            (None, Spelling::Format(format)) => format.write(&candidate.meaning.graph)?,
            (None, Spelling::Picture(picture)) => picture.draw(&candidate.meaning.graph)?,
        })
    }
}

fn tree(candidate: Candidate) -> Text {
    let realisation = candidate.realisation.ok_or("only generation gives a tree")?;
    Ok(semtrans_pshrg::bracketed(&candidate.meaning.graph, realisation)?)
}

fn moses_line(index: usize, text: &str, candidate: Candidate) -> String {
    let features =
        candidate.features().iter().map(|f| format!("{}= {:.6}", f.name, f.value * f.weight + 0.0));
    let text = text.replace('|', "&#124;").replace('\n', " ");
    format!(
        "{index} ||| {text} ||| {} ||| {:.6}\n",
        features.collect::<Vec<_>>().join(" "),
        candidate.score()
    )
}
