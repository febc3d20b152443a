//! Fetching from servers on loopback, with composed files in place of the real ones.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use super::catalogue::{self, DataFile};
use super::folder::{CONNECTIONS, MAX_OUTAGES};
use super::{DataSet, FetchCounts, Origin, fetch, files};

const TEXT: &str = "<ex. 1> nauta navem videt\n";

/// Answers the nth request with `answer(n, path)`; returns its address and the paths asked for.
fn server(answer: fn(usize, &str) -> String) -> (reqwest::Url, Arc<Mutex<Vec<String>>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/base/", listener.local_addr().unwrap());
    let asked = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&asked);
    std::thread::spawn(move || {
        for (count, stream) in listener.incoming().enumerate() {
            let mut stream = stream.unwrap();
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
            let path = head[0].split(' ').nth(1).unwrap();
            log.lock().unwrap().push(path.to_owned());
            stream.write_all(answer(count, path).as_bytes()).unwrap();
        }
    });
    (address.parse().unwrap(), asked)
}

fn reply(status: u16, body: &str) -> String {
    format!(
        "HTTP/1.1 {status} X\r\nconnection: close\r\ncontent-length: {}\r\n\r\n{body}",
        body.len()
    )
}

/// A file of the catalogue, with the checksum of [`TEXT`].
fn listed(part: &str) -> DataFile {
    let all = files(&[DataSet::Training, DataSet::Benchmarks]);
    let file = all.into_iter().find(|file| file.path.contains(part)).unwrap();
    DataFile { sha256: catalogue::sha256(TEXT.as_bytes()).leak(), ..file }
}

#[test]
fn a_busy_server_and_a_cut_transfer_are_retried_and_a_whole_file_is_kept() {
    let (address, asked) = server(|count, _| match count {
        0 => reply(503, ""),
        1 => reply(200, TEXT).replace("videt\n", ""),
        _ => reply(200, TEXT),
    });
    let folder = tempfile::tempdir().unwrap();
    let wanted = [listed("vergil.eclogues")];
    let run = || fetch(&wanted, &Origin::Mirror(address.clone()), folder.path(), &()).unwrap();
    assert_eq!(run(), FetchCounts { fetched: 1, ..FetchCounts::default() });
    assert_eq!(run(), FetchCounts { kept: 1, ..FetchCounts::default() });
    assert_eq!(*asked.lock().unwrap(), ["/base/corpus/vergil.eclogues.tess"; 3]);

    let saved = folder.path().join(wanted[0].path);
    std::fs::write(&saved, &TEXT[..9]).unwrap();
    assert_eq!(run().fetched, 1);
    assert_eq!(std::fs::read_to_string(saved).unwrap(), TEXT);
}

#[test]
fn a_missing_file_is_asked_for_once_and_the_rest_go_on() {
    let (address, asked) =
        server(|_, path| reply(if path.contains("ibis") { 404 } else { 200 }, TEXT));
    let folder = tempfile::tempdir().unwrap();
    let wanted = [listed("ovid.ibis"), listed("vergil.eclogues")];
    let counts = fetch(&wanted, &Origin::Mirror(address), folder.path(), &()).unwrap();
    assert_eq!(counts, FetchCounts { fetched: 1, kept: 0, failed: 1 });
    assert_eq!(asked.lock().unwrap().len(), 2);
}

#[test]
fn a_host_that_is_down_is_not_asked_for_every_file() {
    let (address, asked) = server(|_, _| reply(500, ""));
    let folder = tempfile::tempdir().unwrap();
    let wanted = files(&[DataSet::Corpus]);
    let counts = fetch(&wanted, &Origin::Mirror(address), folder.path(), &()).unwrap();
    assert_eq!(counts.failed, wanted.len());
    assert!(asked.lock().unwrap().len() <= 4 * (MAX_OUTAGES + CONNECTIONS));
}

#[test]
fn published_files_come_from_their_commits_and_are_converted() {
    let (address, asked) = server(|_, path| match path.rsplit('.').next() {
        Some("csv") => reply(200, "n,Intertext: Author\n1,Ovid\n\"2,3\",Vergil\n"),
        Some("conllup") => {
            reply(200, "# global.columns = ID\n# a\n1\t2\t3\t4\t5\t6\t7\t8\t9\t10\t11\n")
        }
        _ => reply(200, "# b\n"),
    });
    let folder = tempfile::tempdir().unwrap();
    let wanted = ["/valerius1-", "CaesBC1", "la_perseus"].map(listed);
    let run = || fetch(&wanted, &Origin::Publisher(address.clone()), folder.path(), &()).unwrap();
    assert_eq!((run().fetched, run().kept), (3, 3));

    let saved = wanted
        .each_ref()
        .map(|file| crate::corpus::read_text(&folder.path().join(file.path)).unwrap().text);
    let lasla = "# a\n1\t2\t3\t4\t5\t6\t7\t8\t9\t10\n";
    assert_eq!(saved, ["n,Intertext: Author\n\"2,3\",Vergil\n", lasla, "# b\n"]);
    let pinned = "/base/CIRCSE/LASLA/c2e2bb6500b5ef9c6f5f31df6774423e9bb9fddc/conllup/\
                  Caesar_BellumCivile_CaesBC1.conllup";
    assert!(asked.lock().unwrap().iter().any(|path| path == pinned));
}
