//! The playground's routes: its page, its examples, and `/api`, which carries requests to `plc_playground`.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::{StatusCode, Uri, header};
use axum::response::IntoResponse;
use axum::routing::{get, post};
use axum::{Json, Router};
use include_dir::{Dir, include_dir};
use plc_playground::{Answer, Opened, Playground, Request};
use plc_vm::system_clock;

use super::recent::Recent;
use super::{FAULT, Refusal};

static PAGE: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/web/page");
static EXAMPLES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/examples");

/// The playground has limits of its own, which it can explain. This leaves room for them as JSON.
const LARGEST_REQUEST: usize = 8 << 20;
/// A new run beyond these ends the one that was used longest ago.
const MOST_RUNS: usize = 8;
const LONGEST_IDLE: Duration = Duration::from_hours(1);

pub(super) fn routes() -> Router {
    Router::new()
        .route("/examples.json", get(examples))
        .route("/api/{page}", post(answer))
        .fallback(get(page))
        .with_state(Arc::new(Recent::new(MOST_RUNS, LONGEST_IDLE)))
        .layer(DefaultBodyLimit::max(LARGEST_REQUEST))
}

async fn page(uri: Uri) -> Result<impl IntoResponse, Refusal> {
    let path = match &uri.path()[1..] {
        "" => "index.html",
        path => path,
    };
    let file = PAGE.files().find(|file| file.path().as_os_str() == path);
    let file = file.ok_or((StatusCode::NOT_FOUND, "There is no such page."))?;
    let kind = match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "text/plain; charset=utf-8",
    };
    Ok(([(header::CONTENT_TYPE, kind)], file.contents()))
}

async fn examples() -> Json<Vec<Opened>> {
    let files = EXAMPLES.files().chain(EXAMPLES.dirs().flat_map(Dir::files));
    let examples = files.filter_map(|file| {
        plc_driver::Language::of_path(file.path())?;
        plc_playground::open(file.path().file_name()?.to_str()?, file.contents()).ok()
    });
    Json(examples.collect())
}

/// Each page names itself at random, and has one run.
async fn answer(
    State(pages): State<Arc<Recent<Playground>>>,
    Path(page): Path<String>,
    Json(request): Json<Request>,
) -> Result<Json<Result<Answer, String>>, Refusal> {
    let new = || Playground::new(system_clock);
    let answer = move || match request.concerns_run() {
        true => pages.with(&page, new, |playground| playground.answer(request)),
        false => new().answer(request),
    };
    tokio::task::spawn_blocking(answer)
        .await
        .map(Json)
        .map_err(|_| FAULT)
}
