//! From MRS to DMRS (Copestake 2009), with the choices that PyDelphin makes.

use smallvec::SmallVec;

use super::dmrs::FIRST_ID;
use super::{Dmrs, Link, Mrs, Node, Post, Predication};

type Members = SmallVec<[usize; 4]>;

/// What one variable means to the predications, which are given by index.
#[derive(Clone, Default)]
struct Uses {
    /// The predication, other than a quantifier, that has it as `ARG0`. If there are several, links
    /// lead to the last, and the first decides on scope.
    owner: Option<usize>,
    first_owner: Option<usize>,
    /// The label that it is constrained to, as a hole.
    constrained_to: Option<usize>,
    /// The predications that have it as their label.
    scope: Members,
    /// Those of `scope` that can stand for all of it, best first.
    representatives: Members,
}

struct Analysis<'m> {
    mrs: &'m Mrs,
    uses: Vec<Uses>,
}

impl Mrs {
    /// Node `i` is predication `i`. Arguments that lead to no predication and individual
    /// constraints have no counterpart in DMRS.
    pub fn to_dmrs(&self) -> Dmrs {
        let analysis = Analysis::new(self);
        let nodes = self.predications.iter().zip(FIRST_ID..);
        Dmrs {
            top: self.top.and_then(|top| analysis.scope_head(top)),
            index: self.index.and_then(|index| analysis.uses[index].owner),
            nodes: nodes.map(|(predication, id)| self.node(predication, id)).collect(),
            links: analysis.links(),
            anchor: self.anchor.clone(),
            surface: self.surface.clone(),
            identifier: None,
        }
    }

    fn node(&self, predication: &Predication, id: u32) -> Node {
        let (sort, properties) = match predication.argument("ARG0") {
            _ if predication.is_quantifier() => (None, Vec::new()),
            Some(own) => {
                let own = &self.variables[own];
                (Some(own.sort().into()), own.properties.clone())
            }
            None => (Some("u".into()), Vec::new()),
        };
        Node {
            id,
            predicate: predication.predicate.clone(),
            sort,
            properties,
            carg: predication.carg.clone(),
            anchor: predication.anchor.clone(),
            surface: predication.surface.clone(),
            base: None,
        }
    }
}

fn outgoing(predication: &Predication) -> impl Iterator<Item = &(semtrans_graph::Label, usize)> {
    predication.arguments.iter().filter(|(role, _)| role != "ARG0")
}

impl<'m> Analysis<'m> {
    fn new(mrs: &'m Mrs) -> Self {
        let mut uses = vec![Uses::default(); mrs.variables.len()];
        for constraint in &mrs.handle_constraints {
            uses[constraint.left].constrained_to = Some(constraint.right);
        }
        for (index, predication) in mrs.predications.iter().enumerate() {
            uses[predication.label].scope.push(index);
            if let Some(own) = predication.argument("ARG0").filter(|_| !predication.is_quantifier())
            {
                uses[own].owner = Some(index);
                uses[own].first_owner.get_or_insert(index);
            }
        }
        let mut analysis = Self { mrs, uses };
        let mut reached_from = vec![None; mrs.predications.len()];
        for label in 0..mrs.variables.len() {
            analysis.uses[label].representatives = match analysis.uses[label].scope[..] {
                [] => continue,
                [only] => Members::from_slice(&[only]),
                _ => analysis.representatives(label, &mut reached_from),
            };
        }
        analysis
    }

    /// The members of a scope that take no argument in it, or under another of its members.
    fn representatives(&self, label: usize, reached_from: &mut [Option<Reach>]) -> Members {
        let scope = &self.uses[label].scope;
        scope.iter().for_each(|&member| self.mark_below(label, member, reached_from));
        let is_dependent = |member: usize| {
            let arguments = outgoing(&self.mrs.predications[member]);
            arguments.filter_map(|&(_, variable)| self.uses[variable].first_owner).any(|target| {
                let is_below_another = reached_from[target]
                    .is_some_and(|reach| reach.label == label && reach.member != Some(member));
                is_below_another || target != member && self.mrs.predications[target].label == label
            })
        };
        let mut chosen: Members = scope.iter().copied().filter(|&m| !is_dependent(m)).collect();
        chosen.sort_by_key(|&member| self.rank(member));
        chosen
    }

    /// Marks all that `member` outscopes. A mark changes twice at most, so cycles end.
    fn mark_below(&self, label: usize, member: usize, reached_from: &mut [Option<Reach>]) {
        let mut pending = Members::from_slice(&[member]);
        while let Some(above) = pending.pop() {
            for &(_, variable) in outgoing(&self.mrs.predications[above]) {
                let uses = &self.uses[variable];
                let lower = uses.constrained_to.filter(|_| uses.scope.is_empty());
                for &below in &self.uses[lower.unwrap_or(variable)].scope {
                    let member = match reached_from[below].filter(|reach| reach.label == label) {
                        None => Some(member),
                        Some(reach) if reach.member.is_some_and(|other| other != member) => None,
                        Some(_) => continue,
                    };
                    reached_from[below] = Some(Reach { label, member });
                    pending.push(below);
                }
            }
        }
    }

    /// Quantifiers and instances come first, then tensed events, then other events.
    fn rank(&self, member: usize) -> u8 {
        let predication = &self.mrs.predications[member];
        let own = predication.argument("ARG0").map(|own| &self.mrs.variables[own]);
        match own {
            _ if predication.is_quantifier() => 0,
            Some(own) if own.sort() == "x" => 0,
            Some(own) if own.sort() == "e" => {
                let mut properties = own.properties.iter();
                if properties.any(|(name, value)| name == "TENSE" && value != "untensed") {
                    1
                } else {
                    2
                }
            }
            _ => 3,
        }
    }

    /// The predication that stands for the scope which a hole or a label leads to.
    fn scope_head(&self, handle: usize) -> Option<usize> {
        let label = self.uses[handle].constrained_to.unwrap_or(handle);
        self.uses[label].representatives.first().copied()
    }

    fn links(&self) -> Vec<Link> {
        let predications = &self.mrs.predications;
        let mut links = Vec::with_capacity(predications.len() + 4);
        for (from, predication) in predications.iter().enumerate() {
            links.extend(outgoing(predication).filter_map(|(role, variable)| {
                let uses = &self.uses[*variable];
                let (to, post) = match uses.owner.zip(uses.first_owner) {
                    Some((to, first)) if predications[first].label == predication.label => {
                        (to, Post::Eq)
                    }
                    Some((to, _)) => (to, Post::Neq),
                    None if uses.constrained_to.is_some() => (self.scope_head(*variable)?, Post::H),
                    None => (self.scope_head(*variable)?, Post::Heq),
                };
                Some(Link { from, to, role: role.clone(), post })
            }));
        }
        for (index, predication) in predications.iter().enumerate() {
            let uses = &self.uses[predication.label];
            if let Some((&to, others)) = uses.representatives.split_first()
                && uses.scope[0] == index
            {
                let link = |&from| Link { from, to, role: "MOD".into(), post: Post::Eq };
                links.extend(others.iter().map(link));
            }
        }
        links
    }
}

/// Says that a predication is outscoped by a member of the scope `label`.
#[derive(Clone, Copy)]
struct Reach {
    label: usize,
    /// `None` if there are several.
    member: Option<usize>,
}
