//! The translation of an atomic group into lookaheads, as Definitions 5.4 to 5.6 print it.

use rexamine_papers::{Operator, Re, java, words};
use rexamine_semantics::atomic::{Atomic, Version};
use rexamine_semantics::lookahead::{Lookahead, Universe};

/// What follows the body of a star.
#[derive(Clone, Copy, PartialEq)]
pub enum Follow {
    /// What follows the star.
    Printed,
    /// The star itself, and then what follows it.
    Mended,
}

/// τ(r), which is meant to have the lookahead language of `(?>r)`.
pub fn translated(r: &Re, follow: Follow) -> Re {
    tau(r, &Re::Empty, follow)
}

/// τ(e), where ν(e) is `nu`.
fn tau(e: &Re, nu: &Re, follow: Follow) -> Re {
    let before_nu = |first: &Re| first.clone().then(nu.clone());
    match e {
        Re::Empty | Re::Letter(_) => e.clone(),
        Re::Concat(e, f) => tau(e, &before_nu(f), follow).then(tau(f, nu, follow)),
        Re::Alt(e, f) => {
            tau(e, nu, follow).or(Operator::NOT.on(before_nu(e)).then(tau(f, nu, follow)))
        }
        Re::Unary(star, body) => {
            let inner = if follow == Follow::Mended { before_nu(e) } else { nu.clone() };
            let no_more = Operator::NOT.on(Re::clone(body).then(inner.clone()));
            star.on(tau(body, &inner, follow)).then(no_more)
        }
    }
}

/// A shortest string, of up to four letters, of which τ(r) and `(?>r)` match different prefixes.
pub fn counterexample(r: &Re, follow: Follow) -> Option<String> {
    let subjects = words("ab", 4);
    let atomic = Atomic::new(&java(Operator::ATOMIC.on(r.clone())), Version::Mended).unwrap();
    let translation = Lookahead::new(&java(translated(r, follow))).unwrap();
    let language =
        translation.language(&Universe::new(subjects.iter().map(String::as_str))).unwrap();
    let ends = |w: &str| -> Vec<usize> {
        language
            .words()
            .filter(|&(x, y)| w.strip_prefix(x) == Some(y))
            .map(|(x, _)| x.len())
            .collect()
    };
    subjects.iter().find(|w| ends(w) != atomic.ends(w).unwrap()).cloned()
}
