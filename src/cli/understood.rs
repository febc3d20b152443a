//! Says what was understood of the files that were read: warnings, and each work's shape.

use super::console::Console;
use super::output::{Output, printable};
use crate::Result;
use crate::corpus::{DOUBT, Document, Shape, kind_of_warning};
use crate::progress::{Progress, counted};

/// A warning that more files have is said once, with so many of them as examples.
const EXAMPLES: usize = 3;
/// The most works, or files of doubtful numbering, that a report lists.
const LISTED: usize = 20;

/// The files that have warnings of one kind, each with its own count and line.
struct Gathered<'a> {
    kind: &'a str,
    files: Vec<(&'a Document, &'a str)>,
}

pub(super) fn warn(documents: &[Document], console: &Console) {
    let mut all: Vec<Gathered> = Vec::new();
    for document in documents {
        for warning in &document.warnings {
            let (kind, details) = kind_of_warning(warning);
            match all.iter_mut().find(|gathered| gathered.kind == kind) {
                Some(gathered) => gathered.files.push((document, details)),
                None => all.push(Gathered { kind, files: vec![(document, details)] }),
            }
        }
    }
    // What matters most comes last, where it stays in sight.
    all.sort_by_key(|gathered| gathered.kind.starts_with(DOUBT));
    for gathered in all {
        gathered.warn(console);
    }
    if documents.iter().any(Document::has_doubtful_numbering) {
        console.note(
            "check the doubtful loci against an edition before you cite them; \
             --levels, as in --levels book,poem,line, overrides the guess",
        );
    }
}

impl Gathered<'_> {
    fn warn(&self, console: &Console) {
        let Gathered { kind, files } = self;
        if files.len() <= EXAMPLES {
            for (document, details) in files {
                console.warn(&format!("{}: {kind}{details}", document.path.display()));
            }
            return;
        }
        let shown = if kind.starts_with(DOUBT) { LISTED } else { EXAMPLES };
        let mut message = format!("in {}, {kind}:", counted(files.len(), "file"));
        for (document, details) in files.iter().take(shown) {
            message += &format!("\n  {}{details}", document.path.display());
        }
        if files.len() > shown {
            message += &format!("\n  and {} more", files.len() - shown);
        }
        console.warn(&message);
    }
}

fn describe(shape: &Shape) -> String {
    let doubt = if shape.is_doubtful() { " (doubtful numbering)" } else { "" };
    format!("{}: {shape}{doubt}", shape.work)
}

/// Notes the shapes of the works. Of a great many, it shows a few, the doubtful ones first.
pub(super) fn note_shapes(documents: &[Document], console: &Console) {
    let mut shapes = Shape::of_works(documents);
    let total = shapes.len();
    if total > LISTED {
        shapes.sort_by_key(|shape| !shape.is_doubtful());
        let doubtful = shapes.iter().filter(|shape| shape.is_doubtful()).count();
        shapes.truncate(doubtful.clamp(EXAMPLES, LISTED));
    }
    for shape in &shapes {
        console.note(&describe(shape));
    }
    if total > shapes.len() {
        let rest = counted(total - shapes.len(), "more work");
        console.note(&format!("and {rest}; --dry-run lists them all"));
    }
}

/// Prints the shape of every work, as the result of a dry run.
pub(super) fn print_shapes(documents: &[Document]) -> Result<()> {
    let mut out = Output::open(None)?;
    for shape in Shape::of_works(documents) {
        out.line(printable(&describe(&shape)))?;
    }
    out.finish()
}
