//! Whether a server dropped part of a request to fit its context.
//!
//! Most servers refuse what does not fit. Ollama answers as if all were well, having dropped the
//! start of the prompt, which holds the rules and the labels. It does so in two ways. A prompt
//! longer than the context is cut before it is read, to the context's size or to half of it: that
//! shows in the server's count of prompt tokens. And when the reply grows to fill the context, the
//! older half is thrown away to make room: that shows only in the sum of prompt and reply, and only
//! if the size of the context is known.

use super::usage::TokenCounts;

/// What Ollama gives a model on most laptops.
const OLLAMA_DEFAULT_CONTEXT: usize = 4096;

/// Half of 2,048, the smallest context in common use. No prompt is cut to less.
const SHORTEST_CUT_PROMPT: usize = 1024;

/// When Ollama halves a prompt it keeps a few first tokens besides.
const KEPT_TOKENS: usize = 8;

/// What a server does with a request that is too long for it.
#[derive(Clone, Copy)]
pub(super) enum ServerContext {
    /// It refuses the request.
    NeverTruncates,
    /// It truncates, to this many tokens if it has told us.
    Ollama(Option<usize>),
    Unknown,
}

/// Each variant but the first holds the evidence, in words.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum ContextFit {
    Fits,
    Doubtful(String),
    Truncated(String),
}

/// `sent` is our own rough count of the prompt's tokens.
pub(super) fn context_fit(context: ServerContext, tokens: TokenCounts, sent: usize) -> ContextFit {
    let read = tokens.prompt;
    let total = read + tokens.completion;
    match context {
        ServerContext::NeverTruncates => return ContextFit::Fits,
        ServerContext::Ollama(Some(size)) if total > size => {
            return ContextFit::Truncated(format!(
                "a request and its reply took {total} tokens, and the server's context holds {size}"
            ));
        }
        // However the server counts, this prompt had room.
        ServerContext::Ollama(Some(size)) if sent * 2 < size => return ContextFit::Fits,
        ServerContext::Ollama(_) | ServerContext::Unknown => {}
    }
    let evidence = format!("the server counted {read} prompt tokens of about {sent} sent");
    // Tokenisers differ, so a count must be far too low, or stand at a usual size of context.
    let is_far_too_low = read > 0 && read < sent * 6 / 10;
    if read >= SHORTEST_CUT_PROMPT && (is_far_too_low || stands_at_a_limit(read, sent)) {
        ContextFit::Truncated(evidence)
    } else if is_far_too_low {
        // More likely a server that does not count what it had cached.
        ContextFit::Doubtful(evidence)
    } else if matches!(context, ServerContext::Ollama(None)) && total > OLLAMA_DEFAULT_CONTEXT {
        ContextFit::Doubtful(format!(
            "a request and its reply took {total} tokens, and Ollama did not say whether its \
             context holds more than the usual {OLLAMA_DEFAULT_CONTEXT}"
        ))
    } else {
        ContextFit::Fits
    }
}

fn stands_at_a_limit(read: usize, sent: usize) -> bool {
    let fills_a_context = read > SHORTEST_CUT_PROMPT && read.is_power_of_two();
    let is_near_a_power_of_two = (read - KEPT_TOKENS..=read + 1).any(usize::is_power_of_two);
    fills_a_context || is_near_a_power_of_two && read < sent * 9 / 10
}

/// Where the desktop app runs, it holds the port, so a second `ollama serve` cannot start.
pub(super) const ADVICE: &str = "In Ollama's desktop app, set Context length to 16k or more under \
    Settings; without the app, stop the server and start it with OLLAMA_CONTEXT_LENGTH=16384";

#[cfg(test)]
mod tests {
    use super::ServerContext::{NeverTruncates, Ollama, Unknown};
    use super::*;

    #[test]
    fn truncation_is_told_from_another_way_of_counting() {
        for (context, sent, prompt, completion, expected) in [
            (Unknown, 5000, 3900, 900, "Fits"),
            (Unknown, 5000, 0, 900, "Fits"),
            (Unknown, 4200, 4100, 900, "Fits"),
            (Unknown, 5000, 400, 900, "Doubtful"),
            (Unknown, 5000, 2000, 900, "Truncated"),
            (Unknown, 4000, 4096, 900, "Truncated"),
            (Unknown, 6500, 4098, 900, "Truncated"),
            (NeverTruncates, 5000, 4096, 900, "Fits"),
            (Ollama(Some(4096)), 3700, 3800, 296, "Fits"),
            (Ollama(Some(4096)), 3700, 3800, 297, "Truncated"),
            (Ollama(Some(4096)), 3900, 2050, 900, "Truncated"),
            (Ollama(Some(16384)), 4000, 4096, 900, "Fits"),
            (Ollama(None), 3700, 3800, 900, "Doubtful"),
        ] {
            let tokens = TokenCounts { prompt, completion, ..TokenCounts::default() };
            let fit = format!("{:?}", context_fit(context, tokens, sent));
            assert!(fit.starts_with(expected), "{sent} {prompt} {completion}: {fit}");
        }
    }
}
