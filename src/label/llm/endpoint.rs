//! Where requests go, and the key that goes with them and nowhere else.

use std::fmt;
use std::net::IpAddr;

use reqwest::Url;
use reqwest::header::HeaderValue;

use crate::{Error, Result};

/// So many characters of the key in a row are hidden, for a server may echo only a part.
const TELLING_LENGTH: usize = 8;

pub(super) struct Endpoint {
    pub url: Url,
    pub authorization: Option<HeaderValue>,
    key: String,
}

impl Endpoint {
    pub fn new(base_url: &str, key: Option<&str>) -> Result<Endpoint> {
        let url = Url::parse(base_url.trim()).ok();
        let mut url =
            url.filter(|url| matches!(url.scheme(), "http" | "https")).ok_or_else(|| {
                Error::request(
                    "--base-url or OPENAI_BASE_URL must be a whole http or https address, such as \
                 http://localhost:11434/v1",
                )
            })?;
        let base = url.path().trim_end_matches('/').trim_end_matches("/chat/completions");
        url.set_path(&format!("{base}/chat/completions"));

        let key = key.unwrap_or_default().trim().to_owned();
        let header = HeaderValue::from_str(&format!("Bearer {key}")).ok();
        let mut header = header.filter(|_| key.is_ascii()).ok_or_else(|| {
            Error::request("OPENAI_API_KEY holds a character that no key has; copy it again")
        })?;
        header.set_sensitive(true);
        Ok(Endpoint { url, authorization: (!key.is_empty()).then_some(header), key })
    }

    pub fn is_openai(&self) -> bool {
        self.url.host_str() == Some("api.openai.com")
    }

    pub fn is_loopback(&self) -> bool {
        let host = self.url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback())
    }

    /// Refuses to send the user's text to a service that is sure to turn it away.
    pub fn require_key(&self) -> Result<()> {
        if self.is_openai() && self.authorization.is_none() {
            return Err(Error::request(
                "OPENAI_API_KEY is not set; set it, name a local server with --base-url, or \
                 leave out --labeller llm to use the built-in labeller",
            ));
        }
        Ok(())
    }

    /// Takes the key out of anything that came from the server.
    pub fn redact(&self, text: &str) -> String {
        let key = self.key.as_bytes();
        if key.is_empty() {
            return text.to_owned();
        }
        let (bytes, length) = (text.as_bytes(), key.len().min(TELLING_LENGTH));
        let in_word = |at: Option<usize>| bytes.get(at?).filter(|b| b.is_ascii_alphanumeric());
        let mut hidden = vec![false; bytes.len()];
        for (at, window) in bytes.windows(length).enumerate() {
            // Local servers are given keys such as `x`, which must not be cut out of every word.
            let inside = in_word(at.checked_sub(1)).or(in_word(Some(at + length))).is_some();
            if (length == TELLING_LENGTH || !inside) && key.windows(length).any(|w| w == window) {
                hidden[at..at + length].fill(true);
            }
        }
        let mut shown = String::new();
        for (at, c) in text.char_indices() {
            if !hidden[at] {
                shown.push(c);
            } else if at == 0 || !hidden[at - 1] {
                shown += "[key]";
            }
        }
        shown
    }
}

/// An address without the password or query, either of which may be a secret.
pub(super) fn shown(url: &Url) -> String {
    format!("{}{}", url.origin().ascii_serialization(), url.path())
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.redact(&shown(&self.url)))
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
        let ready = |url, key| Endpoint::new(url, key).unwrap().require_key().is_ok();
        assert!(!ready("https://api.openai.com/v1", Some(" ")));
        assert!(ready("https://api.openai.com/v1", Some("sk-1")));
        assert!(ready("http://localhost:1/v1", None));
    }

    #[test]
    fn a_key_is_hidden_whole_or_in_part() {
        let redact = |key, text| Endpoint::new("http://localhost", Some(key)).unwrap().redact(text);
        assert_eq!(redact("sk-0123456789ab", "é sk-0123456789ab, sk-012345…"), "é [key], [key]…");
        assert_eq!(redact("x", "context of key x"), "context of key [key]");
    }
}
