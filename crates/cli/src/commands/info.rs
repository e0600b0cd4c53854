//! `semtrans info`

use semtrans::Model;
use semtrans::internal::{self, Info, LanguageInfo};
use semtrans_inspect::terminal::{Align, table};
use tracing::warn;

use super::run::ModelArg;
use crate::failure::Outcome;
use crate::globals::Globals;
use crate::streams::Output;

/// Show a model's languages, sizes and recipe, or its rules for a word or predicate
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans info
  semtrans info --lang en --rules border
  semtrans info --lang en --arpa -o en.arpa")]
pub struct Args {
    #[command(flatten)]
    model: ModelArg,
    /// Only this language
    #[arg(long, value_name = "CODE")]
    lang: Option<String>,
    /// List the names and rules that hold this word or predicate
    #[arg(long, value_name = "WORD")]
    rules: Option<String>,
    /// Write the language's n-gram model as an ARPA file
    #[arg(long, requires = "lang", conflicts_with_all = ["rules", "format"])]
    arpa: bool,
    /// How to print
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Layout,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Layout {
    #[default]
    Text,
    Json,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let model = args.model.open(globals)?;
    let codes = match &args.lang {
        Some(language) => vec![internal::resolve(&model, language)?],
        None => model.languages().collect(),
    };
    if args.arpa {
        let ngrams = internal::language_model(&model, codes[0])?.to_ngrams();
        return args.output.write(|out| Ok(ngrams.write_arpa(out)?));
    }
    let text = match &args.rules {
        Some(query) => rules(&model, &codes, query, args.format)?,
        None => {
            let mut info = internal::info(&model)?;
            info.languages.retain(|language| codes.contains(&language.code.as_str()));
            match args.format {
                Layout::Text => summary(&info),
                Layout::Json => serde_json::to_string(&info)? + "\n",
            }
        }
    };
    args.output.write(|out| Ok(out.write_all(text.as_bytes())?))
}

fn rules(model: &Model, codes: &[&str], query: &str, layout: Layout) -> Outcome<String> {
    let (mut text, mut json) = (String::new(), serde_json::Map::new());
    for &code in codes {
        let rules = internal::rules(model, code, query)?;
        text.extend(rules.iter().map(|rule| format!("{code}  {rule}\n")));
        json.insert(code.into(), rules.into());
    }
    if text.is_empty() {
        warn!("no rule holds '{query}'");
    }
    Ok(if layout == Layout::Json { serde_json::to_string(&json)? + "\n" } else { text })
}

fn summary(info: &Info) -> String {
    let mut text = format!("model format {}\n", info.format);
    for language in &info.languages {
        text += &format!("\n{}\n{}", language.code, facts(language));
    }
    for alike in info.languages.chunk_by(|a, b| a.recipe == b.recipe) {
        let codes: Vec<_> = alike.iter().map(|language| language.code.as_str()).collect();
        text +=
            &format!("\n# The recipe of {}\n{}\n", codes.join(", "), alike[0].recipe.trim_end());
    }
    for LanguageInfo { code, analyser_recipe, .. } in &info.languages {
        let shown =
            |recipe: &String| format!("\n# The analyser of {code}\n{}\n", recipe.trim_end());
        text.extend(analyser_recipe.as_ref().map(shown));
    }
    text
}

fn facts(language: &LanguageInfo) -> String {
    let mut rows = vec![
        vec!["system".to_owned(), language.system.clone()],
        vec!["bytes".into(), language.bytes.to_string()],
    ];
    let other = language.analyser.iter().filter(|&analyser| *analyser != language.system);
    rows.extend(other.map(|analyser| vec!["analyser".into(), analyser.clone()]));
    let sizes = language.sizes.iter();
    rows.extend(sizes.map(|(name, size)| vec![name.replace('_', " "), size.to_string()]));
    if !language.parallel_with.is_empty() {
        rows.push(vec!["parallel with".into(), language.parallel_with.join(", ")]);
    }
    table(2, &[Align::Left, Align::Right], &rows)
}
