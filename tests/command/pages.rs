//! The HTML pages, in a real browser.

use std::path::Path;
use std::process::Command;

use crate::common::{self, rexamine};

/// What `script` returns when it runs in the page, after the page's own. `None` without Chromium.
fn in_browser(page: &Path, script: &str) -> Option<String> {
    let probe = format!("<script>document.title = (() => {{ {script} }})();</script></body>");
    std::fs::write(page, std::fs::read_to_string(page).unwrap().replace("</body>", &probe))
        .unwrap();
    let mut browser = Command::new("chromium");
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--dump-dom"]);
    browser.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    browser.arg(format!("--user-data-dir={}", page.with_extension("profile").display()));
    // Chromium does not start as root with its sandbox.
    if std::os::unix::fs::MetadataExt::uid(&page.metadata().unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    let Ok(output) = browser.arg(page).output() else {
        common::skip_for_lack_of("chromium");
        return None;
    };
    let dom = String::from_utf8(output.stdout).unwrap();
    Some(
        dom.split("<title>")
            .nth(1)
            .unwrap()
            .split("</title>")
            .next()
            .unwrap()
            .replace("&lt;", "<")
            .replace("&gt;", ">"),
    )
}

#[test]
fn pointing_lights_the_text_and_the_rivals_can_be_stepped_through() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    assert_eq!(
        rexamine(&["explain", "é(a|ab)(c|bcd)(d*)", "😀éabcd", "--html", page.to_str().unwrap()])
            .status,
        0
    );
    let script = r#"
        const all = (selector) => [...document.querySelectorAll(selector)];
        const lit = () => all(".subject .lit").map((cell) => cell.textContent).join("");
        all(".pattern span")[7].onmouseenter();
        const seen = [lit(), all(".rivalry td")[2].textContent];
        all(".next")[0].click();
        return [...seen, all(".rivalry td")[2].textContent, all(".next")[0].disabled, all(".tree .node").length].join("|");"#;
    if let Some(seen) = in_browser(&page, script) {
        assert_eq!(seen, r#"bcd|"éabcd" 1..6|"éabc" 1..5|true|13"#);
    }
}

#[test]
fn patterns_and_subjects_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    let markup = "</script><!--<img src=x onerror=alert`1`>&amp;{data}";
    rexamine(&["explain", &format!("{markup}|<"), markup, "--html", page.to_str().unwrap()]);
    let script = r#"return [document.images.length, document.scripts.length, document.querySelector(".subject").textContent.length].join("|");"#;
    if let Some(seen) = in_browser(&page, script) {
        assert_eq!(seen, format!("0|3|{}", markup.len() + 1));
    }
}

#[test]
fn a_report_shows_its_table_and_explains_its_findings() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    let arguments =
        ["diff", "--engine", "fancy-regex", "--patterns", "-", "--html", page.to_str().unwrap()];
    common::rexamine_with_input(&arguments, b"(a+?)*\n");
    let script =
        r#"return ["td", "h2"].map((tag) => document.querySelector(tag).textContent).join("|");"#;
    if let Some(seen) = in_browser(&page, script) {
        assert!(seen.starts_with(r#"fancy-regex|rust-fancy matches "aa" at 0..2"#), "{seen}");
    }
}
