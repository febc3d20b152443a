//! Runs `vestigia serve` on a free loopback port, and calls it.

#![allow(dead_code, reason = "each test binary uses its own part of this module")]

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::Value;

use crate::common::Scratch;

/// The server ends with this value.
pub struct TestServer {
    child: Child,
    /// Such as `127.0.0.1:40123`.
    pub host: String,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

/// Serves an index of the bundled sample.
pub fn sample() -> (Scratch, TestServer) {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    (scratch, server)
}

impl TestServer {
    pub fn new(scratch: &Scratch) -> TestServer {
        TestServer::run_by(scratch.command(&["serve", "--port", "0"]))
    }

    pub fn run_by(mut command: std::process::Command) -> TestServer {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut url = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut url).unwrap();
        let host = url.trim().trim_start_matches("http://").trim_end_matches('/').to_owned();
        TestServer { child, host }
    }

    /// Sends a request as written, since an HTTP client would mend a faulty one.
    pub fn send(&self, line: &str, headers: &str, body: &str) -> Reply {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let request = format!("{line} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n{body}");
        stream.write_all(request.as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    /// Only spaces are encoded for the caller.
    pub fn get(&self, target: &str) -> Reply {
        let line = format!("GET {}", target.replace(' ', "+"));
        self.send(&line, &format!("Host: {}\r\n", self.host), "")
    }

    /// The headers with which the page writes.
    pub fn own_headers(&self) -> String {
        let session = self.json("/api/session");
        format!(
            "Host: {0}\r\nOrigin: http://{0}\r\nVestigia-Token: {1}\r\n\
             Content-Type: application/json\r\n",
            self.host,
            session["token"].as_str().unwrap_or("none")
        )
    }

    pub fn post_with(&self, target: &str, headers: &str, body: &str) -> Reply {
        let headers = format!("{headers}Content-Length: {}\r\n", body.len());
        self.send(&format!("POST {target}"), &headers, body)
    }

    /// Writes as the page does.
    pub fn post(&self, target: &str, body: &Value) -> Reply {
        self.post_with(target, &self.own_headers(), &body.to_string())
    }

    /// The answer to a write that must succeed.
    #[track_caller]
    pub fn write(&self, target: &str, body: &Value) -> Value {
        let reply = self.post(target, body);
        assert_eq!(reply.status, 200, "{body}: {}", reply.body);
        reply.json()
    }

    /// The answer to a request that must succeed.
    pub fn json(&self, target: &str) -> Value {
        let reply = self.get(target);
        assert_eq!(reply.status, 200, "{target}: {}", reply.body);
        reply.json()
    }

    /// The rows under `key` in the answer to a request that must succeed. There must be some.
    pub fn rows(&self, target: &str, key: &str) -> Vec<Value> {
        let rows = self.json(target)[key].as_array().unwrap().clone();
        assert!(!rows.is_empty(), "{target}");
        rows
    }
}

impl Drop for TestServer {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Reply {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, status: u16, cause: &str) {
        assert_eq!(self.status, status, "{cause}: {}", self.body);
        assert!(self.json()["error"].as_str().unwrap().contains(cause), "{cause}: {}", self.body);
    }
}
