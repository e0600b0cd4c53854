//! Finds rules that can never be used.

use semtrans_graph::Symbol;

use crate::Grammar;
use crate::fault::Report;
use crate::grammar::Notation;

impl Grammar {
    pub(crate) fn check(&self, report: &mut Report) {
        let mut has_rule = vec![false; self.states.len()];
        self.rules.iter().for_each(|rule| has_rule[rule.lhs.index()] = true);
        let mut is_used = vec![false; self.rules.len()];
        if let Some(language) = self.language() {
            language.edges().iter().for_each(|edge| is_used[edge.tag as usize] = true);
        }
        let is_productive = self.productive_states();
        let mut is_reported = vec![false; self.states.len()];
        for (rule, _) in self.rules.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
            let barren = rule.children.iter().find(|child| !is_productive[child.index()]);
            let (&state, problem) = match barren {
                Some(child) if has_rule[child.index()] => (child, "derives nothing finite"),
                Some(child) => (child, "has no rule"),
                None => (&rule.lhs, "is in no derivation from the start symbol"),
            };
            if !std::mem::replace(&mut is_reported[state.index()], true) {
                report.warn(rule.offset, format!("{} {problem}", self.describe(state)));
            }
        }
    }

    fn productive_states(&self) -> Vec<bool> {
        let mut is_productive = vec![false; self.states.len()];
        let mut waiting: Vec<_> = self.rules.iter().collect();
        let mut before = usize::MAX;
        while waiting.len() < before {
            before = waiting.len();
            waiting.reverse();
            waiting.retain(|rule| {
                let is_ready = rule.children.iter().all(|child| is_productive[child.index()]);
                is_productive[rule.lhs.index()] |= is_ready;
                !is_productive[rule.lhs.index()]
            });
        }
        is_productive
    }

    fn describe(&self, state: Symbol) -> String {
        let name = self.state_name(state);
        let tails = self.states[state][name.len()..].trim_start_matches('$');
        if self.notation == Notation::Bolinas && self.states_named(name).len() > 1 {
            format!("'{name}' with {tails} tails")
        } else {
            format!("'{name}'")
        }
    }
}
