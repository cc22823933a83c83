//! How likely two triggers are to be forms of one fault.
//!
//! They get points for the features, cures and symptoms that they share, and lose points for those
//! that they do not. The points were fitted to forms of known causes, as `tools/triage/README.md`
//! says, with a lost cause counting as much as eight findings too many.

use std::collections::BTreeSet;

use super::features::{Feature, NESTED_LOOPS, Rarity};
use super::{Detector, Respelling, Trigger};

impl Detector {
    /// The points for `other` being a further form of this trigger's fault. From 0 on, the two
    /// *resemble* each other.
    pub fn likeness(&self, other: &Detector) -> f64 {
        let (ours, theirs) = (&self.trigger, &other.trigger);
        by_features(&self.features, &other.features)
            + by_cures(ours, theirs)
            + by_symptoms(ours, theirs)
    }

    /// Whether `other` needs each rare feature that this trigger does, and as many parts. If not, it
    /// is the simpler fault, and the campaign that found this one would have found it first.
    pub fn is_no_harder_than(&self, other: &Detector) -> bool {
        self.parts() <= other.parts()
            && self.features.difference(&other.features).all(|it| it.rarity != Rarity::Rare)
    }
}

fn by_features(ours: &BTreeSet<Feature>, theirs: &BTreeSet<Feature>) -> f64 {
    let shared = || ours.intersection(theirs);
    let shares_a_rare_one = shared().any(|it| it.rarity == Rarity::Rare);
    let cost = |feature: &Feature| match feature.rarity {
        // A fault's smallest form needs the construct that is at fault. A larger form may need
        // more besides, only to make the fault show.
        Rarity::Rare if ours.contains(feature) => 11.0,
        Rarity::Rare => 2.0,
        Rarity::Detail => 8.0,
        Rarity::Common if shares_a_rare_one => 4.0,
        Rarity::Common if feature.name == NESTED_LOOPS => 8.0,
        Rarity::Common => 1.0,
    };
    let telling = shared().filter(|it| it.rarity != Rarity::Common).take(2).count();
    8.0 * telling as f64 - ours.symmetric_difference(theirs).map(cost).sum::<f64>()
}

fn by_cures(ours: &Trigger, theirs: &Trigger) -> f64 {
    let [ours, theirs] = [ours, theirs].map(|trigger| {
        let mut cures = BTreeSet::from_iter(&trigger.cures);
        // A loop's body is mostly a group, and then these two are the same change.
        if cures.contains(&Respelling::BranchInLoop) {
            cures.remove(&Respelling::BranchInGroup);
        }
        cures
    });
    let (shared, all) =
        (ours.intersection(&theirs).count() as f64, ours.union(&theirs).count() as f64);
    // Few faults yield to this, and those that do lie in the search for where a match may start.
    let both_of_the_search =
        [ours, theirs].iter().all(|it| it.contains(&Respelling::BranchOnPattern));
    7.0 * shared / all.max(1.0) - 6.0 * (all - shared) / (all + 1.0)
        + if both_of_the_search { 9.0 } else { 0.0 }
}

fn by_symptoms(ours: &Trigger, theirs: &Trigger) -> f64 {
    let mut shared = ours.symptoms.iter().filter(|it| theirs.symptoms.contains(it));
    let answers_wrongly =
        |trigger: &Trigger| trigger.symptoms.iter().any(|it| it.is_wrong_answer());
    if shared.any(|it| it.is_wrong_answer() || ours.message == theirs.message) {
        0.0
    } else if answers_wrongly(ours) && answers_wrongly(theirs) {
        -6.0
    } else {
        -13.0
    }
}
