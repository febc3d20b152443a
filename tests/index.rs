//! The life of an index through the binary: adding, removing, and surviving.

mod common;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use common::{Run, Scratch, repo};

/// Composed for these tests.
const POEM: &str = "<p. 1.1>\trex arma capit\n<p. 1.2>\tmiles ad urbem currit\n";

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    files.map(|file| (file.clone(), fs::read(file).unwrap())).collect()
}

fn file_of_kind(scratch: &Scratch, kind: &str) -> PathBuf {
    contents(&scratch.path("index"))
        .into_keys()
        .find(|file| file.extension().unwrap() == kind)
        .unwrap()
}

fn works(scratch: &Scratch) -> Vec<String> {
    scratch
        .rows(&["info"])
        .iter()
        .map(|row| format!("{} {}", row["work"].as_str().unwrap(), row["passages"]))
        .collect()
}

#[test]
fn an_unchanged_file_does_nothing_and_a_changed_one_replaces_its_passages() {
    let scratch = Scratch::new();
    scratch.write("poem.part.1.tess", POEM);
    scratch.write("poem.part.10.tess", "<p. 10.1>\tnox venit\n");
    scratch.write("poem.part.2.tess", "<p. 2.1>\tsol oritur\n");
    scratch.ok(&["index", "poem.part.10.tess", "poem.part.1.tess"]);
    let before = contents(&scratch.path("index"));
    scratch.write("moved/poem.part.1.tess", POEM);
    assert!(scratch.ok(&["index", "moved"]).stderr.contains("1 file unchanged"));
    assert_eq!(contents(&scratch.path("index")), before);

    scratch.write("poem.part.1.tess", "<p. 1.1>\tregina navem solvit\n");
    scratch.ok(&["index", "poem.part.1.tess", "poem.part.2.tess"]);
    let loci: Vec<_> =
        scratch.rows(&["export", "poem"]).iter().map(|row| row["locus"].clone()).collect();
    assert_eq!(loci, ["1.1", "2.1", "10.1"]);
    assert!(scratch.rows(&["query", "nox", "--filter", "arma"]).is_empty());
    assert_eq!(scratch.rows(&["query", "nox", "--filter", "navem", "--rank", "grammar"]).len(), 1);
}

#[test]
fn files_that_collide_lose_nothing() {
    let scratch = Scratch::new();
    scratch.write("a/poem.tess", POEM);
    scratch.write("b/poem.tess", "<p. 1.1>\tnox venit\n");
    assert!(scratch.fails(&["index", "a", "b"]).contains("has the same name"));
    scratch.write("other.tess", "<q. 1.1>\tnox venit\n");
    assert!(
        scratch.ok(&["index", "other.tess", "--work", "poem"]).stderr.contains("1 loci repeat")
    );
    assert_eq!(works(&scratch), ["poem 3"]);
    assert_eq!(scratch.rows(&["show", "q. 1.1"])[0]["text"], "nox venit");
}

#[test]
fn it_deletes_only_what_it_wrote() {
    let scratch = Scratch::new();
    let foreign =
        ["index/README.md", "index/vestigia-000001.passages.bak", "index/vestigia-000002.graph"];
    let foreign = foreign.map(|name| scratch.write(name, "mine, not yours"));
    scratch.write("poem.tess", POEM);
    scratch.ok(&["index", "poem.tess", repo("sample").to_str().unwrap()]);
    assert!(
        scratch.fails(&["remove", "poem", "nautae"]).contains("did you mean `exemplum.nautae`")
    );
    scratch.ok(&["remove", "exemplum.nautae", "exemplum.milites"]);
    assert_eq!(works(&scratch), ["poem 2"]);
    scratch.ok(&["remove", "poem"]);
    assert!(scratch.fails(&["query", "arma"]).contains("no works are indexed"));
    assert!(foreign.iter().all(|file| fs::read(file).unwrap() == b"mine, not yours"));
}

