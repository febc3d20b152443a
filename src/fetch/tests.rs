//! Fetching from servers on loopback, with composed files in place of the real ones.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use flate2::Compression;
use flate2::write::GzEncoder;
use reqwest::Url;

use super::archive::{UnpackError, unpack};
use super::catalogue::{self, DataFile};
use super::folder::{CONNECTIONS, MAX_OUTAGES, MIN_REQUESTS_FOR_ARCHIVE};
use super::{DataSet, FetchOutcome, Origin, fetch, files};
use crate::progress::Progress;

const TEXT: &str = "<ex. 1> nauta navem videt\n";

/// Answers the nth request with `answer(n, path)`; returns its address and the paths asked for.
fn server(
    answer: impl Fn(usize, &str) -> Vec<u8> + Send + 'static,
) -> (Url, Arc<Mutex<Vec<String>>>) {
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
            stream.write_all(&answer(count, path)).unwrap();
        }
    });
    (address.parse().unwrap(), asked)
}

fn reply_with(status: u16, headers: &str, body: &[u8]) -> Vec<u8> {
    let length = body.len();
    let head = format!(
        "HTTP/1.1 {status} X\r\n{headers}connection: close\r\ncontent-length: {length}\r\n\r\n"
    );
    [head.as_bytes(), body].concat()
}

fn reply(status: u16, body: &str) -> Vec<u8> {
    reply_with(status, "", body.as_bytes())
}

fn publisher(address: &Url) -> Origin {
    Origin::Publisher { files: address.clone(), archives: address.clone() }
}

#[derive(Default)]
struct Messages(Mutex<String>);

impl Progress for Messages {
    fn note(&self, message: &str) {
        *self.0.lock().unwrap() += &format!("{message}\n");
    }

    fn warn(&self, message: &str) {
        self.note(message);
    }
}

fn fetch_with_messages(
    wanted: &[DataFile],
    origin: &Origin,
    folder: &Path,
) -> (FetchOutcome, String) {
    let messages = Messages::default();
    let outcome = fetch(wanted, origin, folder, &messages).unwrap();
    (outcome, messages.0.into_inner().unwrap())
}

