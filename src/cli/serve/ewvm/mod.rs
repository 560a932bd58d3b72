//! `plc serve --ewvm`: EWVM's own `POST /run`, for the scripts that were written against its page.
//!
//! A script has learnt EWVM's accidents too, so `session` keeps them. `docs/machine.md` lists them.

mod page;
mod session;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{Html, Redirect};
use axum::routing::get;
use plc_vm::ewvm::LARGEST_REQUEST;
use serde::Deserialize;

use self::session::Session;
use super::recent::Recent;
use super::{FAULT, Refusal};

const LONGEST_IDLE: Duration = Duration::from_mins(15);
/// EWVM has no such limit. One more ends the session that was used longest ago.
const MOST_SESSIONS: usize = 256;
const ID_LENGTH: usize = 64;

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Posted {
    code: Option<String>,
    session_id: Option<String>,
    /// Scripts send lists and numbers too, which a new session ignores like any other input.
    input: Option<serde_json::Value>,
    terminal: Option<String>,
}

pub(super) fn routes() -> Router {
    Router::new()
        .route(
            "/",
            get(async || Html(page::page(&new_id(), &Session::default()))),
        )
        .route("/run", get(async || Redirect::to("/")).post(run))
        .with_state(Arc::new(Recent::new(MOST_SESSIONS, LONGEST_IDLE)))
        .layer(DefaultBodyLimit::max(LARGEST_REQUEST))
}

fn new_id() -> String {
    std::iter::repeat_with(fastrand::alphanumeric)
        .take(ID_LENGTH)
        .collect()
}

async fn run(
    State(sessions): State<Arc<Recent<Session>>>,
    headers: HeaderMap,
    body: Bytes,
) -> Result<Html<String>, Refusal> {
    let kind = headers
        .get(header::CONTENT_TYPE)
        .and_then(|kind| kind.to_str().ok());
    let posted = parse(kind.unwrap_or_default(), &body);
    let posted = posted.ok_or((
        StatusCode::BAD_REQUEST,
        "The body is not what its type says, or a field is no text.",
    ))?;
    let id = posted.session_id.clone().unwrap_or_else(new_id);
    let answer = move || {
        sessions.with(&id, Session::default, |session| {
            session.answer(posted)?;
            Ok(Html(page::page(&id, session)))
        })
    };
    tokio::task::spawn_blocking(answer)
        .await
        .map_err(|_| FAULT)?
}

/// A body of any other type has no fields.
fn parse(content_type: &str, body: &[u8]) -> Option<Posted> {
    let kind = content_type.split(';').next().unwrap_or_default();
    match kind.trim().to_ascii_lowercase().as_str() {
        _ if body.is_empty() => Some(Posted::default()),
        "application/json" => serde_json::from_slice(body).ok(),
        "application/x-www-form-urlencoded" => serde_urlencoded::from_bytes(body).ok(),
        _ => Some(Posted::default()),
    }
}
