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

const OPENAI_KEY: &str = "OPENAI_API_KEY";
/// The services that are known by their hosts, each with the variable that usually has its key.
const KEY_VARIABLES: [(&str, &str); 9] = [
    ("api.openai.com", OPENAI_KEY),
    ("generativelanguage.googleapis.com", "GEMINI_API_KEY"),
    ("openrouter.ai", "OPENROUTER_API_KEY"),
    ("api.anthropic.com", "ANTHROPIC_API_KEY"),
    ("api.mistral.ai", "MISTRAL_API_KEY"),
    ("api.groq.com", "GROQ_API_KEY"),
    ("api.deepseek.com", "DEEPSEEK_API_KEY"),
    ("api.together.xyz", "TOGETHER_API_KEY"),
    ("api.x.ai", "XAI_API_KEY"),
];

pub(super) struct Endpoint {
    pub url: Url,
    pub authorization: Option<HeaderValue>,
    /// The variable that the key is read from, if this server is to have one.
    key_variable: Option<String>,
    key: String,
}

/// The variable of a known service, if the address is one's.
fn usual_variable(url: &Url) -> Option<&'static str> {
    let is_standard = url.scheme() == "https" && url.port().is_none();
    let known = KEY_VARIABLES.iter().find(|(host, _)| is_standard && url.host_str() == Some(host));
    known.map(|&(_, variable)| variable)
}

fn authorization(key: &str, variable: &str) -> Result<HeaderValue> {
    let header = HeaderValue::from_str(&format!("Bearer {key}")).ok().filter(|_| key.is_ascii());
    let mut header = header.ok_or_else(|| {
        Error::request(format!("{variable} holds a character that no key has; copy it again"))
    })?;
    header.set_sensitive(true);
    Ok(header)
}

impl Endpoint {
    /// A key goes only to the server that it is for. That is the one that the user names its variable
    /// for, the service whose usual variable it is, or for OpenAI's the one in `OPENAI_BASE_URL`.
    pub fn new(
        base_url: &str,
        key_variable: Option<&str>,
        environment: impl Fn(&str) -> Option<String>,
    ) -> Result<Endpoint> {
        let Some(mut url) = http::parse_url(base_url.trim()) else {
            return Err(Error::request(format!(
                "{} or OPENAI_BASE_URL must be a whole http or https address, such as \
                 http://localhost:11434/v1",
                Setting::BaseUrl
            )));
        };
        let base = url.path().trim_end_matches('/').trim_end_matches("/chat/completions");
        url.set_path(&format!("{base}/chat/completions"));

        let value =
            |name: &str| Some(environment(name)?.trim().to_owned()).filter(|it| !it.is_empty());
        if key_variable.is_some_and(|name| value(name).is_none()) {
            // Its value is not repeated, for it may be the key itself.
            let cause = "must be the name of an environment variable that is set";
            return Err(Error::request(format!("{} {cause}", Setting::KeyVariable)));
        }
        let compatible = value("OPENAI_BASE_URL").and_then(|it| http::parse_url(&it));
        let is_compatible = compatible.is_some_and(|it| it.origin() == url.origin());
        let usual = [usual_variable(&url), is_compatible.then_some(OPENAI_KEY)];
        let mut variables = key_variable.into_iter().chain(usual.into_iter().flatten());
        let variable = variables.clone().find(|name| value(name).is_some()).or(variables.next());
        let key = variable.and_then(value);
        let authorization =
            key.as_deref().zip(variable).map(|(key, name)| authorization(key, name));
        Ok(Endpoint {
            url,
            authorization: authorization.transpose()?,
            key_variable: variable.map(str::to_owned),
            key: key.unwrap_or_default(),
        })
    }

    /// What to do if the server refuses the key, or the lack of one.
    pub fn key_remedy(&self) -> String {
        match &self.key_variable {
            Some(variable) => format!("the key is missing or was refused; check {variable}"),
            None => format!("no key was sent; name its variable with {}", Setting::KeyVariable),
        }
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
        if let Some(variable) = usual_variable(&self.url).filter(|_| self.authorization.is_none()) {
            return Err(Error::request(format!(
                "{variable} is not set; set it, name a local server with {}, or leave out {} to use the \
                 built-in labeller",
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
            let endpoint =
                Endpoint::new(&format!("http://me:secret@localhost:1{base}"), None, |_| None);
            assert_eq!(endpoint.unwrap().to_string(), "http://localhost:1/v1/chat/completions");
        }
        assert!(Endpoint::new("localhost:11434/v1", None, |_| None).is_err());
    }

    #[test]
    fn a_key_goes_only_to_the_server_that_it_is_for() {
        let key_for = |url: &str, variable: Option<&str>| {
            let environment = |name: &str| match name {
                "OPENAI_BASE_URL" => Some("http://localhost:1/v1".to_owned()),
                "UNSET" | "GROQ_API_KEY" => None,
                name => Some(format!("key of {name}")),
            };
            let endpoint = Endpoint::new(url, variable, environment)?;
            endpoint.require_key().map(|()| endpoint.key)
        };
        for (url, variable, key) in [
            ("https://api.openai.com/v1", None, "key of OPENAI_API_KEY"),
            ("http://localhost:1/other", None, "key of OPENAI_API_KEY"),
            ("https://openrouter.ai/api/v1", None, "key of OPENROUTER_API_KEY"),
            ("http://localhost:2/v1", Some("MINE"), "key of MINE"),
            ("http://localhost:2/v1", None, ""),
            ("http://api.openai.com/v1", None, ""),
            ("https://api.openai.com.example/v1", None, ""),
        ] {
            assert_eq!(key_for(url, variable).unwrap(), key, "{url}");
        }
        let refusal = key_for("https://api.groq.com/openai/v1", None).unwrap_err();
        assert!(refusal.to_string().starts_with("GROQ_API_KEY is not set"));
        assert!(key_for("http://localhost:2/v1", Some("UNSET")).is_err());
    }

    #[test]
    fn a_key_is_hidden_whole_or_in_part() {
        fn redact(key: &str, text: &str) -> String {
            Endpoint::new("http://localhost", Some("KEY"), |_| Some(key.into()))
                .unwrap()
                .redact(text)
        }
        assert_eq!(redact("sk-0123456789ab", "é sk-0123456789ab, sk-012345…"), "é [key], [key]…");
        assert_eq!(redact("x", "context of key x"), "context of key [key]");
    }
}
