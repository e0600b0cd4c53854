//! From a graph to its sentences.

use semtrans_decode::Generated;
use semtrans_formats::recast;

use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::graph::Graph;
use crate::options::Options;
use crate::outcome::{Findings, Meaning, Outcome, Task};

/// `input` is the graph as the user wrote it. One in another notation is recast if it can be.
pub fn generate(
    catalogue: &Catalogue,
    language: &str,
    input: &str,
    Graph(graph): &Graph,
    options: &Options,
) -> Result<Outcome, Error> {
    options.check()?;
    let part = catalogue.generating(language)?;
    let (generator, request) = (part.generator()?, options.request("?"));
    let generate = || -> Result<_, String> {
        if graph.edges().is_empty() {
            return Err("the graph is empty".into());
        }
        let graph = recast(graph, part.notation).map_err(|error| error.to_string())?.into_owned();
        let generated = match options.derivations {
            true => generator.derivations(&graph, &request)?,
            false => generator.generate(&graph, &request)?,
        };
        let nothing = "no rule of the model applies to this graph".to_owned();
        (!generated.realisations.is_empty()).then_some((Graph(graph), generated)).ok_or(nothing)
    };
    let findings = Findings::new(Task::Generate { target: language.into() }, options, input);
    Ok(match generate() {
        Ok((graph, Generated { realisations, lattice })) => {
            let ranking = (0..realisations.len()).map(|realisation| (0, Some(realisation)));
            let (features, skipped) = Default::default();
            let meaning =
                Meaning { graph, confidence: 1.0, features, skipped, trace: None, realisations };
            Findings { meanings: vec![meaning], lattice, ..findings }.ranked(ranking)
        }
        Err(cause) => findings.failed(cause),
    })
}