/// A `.tar.gz` with everything under one folder, as GitHub makes them.
fn archive(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    for (path, content) in entries {
        let mut header = tar::Header::new_ustar();
        header.set_size(content.len() as u64);
        builder.append_data(&mut header, format!("repo-0123/{path}"), content.as_bytes()).unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap()
}

/// Enough files of the corpus for an archive, each with the checksum of [`TEXT`].
fn many_texts() -> Vec<DataFile> {
    let texts = files(&[DataSet::Epic]).into_iter().skip(1).take(MIN_REQUESTS_FOR_ARCHIVE);
    texts.map(with_checksum_of_text).collect()
}

fn entries_for(files: &[DataFile]) -> Vec<(&str, &str)> {
    files.iter().map(|file| (file.published[0].as_str(), TEXT)).collect()
}

fn with_checksum_of_text(file: DataFile) -> DataFile {
    DataFile { sha256: catalogue::sha256(TEXT.as_bytes()).leak(), ..file }
}

/// A file of the catalogue, with the checksum of [`TEXT`].
fn listed(part: &str) -> DataFile {
    let all = files(&[DataSet::Training, DataSet::Syntax, DataSet::Benchmarks, DataSet::Metre]);
    with_checksum_of_text(all.into_iter().find(|file| file.path.contains(part)).unwrap())
}

#[test]
fn a_busy_server_and_a_cut_transfer_are_retried_and_a_whole_file_is_kept() {
    let (address, asked) = server(|count, _| match count {
        0 => reply(503, ""),
        1 => reply(200, TEXT).strip_suffix(b"videt\n").unwrap().to_vec(),
        _ => reply(200, TEXT),
    });
    let folder = tempfile::tempdir().unwrap();
    let wanted = [listed("vergil.eclogues")];
    let run = || fetch(&wanted, &Origin::Mirror(address.clone()), folder.path(), &()).unwrap();
    assert_eq!(run(), FetchOutcome { fetched: 1, ..FetchOutcome::default() });
    assert_eq!(run(), FetchOutcome { kept: 1, ..FetchOutcome::default() });
    assert_eq!(*asked.lock().unwrap(), ["/base/corpus/vergil.eclogues.tess"; 3]);

    let saved = folder.path().join(wanted[0].path);
    std::fs::write(&saved, &TEXT[..9]).unwrap();
    assert_eq!(run().fetched, 1);
    assert_eq!(std::fs::read_to_string(&saved).unwrap(), TEXT);

    let emended = format!("{TEXT}<ex. 2> a line of my own\n");
    std::fs::write(&saved, &emended).unwrap();
    assert_eq!(run(), FetchOutcome { kept: 1, ..FetchOutcome::default() });
    assert_eq!(std::fs::read_to_string(&saved).unwrap(), emended);
    std::fs::write(&saved, "another text").unwrap();
    assert_eq!(run().fetched, 1);
    assert_eq!(std::fs::read(saved.with_extension("tess.bak")).unwrap(), b"another text");
}

#[test]
fn a_missing_file_is_asked_for_once_and_the_rest_go_on() {
    let (address, asked) =
        server(|_, path| reply(if path.contains("ibis") { 404 } else { 200 }, TEXT));
    let folder = tempfile::tempdir().unwrap();
    let wanted = [listed("ovid.ibis"), listed("vergil.eclogues")];
    let outcome = fetch(&wanted, &Origin::Mirror(address), folder.path(), &()).unwrap();
    assert_eq!(outcome, FetchOutcome { fetched: 1, failed: 1, ..FetchOutcome::default() });
    assert_eq!(asked.lock().unwrap().len(), 2);
}

#[test]
fn a_host_that_is_down_is_not_asked_for_every_file() {
    let (address, asked) = server(|_, _| reply(500, ""));
    let folder = tempfile::tempdir().unwrap();
    let wanted = files(&[DataSet::Corpus]);
    let outcome = fetch(&wanted, &Origin::Mirror(address), folder.path(), &()).unwrap();
    assert_eq!(outcome.failed, wanted.len());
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
    let mut wanted = ["/valerius1-", "CaesBC1", "la_perseus"].map(listed);
    assert_eq!(fetch(&wanted[1..2], &publisher(&address), folder.path(), &()).unwrap().failed, 1);
    let lasla = "# a\n1\t2\t3\t4\t5\t6\t7\t8\t9\t10\n";
    wanted[0].sha256 = catalogue::sha256(b"n,Intertext: Author\r\n\"2,3\",Vergil\r\n").leak();
    wanted[1].sha256_before_gzip = Some(catalogue::sha256(lasla.as_bytes()).leak());
    wanted[2].sha256_before_gzip = Some(catalogue::sha256(b"# b\n").leak());
    let run = || fetch(&wanted, &publisher(&address), folder.path(), &()).unwrap();
    assert_eq!((run().fetched, run().kept), (3, 3));

    let saved = wanted
        .each_ref()
        .map(|file| crate::corpus::read_text(&folder.path().join(file.path)).unwrap().text);
    assert_eq!(saved, ["n,Intertext: Author\n\"2,3\",Vergil\n", lasla, "# b\n"]);
    let pinned = "/base/CIRCSE/LASLA/c2e2bb6500b5ef9c6f5f31df6774423e9bb9fddc/conllup/\
                  Caesar_BellumCivile_CaesBC1.conllup";
    assert!(asked.lock().unwrap().iter().any(|path| path == pinned));
}

#[test]
fn many_files_come_in_one_archive_and_nothing_else_of_it_is_kept() {
    let wanted = many_texts();
    let gzipped = archive(&[&[("README.md", "not wanted")], &entries_for(&wanted)[..]].concat());
    let (address, asked) = server(move |count, _| match count {
        0 => reply_with(302, "location: /codeload\r\n", b""),
        1 => reply_with(200, "", &gzipped),
        _ => reply(200, TEXT),
    });
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(fetch(&wanted, &publisher(&address), folder.path(), &()).unwrap().fetched, 20);
    let pinned =
        "/base/cltk/lat_text_tesserae/archive/a1d2ae3564ed4de83220d6fd2bb8c28ab1b5b821.tar.gz";
    assert_eq!(*asked.lock().unwrap(), [pinned, "/codeload"]);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(std::fs::read_dir(folder.path().join("corpus")).unwrap().count(), 20);

    // One lost file is not worth the archive.
    std::fs::remove_file(folder.path().join(wanted[3].path)).unwrap();
    assert_eq!(fetch(&wanted, &publisher(&address), folder.path(), &()).unwrap().fetched, 1);
    assert!(asked.lock().unwrap()[2].ends_with(&wanted[3].published[0]));
}

#[test]
fn what_an_archive_fails_to_give_is_fetched_singly() {
    let wanted = many_texts();
    let mut entries = entries_for(&wanted);
    let whole = archive(&entries);
    entries[0].1 = "<ex. 1> altered\n";
    entries.pop();
    for (archive_reply, singly, cause) in [
        (reply_with(200, "", &archive(&entries)), 2..=2, "fail their checks"),
        (reply_with(200, "", &whole[..whole.len() / 2]), 1..=20, "asking singly"),
        (reply(200, "<html>Sign in</html>"), 20..=20, "gzip"),
        (reply(404, ""), 20..=20, "404"),
    ] {
        let (address, asked) =
            server(
                move |count, _| if count == 0 { archive_reply.clone() } else { reply(200, TEXT) },
            );
        let folder = tempfile::tempdir().unwrap();
        let (outcome, said) = fetch_with_messages(&wanted, &publisher(&address), folder.path());
        assert_eq!(outcome, FetchOutcome { fetched: 20, ..FetchOutcome::default() });
        assert!(
            singly.contains(&(asked.lock().unwrap().len() - 1)) && said.contains(cause),
            "{said}"
        );
        for file in &wanted {
            assert_eq!(std::fs::read_to_string(folder.path().join(file.path)).unwrap(), TEXT);
        }
    }
}

#[test]
fn an_archive_is_not_unpacked_past_its_bound() {
    let wanted = listed("vergil.eclogues");
    let gzipped = archive(&[("padding", &"0".repeat(100_000)), (&wanted.published[0], TEXT)]);
    for (bound, expected) in [(200_000, 1), (50_000, 0)] {
        let mut taken = 0;
        let unpacked = unpack(&gzipped[..], bound, &[&wanted], |_, _| {
            taken += 1;
            Ok(())
        });
        assert_eq!(taken, expected);
        assert_eq!(matches!(unpacked, Err(UnpackError::Unreadable(_))), expected == 0);
    }
}

#[test]
fn a_treebank_is_joined_from_its_listed_parts_alone() {
    let wanted = [listed("harrington")];
    let mut paths = wanted[0].published.clone();
    paths.push("public/xml/CITE_TREEBANK_XML/perseus/lattb/7404/lattb.7404.1.tb.xml".to_owned());
    let documents: Vec<String> = (0..paths.len())
        .map(|n| format!("<treebank><sentence><word form='{n}'/></sentence></treebank>"))
        .collect();
    let entries = paths.iter().zip(&documents).map(|(path, xml)| (path.as_str(), xml.as_str()));
    let gzipped = archive(&entries.rev().collect::<Vec<_>>());
    let (address, asked) = server(move |_, _| reply_with(200, "", &gzipped));
    let folder = tempfile::tempdir().unwrap();
    fetch(&wanted, &publisher(&address), folder.path(), &()).unwrap();
    assert_eq!(asked.lock().unwrap().len(), 1);
    let joined = crate::corpus::read_text(&folder.path().join(wanted[0].path)).unwrap().text;
    let forms = joined.split("form='").skip(1).map(|rest| rest.split('\'').next().unwrap());
    assert!(forms.eq((0..paths.len() - 1).map(|n| n.to_string())), "{joined}");
}

#[test]
fn a_file_that_is_only_gzipped_is_checked_before_that() {
    let (address, _) = server(|_, _| reply(200, TEXT));
    let folder = tempfile::tempdir().unwrap();
    let real = listed("OV-amo1");
    let composed = DataFile { sha256_before_gzip: Some(real.sha256), ..real.clone() };
    let (outcome, said) = fetch_with_messages(&[real], &publisher(&address), folder.path());
    assert!(outcome.failed == 1 && said.contains("/corpus/OV-amo1.xml: its SHA-256"), "{said}");
    assert_eq!(fetch(&[composed], &publisher(&address), folder.path(), &()).unwrap().fetched, 1);
}

#[test]
fn a_rate_limit_is_waited_out_and_the_user_is_told() {
    let (address, _) = server(|count, _| match count {
        0 => reply_with(429, "retry-after: 1\r\n", b""),
        1 => reply_with(403, "retry-after: 0\r\n", b""),
        // These use up every retry, so the waits must have cost none.
        2..=4 => reply(500, ""),
        _ => reply(200, TEXT),
    });
    let folder = tempfile::tempdir().unwrap();
    let wanted = [listed("vergil.eclogues")];
    let (outcome, said) = fetch_with_messages(&wanted, &Origin::Mirror(address), folder.path());
    assert_eq!(outcome.fetched, 1);
    assert!(said.contains("please wait: going on in 1 second."), "{said}");
}

#[test]
fn a_long_wait_is_left_to_the_user_and_nothing_more_is_asked() {
    let (address, asked) = server(|_, _| reply_with(429, "retry-after: 3000\r\n", b""));
    let folder = tempfile::tempdir().unwrap();
    let wanted = files(&[DataSet::Training]);
    let outcome = fetch(&wanted, &publisher(&address), folder.path(), &()).unwrap();
    assert_eq!(outcome.wait, Some(Duration::from_secs(3000)));
    assert_eq!(outcome.failed, wanted.len());
    assert_eq!(asked.lock().unwrap().len(), 1);
}
