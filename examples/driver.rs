//! A whole driver: `rexamine diff --command target/debug/examples/driver --dialect rust`

use std::error::Error;

use regex::{Captures, Regex};
use serde_json::{Value, json};

fn spans(groups: Captures) -> Value {
    groups.iter().map(|group| json!(group.map(|it| [it.start(), it.end()]))).collect()
}

fn reply(request: &Value) -> Value {
    let text = |key| request[key].as_str().unwrap_or_default();
    let (flags, mode) = (text("flags"), text("mode"));
    if !["", "search", "all"].contains(&mode) {
        return json!({"error": "unsupported", "message": format!("the mode {mode}")});
    }
    let prefix = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
    let regex = match Regex::new(&(prefix + text("pattern"))) {
        Ok(regex) => regex,
        Err(regex::Error::Syntax(why)) => return json!({"error": "invalid", "message": why}),
        Err(limit) => return json!({"error": "unsupported", "message": limit.to_string()}),
    };
    let subjects = request["subjects"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let results = subjects.map(|subject| match mode {
        "all" => regex.captures_iter(subject).map(spans).collect(),
        _ => regex.captures(subject).map_or(Value::Null, spans),
    });
    json!({"results": results.collect::<Value>(), "units": "utf8"})
}

fn main() -> Result<(), Box<dyn Error>> {
    for line in std::io::stdin().lines() {
        println!("{}", reply(&serde_json::from_str(&line?)?));
    }
    Ok(())
}
