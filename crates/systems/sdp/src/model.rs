//! The whole chain from tokens to a graph.

use semtrans_formats::bank::BLANK;
use semtrans_formats::bank::sdp::{Sentence, Token, Version};
use semtrans_learn::progress::Stage;
use tracing::info;

use crate::limits::MAX_TEXT_BYTES;
use crate::markers::Markers;
use crate::parser::{Arcs, Parser};
use crate::plain::{Lemmatiser, Tagger, Tokeniser};
use crate::senses::Senses;
use crate::tops::TopTagger;
use crate::words::{Vocabulary, Words};
use crate::{Approximation, Companion, Recipe, Refusal, TopsFrom, Tree, check_size};

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the training data holds no graph with an edge")]
pub struct NoEdges;

/// A sentence within the limits, and the companion parse that fits it.
pub struct Example {
    sentence: Sentence,
    companion: Option<Companion>,
}

impl Example {
    pub fn new(sentence: Sentence, companion: Option<Companion>) -> Result<Self, Refusal> {
        check_size(&sentence)?;
        let tokens = sentence.tokens.len();
        match companion.as_ref().map(|companion| companion.0.len()) {
            Some(companion) if companion != tokens => {
                Err(Refusal::CompanionDiffers { tokens, companion })
            }
            _ => Ok(Self { sentence, companion }),
        }
    }

    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }
}

pub struct Analysis {
    pub graph: Sentence,
    /// What the tree parser found.
    pub tree: Tree,
}

pub struct Model {
    /// That of the training data.
    pub(crate) version: Version,
    pub(crate) needs_companion: bool,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) approximation: Approximation,
    pub(crate) markers: Markers,
    pub(crate) parser: Parser,
    pub(crate) top_tagger: Option<TopTagger>,
    pub(crate) senses: Option<Senses>,
    pub(crate) tokeniser: Tokeniser,
    pub(crate) tagger: Tagger,
    pub(crate) lemmatiser: Lemmatiser,
}

impl Model {
    pub fn train(examples: &[Example], recipe: Recipe) -> Result<Self, NoEdges> {
        let graphs: Vec<&Sentence> = examples.iter().map(Example::sentence).collect();
        if graphs.iter().all(|graph| graph.edges.is_empty()) {
            return Err(NoEdges);
        }
        let tokens = || graphs.iter().flat_map(|graph| &graph.tokens);
        info!("training on {} graphs, {} tokens", graphs.len(), tokens().count());
        let vocabulary = Vocabulary::collect(tokens(), recipe.clusters);
        let stage = Stage::begin("approximating graphs by trees", 3);
        let (markers, bare) = Markers::train(&graphs);
        stage.advance(1);
        let approximation = Approximation::fit(recipe.scheme, &bare);
        stage.advance(1);
        let trees: Vec<Tree> = bare.iter().map(|graph| approximation.to_tree(graph)).collect();
        stage.advance(1);
        let view = |example: &Example| {
            vocabulary.words(&example.sentence.tokens, example.companion.as_ref())
        };
        let words: Vec<Words> = examples.iter().map(view).collect();

        let labels = |tree: &Tree| match recipe.tops {
            TopsFrom::Tree => tree.labels_with_tops(),
            TopsFrom::Crf => tree.labels.clone(),
        };
        let pairs = || words.iter().zip(&trees);
        let treebank: Vec<_> =
            pairs().map(|(words, tree)| (words, &tree.heads[..], labels(tree))).collect();
        let train_tops = || TopTagger::train(pairs().map(|(words, tree)| (words, &tree.tops[..])));
        let train_taggers =
            || (Tagger::train(&graphs), (recipe.tops == TopsFrom::Crf).then(train_tops));
        let (parser, (tagger, top_tagger)) =
            rayon::join(|| Parser::train(&treebank, recipe.epochs), train_taggers);
        let stage = Stage::begin("learning lemmas and senses", 1);
        let model = Self {
            version: graphs[0].version,
            needs_companion: examples.iter().any(|example| example.companion.is_some()),
            tokeniser: Tokeniser::train(tokens().map(|token| token.form.as_str())),
            lemmatiser: Lemmatiser::train(tokens()),
            senses: Senses::train(&graphs),
            vocabulary,
            approximation,
            markers,
            parser,
            top_tagger,
            tagger,
        };
        stage.advance(1);
        Ok(model)
    }

