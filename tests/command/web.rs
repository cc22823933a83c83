//! `rexamine web`: its guards, and its page in a real browser that ChromeDriver drives.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::common;

/// A process that listens on a port of this machine, which it has named on its standard output.
struct Listener {
    child: Child,
    port: u16,
}

impl Listener {
    fn start(program: &str, arguments: &[&str], before_port: &str) -> Option<Listener> {
        let mut child =
            Command::new(program).args(arguments).stdout(Stdio::piped()).spawn().ok()?;
        let mut lines = BufReader::new(child.stdout.take()?).lines().map_while(Result::ok);
        let port = lines.find_map(|line| {
            line.split_once(before_port)?.1.trim_end_matches(['.', '/']).parse().ok()
        });
        std::thread::spawn(move || lines.count());
        Some(Listener { child, port: port.unwrap() })
    }

    fn web() -> Listener {
        Listener::start(common::BINARY, &["web", "--port", "0"], "http://127.0.0.1:").unwrap()
    }

    fn send(&self, head: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        write!(stream, "{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        let mut reader = BufReader::new(stream);
        let head = Vec::from_iter(
            (&mut reader).lines().map(Result::unwrap).take_while(|it| !it.is_empty()),
        );
        let length =
            head.iter().find_map(|it| it.strip_prefix("Content-Length:")?.trim().parse().ok());
        let mut body = String::new();
        reader.take(length.unwrap()).read_to_string(&mut body).unwrap();
        (head[0][9..12].parse().unwrap(), body)
    }

    fn ask(&self, method: &str, path: &str, body: Value) -> Value {
        let head = format!(
            "{method} {path} HTTP/1.1\r\nHost: 127.0.0.1:{}\r\nContent-Type: application/json",
            self.port
        );
        serde_json::from_str(&self.send(&head, &body.to_string()).1).unwrap()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

#[test]
fn only_its_own_page_is_answered() {
    let web = Listener::web();
    let (host, post) = (format!("Host: localhost:{}", web.port), "POST /explain HTTP/1.1");
    let kind = "Content-Type: application/json";
    for (head, status) in [
        (format!("GET / HTTP/1.1\r\n{host}"), 200),
        (format!("{post}\r\n{host}\r\n{kind}\r\nOrigin: http://localhost:{}", web.port), 200),
        (format!("GET / HTTP/1.1\r\nHost: other.example:{}", web.port), 403),
        ("GET / HTTP/1.1".into(), 403),
        (format!("{post}\r\n{host}\r\n{kind}\r\nOrigin: http://other.example"), 403),
        (format!("{post}\r\n{host}\r\n{kind}\r\nOrigin: null"), 403),
        (format!("{post}\r\n{host}\r\nContent-Type: text/plain"), 415),
        (format!("GET /../Cargo.toml HTTP/1.1\r\n{host}"), 404),
        ("no request".into(), 400),
    ] {
        assert_eq!(web.send(&head, "{}").0, status, "{head}");
    }
    assert_eq!(web.send(&format!("{post}\r\n{host}\r\n{kind}"), &" ".repeat(300_000)).0, 413);
    for (question, cause) in [
        (json!({"dialect": "Cargo.toml"}), "unknown dialect"),
        (json!({"subject": "a".repeat(30_000)}), "over 20000 characters"),
        (json!({"pattern": 1}), "must be a string"),
    ] {
        let reply = web.ask("POST", "/explain", question);
        assert!(reply["message"].as_str().unwrap().contains(cause), "{reply}");
    }
}

struct Browser {
    driver: Listener,
    session: String,
}

impl Browser {
    fn open(url: &str) -> Option<Browser> {
        let driver = Listener::start("chromedriver", &["--port=0"], "successfully on port ")?;
        let arguments = [
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--disable-component-update",
            "--force-dark-mode",
        ];
        let narrow = json!({"deviceMetrics": {"width": 360, "height": 640, "touch": false}});
        let options = json!({"goog:chromeOptions": {"args": arguments, "mobileEmulation": narrow}});
        let started =
            driver.ask("POST", "/session", json!({"capabilities": {"alwaysMatch": options}}));
        let browser = Browser {
            session: format!("/session/{}", started["value"]["sessionId"].as_str().unwrap()),
            driver,
        };
        browser.post("url", json!({"url": url}));
        Some(browser)
    }

    fn post(&self, command: &str, body: Value) -> Value {
        self.driver.ask("POST", &format!("{}/{command}", self.session), body)["value"].take()
    }

    fn value(&self, expression: &str) -> Value {
        let script = format!("const $ = (it) => document.querySelector(it); return {expression};");
        self.post("execute/sync", json!({"script": script, "args": []}))
    }

    fn wait_for(&self, selector: &str, text: &str) {
        let seen = || self.value(&format!("$({selector:?})?.textContent ?? ''"));
        let pauses = std::iter::repeat_with(|| std::thread::sleep(Duration::from_millis(100)));
        assert!(
            pauses.take(900).any(|()| seen().as_str().unwrap().contains(text)),
            "{text}: {}",
            seen()
        );
    }

    fn press(&self, selector: &str, keys: &str) {
        self.value(&format!("$({selector:?}).focus()"));
        let actions = keys
            .chars()
            .flat_map(|key| ["keyDown", "keyUp"].map(|it| json!({"type": it, "value": key})));
        self.post(
            "actions",
            json!({"actions": [{"type": "key", "id": "keys", "actions": Vec::from_iter(actions)}]}),
        );
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.driver.ask("DELETE", &self.session, json!({}));
    }
}

#[test]
fn the_page_answers_as_one_types_and_works_by_keyboard() {
    const ENTER: &str = "\u{e007}";
    const RIGHT: &str = "\u{e014}";
    let web = Listener::web();
    let url =
        format!("http://127.0.0.1:{}/#subject=%3Cimg+src%3Dx%3E+Ab%21&dialects=rust", web.port);
    let Some(browser) = Browser::open(&url) else {
        return common::skip_for_lack_of("chromedriver");
    };
    browser.press("#pattern", "(?<n>a+)+b");
    browser.wait_for("#explanation .repairs", "Add the flag i");
    browser.wait_for("#blow-up", "exponential");
    browser.press("#explanation .repair", ENTER);
    browser.wait_for("#explanation h2", "finds 1 match");
    assert_eq!(browser.value("$('.overview [data-colour]').textContent"), "A");
    assert_eq!(browser.value("$('.rivalry [data-colour]').textContent"), "n");
    browser.press("#step", &RIGHT.repeat(12));
    browser.wait_for("#steps p", "Step 13 of 16, in the attempt from 12: a reads \"A\"");
    browser.wait_for("#sides", "regex 1.");
    assert!(browser.value("location.hash").as_str().unwrap().contains("flags=i"));
    assert_eq!(
        browser.value("[document.images.length, document.documentElement.scrollWidth]"),
        json!([0, 360])
    );
}
