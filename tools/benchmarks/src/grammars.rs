//! The four parsers of Trofimovich 2017, section 8, written afresh from RFC 3986 and RFC 7230.

use crate::inputs::{Inputs, Item};

pub struct Grammar {
    pub name: &'static str,
    /// Matches one item, in the dialect `go`.
    pub source: String,
    /// How many groups, the last ones, repeat and have their history kept.
    pub repeated: usize,
    pub item: Item,
}

pub fn all() -> [Grammar; 4] {
    let grammar = |name, source, repeated, item| Grammar { name, source, repeated, item };
    [
        grammar("HTTP, RFC 7230", http(), 2, Inputs::http_message as Item),
        grammar("HTTP, simplified", simple_http(), 2, Inputs::http_message),
        grammar("URI, RFC 3986", uri(), 0, Inputs::uri),
        grammar("URI, simplified", simple_uri(), 0, Inputs::uri),
    ]
}

const SCHEME: &str = "([A-Za-z][A-Za-z0-9+.-]*)";
const UNRESERVED: &str = r"A-Za-z0-9._~!$&'()*+,;=\-";
const TOKEN: &str = "[A-Za-z0-9!#$%&'*+.^_`|~-]+";

/// An unreserved or percent-encoded character, a sub-delimiter, or one of `more`.
fn character(more: &str) -> String {
    format!("(?:[{UNRESERVED}{more}]|%[0-9A-Fa-f]{{2}})")
}

fn authority() -> String {
    let octet = "(?:[0-9]|[1-9][0-9]|1[0-9]{2}|2[0-4][0-9]|25[0-5])";
    let ipv4 = format!(r"{octet}(?:\.{octet}){{3}}");
    let h16 = "[0-9A-Fa-f]{1,4}";
    let ls32 = format!("(?:{h16}:{h16}|{ipv4})");
    let mut ipv6 = format!("(?:{h16}:){{6}}{ls32}|::(?:{h16}:){{5}}{ls32}");
    for before in 0..=6 {
        let after = match before {
            0..=4 => format!("(?:{h16}:){{{}}}{ls32}", 4 - before),
            5 => h16.to_owned(),
            _ => String::new(),
        };
        ipv6 += &format!("|(?:(?:{h16}:){{0,{before}}}{h16})?::{after}");
    }
    let literal = format!(r"\[(?:{ipv6}|v[0-9A-Fa-f]+\.[{UNRESERVED}:]+)\]");
    let (user, name) = (character(":"), character(""));
    format!("(?:({user}*)@)?(?:({literal})|({ipv4})|({name}*))(?::([0-9]*))?")
}

fn absolute_uri() -> String {
    let (pchar, query) = (character(":@"), character(":@/?"));
    let segments = format!("(?:/{pchar}*)*");
    let path = format!("//{}({segments})|(/?(?:{pchar}+{segments})?)", authority());
    format!(r"{SCHEME}:(?:{path})(?:\?({query}*))?")
}

fn uri() -> String {
    format!(r"{}(?:#({}*))?\n", absolute_uri(), character(":@/?"))
}

fn simple_uri() -> String {
    let authority = r"//(?:([^@/?#\n\x00]*)@)?(\[[0-9a-f:.]*\]|[^:/?#\n\x00]*)(?::([0-9]*))?";
    format!(r"{SCHEME}:(?:{authority})?([^?#\n\x00]*)(?:\?([^#\n\x00]*))?(?:#([^\n\x00]*))?\n")
}

fn message(target: &str, value: &str) -> String {
    let version = r"(HTTP/[0-9]\.[0-9])";
    let (request, status) =
        (format!("({TOKEN}) {target} {version}"), format!(r"{version} ([0-9]{{3}}) ([\t -~]*)"));
    format!(r"(?:{request}|{status})\r\n(?:({TOKEN}):{value}\r\n)*\r\n")
}

fn http() -> String {
    let origin = format!(r"((?:/{}*)+)(?:\?({}*))?", character(":@"), character(":@/?"));
    let target = format!(r"(?:{origin}|{}|{}|(\*))", absolute_uri(), authority());
    message(&target, r"[ \t]*((?:(?:(?:\r\n)?[ \t])*[!-~])*)[ \t]*")
}

fn simple_http() -> String {
    message("([!-~]+)", r"[ \t]*([\t -~]*)")
}
