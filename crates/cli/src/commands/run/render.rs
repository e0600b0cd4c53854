//! The printed forms of a result.

use semtrans_formats::Format;
use semtrans_model::{Candidate, Outcome};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Layout {
    /// One line for each input; with -k, a table
    #[default]
    Text,
    /// One object for each input
    Json,
    /// An n-best list: id ||| text ||| features ||| score
    Moses,
    /// Each candidate's derivation in brackets, for a model trained on profiles
    Tree,
}

pub struct Renderer {
    pub layout: Layout,
    pub k: usize,
    pub tokenized: bool,
    /// For candidates that are graphs.
    pub graph_format: Format,
}

impl Renderer {
    /// Whole lines for the input at `index`, counted from 0.
    pub fn render(
        &self,
        index: usize,
        outcome: &Outcome,
    ) -> Result<String, Box<dyn std::error::Error>> {
        let mut lines = Vec::new();
        for candidate in outcome.candidates() {
            lines.push(match self.layout {
                Layout::Json => break,
                Layout::Text => self.text(candidate)?,
                Layout::Moses => moses_line(index, &self.text(candidate)?, candidate),
                Layout::Tree => {
                    let realisation =
                        candidate.realisation.ok_or("only generation gives a tree")?;
                    semtrans_delphin::bracketed(&candidate.meaning.graph, realisation)?
                }
            });
        }
        match self.layout {
            Layout::Json => lines.push(outcome.to_json(self.tokenized).to_string()),
            Layout::Text | Layout::Tree if self.k > 1 || lines.is_empty() => {
                lines.push(String::new())
            }
            _ => {}
        }
        Ok(lines.into_iter().map(|line| line + "\n").collect())
    }

    fn text(&self, candidate: Candidate) -> Result<String, Box<dyn std::error::Error>> {
        match candidate.realisation {
            Some(realisation) if self.tokenized => Ok(realisation.tokens.join(" ")),
            Some(realisation) => Ok(realisation.text.clone()),
            None => Ok(self.graph_format.write(&candidate.meaning.graph)?),
        }
    }
}

fn moses_line(index: usize, text: &str, candidate: Candidate) -> String {
    let features =
        candidate.features().iter().map(|f| format!("{}= {:.6}", f.name, f.value * f.weight + 0.0));
    let text = text.replace('|', "&#124;").replace('\n', " ");
    format!(
        "{index} ||| {text} ||| {} ||| {:.6}",
        features.collect::<Vec<_>>().join(" "),
        candidate.score()
    )
}