#[test]
fn a_second_writer_is_told_and_readers_go_on() {
    let scratch = Scratch::with_sample();
    let mut writer = vestigia::IndexWriter::open(scratch.path("index")).unwrap();
    writer.remove("exemplum.nautae").unwrap();
    assert!(scratch.fails(&["remove", "exemplum.milites"]).contains("another vestigia is writing"));
    assert_eq!(works(&scratch).len(), 2);
    writer.commit().unwrap();
    assert_eq!(works(&scratch).len(), 1);
}

#[test]
fn a_moved_read_only_index_opens_and_is_left_as_it_was() {
    let scratch = Scratch::with_sample();
    let query = ["query", "Naut. 1.3", "--filter", "et"];
    let expected = scratch.rows(&query);
    fs::remove_file(scratch.path("index/vestigia.lock")).unwrap();
    fs::rename(scratch.path("index"), scratch.path("moved")).unwrap();
    let before = contents(&scratch.path("moved"));
    for file in before.keys() {
        let mut permissions = file.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(file, permissions).unwrap();
    }
    assert_eq!(
        Run::of(scratch.command(&query).args(["--format", "jsonl"]).env("VESTIGIA_INDEX", "moved"))
            .rows(),
        expected
    );
    scratch.ok(&["verify", "--index", "moved"]);
    assert_eq!(contents(&scratch.path("moved")), before);
}

#[test]
fn verify_names_a_damaged_file_and_repair_mends_it() {
    let scratch = Scratch::with_sample();
    let (passages, graph) = (scratch.rows(&["export"]), file_of_kind(&scratch, "graph"));
    fs::write(&graph, &fs::read(&graph).unwrap()[..500]).unwrap();
    assert!(scratch.fails(&["query", "Naut. 1.3"]).contains("vestigia verify"));
    assert!(scratch.fails(&["verify"]).contains(graph.file_name().unwrap().to_str().unwrap()));
    scratch.ok(&["verify", "--repair"]);
    assert_eq!(scratch.rows(&["export"]), passages);

    let stored = file_of_kind(&scratch, "passages");
    fs::write(&stored, &fs::read(&stored).unwrap()[..500]).unwrap();
    assert!(
        scratch.fails(&["verify", "--repair"]).contains("index them again: exemplum.milites.tess")
    );
    assert!(stored.with_extension("passages.damaged").exists());
    scratch.ok(&["index", repo("sample").to_str().unwrap()]);
    assert_eq!(scratch.rows(&["export"]), passages);
}

#[test]
fn a_newer_format_is_refused_with_the_remedy() {
    let scratch = Scratch::with_sample();
    let mut manifest = fs::read(scratch.path("index/vestigia.manifest")).unwrap();
    manifest[12] += 1;
    scratch.write("index/vestigia.manifest", manifest);
    scratch.write("poem.tess", POEM);
    let before = contents(&scratch.path("index"));
    for args in [&["info"][..], &["index", "poem.tess"], &["verify", "--repair"]] {
        assert!(scratch.fails(args).contains("upgrade Vestigia"));
    }
    assert_eq!(contents(&scratch.path("index")), before);
}

#[test]
fn a_lost_manifest_is_rebuilt_without_the_works_that_were_removed() {
    let scratch = Scratch::with_sample();
    scratch.ok(&["remove", "exemplum.milites"]);
    let passages = scratch.rows(&["export"]);
    fs::remove_file(scratch.path("index/vestigia.manifest")).unwrap();
    assert!(scratch.fails(&["index", repo("sample").to_str().unwrap()]).contains("is missing"));
    assert!(scratch.fails(&["verify"]).contains("--repair"));
    scratch.ok(&["verify", "--repair"]);
    assert_eq!(scratch.rows(&["export"]), passages);
}

