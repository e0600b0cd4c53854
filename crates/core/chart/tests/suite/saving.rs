//! Parsers that come from a file.

use fastrand::Rng;
use semtrans_chart::{GraphLimits, GraphParser, Lattice, Parse, StringParser, Unguided};
use semtrans_grammar::Grammar;
use semtrans_graph::Symbol;
use semtrans_sections::{Damage, SectionWriter, Sections};

use crate::{MAX_SIZE, enumerate, graph_of, random_grammar, string_of};

const WORK: usize = 100_000;

type Parsers = (StringParser, GraphParser);

fn built(grammar: &Grammar) -> Parsers {
    (StringParser::for_grammar(grammar), GraphParser::new(&grammar.productions))
}

fn saved((strings, graphs): &Parsers) -> Vec<u8> {
    let mut writer = SectionWriter::default();
    strings.save("strings", &mut writer);
    graphs.save("graphs", &mut writer);
    writer.finish()
}

fn loaded(file: Vec<u8>, grammar: &Grammar) -> Result<Option<Parsers>, Damage> {
    let sections = Sections::new(file)?;
    let strings = StringParser::load("strings", &sections, grammar)?;
    Ok(strings.zip(GraphParser::load("graphs", &sections, grammar)?))
}

/// The charts of some inputs, in full. Each step must have the shape of its rule.
fn charts((strings, graphs): &Parsers, grammar: &Grammar) -> String {
    let mut all = String::new();
    for (tree, _) in enumerate(grammar, Symbol(0), MAX_SIZE).iter().take(4) {
        let lattice = Lattice::from_words(string_of(grammar, tree).into_iter().map(Some));
        let input = graph_of(grammar, tree).map_labels(|&label| vec![label].into());
        let spans = strings.parse(&lattice, WORK);
        let subgraphs = graphs.parse(&input, GraphLimits::exact(WORK), &mut Unguided);
        let best = strings.survey(&lattice, WORK, &mut |_, _| -1.0).near_best(Symbol(0), 1.0, WORK);
        all += &format!("{spans:?}{subgraphs:?}{best:?}");
        let every = |count: usize| (0..count).map(|item| [item]);
        let (span_count, subgraph_count) = (spans.items().len(), subgraphs.items().len());
        check_steps(spans.finish(every(span_count)), grammar, |span| span.category);
        check_steps(subgraphs.finish(every(subgraph_count)), grammar, |item| item.category);
    }
    all
}

fn check_steps<I>(parse: Option<Parse<I>>, grammar: &Grammar, category: fn(&I) -> Symbol) {
    let Some(parse) = parse else { return };
    for edge in parse.forest.edges() {
        let Some(step) = parse.step(edge.tag) else { continue };
        let production = &grammar.productions[step.rule];
        let child = |tail| category(parse.item(parse.forest.node_tag(tail)).unwrap());
        assert!(edge.tails().map(child).eq(production.children.iter().copied()));
        assert_eq!(step.terminals.len(), production.labels().count());
    }
}

#[test]
fn a_loaded_parser_fills_the_same_chart_and_fits_only_its_grammar() {
    let mut random = Rng::with_seed(1);
    for _ in 0..200 {
        let grammar = random_grammar(&mut random);
        let (parsers, other) = (built(&grammar), random_grammar(&mut random));
        let copy = loaded(saved(&parsers), &grammar).unwrap().unwrap();
        assert_eq!(charts(&copy, &grammar), charts(&parsers, &grammar));
        assert_eq!(saved(&copy), saved(&parsers));
        let sections = Sections::new(saved(&parsers)).unwrap();
        assert!(StringParser::load("strings", &sections, &other).is_err());
        assert!(GraphParser::load("graphs", &sections, &other).is_err());
        assert!(StringParser::load("absent", &sections, &grammar).unwrap().is_none());
        assert!(GraphParser::load("absent", &sections, &grammar).unwrap().is_none());
    }
}

#[test]
fn a_damaged_parser_is_refused_or_does_no_harm() {
    let (mut random, mut refused, mut used) = (Rng::with_seed(2), 0, 0);
    for _ in 0..100 {
        let grammar = random_grammar(&mut random);
        let file = saved(&built(&grammar));
        for _ in 0..200 {
            let mut damaged = file.clone();
            // Small numbers are the likeliest to pass for true ones.
            let highest = if random.bool() { 8 } else { u8::MAX };
            damaged[random.usize(..file.len())] = random.u8(..=highest);
            match loaded(damaged, &grammar) {
                Ok(Some(parsers)) => used += usize::from(!charts(&parsers, &grammar).is_empty()),
                _ => refused += 1,
            }
        }
    }
    assert!(refused > 2000 && used > 2000, "{refused} refused, {used} used");
}
