//! What a run has cost, by the server's own counts.

use std::fmt;

use crate::progress::counted;

/// The tokens of one request and its reply, or of several.
#[derive(Clone, Copy, Default)]
pub(super) struct TokenCounts {
    pub prompt: usize,
    /// The part of the prompt that the provider had cached.
    pub cached: usize,
    /// The part of the prompt that the provider put in its cache, for which it may charge more.
    pub cache_written: usize,
    pub completion: usize,
    /// The part of the completion that was spent on reasoning.
    pub reasoning: usize,
}

#[derive(Clone, Default)]
pub(super) struct Usage {
    pub requests: usize,
    pub replies: usize,
    replies_without_counts: usize,
    tokens: TokenCounts,
}

impl Usage {
    pub fn add_reply(&mut self, tokens: Option<TokenCounts>) {
        self.replies += 1;
        let Some(tokens) = tokens else {
            self.replies_without_counts += 1;
            return;
        };
        self.tokens.prompt += tokens.prompt;
        self.tokens.cached += tokens.cached;
        self.tokens.cache_written += tokens.cache_written;
        self.tokens.completion += tokens.completion;
        self.tokens.reasoning += tokens.reasoning;
    }
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&counted(self.requests, "request"))?;
        if self.replies > 0 && self.replies_without_counts == self.replies {
            return f.write_str("; the server reported no count of tokens");
        }
        write!(f, ", {} prompt tokens", self.tokens.prompt)?;
        if self.tokens.cached > 0 {
            write!(f, " ({} cached)", self.tokens.cached)?;
        }
        if self.tokens.cache_written > 0 {
            write!(f, " ({} written to the provider's cache)", self.tokens.cache_written)?;
        }
        write!(f, ", {} completion tokens", self.tokens.completion)?;
        if self.tokens.reasoning > 0 {
            write!(f, " ({} of reasoning)", self.tokens.reasoning)?;
        }
        if self.replies_without_counts > 0 {
            write!(f, "; {} of the replies gave no count", self.replies_without_counts)?;
        }
        Ok(())
    }
}
