//! The trained model.

use semtrans_ngram::{NgramModel, WordId};

use crate::articles::Articles;
use crate::features::Weights;
use crate::forms::Forms;
use crate::function_words::WordModel;
use crate::input::Scheme;
use crate::order::OrderModel;
use crate::table::Table;
use crate::{Recipe, tokens};

#[derive(Clone, Debug)]
pub struct Generator {
    pub(crate) recipe: Recipe,
    pub(crate) scheme: Scheme,
    pub(crate) sentences: u64,
    pub(crate) table: Table,
    pub(crate) forms: Forms,
    pub(crate) order: OrderModel,
    pub(crate) function_words: WordModel,
    pub(crate) articles: Articles,
    pub(crate) lm: NgramModel,
    pub(crate) weights: Weights,
}

impl Generator {
    pub(crate) fn lm_word(&self, token: &str) -> WordId {
        self.lm.word(tokens::for_lm(token))
    }
}
