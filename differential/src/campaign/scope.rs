//! What an engine is not asked about: the modes that it lacks, and the constructs that are left out.

use itertools::Itertools;
use rexamine_oracle::Mode;
use rexamine_oracle::generate::Generator;
use rexamine_syntax::{CONSTRUCTS, UnknownName};

use super::cases::LARGE;
use super::{Campaign, Patterns};
use crate::engines::Invocation;
use crate::identify::undefined_in;
use crate::{Engine, Error};

/// The keys that leave out a feature which is not a construct by its own name.
const KEYS_OF_FEATURES: [(&str, &[&str]); 3] = [
    ("case", &["flags.i", "constructs.(?i)"]),
    ("spacing", &["flags.x", "constructs.(?x)"]),
    ("unicode", &["constructs.properties"]),
];

impl Campaign {
    /// `engine`, held to its dialect without what the campaign leaves out. A foreign engine is not
    /// held to what its standard leaves undefined either, unless its dialect file asks for that.
    pub(crate) fn narrowed(&self, engine: &Engine) -> Result<Engine, Error> {
        let mut dialect = engine.dialect().clone();
        let undefined =
            undefined_in(dialect.syntax()).iter().filter(|_| engine.origin().is_foreign());
        let mut keys = (undefined.map(|name| format!("constructs.{name}")))
            .filter(|key| dialect.settings().all(|(given, _)| given != key))
            .collect_vec();
        for name in &self.without {
            let features = Generator::feature_names().filter(|&it| it != "core").chain([LARGE]);
            let names = features.chain(CONSTRUCTS.iter().map(|it| it.name)).unique();
            UnknownName::look_up("feature", name, names.map(|known| (known, ())))
                .map_err(|unknown| Error::Settings(unknown.to_string()))?;
            let others = KEYS_OF_FEATURES.iter().filter(|it| it.0 == name).flat_map(|it| it.1);
            keys.extend(others.map(|&key| key.to_owned()).chain([format!("constructs.{name}")]));
        }
        // A key fails if the dialect has no such flag, or if the feature is no construct.
        for key in keys {
            dialect = dialect.clone().with_setting(&key, "lacks").unwrap_or(dialect);
        }
        Ok(engine.clone().with_dialect(dialect))
    }

    /// The modes to ask `engine` in, and a note if it lacks some.
    pub(super) fn modes(
        &self,
        engine: &Engine,
        invocation: &Invocation,
    ) -> Result<(Vec<Mode>, Option<String>), Error> {
        let modes = match self.mode {
            Some(mode) => return Ok((vec![mode], None)),
            None if engine.has_every_mode() => Mode::EVERY.to_vec(),
            None => self.launcher.start_as(engine, Some(invocation.clone()))?.modes()?,
        };
        let lacking = Mode::EVERY.iter().filter(|mode| !modes.contains(mode)).join(", ");
        let note = (!lacking.is_empty() && self.patterns == Patterns::Random)
            .then(|| format!("not asked in the modes that it does not implement: {lacking}"));
        Ok((modes, note))
    }
}
