//! Seeded random URIs, HTTP messages, log lines and prose.

use fastrand::Rng;
use itertools::Itertools;

pub struct Inputs(Rng);

/// Writes one item, with the line break that ends it.
pub type Item = fn(&mut Inputs) -> String;

const AGENTS: [&str; 3] = [
    "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/126.0 Safari/537.36",
    "curl/8.5.0",
];

impl Inputs {
    /// Items until there are `bytes` bytes.
    pub fn text(item: Item, bytes: usize) -> String {
        let (mut inputs, mut text) = (Inputs(Rng::with_seed(1)), String::new());
        while text.len() < bytes {
            text += &item(&mut inputs);
        }
        text
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.usize(..choices.len())]
    }

    fn maybe(&mut self, percent: u8, part: impl FnOnce(&mut Self) -> String) -> String {
        if self.0.u8(..100) < percent { part(self) } else { String::new() }
    }

    fn some(&mut self, most: usize, between: &str, part: impl Fn(&mut Self) -> String) -> String {
        (0..self.0.usize(1..=most)).map(|_| part(self)).join(between)
    }

    fn word(&mut self) -> String {
        (0..self.0.usize(2..=10)).map(|_| self.0.lowercase()).collect()
    }

    fn token(&mut self) -> String {
        let plain: String = (0..self.0.usize(1..=14)).map(|_| self.0.alphanumeric()).collect();
        plain + &self.maybe(15, |it| it.pick(&["-", "_", ".", "%2F", "~"]).to_owned() + &it.word())
    }

    fn address(&mut self) -> String {
        (0..4).map(|_| self.0.u8(..)).join(".")
    }

    fn domain(&mut self) -> String {
        self.some(3, ".", Self::word) + self.pick(&[".example", ".test", ".invalid"])
    }

    fn target(&mut self) -> String {
        let pair = |it: &mut Self| it.word() + "=" + &it.token();
        let query = self.maybe(50, |it| "?".to_owned() + &it.some(3, "&", pair));
        format!("/{}{query}", self.some(4, "/", Self::token))
    }

    pub fn uri(&mut self) -> String {
        let scheme = self.pick(&["http", "https", "https", "ftp", "svn+ssh"]);
        let user = self.maybe(15, |it| it.word() + "@");
        let host = match self.0.u8(..20) {
            0 => format!("[2001:db8::{:x}:{:x}]", self.0.u16(..), self.0.u16(..)),
            1 | 2 => self.address(),
            _ => self.domain(),
        };
        let port = self.maybe(25, |it| format!(":{}", it.0.u16(..)));
        let fragment = self.maybe(25, |it| "#".to_owned() + &it.token());
        format!("{scheme}://{user}{host}{port}{}{fragment}\n", self.target())
    }

    pub fn header(&mut self) -> String {
        match self.0.u8(..7) {
            0 => format!("Host: {}\n", self.domain()),
            1 => format!("User-Agent: {}\n", self.pick(&AGENTS)),
            2 => format!("Content-Length: {}\n", self.0.u16(..)),
            3 => format!("Referer: {}", self.uri()),
            4 => format!("Cookie: {}\n", self.some(4, "; ", |it| it.word() + "=" + &it.token())),
            5 => format!("Accept-Encoding: {}\n", self.pick(&["gzip, deflate, br", "identity"])),
            _ => format!("X-{}: {}\n", self.word(), self.some(5, " ", Self::token)),
        }
    }

    pub fn http_message(&mut self) -> String {
        let method = self.pick(&["GET", "GET", "POST", "HEAD", "DELETE"]);
        let first = match self.0.u8(..10) {
            0..4 => format!("HTTP/1.1 {}", self.pick(&["200 OK", "404 Not Found", "302 Found"])),
            4 => format!("{method} http://{}{} HTTP/1.0", self.domain(), self.target()),
            _ => format!("{method} {} HTTP/1.1", self.target()),
        };
        format!("{first}\n{}\n", self.some(10, "", Self::header)).replace('\n', "\r\n")
    }

    pub fn log_line(&mut self) -> String {
        let (client, user) = (self.address(), if self.0.bool() { self.word() } else { "-".into() });
        let (day, hour, minute) = (self.0.u8(1..29), self.0.u8(..24), self.0.u8(..60));
        let time = format!("{day:02}/Mar/2024:{hour:02}:{minute:02}:07 +0000");
        let request = format!("{} {} HTTP/1.1", self.pick(&["GET", "POST"]), self.target());
        let (status, size) = (self.pick(&["200", "304", "404"]), self.0.u16(..));
        let (referrer, agent) = (self.uri(), self.pick(&AGENTS));
        let referrer = referrer.trim_end();
        format!(
            "{client} - {user} [{time}] \"{request}\" {status} {size} \"{referrer}\" \"{agent}\"\n"
        )
    }

    /// Every other line has an e-mail address in it.
    pub fn prose(&mut self) -> String {
        let address = self.maybe(50, |it| format!("{}@{} ", it.word(), it.domain()));
        format!("{} {address}{}.\n", self.some(14, " ", Self::word), self.some(8, " ", Self::word))
    }
}
