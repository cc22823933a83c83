//! Joining the findings that are one fault, and ordering the rest. No engine is asked, so a campaign
//! and `merge` do it alike.

use itertools::Itertools;
use rexamine_oracle::Dialect;

use super::Detector;
use super::constructs::Cause;
use crate::Finding;

struct Member {
    finding: Finding,
    /// One for each of its forms.
    detectors: Vec<Detector>,
}

impl Member {
    fn new(finding: Finding, dialect: &Dialect) -> Member {
        let triggers = finding.forms.iter().map(|form| form.trigger.clone());
        Member { detectors: triggers.map(|it| Detector::lenient(it, dialect)).collect(), finding }
    }

    /// That of the two forms that are most alike.
    fn likeness(&self, other: &Member) -> f64 {
        let pairs = self.detectors.iter().cartesian_product(&other.detectors);
        let likeness = |(a, b): (&Detector, &Detector)| {
            if a.trigger == b.trigger { f64::MAX } else { a.likeness(b) }
        };
        pairs.map(likeness).fold(f64::MIN, f64::max)
    }

    /// How well the larger finding `other` fits with this one, if the two may be joined.
    fn fit(&self, other: &Member, dialect: &Dialect) -> Option<f64> {
        let (ours, theirs) = (&self.finding, &other.finding);
        if ours.known.is_some() || theirs.known.is_some() {
            (ours.known == theirs.known).then_some(0.0)
        } else if ours.in_baseline != theirs.in_baseline {
            None
        } else if ours.case == theirs.case && ours.kind == theirs.kind {
            Some(f64::MAX)
        } else if ours.forms.is_empty() || theirs.forms.is_empty() {
            (Cause::of(ours, dialect) == Cause::of(theirs, dialect)).then_some(0.0)
        } else {
            Some(self.likeness(other)).filter(|&points| points >= 0.0)
        }
    }
}

/// `findings` with those of one fault joined, and the new ones first.
///
/// Each joins the smaller one that it resembles most. A finding never joins two groups into one, so
/// a case that has two faults does not hide either.
pub(crate) fn grouped(mut findings: Vec<Finding>, dialect: &Dialect) -> Vec<Finding> {
    findings.sort_by_cached_key(|finding| (finding.case.size(), finding.kind));
    let mut groups: Vec<Member> = Vec::new();
    for member in findings.into_iter().map(|finding| Member::new(finding, dialect)) {
        let fits =
            groups.iter_mut().filter_map(|group| Some((group.fit(&member, dialect)?, group)));
        match fits.min_by(|a, b| b.0.total_cmp(&a.0)) {
            Some((_, group)) => {
                group.finding.absorb(member.finding);
                group.detectors.extend(member.detectors);
            }
            None => groups.push(member),
        }
    }
    let (new, old): (Vec<_>, Vec<_>) = groups.into_iter().partition(|it| it.finding.is_new());
    let new = least_alike_first(new, &old);
    new.into_iter().chain(old).map(|member| member.finding).collect()
}

/// Each next finding is the one that is least like all before it, so that a reader who stops early
/// has seen the most faults (Chen et al. 2013, "Taming Compiler Fuzzers").
fn least_alike_first(members: Vec<Member>, old: &[Member]) -> Vec<Member> {
    let to_nearest =
        |member: &Member| old.iter().map(|it| it.likeness(member)).fold(f64::MIN, f64::max);
    let mut waiting = members.into_iter().map(|member| (to_nearest(&member), member)).collect_vec();
    let mut ordered = Vec::new();
    // Of equals this takes the first, which is the smallest.
    while let Some(next) = waiting.iter().position_min_by(|a, b| a.0.total_cmp(&b.0)) {
        let (_, member) = waiting.remove(next);
        for (nearest, other) in &mut waiting {
            *nearest = nearest.max(member.likeness(other));
        }
        ordered.push(member);
    }
    ordered
}