    /// The version of SDP that its graphs are in.
    pub fn version(&self) -> Version {
        self.version
    }

    /// Whether it was trained with companion parses.
    pub fn needs_companion(&self) -> bool {
        self.needs_companion
    }

    /// The tokens of a sentence of plain text, without lemmas and tags.
    pub fn tokenise(&self, text: &str, is_tokenised: bool) -> Result<Vec<Token>, Refusal> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Refusal::TooMuchText(text.len()));
        }
        let forms = if is_tokenised {
            text.split_whitespace().collect()
        } else {
            self.tokeniser.split(text)
        };
        Ok(forms.into_iter().map(|form| Token::new(form, BLANK, BLANK)).collect())
    }

    /// Uses only the forms, lemmas and tags, and supplies the last two if no token has any.
    pub fn parse(&self, example: &Example) -> Analysis {
        let (tokens, words) = self.prepare(example);
        self.complete(&example.sentence, tokens, &words, self.parser.parse(&words))
    }

    /// The same analysis, and an estimate of the probability that its whole graph is right.
    pub fn parse_with_confidence(&self, example: &Example) -> (Analysis, f64) {
        let (tokens, words) = self.prepare(example);
        let (arcs, confidence) = self.parser.parse_with_confidence(&words);
        (self.complete(&example.sentence, tokens, &words, arcs), confidence)
    }

    fn prepare(&self, example: &Example) -> (Vec<Token>, Words) {
        let input = &example.sentence;
        let mut tokens: Vec<Token> = input
            .tokens
            .iter()
            .map(|token| Token::new(&token.form, &token.lemma, &token.pos))
            .collect();
        if tokens.iter().all(|token| token.pos == BLANK) {
            tokens.iter_mut().for_each(|t| t.form = self.vocabulary.straightened(&t.form));
            self.tagger.tag(&mut tokens);
        }
        if tokens.iter().all(|token| token.lemma == BLANK) {
            tokens.iter_mut().for_each(|token| token.lemma = self.lemmatiser.lemma(token));
        }
        let words = self.vocabulary.words(&tokens, example.companion.as_ref());
        (tokens, words)
    }

    fn complete(
        &self,
        input: &Sentence,
        tokens: Vec<Token>,
        words: &Words,
        (heads, labels): Arcs,
    ) -> Analysis {
        let tree = match &self.top_tagger {
            Some(tagger) => Tree { heads, labels, tops: tagger.tops(words) },
            None => Tree::from_labels_with_tops(heads, labels),
        };
        let sentence = Sentence {
            version: self.version,
            comments: input.comments.clone(),
            tokens,
            edges: Vec::new(),
        };
        let mut graph = self.approximation.to_graph(&sentence, &tree);
        self.markers.restore(&mut graph);
        if let Some(senses) = &self.senses {
            senses.assign(&mut graph);
        }
        graph.tokens.iter_mut().zip(&input.tokens).for_each(|(t, own)| t.form = own.form.clone());
        Analysis { graph, tree }
    }

    /// The tree that a faultless parser would find for `graph`.
    pub fn ideal_tree(&self, graph: &Sentence) -> Tree {
        self.approximation.to_tree(&self.markers.strip(graph))
    }

    pub(crate) fn is_well_formed(&self) -> bool {
        self.approximation.is_well_formed()
            && self.markers.is_well_formed()
            && self.parser.is_well_formed()
            && self.tagger.is_well_formed()
            && self.top_tagger.as_ref().is_none_or(TopTagger::is_well_formed)
            && self.senses.as_ref().is_none_or(Senses::is_well_formed)
    }
}
