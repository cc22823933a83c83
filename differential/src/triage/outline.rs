//! A rough picture of the cases that may stop an engine, for a campaign that has no more time to
//! find out. Many more cases fit an outline than hold a trigger.

use super::features::{self, Feature};
use super::template::Template;
use super::{Detector, Failure, Occurrence, SubjectTrait};

pub(crate) struct Outline {
    depth_of_loops: usize,
    constructs: Vec<Feature>,
    needs_long_subject: bool,
}

impl Outline {
    /// The trigger's rare constructs, and loops nested as deep.
    pub fn of_trigger(detector: &Detector) -> Option<Outline> {
        let template = detector.template.as_ref()?;
        let outline = Outline {
            depth_of_loops: template.shape.root.depth_of_loops(),
            constructs: features::rare_constructs(template).collect(),
            needs_long_subject: detector.trigger.subject.contains(&SubjectTrait::Long),
        };
        outline.if_telling()
    }

    /// Of a case that has not been shrunk, it is the nesting of its loops that most likely matters.
    pub fn of_failure(failure: &Failure, occurrence: &Occurrence) -> Option<Outline> {
        let outline = Outline {
            depth_of_loops: occurrence.shape.as_ref()?.root.depth_of_loops(),
            constructs: Vec::new(),
            needs_long_subject: is_long(&failure.case.subject),
        };
        outline.if_telling()
    }

    /// One that asks for next to nothing would fit most patterns.
    fn if_telling(self) -> Option<Outline> {
        (self.depth_of_loops > 1 || !self.constructs.is_empty()).then_some(self)
    }

    pub fn fits_pattern(&self, occurrence: &Occurrence) -> bool {
        occurrence.shape.as_ref().is_some_and(|shape| {
            let has = |wanted: &Feature| {
                features::rare_constructs(&Template::of(shape.clone())).any(|it| it == *wanted)
            };
            shape.root.depth_of_loops() >= self.depth_of_loops && self.constructs.iter().all(has)
        })
    }

    pub fn fits_subject(&self, subject: &str) -> bool {
        !self.needs_long_subject || is_long(subject)
    }
}

fn is_long(subject: &str) -> bool {
    SubjectTrait::of(subject).contains(&SubjectTrait::Long)
}
