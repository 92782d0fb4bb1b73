//! Plain HTTP to a server that may die at any moment.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::Value;

use super::Server;

/// The status, the head and the body of an answer; `None` if the server died first.
pub(crate) fn http(
    url: &str,
    line: &str,
    headers: &str,
    body: &[u8],
) -> Option<(u16, String, Value)> {
    let mut stream = TcpStream::connect(url.trim_start_matches("http://")).ok()?;
    let head = format!(
        "{line} HTTP/1.0\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {}\r\nX-Tenant-Id: 0\r\n{headers}Content-Length: {}\r\n\r\n",
        Server::TOKEN,
        body.len()
    );
    stream.write_all(&[head.as_bytes(), body].concat()).ok()?;
    let mut answer = String::new();
    stream.read_to_string(&mut answer).ok()?;
    let (head, body) = answer.split_once("\r\n\r\n")?;
    Some((
        head.get(9..12)?.parse().ok()?,
        head.into(),
        serde_json::from_str(body).unwrap_or_default(),
    ))
}

pub(crate) fn call(url: &str, line: &str, body: &Value) -> Option<(u16, String, Value)> {
    http(
        url,
        line,
        "Content-Type: application/json\r\nAccept: application/json\r\n",
        body.to_string().as_bytes(),
    )
}

pub(crate) fn header<'a>(head: &'a str, name: &str) -> Option<&'a str> {
    let mut fields = head.lines().filter_map(|line| line.split_once(": "));
    fields.find(|(field, _)| field.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}
