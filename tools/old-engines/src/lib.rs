//! A plain driver for any release of the regex crate.

/// The `main` of a driver for the crate with this name.
#[macro_export]
macro_rules! driver {
    ($krate:ident) => {
        fn main() -> std::io::Result<()> {
            use serde_json::{Value, json};
            for line in std::io::stdin().lines() {
                let request: Value = serde_json::from_str(&line?)?;
                let text = |key: &str| request[key].as_str().unwrap_or_default();
                let flags = if text("flags").is_empty() { String::new() } else { format!("(?{})", text("flags")) };
                let reply = match $krate::Regex::new(&(flags + text("pattern"))) {
                    // Old releases lack much of today's syntax, which is no fault of theirs.
                    Err(error) => json!({"error": "unsupported", "message": error.to_string()}),
                    Ok(regex) => {
                        let search = |subject: &str| {
                            let offset = |at: usize| subject.char_indices().take_while(|c| c.0 < at).count();
                            let groups = regex.captures(subject)?;
                            let spans = groups.iter().map(|group| group.map(|g| [offset(g.start()), offset(g.end())]));
                            Some(spans.collect::<Vec<_>>())
                        };
                        let subjects = request["subjects"].as_array().into_iter().flatten();
                        json!({"results": subjects.filter_map(Value::as_str).map(search).collect::<Vec<_>>()})
                    }
                };
                println!("{reply}");
            }
            Ok(())
        }
    };
}
