//! A report as JUnit XML, which CI systems show as test results.
//!
//! Each run is a suite. It has one test for the campaign, and one for each finding. A new finding
//! is a failure, and a known one is skipped, so that it is shown and not counted as a pass.

use std::io;
use std::path::Path;

use anyhow::Result;
use itertools::Itertools;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use rexamine_differential::{Report, Run, quote, summary, text_file};

type Xml = Writer<Vec<u8>>;

pub fn write_report(path: &Path, report: &Report) -> Result<()> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites")
        .with_attribute(("name", "rexamine"))
        .write_inner_content(|xml| report.runs.iter().try_for_each(|run| suite(xml, run)))?;
    Ok(text_file::write(path, &(String::from_utf8(xml.into_inner())? + "\n"))?)
}

fn suite(xml: &mut Xml, run: &Run) -> io::Result<()> {
    let new = run.findings.iter().filter(|finding| finding.is_new()).count();
    let attributes = [
        ("name", allowed(&run.engine)),
        ("tests", (run.findings.len() + 1).to_string()),
        ("failures", new.to_string()),
        ("errors", usize::from(run.error.is_some()).to_string()),
        ("skipped", (run.findings.len() - new).to_string()),
        ("time", run.seconds.to_string()),
    ];
    let attributes = attributes.iter().map(|(name, value)| (*name, value.as_str()));
    xml.create_element("testsuite").with_attributes(attributes).write_inner_content(|xml| {
        let counts = format!("{} pairs of {} patterns were compared", run.pairs, run.patterns);
        let notes = [counts].into_iter().chain(summary::notes(run)).join("\n");
        match &run.error {
            Some(error) => test(xml, run, "campaign", "error", error)?,
            None => test(xml, run, "campaign", "system-out", &notes)?,
        }
        run.findings.iter().try_for_each(|finding| {
            let name = format!("{}: {}", finding.kind, summary::question(&finding.case));
            let element = if finding.is_new() { "failure" } else { "skipped" };
            test(xml, run, &name, element, &summary::describe(run, finding))
        })
    })?;
    Ok(())
}

/// A test with one `element`, which holds `text`.
fn test(xml: &mut Xml, run: &Run, name: &str, element: &str, text: &str) -> io::Result<()> {
    let (class, name, text) = (allowed(&run.engine), allowed(name), allowed(text));
    let message = text.lines().next().filter(|_| element != "system-out");
    let test = xml.create_element("testcase");
    test.with_attributes([("classname", &*class), ("name", &*name)]).write_inner_content(
        |xml| {
            let element =
                xml.create_element(element).with_attributes(message.map(|it| ("message", it)));
            element.write_text_content(BytesText::new(&text)).map(drop)
        },
    )?;
    Ok(())
}

/// `text` without the characters that XML cannot hold, even escaped.
fn allowed(text: &str) -> String {
    let text = text.lines().map(quote::visible).join("\n");
    text.replace('\u{fffe}', r"\u{fffe}").replace('\u{ffff}', r"\u{ffff}")
}
