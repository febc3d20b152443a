//! Joins the files of a treebank in Perseus's XML into one.

use std::collections::HashSet;
use std::io;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

/// Each sentence as it was published, but none whose words an earlier one had: some texts were
/// annotated twice. `format` names the scheme of relations.
pub(super) fn join(format: &str, files: &[Vec<u8>]) -> io::Result<String> {
    let mut joined = format!(
        "<?xml version='1.0' encoding='utf-8'?>\n<treebank format=\"{format}\" version=\"1.5\">\n"
    );
    let mut seen = HashSet::new();
    for file in files {
        let sentences = sentences(str::from_utf8(file).map_err(io::Error::other)?)?;
        if sentences.is_empty() {
            return Err(io::Error::other("one of its files has no sentence"));
        }
        for Sentence { forms, xml } in sentences {
            if seen.insert(forms) {
                joined += xml;
                joined.push('\n');
            }
        }
    }
    Ok(joined + "</treebank>\n")
}

struct Sentence<'a> {
    forms: Vec<String>,
    xml: &'a str,
}

fn sentences(xml: &str) -> io::Result<Vec<Sentence<'_>>> {
    // The reader's positions do not count a byte-order mark.
    let xml = xml.trim_start_matches('\u{feff}');
    let mut reader = Reader::from_str(xml);
    let mut sentences = Vec::new();
    let mut forms = Vec::new();
    let mut sentence_start = 0;
    loop {
        let event_start = reader.buffer_position() as usize;
        match reader.read_event().map_err(io::Error::other)? {
            Event::Start(tag) if tag.name().as_ref() == "sentence" => {
                sentence_start = event_start;
                forms.clear();
            }
            Event::Start(tag) | Event::Empty(tag) if tag.name().as_ref() == "word" => {
                forms.extend(form(&tag));
            }
            Event::End(tag) if tag.name().as_ref() == "sentence" && !forms.is_empty() => {
                let xml = &xml[sentence_start..reader.buffer_position() as usize];
                sentences.push(Sentence { forms: std::mem::take(&mut forms), xml });
            }
            Event::Eof => return Ok(sentences),
            _ => {}
        }
    }
}

fn form(word: &BytesStart) -> Option<String> {
    Some(word.try_get_attribute("form").ok()??.value.into_owned())
}

#[cfg(test)]
mod tests {
    use super::join;

    #[test]
    fn sentences_are_kept_as_written_and_only_once() {
        let first =
            r#"<sentence id="1"><word form="rex" head="2"/> <word form="stat"/></sentence>"#;
        let again = r#"<sentence id="7"><word form="rex" head="0"/><word form="stat"/></sentence>"#;
        let other = r#"<sentence id="8"><word form="&quot;ō"></word></sentence>"#;
        let files = [
            format!("\u{feff}<treebank><date>1</date><body>\n{first}</body></treebank>"),
            format!("<treebank>{again}<sentence id='9'></sentence>{other}</treebank>"),
        ];
        let joined = join("aldt", &files.map(String::into_bytes)).unwrap();
        assert!(
            joined.ends_with(&format!("\"1.5\">\n{first}\n{other}\n</treebank>\n")),
            "{joined}"
        );
        assert!(join("aldt", &[b"<html></html>".to_vec()]).is_err());
    }
}
