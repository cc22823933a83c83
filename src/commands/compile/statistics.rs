//! The sizes of automata, for people and as JSON.

use rexamine_automata::lookahead::{AlternatingAutomaton, BooleanAutomaton, Encoding, MinimalDfa};
use rexamine_automata::tagged::{Statistics, TunnelSizes};
use rexamine_syntax::{Pattern, Refusal};
use serde_json::{Map, Value, json};

use crate::output::table;

pub(super) fn of_tdfa(statistics: &Statistics) -> (String, Value) {
    (for_people(statistics), as_json(statistics))
}

pub(super) fn of_tunnel(sizes: TunnelSizes) -> (String, Value) {
    let rows = [
        ("states", sizes.states, sizes.states),
        ("tunnels", 0, sizes.tunnels),
        ("transitions", sizes.transitions_before, sizes.transitions_after),
        ("cells", sizes.cells_before, sizes.cells_after),
    ];
    let mut text = vec![["", "before", "after"].map(String::from).to_vec()];
    text.extend(
        rows.map(|(what, before, after)| {
            vec![what.to_owned(), before.to_string(), after.to_string()]
        }),
    );
    let before: Map<_, _> =
        rows.iter().map(|&(what, count, _)| (what.to_owned(), count.into())).collect();
    let mut json: Map<_, _> =
        rows.iter().map(|&(what, _, count)| (what.to_owned(), count.into())).collect();
    json.insert("before".to_owned(), before.into());
    (table(&text, 1), json.into())
}

/// The states at each stage of van Litsenborgh 2022, chapter 4, for each encoding. A figure that
/// would pass a limit is left out.
pub(super) fn of_encodings(pattern: &Pattern) -> Result<(String, Value), Refusal> {
    let headings = ["encoding", "alternating", "Boolean", "minimal DFA", "universal bound"];
    let (mut rows, mut json) = (vec![headings.map(String::from).to_vec()], Map::new());
    for (name, encoding) in
        [("hash", Encoding::Hash), ("tilde", Encoding::Tilde), ("null", Encoding::Null)]
    {
        let alternating = AlternatingAutomaton::new(pattern, encoding)?;
        let boolean = BooleanAutomaton::new(&alternating).ok();
        let dfa = boolean.as_ref().and_then(|it| MinimalDfa::new(it).ok());
        let figures = [
            ("alternating", Some(alternating.state_count())),
            ("boolean", boolean.map(|it| it.state_count())),
            ("dfa", dfa.map(|it| it.state_count())),
            ("universal_bound", alternating.universal_bound().ok()),
        ];
        let cells =
            figures.map(|(_, it)| it.map_or("over the limit".to_owned(), |it| it.to_string()));
        rows.push([name.to_owned()].into_iter().chain(cells).collect());
        json.insert(name.to_owned(), figures.into_iter().collect());
    }
    Ok((table(&rows, 1), json.into()))
}

const SIDES: [&str; 2] = ["start", "end"];

fn as_json(statistics: &Statistics) -> Value {
    let Statistics { states, registers, operations, copies, tags, .. } = statistics;
    let tags = tags.iter().enumerate().map(|(index, tag)| {
        json!({"group": index / 2, "side": SIDES[index % 2], "degree": tag.degree,
               "fixed": tag.is_fixed, "history": tag.has_history})
    });
    json!({"states": states, "registers": registers, "operations": operations, "copies": copies,
           "tags": tags.collect::<Vec<_>>()})
}

fn for_people(statistics: &Statistics) -> String {
    let Statistics { states, registers, operations, copies, tags, .. } = statistics;
    let sizes = [
        ("states", states),
        ("registers", registers),
        ("operations", operations),
        ("copies", copies),
    ];
    let sizes = sizes.map(|(what, count)| vec![what.to_owned(), count.to_string()]);
    let mut rows = vec![["tag", "kept as", "degree"].map(String::from).to_vec()];
    rows.extend(tags.iter().enumerate().map(|(index, tag)| {
        let kind = match (tag.is_fixed, tag.has_history) {
            (true, _) => "fixed",
            (false, true) => "history",
            (false, false) => "simple",
        };
        let tag_name = format!("{} of group {}", SIDES[index % 2], index / 2);
        vec![tag_name, kind.to_owned(), tag.degree.to_string()]
    }));
    format!("{}\n\n{}", table(&sizes, 1), table(&rows, 2))
}
