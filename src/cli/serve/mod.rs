//! `plc serve`: the playground, or EWVM's protocol, for this computer alone.
//!
//! Any page that the user has open can send requests to loopback, so each must name this server as its host
//! and, if it has an origin, come from this server's own page. The routes under `/api` are that page's alone.

mod ewvm;
mod playground;
mod recent;

use std::net::{Ipv4Addr, TcpListener};

use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::Response;
use clap::Args;

use super::report::Reporter;
use super::{Done, files};

const PLAYGROUND_PORT: u16 = 8377;
const EWVM_PORT: u16 = 50520;
/// How many compilations can be under way at once.
const WORKERS: usize = 8;
/// The editor component writes its own style sheets.
const POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

#[derive(Args)]
pub(super) struct Serve {
    /// 0 takes any that is free [default: 8377, or EWVM's 50520 with `--ewvm`]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Answer EWVM's `POST /run` instead, for scripts that were written against it
    #[arg(long)]
    ewvm: bool,
}

/// A status, and why.
type Refusal = (StatusCode, &'static str);

const FAULT: Refusal = (
    StatusCode::INTERNAL_SERVER_ERROR,
    "There is a fault in plc itself; its terminal has the details.",
);

pub(super) fn serve(arguments: &Serve, reporter: Reporter) -> Done {
    let (routes, usual_port, what) = if arguments.ewvm {
        (ewvm::routes(), EWVM_PORT, "EWVM's stand-in")
    } else {
        (playground::routes(), PLAYGROUND_PORT, "The playground")
    };
    let wanted = arguments.port.unwrap_or(usual_port);
    let fail = |error| {
        let action = format!("listen on port {wanted} (`--port` chooses another)");
        reporter.cannot("plc", &action, &error)
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, wanted)).map_err(fail)?;
    let port = listener.local_addr().map_err(fail)?.port();
    files::print(
        format!("{what} is at http://127.0.0.1:{port}/ (Ctrl-C ends it)\n"),
        reporter,
    )?;
    let routes = routes.layer(middleware::from_fn_with_state(port, admit));
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(WORKERS)
        .build()
        .map_err(fail)?;
    listener.set_nonblocking(true).map_err(fail)?;
    runtime
        .block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await })
        .map_err(fail)
}

async fn admit(State(port): State<u16>, request: Request, next: Next) -> Result<Response, Refusal> {
    let is_own = |value: &HeaderValue, scheme: &str| {
        let ends = [format!(":{port}")]
            .into_iter()
            .chain((port == 80).then(String::new));
        ends.into_iter().any(|end| {
            ["127.0.0.1", "localhost"]
                .iter()
                .any(|host| *value == format!("{scheme}{host}{end}"))
        })
    };
    let headers = request.headers();
    if !headers
        .get(header::HOST)
        .is_some_and(|host| is_own(host, ""))
        || headers
            .get(header::ORIGIN)
            .is_some_and(|origin| !is_own(origin, "http://"))
    {
        return Err((
            StatusCode::FORBIDDEN,
            "plc answers only its own page, and scripts on this computer.",
        ));
    }
    let mut response = next.run(request).await;
    let added = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-cache"),
    ];
    response
        .headers_mut()
        .extend(added.map(|(name, value)| (name, HeaderValue::from_static(value))));
    Ok(response)
}
