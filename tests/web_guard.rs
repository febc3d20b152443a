//! How the reading room starts, and whom it answers.

mod common;
mod web_server;

use std::io::ErrorKind;
use std::net::TcpListener;

use common::{Scratch, repo};
use web_server::TestServer;

#[test]
fn only_its_own_hosts_and_small_reads_are_answered() {
    let scratch = Scratch::with_sample();
    let server =
        TestServer::run_by(scratch.command(&["serve", "--port=0", "--allow-host=seminar.test"]));
    assert!(server.host.starts_with("127.0.0.1:"), "{}", server.host);
    let works = |headers: &str| server.send("GET /api/works", headers, "");
    let own = "Host: localhost\r\n";
    assert_eq!(works(own).status, 200);
    assert_eq!(works("Host: seminar.test:80\r\n").status, 200);
    works("Host: other.test\r\n").assert_refused(403, "--allow-host");
    works("").assert_refused(403, "--allow-host");

    let elsewhere = format!("{own}Sec-Fetch-Site: cross-site\r\n");
    works(&elsewhere).assert_refused(403, "other sites");
    let link = server.send("GET /read", &format!("{elsewhere}Sec-Fetch-Dest: document\r\n"), "");
    assert_eq!(link.status, 200);

    server.send("POST /api/query", own, "").assert_refused(405, "read-only");
    let with_body = format!("{own}Content-Length: 3\r\n");
    server.send("GET /api/works", &with_body, "q=a").assert_refused(413, "no body");
    let long = "a".repeat(17_000);
    server.get(&format!("/api/query?q={long}")).assert_refused(414, "16 kB");
    works(&format!("{own}Cookie: {long}\r\n")).assert_refused(431, "16 kB");
    server.get("/assets/../mod.rs").assert_refused(404, "no such route");
}

#[test]
fn the_demo_serves_every_view_and_asset_under_the_policy() {
    let scratch = Scratch::new();
    let server = TestServer::run_by(scratch.command(&["demo", "--serve", "--port", "0"]));
    assert_eq!(server.rows("/api/query?q=exemplum.milites:1.3&k=2", "hits").len(), 2);
    let folder = repo("src/web/assets");
    let names = folder.read_dir().unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let assets = names.filter(|name| !name.ends_with(".ts") && !name.ends_with(".html"));
    let views = ["/", "/read?work=x", "/compare", "/style"];
    let views = views.map(|view| (view.to_owned(), "index.html".to_owned()));
    for (target, file) in assets.map(|name| (format!("/assets/{name}"), name)).chain(views) {
        let reply = server.get(&target);
        assert_eq!(reply.body, std::fs::read_to_string(folder.join(file)).unwrap(), "{target}");
        assert!(reply.head.contains("content-security-policy: default-src 'none'"), "{target}");
    }
}

#[test]
fn typed_text_never_reaches_a_configured_llm() {
    let service = TcpListener::bind("127.0.0.1:0").unwrap();
    service.set_nonblocking(true).unwrap();
    let scratch = Scratch::with_sample();
    let mut command = scratch.command(&["serve", "--port", "0"]);
    command.env("OPENAI_BASE_URL", format!("http://{}/v1", service.local_addr().unwrap()));
    command.env("OPENAI_API_KEY", "unused");
    let found = TestServer::run_by(command).json("/api/query?q=nautae portum petunt");
    assert!(found["query"]["labeller"].as_str().unwrap().starts_with("builtin/"));
    assert_eq!(service.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn a_missing_index_or_a_taken_port_is_explained() {
    assert!(
        Scratch::new().fails(&["serve", "--port", "0", "--read-only"]).contains("vestigia index")
    );
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    assert!(Scratch::with_sample().fails(&["serve", "--port", &port]).contains("another --port"));
}
