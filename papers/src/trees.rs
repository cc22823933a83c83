//! Small expressions over the letters a and b.

use std::fmt;
use std::sync::Arc;

use proptest::prelude::{Strategy, prop_oneof};
use proptest::sample::select;

/// An expression in the papers' binary notation. It is displayed in the syntax of Java.
#[derive(Clone, PartialEq, Eq)]
pub enum Re {
    /// ε.
    Empty,
    /// A letter.
    Letter(char),
    /// A union.
    Alt(Arc<Re>, Arc<Re>),
    /// A concatenation.
    Concat(Arc<Re>, Arc<Re>),
    /// An operator and its operand.
    Unary(Operator, Arc<Re>),
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// This quantifier after the operand.
    Quantifier(&'static str),
    /// This opening of a group before the operand, and `)` after it.
    Around(&'static str),
}

impl Operator {
    /// `e*`
    pub const STAR: Operator = Operator::Quantifier("*");
    /// `e*?`
    pub const LAZY: Operator = Operator::Quantifier("*?");
    /// `(e)`
    pub const GROUP: Operator = Operator::Around("(");
    /// `(?!e)`
    pub const NOT: Operator = Operator::Around("(?!");
    /// `(?>e)`
    pub const ATOMIC: Operator = Operator::Around("(?>");

    /// The operator on an operand.
    pub fn on(self, operand: Re) -> Re {
        Re::Unary(self, Arc::new(operand))
    }
}

impl Re {
    const LEAVES: [Re; 3] = [Re::Letter('a'), Re::Letter('b'), Re::Empty];

    /// Every expression of at most `nodes` nodes, smallest first.
    pub fn all(nodes: usize, operators: &[Operator]) -> Vec<Re> {
        let mut by_size = vec![Vec::new(), Re::LEAVES.to_vec()];
        for size in 2..=nodes {
            let mut trees = Vec::new();
            for operand in &by_size[size - 1] {
                trees.extend(operators.iter().map(|operator| operator.on(operand.clone())));
            }
            for left_size in 1..size - 1 {
                for left in &by_size[left_size] {
                    for right in &by_size[size - 1 - left_size] {
                        trees.push(left.clone().or(right.clone()));
                        trees.push(left.clone().then(right.clone()));
                    }
                }
            }
            by_size.push(trees);
        }
        by_size.concat()
    }

    /// Random expressions of about a dozen nodes.
    pub fn random(operators: &'static [Operator]) -> impl Strategy<Value = Re> {
        select(Re::LEAVES.to_vec()).prop_recursive(5, 24, 2, move |re| {
            prop_oneof![
                2 => (re.clone(), re.clone()).prop_map(|(left, right)| left.or(right)),
                3 => (re.clone(), re.clone()).prop_map(|(left, right)| left.then(right)),
                4 => (select(operators), re).prop_map(|(operator, operand)| operator.on(operand)),
            ]
        })
    }

    /// The union with another expression.
    pub fn or(self, right: Re) -> Re {
        Re::Alt(Arc::new(self), Arc::new(right))
    }

    /// The concatenation with another expression.
    pub fn then(self, right: Re) -> Re {
        Re::Concat(Arc::new(self), Arc::new(right))
    }

    /// Whether some quantifier has a body that can match the empty string.
    pub fn is_problematic(&self) -> bool {
        match self {
            Re::Empty | Re::Letter(_) => false,
            Re::Alt(left, right) | Re::Concat(left, right) => {
                left.is_problematic() || right.is_problematic()
            }
            Re::Unary(Operator::Quantifier(_), body) => {
                body.is_problematic() || crate::java(body).expr().is_nullable()
            }
            Re::Unary(Operator::Around(_), body) => body.is_problematic(),
        }
    }

    /// The text, in `(?:...)` if the outermost operator binds less tightly than `least`.
    fn binding(&self, least: u8) -> String {
        let strength = match self {
            Re::Alt(..) => 0,
            Re::Concat(..) => 1,
            Re::Empty => return "(?:)".to_owned(),
            Re::Unary(Operator::Quantifier(_), _) => 2,
            Re::Letter(_) | Re::Unary(Operator::Around(_), _) => 3,
        };
        if strength < least { format!("(?:{self})") } else { self.to_string() }
    }
}

impl fmt::Display for Re {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Re::Empty => Ok(()),
            Re::Letter(letter) => write!(f, "{letter}"),
            Re::Alt(left, right) if **right == Re::Empty => write!(f, "{left}|"),
            Re::Alt(left, right) => write!(f, "{left}|{}", right.binding(1)),
            Re::Concat(left, right) => write!(f, "{}{}", left.binding(1), right.binding(2)),
            Re::Unary(Operator::Quantifier(sign), body) => write!(f, "{}{sign}", body.binding(3)),
            Re::Unary(Operator::Around(opening), body) => write!(f, "{opening}{body})"),
        }
    }
}

impl fmt::Debug for Re {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
