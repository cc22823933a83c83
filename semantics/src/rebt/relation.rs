//! The matching relation M(E) of Definition 2.2.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::{Expression, Node, Transducer};

use super::Derivation;
use super::demand::Demand;
use crate::budget::Budget;

/// A partial function from names to strings.
pub(super) type Environment = Rc<[Option<Arc<str>>]>;

/// The triples (f, w, g) for one f, by w and g, each with one reason and the place after w.
type Triples<'e> = BTreeMap<(Arc<str>, Environment), (Derivation, Demand<'e>)>;

/// One expression on one subject, under one bound.
pub(super) struct Relation<'e> {
    pub expression: &'e Expression,
    pub text: &'e [char],
    /// The letters of the subject and of the transducers. A match has no use for any other.
    pub alphabet: &'e BTreeSet<char>,
    /// The non-deletion constant of each transducer, where it is known to have one.
    pub constants: &'e [Option<usize>],
    pub bound: usize,
    /// The bound has kept a string out.
    pub cut_off: Cell<bool>,
    pub budget: &'e Budget,
}

impl<'e> Relation<'e> {
    /// The triples of M(E) that begin with `f` and meet the demand.
    pub fn triples(
        &self,
        e: usize,
        f: &Environment,
        demand: &Demand<'e>,
    ) -> Result<Triples<'e>, Refusal> {
        self.budget.descend(|| self.clauses(e, f, demand))
    }

    fn clauses(
        &self,
        e: usize,
        f: &Environment,
        demand: &Demand<'e>,
    ) -> Result<Triples<'e>, Refusal> {
        let mut triples = Triples::new();
        let mut add =
            |w: Arc<str>, g: Environment, premises: Vec<Derivation>, after: Demand<'e>| {
                self.budget.spend(4 + w.len() / 32 + g.len() / 4 + premises.len())?;
                let derivation = Derivation { node: e, text: w.clone(), premises: premises.into() };
                let known = triples.len();
                triples.entry((w, g)).or_insert((derivation, after));
                Ok::<_, Refusal>(triples.len() > known)
            };
        let mut just = |w: Arc<str>| match self.after(demand, w.chars())? {
            Some(after) => add(w, f.clone(), Vec::new(), after).map(drop),
            None => Ok(()),
        };
        match self.expression.nodes()[e] {
            // (2) ε and a letter match themselves and leave the environment; (1) ∅ has no letter.
            Node::Empty => just("".into())?,
            Node::Chars(ref set) => {
                self.budget.spend(self.alphabet.len() / 8)?;
                for &letter in self.alphabet.iter().filter(|&&letter| set.contains(letter)) {
                    just(letter.to_string().into())?;
                }
            }
            // (7) A reference matches the value of its name, if that has one.
            Node::Reference(name) => f[name].clone().map_or(Ok(()), just)?,
            // (3) The union.
            Node::Alt(left, right) => {
                for branch in [left, right] {
                    for ((w, g), (why, after)) in self.triples(branch, f, demand)? {
                        add(w, g, vec![why], after)?;
                    }
                }
            }
            // (4) The second operand begins in the environment that the first leaves.
            Node::Concat(first, second) => {
                for ((v, between), (why_v, after_v)) in self.triples(first, f, demand)? {
                    for ((w, g), (why_w, after)) in self.triples(second, &between, &after_v)? {
                        add(format!("{v}{w}").into(), g, vec![why_v.clone(), why_w], after)?;
                    }
                }
            }
            // (5) The least fixed point: M(ε), and each member continued by the body.
            Node::Star(body) => {
                let empty = (Arc::<str>::from(""), f.clone(), Vec::new(), demand.clone());
                let mut pending = VecDeque::from([empty]);
                while let Some((v, between, whys, after_v)) = pending.pop_front() {
                    if add(v.clone(), between.clone(), whys.clone(), after_v.clone())? {
                        for ((w, g), (why, after)) in self.triples(body, &between, &after_v)? {
                            self.budget.spend(v.len() / 32 + whys.len())?;
                            let whys = whys.iter().cloned().chain([why]).collect();
                            pending.push_back((format!("{v}{w}").into(), g, whys, after));
                        }
                    }
                }
            }
            // (6) The name is bound to what the body matched.
            Node::Capture(name, body) => {
                for ((w, g), (why, after)) in self.triples(body, f, demand)? {
                    let mut g = g.to_vec();
                    g[name] = Some(w.clone());
                    add(w, g.into(), vec![why], after)?;
                }
            }
            // (8) Each image of what the body matched, in the environment that the body leaves.
            Node::Apply(t, body) => {
                for ((v, g), (why, _)) in self.triples(body, f, &self.under(demand, t)?)? {
                    for (w, after) in
                        self.images(&self.expression.transducers()[t].1, &v, demand)?
                    {
                        add(w.into(), g.clone(), vec![why.clone()], after)?;
                    }
                }
            }
        }
        Ok(triples)
    }

    /// The w with (v, w) ∈ L(t) that meet the demand: the outputs of the computations on v that
    /// end in a final state (Section 3).
    fn images(
        &self,
        t: &Transducer,
        v: &str,
        demand: &Demand<'e>,
    ) -> Result<Vec<(String, Demand<'e>)>, Refusal> {
        let (mut images, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = vec![(0, v, String::new(), demand.clone())];
        while let Some((state, unread, w, demand)) = pending.pop() {
            self.budget.spend(2 + w.len() / 32)?;
            if !seen.insert((state, unread.len(), w.clone())) {
                continue;
            }
            let reads = unread.chars().next().map_or(&[][..], |c| t.reading(state, Some(c)));
            for step in t.reading(state, None).iter().chain(reads) {
                if let Some(after) = self.after(&demand, step.output)? {
                    let unread = &unread[step.input.map_or(0, char::len_utf8)..];
                    pending.push((step.to, unread, w.chars().chain(step.output).collect(), after));
                }
            }
            if unread.is_empty() && t.is_final(state) {
                images.push((w, demand));
            }
        }
        Ok(images)
    }
}
