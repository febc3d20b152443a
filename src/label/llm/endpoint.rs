//! Where requests go, and the key that goes with them and nowhere else.

use std::fmt;

use reqwest::header::HeaderValue;
use reqwest::{StatusCode, Url};

use crate::fetch::http;
use crate::setting::Setting;
use crate::{Error, Result};

/// So many characters of the key in a row are hidden, for a server may echo only a part.
const TELLING_LENGTH: usize = 8;

/// How much of a server's message is shown, in characters.
const QUOTED_LENGTH: usize = 400;

pub(super) struct Endpoint {
    pub url: Url,
    pub authorization: Option<HeaderValue>,
    key: String,
}

fn authorization(key: &str) -> Result<Option<HeaderValue>> {
    if key.is_empty() {
        return Ok(None);
    }
    match HeaderValue::from_str(&format!("Bearer {key}")) {
        Ok(mut header) if key.is_ascii() => {
            header.set_sensitive(true);
            Ok(Some(header))
        }
        _ => Err(Error::request(format!(
            "{} holds a character that no key has; copy it again",
            Setting::ApiKey
        ))),
    }
}

impl Endpoint {
    pub fn new(base_url: &str, key: Option<&str>) -> Result<Endpoint> {
        let Some(mut url) = http::parse_url(base_url.trim()) else {
            return Err(Error::request(format!(
                "{} or OPENAI_BASE_URL must be a whole http or https address, such as \
                 http://localhost:11434/v1",
                Setting::BaseUrl
            )));
        };
        let base = url.path().trim_end_matches('/').trim_end_matches("/chat/completions");
        url.set_path(&format!("{base}/chat/completions"));
        let key = key.unwrap_or_default().trim().to_owned();
        Ok(Endpoint { url, authorization: authorization(&key)?, key })
    }

    pub fn is_openai(&self) -> bool {
        self.url.host_str() == Some("api.openai.com")
    }

    /// Another route of the same server, given as a link from `…/v1/chat/completions`.
    pub fn route(&self, relative: &str) -> Option<Url> {
        let mut url = self.url.join(relative).ok()?;
        url.set_query(self.url.query());
        Some(url)
    }

    /// Refuses to send the user's text to a service that is sure to turn it away.
    pub fn require_key(&self) -> Result<()> {
        if self.is_openai() && self.authorization.is_none() {
            return Err(Error::request(format!(
                "{} is not set; set it, name a local server with {}, or leave out {} to use the \
                 built-in labeller",
                Setting::ApiKey,
                Setting::BaseUrl,
                Setting::LlmLabeller
            )));
        }
        Ok(())
    }

    /// A message that gives a reply's status and its words.
    pub fn answered(&self, status: StatusCode, words: &str) -> String {
        let words = self.quote(words);
        if words.is_empty() {
            format!("{self} answered {status}")
        } else {
            format!("{self} answered {status}: {words}")
        }
    }

    /// The start of a server's words, on one line and without the key.
    pub fn quote(&self, words: &str) -> String {
        let line = self.redact(words).split_whitespace().collect::<Vec<_>>().join(" ");
        match line.char_indices().nth(QUOTED_LENGTH) {
            Some((end, _)) => format!("{}…", &line[..end]),
            None => line,
        }
    }

    /// Takes the key out of anything that came from the server.
    pub fn redact(&self, text: &str) -> String {
        if self.key.is_empty() {
            return text.to_owned();
        }
        let is_hidden = self.bytes_of_key(text.as_bytes());
        let mut redacted = String::new();
        for (at, c) in text.char_indices() {
            if !is_hidden[at] {
                redacted.push(c);
            } else if at == 0 || !is_hidden[at - 1] {
                redacted += "[key]";
            }
        }
        redacted
    }

    /// For each byte, whether it lies in a telling stretch of the key.
    fn bytes_of_key(&self, text: &[u8]) -> Vec<bool> {
        let key = self.key.as_bytes();
        let length = key.len().min(TELLING_LENGTH);
        let mut is_of_key = vec![false; text.len()];
        for (start, stretch) in text.windows(length).enumerate() {
            let end = start + length;
            let mut neighbours = text[..start].last().into_iter().chain(text.get(end));
            // Local servers are given keys such as `x`, which must not be cut out of every word.
            if length < TELLING_LENGTH && neighbours.any(u8::is_ascii_alphanumeric) {
                continue;
            }
            if key.windows(length).any(|part| part == stretch) {
                is_of_key[start..end].fill(true);
            }
        }
        is_of_key
    }
}

/// An address without the password or query, either of which may be a secret.
pub(super) fn without_secrets(url: &Url) -> String {
    format!("{}{}", url.origin().ascii_serialization(), url.path())
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.redact(&without_secrets(&self.url)))
    }
}

#[cfg(test)]
mod tests {
    use super::Endpoint;

    #[test]
    fn the_route_is_added_once_and_secrets_are_not_shown() {
        for base in ["/v1", "/v1/", "/v1/chat/completions", "/v1?token=secret"] {
            let endpoint = Endpoint::new(&format!("http://me:secret@localhost:1{base}"), None);
            assert_eq!(endpoint.unwrap().to_string(), "http://localhost:1/v1/chat/completions");
        }
        assert!(Endpoint::new("localhost:11434/v1", None).is_err());
    }

    #[test]
    fn only_openai_is_known_to_need_a_key() {
        fn ready(url: &str, key: Option<&str>) -> bool {
            Endpoint::new(url, key).unwrap().require_key().is_ok()
        }
        assert!(!ready("https://api.openai.com/v1", Some(" ")));
        assert!(ready("https://api.openai.com/v1", Some("sk-1")));
        assert!(ready("http://localhost:1/v1", None));
    }

    #[test]
    fn a_key_is_hidden_whole_or_in_part() {
        fn redact(key: &str, text: &str) -> String {
            Endpoint::new("http://localhost", Some(key)).unwrap().redact(text)
        }
        assert_eq!(redact("sk-0123456789ab", "é sk-0123456789ab, sk-012345…"), "é [key], [key]…");
        assert_eq!(redact("x", "context of key x"), "context of key [key]");
    }
}
