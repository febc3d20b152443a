//! A Chat Completions server on loopback that answers as each test tells it to.

#![allow(dead_code, reason = "each test binary uses its own part of this module")]

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::{Value, json};

use crate::common::{Run, Scratch};

pub const KEY: &str = "sk-test-Qx7Lm2Vb9Rt4Zk8Wc3Hn6Jd1Fp5Gs0Ya-not-a-real-key";

/// Composed for these tests.
pub const VERSES: [&str; 6] = [
    "rex videt in campis nocturnos surgere fumos",
    "et iubet armatos portam servare ministros",
    "non tamen ille timet ventos nec fulmina caeli",
    "sed regina pias fundit de pectore voces",
    "iamque dies clarum terris ostenderat orbem",
    "cum ducis ad muros venit fidissima coniunx",
];

#[derive(Clone)]
pub struct Request {
    /// How many requests came before it.
    pub number: usize,
    pub path: String,
    pub headers: HashMap<String, String>,
    pub body: Value,
}

pub enum Reply {
    Http {
        status: u16,
        headers: String,
        body: String,
    },
    /// Holds the connection until the client drops it.
    Silence,
    HangUp,
}

pub struct Server {
    pub url: String,
    requests: Arc<Mutex<Vec<Request>>>,
}

/// A valid tree, with labels dealt out in turn.
pub fn tree(text: &str) -> String {
    const LABELS: [&str; 4] = ["subj subj-inst", "act act-verb", "obj obj-char", "obj obj-subj"];
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let leaves = words.zip(LABELS.iter().cycle());
    let leaves = leaves.map(|(word, labels)| format!(" ({} {word}))", labels.replace(' ', " (")));
    format!("(event (trip{}))", leaves.collect::<String>())
}

impl Request {
    pub fn messages(&self) -> Vec<&str> {
        let messages = self.body["messages"].as_array().unwrap();
        let contents = messages.iter().map(|message| &message["content"]);
        contents.map(|content| content.as_str().or(content[0]["text"].as_str()).unwrap()).collect()
    }

    /// Each id and text. It fails unless the last message is just their array, ids as strings.
    pub fn passages(&self) -> Vec<(String, String)> {
        let rows: Vec<HashMap<String, String>> =
            serde_json::from_str(self.messages().last().unwrap()).unwrap();
        assert!(rows.iter().all(|row| row.len() == 2));
        rows.iter().map(|row| (row["line_num"].clone(), row["text"].clone())).collect()
    }

    pub fn texts(&self) -> Vec<String> {
        self.passages().into_iter().map(|(_, text)| text).collect()
    }

    /// The reply's JSON, last passage first, without those for which `label` gives nothing.
    pub fn content(&self, label: impl Fn(&str) -> Option<String>) -> String {
        let mut rows = Vec::new();
        for (id, text) in self.passages().into_iter().rev() {
            rows.extend(label(&text).map(|tree| json!({"line_num": id, "output": tree})));
        }
        json!({"passages": rows}).to_string()
    }

    pub fn answer_with(&self, label: impl Fn(&str) -> Option<String>) -> Reply {
        Reply::completion(json!({"content": self.content(label), "refusal": null}), "stop")
    }

    pub fn answer(&self) -> Reply {
        self.answer_with(|text| Some(tree(text)))
    }
}

impl Reply {
    pub fn text(status: u16, body: impl ToString) -> Reply {
        Reply::Http { status, headers: String::new(), body: body.to_string() }
    }

    pub fn completion(message: Value, finish_reason: &str) -> Reply {
        Reply::text(200, json!({"choices": [{"message": message, "finish_reason": finish_reason}]}))
    }

    pub fn error(status: u16, message: &str) -> Reply {
        Reply::text(status, json!({"error": {"message": message, "param": null, "code": null}}))
    }

    pub fn header(mut self, name: &str, value: &str) -> Reply {
        if let Reply::Http { headers, .. } = &mut self {
            *headers += &format!("{name}: {value}\r\n");
        }
        self
    }

    pub fn usage(self, usage: Value) -> Reply {
        self.with_field("usage", usage)
    }

    pub fn with_field(mut self, name: &str, value: Value) -> Reply {
        if let Reply::Http { body, .. } = &mut self {
            let mut json: Value = serde_json::from_str(body).unwrap();
            json[name] = value;
            *body = json.to_string();
        }
        self
    }
}

