//! Results for a terminal: the k-best table, and the reasons for each candidate.

use std::fmt::Write;

use semtrans::internal::{Task, readable, task};
use semtrans::{Candidate, Fate, Step, Term};
use unicode_width::UnicodeWidthStr;

use crate::{Inspection, explanation};

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Left,
    Right,
}

use Align::{Left, Right};

/// On one line, and without what a terminal would take for a command.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Lines whose columns are aligned by their width on the screen.
pub fn table(indent: usize, columns: &[Align], rows: &[Vec<String>]) -> String {
    let rows: Vec<Vec<_>> = rows.iter().map(|r| r.iter().map(|c| printable(c)).collect()).collect();
    let widest = |at: usize| rows.iter().filter_map(|row| Some(row.get(at)?.width())).max();
    let widths: Vec<usize> = (0..columns.len()).map(|at| widest(at).unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(columns).zip(&widths).map(|((cell, &align), width)| {
            let padding = " ".repeat(width - cell.width());
            if align == Left { format!("{cell}{padding}") } else { padding + cell }
        });
        format!("{:indent$}{}\n", "", cells.collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).into()
}

/// The input, its candidates, spelled as `texts` has them, and the fate of the reference.
pub fn k_best(inspection: &Inspection, texts: &[String]) -> String {
    let Inspection { outcome, verdict } = *inspection;
    let task = task(outcome);
    let mut rows = vec![row(["#", "text", "score", "confidence", "graph"])];
    for ((rank, candidate), text) in (1..).zip(outcome.candidates()).zip(texts) {
        let graph = match task {
            Task::Parse { .. } => text.clone(),
            _ => readable(candidate.graph()),
        };
        let score = format!("{:.3}", candidate.score());
        let confidence = format!("{:.3}", candidate.confidence());
        rows.push(vec![format!("{rank}"), text.clone(), score, confidence, graph]);
    }
    let columns: &[Align] = match task {
        Task::Translate { .. } => &[Right, Left, Right, Right, Left],
        Task::Generate { .. } => &[Right, Left, Right],
        Task::Parse { .. } => {
            rows.iter_mut().for_each(|row| drop(row.remove(1)));
            &[Right, Right, Right, Left]
        }
    };
    let mut text = printable(outcome.input()) + "\n";
    text += &match outcome.cause() {
        Some(cause) => format!("  failed: {}\n", printable(cause)),
        None => table(2, columns, &rows),
    };
    let unknown = Vec::from_iter(outcome.unknown());
    if !unknown.is_empty() {
        text += &format!("  not accounted for: {}\n", printable(&unknown.join(", ")));
    }
    if let Some(verdict) = verdict {
        text +=
            &format!("  reference {}: {}\n", fate(verdict.fate()), printable(verdict.message()));
    }
    text
}

fn fate(fate: Fate) -> &'static str {
    match fate {
        Fate::Found => "found",
        Fate::Outscored => "outscored",
        Fate::Pruned => "pruned",
        Fate::NoRule => "has no rule",
        Fate::UnknownWord => "lost to an unknown word",
        Fate::Unreadable => "unreadable",
        _ => "not reached",
    }
}

/// The graph, derivations and features of each candidate.
pub fn explanation(inspection: &Inspection) -> String {
    let mut text = String::new();
    for (rank, candidate) in (1..).zip(inspection.outcome.candidates()) {
        let _ = writeln!(text, "\n{rank}. {}", printable(&explanation::text(candidate)));
        let _ = writeln!(text, "  graph\n    {}", printable(&readable(candidate.graph())));
        text.extend(candidate.analysis().map(|root| derivation("source", root)));
        text.extend(candidate.generation().map(|root| derivation("target", root)));
        text += &features(candidate);
    }
    text
}

fn derivation(side: &str, root: Step) -> String {
    let mut rows = vec![row(["rule", "meaning", "words"])];
    // Each step comes with what precedes its own line, and the lines of its children.
    let mut pending = vec![(root, String::new(), String::new())];
    while let Some((step, lead, below)) = pending.pop() {
        let glue = if step.is_glue() { " [glue]" } else { "" };
        let words: Vec<_> = step.words().collect();
        let rule = format!("{lead}{} → {}{glue}", step.category(), step.wording());
        rows.push(vec![rule, step.meaning().to_owned(), words.join(" ")]);
        for (from_last, child) in step.children().rev().enumerate() {
            let (branch, trunk) = if from_last == 0 { ("└ ", "  ") } else { ("├ ", "│ ") };
            pending.push((child, format!("{below}{branch}"), format!("{below}{trunk}")));
        }
    }
    format!("  {side} derivation\n{}", table(4, &[Left; 3], &rows))
}

fn features(candidate: &Candidate) -> String {
    let number = |value: f64| format!("{:.3}", value + 0.0);
    let mut rows = vec![row(["name", "value", "weight", "term"])];
    rows.extend(candidate.terms().map(|Term { name, value, weight, .. }| {
        vec![name.to_string(), number(value), number(weight), number(value * weight)]
    }));
    rows.push(row(["score", "", "", &number(candidate.score())]));
    format!("  features\n{}", table(4, &[Left, Right, Right, Right], &rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_aligned_by_width_on_the_screen() {
        let rows = [row(["河流", "1"]), row(["e\u{301}\u{1b}a", "22"])];
        assert_eq!(table(1, &[Left, Right], &rows), " 河流   1\n e\u{301} a   22\n");
    }
}
