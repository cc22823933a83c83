//! The definitions that say in which ways the subject matches.

use clap::ValueEnum;
use itertools::Itertools;
use rexamine_differential::quote::escape;
use rexamine_semantics::Wording;
use rexamine_semantics::memoized::{Memoized, Runs};
use rexamine_semantics::parses::{EmptyIterations, Parse, Parses};
use rexamine_semantics::tagged::{Policy, Tagged, Tagging};
use rexamine_syntax::{Order, Pattern, Refusal};
use serde_json::{Map, json};

use super::{Report, row};
use crate::output::Status;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of parses, boost-style and runs")]
pub(super) struct Listing {
    /// List at most this many
    #[arg(long, value_name = "N", default_value_t = 20)]
    limit: usize,
    /// Which iterations of a star may be empty in a bracketed match (Remark 3)
    #[arg(long, value_name = "WHICH", default_value = "last")]
    empty_iterations: Empty,
}

#[derive(Clone, Copy, ValueEnum)]
enum Empty {
    /// The last, as in Java
    Last,
    /// Only a star's sole iteration
    Sole,
    /// Refuse a pattern in which one could be
    Refused,
}

impl Listing {
    pub fn parses(&self, pattern: &Pattern, subject: &str, boost: bool) -> Result<Report, Refusal> {
        let empty = match self.empty_iterations {
            Empty::Last => EmptyIterations::Last,
            Empty::Sole => EmptyIterations::Sole,
            Empty::Refused => EmptyIterations::Refused,
        };
        let all = Parses::new(pattern, empty)?.all(subject)?;
        let order = if boost { Parse::boost_priority } else { Parse::priority };
        let leading =
            all.iter().k_largest_by(self.limit.clamp(1, all.len().max(1)), |m, n| order(m, n));
        let leading = leading.collect_vec();
        let groups = |parse: &Parse| parse.groups(pattern.group_count());
        let (mut listed, mut rows) = (Vec::new(), vec![row("matches", all.len())]);
        for (rank, parse) in (1..).zip(leading.iter().take(self.limit)) {
            let [bracketed, captures] =
                [parse.bracketed(), parse.captures()].map(|s| s.to_string());
            rows.push(vec![format!("{rank}."), escape(&captures), escape(&bracketed)]);
            listed.push(
                json!({"bracketed": bracketed, "captures": captures, "groups": groups(parse)}),
            );
        }
        let result = leading.first().map(|parse| groups(parse));
        let json = json!({"result": result, "count": all.len(), "parses": listed});
        Ok(Report { status: result.is_some().into(), json, rows })
    }

    pub fn runs(&self, pattern: &Pattern, subject: &str) -> Result<Report, Refusal> {
        let memoized = Memoized::new(pattern)?;
        let ambiguity = memoized.ambiguity(subject, Runs::Accepting)?;
        // Definition 6.5 takes the offset that the most prefix runs reach.
        let mut prefix_ambiguity = memoized.ambiguity(subject, Runs::Prefix)?;
        for (end, _) in subject.char_indices() {
            prefix_ambiguity =
                prefix_ambiguity.max(memoized.ambiguity(&subject[..end], Runs::Prefix)?);
        }
        // Runs that can be counted may be too many to list.
        let runs = memoized.runs(subject, Runs::Accepting).ok().map(|runs| {
            (runs.len(), runs.iter().take(self.limit).map(|run| run.iter().join(" ")).collect_vec())
        });
        let (count, listed) = runs.unzip();
        let mut rows = vec![
            row("labelled", escape(&memoized.labelled())),
            row("ambiguity", &ambiguity),
            row("prefix ambiguity", &prefix_ambiguity),
            row(
                "runs",
                count.map_or(
                    "too many to list; --raise-limits FACTOR lists more".to_owned(),
                    |count| count.to_string(),
                ),
            ),
        ];
        rows.extend(listed.iter().flatten().map(|run| row("", escape(run))));
        let json = json!({
            "labelled": memoized.labelled(),
            "ambiguity": ambiguity.to_string(),
            "prefix_ambiguity": prefix_ambiguity.to_string(),
            "count": count,
            "runs": listed,
        });
        Ok(Report { status: (ambiguity.bits() > 0).into(), json, rows })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Options of tagged")]
pub(super) struct TaggedOptions {
    /// The order on T-strings [default: posix in a POSIX dialect, else leftmost-greedy]
    #[arg(long)]
    policy: Option<PolicyName>,
    /// What is tagged [default: subexpressions for posix, else groups]
    #[arg(long)]
    tags: Option<Tags>,
}

#[derive(Clone, Copy, ValueEnum)]
enum PolicyName {
    LeftmostGreedy,
    Posix,
}

#[derive(Clone, Copy, ValueEnum)]
enum Tags {
    /// Group i stands between the tags 2i-1 and 2i
    Groups,
    /// So does the ith subexpression
    Subexpressions,
    /// The digits 1 to 9 in the pattern are tags
    Digits,
}

impl TaggedOptions {
    pub fn any_given(&self) -> bool {
        self.policy.is_some() || self.tags.is_some()
    }

    pub fn report(
        &self,
        pattern: &Pattern,
        subject: &str,
        wording: Wording,
    ) -> Result<Report, Refusal> {
        let (policy, usual) = match (self.policy, pattern.rules().order) {
            (Some(PolicyName::LeftmostGreedy), _) | (None, Order::FirstMatch) => {
                (Policy::LeftmostGreedy, Tags::Groups)
            }
            _ => (Policy::Posix, Tags::Subexpressions),
        };
        let tagging = match self.tags.unwrap_or(usual) {
            Tags::Groups => Tagging::Groups,
            Tags::Subexpressions => Tagging::Subexpressions,
            Tags::Digits => Tagging::Digits,
        };
        let tagged = Tagged::new(pattern, tagging)?;
        if wording == Wording::Printed && policy != Policy::Posix {
            return Err(Refusal::unsupported("--printed with a policy other than posix"));
        }
        let Some(mut best) = tagged.best(subject, policy)? else {
            let json = json!({"result": null, "ends": [], "t_string": null, "tags": null});
            return Ok(Report {
                status: Status::No,
                json,
                rows: vec![row("no prefix matches", "")],
            });
        };
        if wording == Wording::Printed {
            let rivals = tagged.t_strings(&best.untagged())?.into_iter();
            best = rivals.min_by(|x, y| x.unsimplified_posix_order(y, wording)).unwrap_or(best);
        }
        let groups = tagged.groups(&best);
        let (mut tags, mut rows) =
            (Map::new(), vec![row("groups", &groups), row("T-string", &best)]);
        for tag in 1..=tagged.tag_count() {
            let values = best.values(tag);
            let show = |value: &Option<usize>| value.map_or("-".to_owned(), |at| at.to_string());
            rows.push(row(format!("tag {tag}"), values.iter().map(show).join(" ")));
            tags.insert(tag.to_string(), json!(values));
        }
        let ends = tagged.ends(subject)?;
        let json =
            json!({"result": groups, "ends": ends, "t_string": best.to_string(), "tags": tags});
        Ok(Report { status: Status::Yes, json, rows })
    }
}