#[test]
fn no_output_is_written_over_an_input_the_index_or_another_output() {
    let scratch = Scratch::with_sample();
    let list = scratch.write("mine.csv", "target,source\n1.3,1.3\n");
    fs::hard_link(&list, scratch.path("link.csv")).unwrap();
    scratch.write("texts/poem.tess", POEM);
    scratch.write("rules.txt", "Be brief.");
    let eval = "eval mine.csv --target milites --source nautae";
    for (command, cause) in [
        (format!("{eval} --ranks mine.csv"), "an input too"),
        (format!("{eval} --plot ./link.csv"), "an input too"),
        (format!("{eval} --ranks new.csv -o ./new.csv"), "two options"),
        ("label texts -o texts/poem.tess".into(), "a text or document"),
        (
            "label texts --labeller llm --model any --dry-run --instructions rules.txt -o rules.txt".into(),
            "an input",
        ),
        ("export -o index/corrections.jsonl".into(), "your corrections"),
        ("export --vectors index/vestigia.manifest".into(), "a file of the index"),
        ("stats milites --plot index/vestigia.manifest".into(), "a file of the index"),
        (
            "compare --target milites --source nautae --matrix index/vestigia.manifest".into(),
            "index",
        ),
    ] {
        let message = scratch.fails(&Vec::from_iter(command.split(' ')));
        assert!(
            message.contains(cause) && message.contains("another file"),
            "{command}: {message}"
        );
    }
    assert_eq!(fs::read_to_string(list).unwrap(), "target,source\n1.3,1.3\n");
    assert_eq!(fs::read_to_string(scratch.path("texts/poem.tess")).unwrap(), POEM);
    scratch.ok(&["export", "-o", "index/notes.txt"]);
    scratch.ok(&["verify"]);
}

#[test]
fn the_library_tells_its_failures_apart_and_returns_every_warning() {
    use vestigia::{Error, Index, IndexWriter, Unit};
    let scratch = Scratch::new();
    let folder = scratch.path("index");
    assert!(matches!(Index::open(&folder), Err(Error::Missing { .. })));
    let mut writer = IndexWriter::open(&folder).unwrap();
    assert!(matches!(IndexWriter::open(&folder), Err(Error::Locked { .. })));

    assert!(writer.add_text("auctor.poem", POEM, Unit::Auto).unwrap().is_empty());
    writer.add_text("poem.tess", POEM, Unit::Auto).unwrap();
    let other = scratch.write("poem.tess", "<p. 1.1>\tsol oritur\n");
    assert!(matches!(writer.add_file(other, Unit::Auto), Err(Error::Input { .. })));
    writer.add_text("poem.tess", "<p. 1.1>\tsol oritur\n", Unit::Auto).unwrap();
    writer.commit().unwrap();
    assert_eq!(works(&scratch), ["auctor.poem 2", "poem 1"]);

    let mut manifest = fs::read(folder.join("vestigia.manifest")).unwrap();
    manifest[12] = 9;
    scratch.write("index/vestigia.manifest", manifest);
    assert!(matches!(Index::open(&folder), Err(Error::Version { found: 9, supported: 3, .. })));
}

/// The library's tests stop a commit at every step; this one shows the same with a real kill.
#[test]
fn a_kill_in_the_middle_of_a_commit_loses_nothing() {
    for new_files in 1..=5 {
        let scratch = Scratch::with_sample();
        let (old, count) = (works(&scratch), || scratch.path("index").read_dir().unwrap().count());
        let goal = count() + new_files;
        scratch.write("poem.tess", POEM);
        let mut child =
            scratch.command(&["index", "poem.tess"]).stderr(Stdio::null()).spawn().unwrap();
        while count() < goal && child.try_wait().unwrap().is_none() {}
        child.kill().unwrap();
        child.wait().unwrap();
        scratch.ok(&["verify"]);
        let new = [&old[..], &["poem 2".to_owned()]].concat();
        assert!([&old, &new].contains(&&works(&scratch)));
        scratch.ok(&["index", "poem.tess"]);
        assert_eq!(works(&scratch), new);
    }
}
