//! Who may write, and how a page learns it: `/api/session`.
//!
//! A write must come from this machine, under one of its own names, with the `Origin` of our page
//! and a token. Another site's page can neither forge that header nor read the token.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use axum::Extension;
use axum::extract::{ConnectInfo, Request, State};
use axum::http::{StatusCode, Uri};
use axum::response::Response;
use axum::routing::{MethodRouter, post};
use serde::de::DeserializeOwned;
use serde_json::json;
use sha2::{Digest, Sha256};

use super::guard::{AllowedHosts, header_text};
use super::params::Params;
use super::reply::{self, ApiError, ApiResult};
use super::state::{ServerState, on_worker};
use crate::setting::Setting;
use crate::{Error, Result};

const MAX_BODY_BYTES: usize = 256 << 10;
/// For a file of 24 MB, in Base64.
const MAX_FILE_BODY_BYTES: usize = 32 << 20;
const TOKEN_HEADER: &str = "vestigia-token";

pub(super) struct WriteGuard {
    /// Why nobody may write.
    closed: Option<String>,
    token: String,
}

impl WriteGuard {
    pub fn new(access: Access, bound: IpAddr) -> Result<WriteGuard> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret)
            .map_err(|error| Error::Service(format!("the system gives no randomness: {error}")))?;
        let closed = match access {
            Access::Write if bound.is_loopback() => None,
            Access::Write => Some("it is open to the network, and has no password".to_owned()),
            Access::Read => Some(format!("it was started with `{}`", Setting::ReadOnly)),
            Access::Sample => Some(
                "the sample is gone when it closes; `vestigia serve` opens your own index".into(),
            ),
        };
        Ok(WriteGuard { closed, token: format!("{:032x}", u128::from_le_bytes(secret)) })
    }

    /// The token, or why this caller cannot have it.
    fn token_for(&self, request: &Request) -> Result<&str, String> {
        let peer = request.extensions().get::<ConnectInfo<SocketAddr>>();
        let host = header_text(request.headers(), "host").unwrap_or_default();
        let is_relayed =
            ["forwarded", "x-forwarded-for"].iter().any(|it| request.headers().contains_key(*it));
        let is_local = peer.is_some_and(|peer| peer.ip().is_loopback())
            && AllowedHosts::local().allows(host)
            && !is_relayed;
        let cause = match &self.closed {
            None if is_local => return Ok(&self.token),
            None => "it takes changes only on its own machine, at `localhost` or `127.0.0.1`",
            Some(cause) => cause,
        };
        Err(format!("nothing can be kept or corrected in this reading room: {cause}"))
    }

    fn check(&self, request: &Request) -> ApiResult<()> {
        let token =
            self.token_for(request).map_err(|why| ApiError::new(StatusCode::FORBIDDEN, why))?;
        let given = header_text(request.headers(), TOKEN_HEADER).unwrap_or_default();
        // Comparing digests takes a time that tells nothing of the token.
        if Sha256::digest(given) != Sha256::digest(token) {
            let message = "the `Vestigia-Token` header must have the token of /api/session";
            return Err(ApiError::new(StatusCode::FORBIDDEN, message));
        }
        Ok(())
    }
}

/// What an open page must know: the commit, and whether it may write.
pub(super) async fn session(
    State(state): State<Arc<ServerState>>,
    Extension(guard): Extension<Arc<WriteGuard>>,
    uri: Uri,
    request: Request,
) -> ApiResult<Response> {
    Params::of(&uri)?.finish()?;
    let token = guard.token_for(&request);
    let (index, fault) = on_worker(move || Ok(state.latest())).await?;
    let fault = fault.map(|error| format!("this is the index as it last was, for now {error}"));
    reply::json(&json!({
        "commit": format!("{:08x}", index.store.commit()),
        "token": token.as_ref().ok(),
        "read_only": token.as_ref().err(),
        "notes": Vec::from_iter(fault),
    }))
}

/// A route that changes something on disk. No other kind is given a request's body.
pub(super) fn endpoint<Body: DeserializeOwned + Send + 'static>(
    write: fn(&ServerState, Body) -> ApiResult<Response>,
) -> MethodRouter<Arc<ServerState>> {
    route(write, MAX_BODY_BYTES)
}

/// The same, where the body may hold a whole text.
pub(super) fn endpoint_for_files<Body: DeserializeOwned + Send + 'static>(
    write: fn(&ServerState, Body) -> ApiResult<Response>,
) -> MethodRouter<Arc<ServerState>> {
    route(write, MAX_FILE_BODY_BYTES)
}

fn route<Body: DeserializeOwned + Send + 'static>(
    write: fn(&ServerState, Body) -> ApiResult<Response>,
    max_bytes: usize,
) -> MethodRouter<Arc<ServerState>> {
    post(
        move |State(state): State<Arc<ServerState>>,
              Extension(guard): Extension<Arc<WriteGuard>>,
              request: Request| async move {
            guard.check(&request)?;
            Params::of(request.uri())?.finish()?;
            let body = json_body(request, max_bytes).await?;
            on_worker(move || write(&state, body)).await
        },
    )
}

async fn json_body<Body: DeserializeOwned>(request: Request, max_bytes: usize) -> ApiResult<Body> {
    let kind = header_text(request.headers(), "content-type").unwrap_or_default();
    if kind.split(';').next() != Some("application/json") {
        let message = "the `Content-Type` must be application/json";
        return Err(ApiError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    }
    let Ok(bytes) = axum::body::to_bytes(request.into_body(), max_bytes).await else {
        let message = format!("that is more than {} kB; shorten it", max_bytes >> 10);
        return Err(ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, message));
    };
    serde_json::from_slice(&bytes)
        .map_err(|error| ApiError::bad_request(format!("the body cannot be read: {error}")))
}

/// What the page may do with an index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    /// Keep parallels beside it and correct it, from this machine alone.
    Write,
    Read,
    /// Read one whose folder is gone.
    Sample,
}