impl Server {
    pub fn start(respond: impl Fn(&Request) -> Reply + Send + Sync + 'static) -> Server {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/v1", listener.local_addr().unwrap());
        let requests = Arc::new(Mutex::new(Vec::new()));
        let respond = Arc::new(respond);
        let log = Arc::clone(&requests);
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let log = Arc::clone(&log);
                let respond = Arc::clone(&respond);
                thread::spawn(move || serve(&stream, &log, &*respond));
            }
        });
        Server { url, requests }
    }

    pub fn good() -> Server {
        Server::start(Request::answer)
    }

    /// Gives the first request one reply, and answers the rest well.
    pub fn first(reply: impl Fn() -> Reply + Send + Sync + 'static) -> Server {
        Server::start(move |request| if request.number == 0 { reply() } else { request.answer() })
    }

    pub fn requests(&self) -> Vec<Request> {
        self.requests.lock().unwrap().clone()
    }

    /// Every text asked for, as often as it was asked, sorted.
    pub fn asked(&self) -> Vec<String> {
        sorted(self.requests().iter().flat_map(Request::texts))
    }

    /// The binary with the LLM labeller, pointed at this server.
    pub fn command(&self, scratch: &Scratch, args: &[&str]) -> Command {
        let mut command = scratch.command(args);
        if !args.contains(&"--model") {
            command.args(["--model", "gpt-5"]);
        }
        command
            .args(["--labeller", "llm", "--base-url", &self.url])
            .env("OPENAI_API_KEY", KEY)
            .env("OPENAI_BASE_URL", &self.url);
        command
    }

    pub fn run(&self, scratch: &Scratch, args: &[&str]) -> Run {
        Run::of(&mut self.command(scratch, args))
    }

    /// Labels `poem.tess` as JSON lines, and checks the exit code.
    #[track_caller]
    pub fn label(&self, scratch: &Scratch, args: &[&str], code: i32) -> Run {
        let args = [&["label", "poem.tess", "--format", "jsonl"], args].concat();
        let run = self.run(scratch, &args);
        assert_eq!(run.code, Some(code), "{}", run.stderr);
        run
    }
}

fn serve(
    mut stream: &TcpStream,
    log: &Mutex<Vec<Request>>,
    respond: &dyn Fn(&Request) -> Reply,
) -> io::Result<()> {
    let mut reader = BufReader::new(stream);
    let head = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let head: Vec<String> = head.collect();
    let headers: HashMap<String, String> = (head.iter().filter_map(|line| line.split_once(": ")))
        .map(|(name, value)| (name.to_lowercase(), value.to_owned()))
        .collect();
    let length = headers.get("content-length").map_or(0, |length| length.parse().unwrap());
    let mut body = vec![0; length];
    reader.read_exact(&mut body)?;
    let path = head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or_default().to_owned();
    let body = serde_json::from_slice(&body).unwrap_or_default();
    let mut log = log.lock().unwrap();
    let request = Request { number: log.len(), path, headers, body };
    log.push(request.clone());
    drop(log);
    match respond(&request) {
        Reply::Http { status, headers, body } => write!(
            stream,
            "HTTP/1.1 {status} -\r\n{headers}connection: close\r\ncontent-length: {}\r\n\r\n{body}",
            body.len()
        ),
        Reply::Silence => reader.read_to_end(&mut Vec::new()).map(drop),
        Reply::HangUp => Ok(()),
    }
}

pub fn sorted(texts: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    let mut texts: Vec<String> = texts.into_iter().map(|text| text.to_string()).collect();
    texts.sort();
    texts
}

/// Composed for these tests.
pub const ENGLISH: [&str; 4] = [
    "The shepherd walked along the river with his dog,",
    "and when the evening came they were both far from home.",
    "Nobody in the village knew which road they had taken,",
    "though the children said that they would soon be back.",
];

pub fn tess(lines: &[impl AsRef<str>]) -> String {
    let numbered = lines.iter().map(AsRef::as_ref).zip(1..);
    numbered.map(|(line, number)| format!("<poet. 1.{number}>\t{line}\n")).collect()
}

/// A scratch folder with these lines in `poem.tess`.
pub fn poem(lines: &[impl AsRef<str>]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("poem.tess", tess(lines));
    scratch
}

/// So many different Latin lines, up to 216.
pub fn verses(count: usize) -> Vec<String> {
    fn two_words(verse: usize, from: usize) -> String {
        VERSES[verse % 6].split(' ').skip(from).take(2).collect::<Vec<_>>().join(" ")
    }
    (0..count)
        .map(|n| [two_words(n, 0), two_words(n / 6, 2), two_words(n / 36, 4)].join(" "))
        .collect()
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
