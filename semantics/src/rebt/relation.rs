//! The matching relation M(E) of Definition 2.2.
//!
//! The relation is infinite, so a [`Scope`] says which of its strings are made.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::{Expression, Node, Transducer};

use super::Derivation;
use super::scope::Scope;
use crate::budget::Budget;

/// A partial function from names to strings.
pub(super) type Environment = Rc<[Option<Arc<str>>]>;

/// A triple (f, w, g) of the relation, without the f that was asked about.
#[derive(Clone)]
struct Triple<S> {
    w: Arc<str>,
    g: Environment,
    /// The matches that it is made of.
    premises: Vec<Derivation>,
    /// The scope of what follows w.
    rest: S,
}

/// The relation of one expression.
pub(super) struct Relation<'e> {
    pub expression: &'e Expression,
    /// The letters of the subject and those that transducers read. A match has no use for any other.
    pub alphabet: BTreeSet<char>,
    /// The environment in which a match begins.
    pub bottom: Environment,
    pub budget: Budget,
}

impl Relation<'_> {
    /// Why (⊥, w, f) ∈ M(E) for some f, if that can be shown within the scope.
    pub fn derivation(&self, w: &str, scope: &impl Scope) -> Result<Option<Derivation>, Refusal> {
        let triples = self.m(self.expression.root(), &self.bottom, scope)?;
        Ok(triples.into_iter().find(|it| *it.w == *w).and_then(|mut it| it.premises.pop()))
    }

    /// Definition 2.2: the triples of M(E) that begin with `f`.
    fn clauses<S: Scope>(
        &self,
        e: usize,
        f: &Environment,
        scope: &S,
    ) -> Result<Vec<Triple<S>>, Refusal> {
        match self.expression.nodes()[e] {
            // (1) ∅ matches nothing.
            Node::Chars(ref set) if set.is_empty() => Ok(Vec::new()),
            // (2) ε and a letter match themselves, and leave the environment as it is.
            Node::Empty => self.just(["".into()], f, scope),
            Node::Chars(ref set) => {
                self.budget.spend(self.alphabet.len() / 8)?;
                let letters = self.alphabet.iter().filter(|&&letter| set.contains(letter));
                self.just(letters.map(|letter| letter.to_string().into()), f, scope)
            }
            // (3) The union.
            Node::Alt(left, right) => {
                Ok([self.m(left, f, scope)?, self.m(right, f, scope)?].concat())
            }
            // (4) The second operand begins in the environment that the first leaves.
            Node::Concat(first, second) => self.continued(&self.m(first, f, scope)?, second),
            // (5) The least set that holds M(ε), and each member continued by the body.
            Node::Star(body) => {
                let (mut triples, mut seen) = (Vec::new(), BTreeSet::new());
                let mut pending = VecDeque::from(self.just(["".into()], f, scope)?);
                while let Some(triple) = pending.pop_front() {
                    if seen.insert((triple.w.clone(), triple.g.clone())) {
                        pending.extend(self.continued(std::slice::from_ref(&triple), body)?);
                        triples.push(triple);
                    }
                }
                Ok(triples)
            }
            // (6) The name is bound to what the body matched.
            Node::Capture(name, body) => {
                let bind = |triple: Triple<S>| {
                    let mut g = triple.g.to_vec();
                    g[name] = Some(triple.w.clone());
                    Triple { g: g.into(), ..triple }
                };
                Ok(self.m(body, f, scope)?.into_iter().map(bind).collect())
            }
            // (7) A reference matches the value of its name, if that has one.
            Node::Reference(name) => self.just(f[name].clone(), f, scope),
            // (8) Each image of what the body matched, in the environment that the body leaves.
            Node::Apply(t, body) => {
                let mut triples = Vec::new();
                for Triple { w: v, g, premises, .. } in self.m(body, f, &scope.under(t)?)? {
                    for (w, rest) in self.images(&self.expression.transducers()[t].1, &v, scope)? {
                        triples.push(Triple {
                            w: w.into(),
                            g: g.clone(),
                            premises: premises.clone(),
                            rest,
                        });
                    }
                }
                Ok(triples)
            }
        }
    }

    /// The same as a set. The one premise of each triple is its first derivation.
    fn m<S: Scope>(&self, e: usize, f: &Environment, scope: &S) -> Result<Vec<Triple<S>>, Refusal> {
        let mut set = BTreeMap::new();
        for Triple { w, g, premises, rest } in self.budget.descend(|| self.clauses(e, f, scope))? {
            self.budget.spend(4 + w.len() / 32 + g.len() / 4)?;
            let premises = vec![Derivation { node: e, text: w.clone(), premises: premises.into() }];
            set.entry((w.clone(), g.clone())).or_insert(Triple { w, g, premises, rest });
        }
        Ok(set.into_values().collect())
    }

    /// (f, w, f) for each of these strings.
    fn just<S: Scope>(
        &self,
        strings: impl IntoIterator<Item = Arc<str>>,
        f: &Environment,
        scope: &S,
    ) -> Result<Vec<Triple<S>>, Refusal> {
        let mut triples = Vec::new();
        for w in strings {
            let rest = scope.after(w.chars())?;
            triples.extend(rest.map(|rest| Triple { w, g: f.clone(), premises: Vec::new(), rest }));
        }
        Ok(triples)
    }

    /// (f, vw, h) for each of the `firsts` (f, v, g), and each (g, w, h) in M(E).
    fn continued<S: Scope>(
        &self,
        firsts: &[Triple<S>],
        e: usize,
    ) -> Result<Vec<Triple<S>>, Refusal> {
        let mut triples = Vec::new();
        for first in firsts {
            for second in self.m(e, &first.g, &first.rest)? {
                self.budget.spend(2 + first.w.len() / 32 + first.premises.len())?;
                let w = format!("{}{}", first.w, second.w).into();
                let premises = [&first.premises[..], &second.premises].concat();
                triples.push(Triple { w, premises, ..second });
            }
        }
        Ok(triples)
    }

    /// The w with (v, w) ∈ L(t): the outputs of the computations on v that end in a final state
    /// (Section 3).
    pub fn images<S: Scope>(
        &self,
        t: &Transducer,
        v: &str,
        scope: &S,
    ) -> Result<Vec<(String, S)>, Refusal> {
        let (mut images, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = vec![(0, v, String::new(), scope.clone())];
        while let Some((state, unread, w, scope)) = pending.pop() {
            self.budget.spend(2 + w.len() / 32)?;
            if !seen.insert((state, unread.len(), w.clone())) {
                continue;
            }
            let reads = unread.chars().next().map_or(&[][..], |c| t.reading(state, Some(c)));
            for step in t.reading(state, None).iter().chain(reads) {
                if let Some(rest) = scope.after(step.output)? {
                    let unread = &unread[step.input.map_or(0, char::len_utf8)..];
                    pending.push((step.to, unread, w.chars().chain(step.output).collect(), rest));
                }
            }
            if unread.is_empty() && t.is_final(state) {
                images.push((w, scope));
            }
        }
        Ok(images)
    }
}
