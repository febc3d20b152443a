//! What every request must pass, and the headers that every answer carries.

use std::net::{IpAddr, Ipv4Addr};
use std::sync::Arc;

use axum::body::HttpBody;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::reply::{ApiError, ApiResult};
use crate::setting::Setting;

/// The most bytes in an address, and in all the headers together.
const MAX_BYTES: usize = 16 << 10;

/// The routes that take `POST`, each with all its methods. Every other is for reading only.
const POST_ROUTES: [(&str, &str); 6] = [
    ("/api/corrections/undo", "POST"),
    ("/api/library", "POST"),
    ("/api/setup", "GET, HEAD, POST"),
    ("/api/kept", "GET, HEAD, POST"),
    ("/api/corrections", "POST"),
    ("/api/compare/cancel", "POST"),
];
const READING_METHODS: &str = "GET, HEAD";

const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "no-referrer"),
    ("cross-origin-resource-policy", "same-origin"),
    // The same port may serve another index, or another release, tomorrow.
    ("cache-control", "no-cache"),
];

/// The hosts that a request may name. Any other could be a site that has pointed its own name at
/// this machine, to read the index through a visitor's browser.
pub(super) struct AllowedHosts {
    loopback_only: bool,
    names: Vec<String>,
}

impl AllowedHosts {
    pub fn new(bound: IpAddr, names: &[String]) -> AllowedHosts {
        let names = names.iter().cloned().chain(["localhost".to_owned()]).collect();
        AllowedHosts { loopback_only: bound.is_loopback(), names }
    }

    /// Only the names that mean this machine wherever they are used.
    pub fn local() -> AllowedHosts {
        AllowedHosts::new(Ipv4Addr::LOCALHOST.into(), &[])
    }

    /// The port plays no part, since a tunnel may change it.
    pub fn allows(&self, host: &str) -> bool {
        let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else {
            return false;
        };
        let address = authority.host().trim_matches(['[', ']']).parse::<IpAddr>();
        address.is_ok_and(|address| address.is_loopback() || !self.loopback_only)
            || self.names.iter().any(|name| name.eq_ignore_ascii_case(authority.host()))
    }
}

pub(super) async fn guard(
    State(hosts): State<Arc<AllowedHosts>>,
    request: Request,
    next: Next,
) -> Response {
    let route = POST_ROUTES.iter().find(|(path, _)| *path == request.uri().path());
    let methods = route.map_or(READING_METHODS, |(_, methods)| methods);
    let mut response = match check(&hosts, methods, &request) {
        Ok(()) => next.run(request).await,
        Err(error) => error.into_response(),
    };
    if response.status() == StatusCode::METHOD_NOT_ALLOWED {
        response.headers_mut().insert(header::ALLOW, HeaderValue::from_static(methods));
    }
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

pub(super) fn header_text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

/// Whether the page that made the request came from the host and port that it calls.
fn is_from_own_page(headers: &HeaderMap) -> bool {
    let origin = header_text(headers, "origin").and_then(|origin| origin.split_once("://"));
    origin.is_some_and(|(_, authority)| Some(authority) == header_text(headers, "host"))
}

/// `methods` are those of the request's route.
fn check(hosts: &AllowedHosts, methods: &str, request: &Request) -> ApiResult<()> {
    let uri = request.uri();
    let headers = request.headers();
    if !header_text(headers, "host").is_some_and(|host| hosts.allows(host)) {
        // No page loads after this, and only whoever starts the server can mend it.
        let message = format!(
            "this server is not that host; if it is, whoever starts it can name it with {}",
            Setting::AllowedHost
        );
        return Err(ApiError::new(StatusCode::FORBIDDEN, message));
    }
    let header_bytes = headers.iter().map(|(name, value)| name.as_str().len() + value.len());
    // Another site could not read an answer, but it could keep this machine busy.
    let from_elsewhere =
        matches!(header_text(headers, "sec-fetch-site"), Some("cross-site" | "same-site"))
            && header_text(headers, "sec-fetch-dest") != Some("document");
    let is_allowed = methods.split(", ").any(|method| method == request.method().as_str());
    let is_post = request.method() == Method::POST;
    let (status, message) = if from_elsewhere {
        (StatusCode::FORBIDDEN, "pages of other sites may not call this server")
    } else if !is_allowed && methods == READING_METHODS {
        (StatusCode::METHOD_NOT_ALLOWED, "this route is read-only; use GET")
    } else if !is_allowed {
        (StatusCode::METHOD_NOT_ALLOWED, "a change is made by POST")
    } else if is_post && !is_from_own_page(headers) {
        (StatusCode::FORBIDDEN, "a POST must have this server's own address as its `Origin`")
    } else if uri.path_and_query().is_some_and(|path| path.as_str().len() > MAX_BYTES) {
        (StatusCode::URI_TOO_LONG, "the address is longer than 16 kB; ask for a shorter passage")
    } else if header_bytes.sum::<usize>() > MAX_BYTES {
        (StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE, "the headers are longer than 16 kB")
    } else if !is_post && !request.body().is_end_stream() {
        (StatusCode::PAYLOAD_TOO_LARGE, "a request takes no body; put parameters in the address")
    } else {
        return Ok(());
    };
    Err(ApiError::new(status, message))
}

#[cfg(test)]
mod tests {
    use super::AllowedHosts;

    #[test]
    fn an_open_server_goes_by_any_address_but_only_by_its_own_names() {
        let local = AllowedHosts::new([127, 0, 0, 1].into(), &[]);
        let open = AllowedHosts::new([0, 0, 0, 0].into(), &["seminar.test".to_owned()]);
        for (host, to_local, to_open) in [
            ("LocalHost:80", true, true),
            ("[::1]:8000", true, true),
            ("192.0.2.7:8000", false, true),
            ("seminar.test", false, true),
            ("localhost.other.test", false, false),
            ("other.test@localhost", false, false),
            ("", false, false),
        ] {
            assert_eq!((local.allows(host), open.allows(host)), (to_local, to_open), "{host}");
        }
    }
}
