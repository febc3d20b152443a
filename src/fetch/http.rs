//! What every HTTP request of this program has in common, to a data host or to an LLM service.

use std::net::IpAddr;
use std::time::{Duration, SystemTime};

use reqwest::Url;
use reqwest::blocking::Client;
use reqwest::header::{AsHeaderName, HeaderMap, RETRY_AFTER};
use reqwest::redirect::Policy;

use crate::{Error, Result};

/// None unless the text is a whole http or https address.
pub(crate) fn parse_url(text: &str) -> Option<Url> {
    Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
}

pub(crate) fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

/// A client for the server at `url`. Unless a request sets its own time-out, a minute of silence
/// ends it.
pub(crate) fn client(url: &Url, redirects: Policy) -> Result<Client> {
    let mut builder = Client::builder()
        .user_agent(concat!("vestigia/", env!("CARGO_PKG_VERSION")))
        .redirect(redirects)
        .connect_timeout(Duration::from_secs(20))
        .timeout(Duration::from_secs(60));
    if is_loopback(url) {
        // A proxy cannot reach this machine's own addresses.
        builder = builder.no_proxy().tls_built_in_root_certs(url.scheme() == "https");
    }
    let client = builder.build();
    client.map_err(|error| Error::Service(format!("cannot set up HTTP: {}", root_cause(&error))))
}

/// The deepest cause, which says most and, unlike the outer ones, holds no address.
pub(crate) fn root_cause(error: &(dyn std::error::Error + 'static)) -> String {
    let causes = std::iter::successors(Some(error), |error| error.source());
    causes.last().unwrap_or(error).to_string()
}

pub(crate) fn header(headers: &HeaderMap, name: impl AsHeaderName) -> Option<&str> {
    Some(headers.get(name)?.to_str().ok()?.trim())
}

/// A decimal number of seconds, if it is one that can be waited.
pub(crate) fn parse_seconds(text: &str) -> Option<Duration> {
    Duration::try_from_secs_f64(text.parse().ok()?).ok()
}

/// How long a reply's headers ask the client to wait.
pub(crate) fn retry_after(headers: &HeaderMap, now: SystemTime) -> Option<Duration> {
    if let Some(thousandfold) = header(headers, "retry-after-ms").and_then(parse_seconds) {
        return Some(thousandfold / 1000);
    }
    let value = header(headers, RETRY_AFTER)?;
    parse_seconds(value).or_else(|| httpdate::parse_http_date(value).ok()?.duration_since(now).ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wait(headers: &[(&'static str, &str)]) -> Option<u128> {
        let mut map = HeaderMap::new();
        for &(name, value) in headers {
            map.insert(name, value.parse().unwrap());
        }
        retry_after(&map, SystemTime::UNIX_EPOCH).map(|wait| wait.as_millis())
    }

    #[test]
    fn every_form_of_retry_after_is_read() {
        assert_eq!(wait(&[("retry-after", "9"), ("retry-after-ms", "250")]), Some(250));
        assert_eq!(wait(&[("retry-after", "1.5"), ("retry-after-ms", "soon")]), Some(1500));
        assert_eq!(wait(&[("retry-after", "Thu, 01 Jan 1970 00:00:07 GMT")]), Some(7000));
        for nonsense in ["-1", "NaN", "1e99", ""] {
            assert_eq!(wait(&[("retry-after", nonsense)]), None);
        }
    }
}
