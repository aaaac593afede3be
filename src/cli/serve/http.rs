//! The routes of the planner, and the guard before them. They serve the page of the same binary, and are no API.

use std::io;
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, Path, Query, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::asked::Asked;
use super::options::OFFERED;
use super::samples::SAMPLES;
use super::saving;
use super::session::{Planner, Watcher};
use crate::drawing::page;
use crate::support::error::Error;
use crate::support::limits;

/// A tab that waits for news gets an answer after so long, since a browser has few connections for all its tabs.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// A watch ends before a browser would give up on it.
const LONGEST_WATCH: Duration = Duration::from_secs(50);
/// How often the server looks for a signal, and for a run that nobody watches.
const TICK: Duration = Duration::from_millis(20);

type Shared = State<Arc<Planner>>;
type Answer<T> = Result<T, (StatusCode, String)>;

/// What a request must know to get in.
pub(super) struct Door {
    port: u16,
    token: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Action {
    Ask(Asked),
    Sample(usize),
    /// Back or ahead by so many.
    Step(isize),
    Keep(bool),
    Stop,
    Chart,
}

impl Door {
    pub fn new(listener: &TcpListener) -> io::Result<Self> {
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self {
            port: listener.local_addr()?.port(),
            token: format!("{:032x}", u128::from_le_bytes(random)),
        })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// A foreign `Host` is how a site that has rebound its name would come, and a foreign `Origin` how any other would.
    fn check(&self, request: &Request) -> Result<(), &'static str> {
        let port = if self.port == 80 { String::new() } else { format!(":{}", self.port) };
        let is_own = |scheme: &str, value: &[u8]| {
            ["127.0.0.1", "localhost"]
                .iter()
                .any(|host| value == format!("{scheme}{host}{port}").as_bytes())
        };
        let [hosts, origins] = [header::HOST, header::ORIGIN]
            .map(|name| Vec::from_iter(request.headers().get_all(name)));
        let is_own_target =
            request.uri().authority().is_none_or(|own| is_own("", own.as_str().as_bytes()));
        // The time that a comparison of digests takes tells nothing of the token.
        let token = request.uri().path().split('/').nth(1).unwrap_or_default();
        match hosts[..] {
            [host] if is_own("", host.as_bytes()) && is_own_target => {}
            _ => return Err("The planner answers only under its own host name."),
        }
        if !origins.iter().all(|origin| is_own("http://", origin.as_bytes())) {
            return Err("The planner answers only its own page.");
        }
        match Sha256::digest(token) == Sha256::digest(&self.token) {
            true => Ok(()),
            false => Err("Open the whole address that `fpls-par serve` has printed."),
        }
    }
}

async fn guard(State(door): State<Arc<Door>>, request: Request, next: Next) -> Response {
    let mut response = match door.check(&request) {
        Ok(()) => next.run(request).await,
        Err(cause) => (StatusCode::FORBIDDEN, cause).into_response(),
    };
    for (name, value) in [
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
        (header::REFERRER_POLICY, "strict-origin"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// Returns once `ended` is set.
pub(super) fn serve(
    listener: TcpListener,
    door: Door,
    planner: &Arc<Planner>,
    ended: &AtomicBool,
) -> io::Result<()> {
    let (at, home) =
        (|route: &str| format!("/{}/{route}", door.token), format!("/{}/", door.token));
    let routes = Router::new()
        .route(&at(""), get(front_page))
        .route(home.trim_end_matches('/'), get(axum::response::Redirect::temporary(&home)))
        .route(&at("setup"), get(setup))
        .route(&at("status"), get(status))
        .route(&at("watch"), get(watch))
        .route(&at("scene"), get(scene))
        .route(&at("act"), post(act))
        .route(&at("upload"), post(upload).layer(DefaultBodyLimit::max(limits::UPLOAD_BYTES)))
        .route(&at("saved/{name}"), get(saved))
        .fallback(StatusCode::NOT_FOUND)
        .layer(middleware::from_fn_with_state(Arc::new(door), guard))
        .with_state(Arc::clone(planner));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    listener.set_nonblocking(true)?;
    let served = runtime.block_on(async {
        let listener = axum::serve::ListenerExt::tap_io(
            tokio::net::TcpListener::from_std(listener)?,
            |stream| _ = stream.set_nodelay(true),
        );
        tokio::spawn(axum::serve(listener, routes).into_future());
        while !ended.load(Relaxed) {
            tokio::time::sleep(TICK).await;
            planner.stop_if_deserted();
        }
        Ok(())
    });
    runtime.shutdown_background();
    served
}

/// For work that reads or writes files, during which the server must still answer.
async fn aside<T: Send + 'static>(work: impl FnOnce() -> Answer<T> + Send + 'static) -> Answer<T> {
    let done = tokio::task::spawn_blocking(work).await;
    done.unwrap_or_else(|error| Err((StatusCode::INTERNAL_SERVER_ERROR, error.to_string())))
}

fn unusable(error: Error) -> (StatusCode, String) {
    (StatusCode::BAD_REQUEST, error.to_string())
}

async fn front_page() -> impl IntoResponse {
    let page::Page { html, policy } = page::planner();
    ([(header::CONTENT_SECURITY_POLICY, policy)], Html(html))
}

async fn setup() -> Json<Value> {
    Json(json!({"options": *OFFERED, "samples": SAMPLES, "uploadLimit": limits::UPLOAD_BYTES}))
}

#[derive(Deserialize)]
struct Known {
    #[serde(default)]
    version: u64,
}

/// The version changes only under the lock of the session.
fn status_now(planner: &Planner) -> Json<Value> {
    let session = planner.look();
    Json(session.status(*planner.changes.borrow()))
}

async fn status(State(planner): Shared, Query(known): Query<Known>) -> Json<Value> {
    planner.note_tab();
    let mut changes = planner.changes.subscribe();
    drop(
        tokio::time::timeout(LONGEST_WAIT, changes.wait_for(|&version| version != known.version))
            .await,
    );
    status_now(&planner)
}

/// It is dropped when its tab closes. Unlike a heartbeat, it lasts while a tab is busy or prints.
async fn watch(State(planner): Shared) {
    let _watcher = Watcher::new(planner);
    tokio::time::sleep(LONGEST_WATCH).await;
}

/// The status that goes with the scene comes first, on a line of its own.
async fn scene(State(planner): Shared) -> impl IntoResponse {
    let session = planner.look();
    let status = session.status(*planner.changes.borrow()).to_string();
    let scene = session.scene.as_ref().map_or(&b"null"[..], |(_, scene)| scene);
    ([(header::CONTENT_TYPE, "application/jsonl")], [status.as_bytes(), b"\n", scene].concat())
}

async fn act(State(planner): Shared, Json(action): Json<Action>) -> Answer<Json<Value>> {
    planner.note_tab();
    aside(move || {
        let done = planner.change(|session| match action {
            Action::Ask(asked) => session.ask(asked),
            Action::Sample(at) => {
                let (sample, before) =
                    (SAMPLES.get(at).ok_or("there is no such sample")?, session.asked().clone());
                let asked = sample
                    .asked(&mut session.shelf, &before)
                    .map_err(|error| format!("cannot write the sample: {error}"))?;
                session.ask(asked)
            }
            Action::Step(by) => session.step(by),
            Action::Chart => session.chart(),
            Action::Keep(keeps) => {
                session.keep(keeps);
                Ok(())
            }
            Action::Stop => {
                session.stop();
                Ok(())
            }
        });
        done.map(|()| status_now(&planner)).map_err(|cause| (StatusCode::FORBIDDEN, cause))
    })
    .await
}

#[derive(Deserialize)]
struct Upload {
    name: String,
}

/// Gives the name under which the file is kept.
async fn upload(
    State(planner): Shared,
    Query(Upload { name }): Query<Upload>,
    bytes: Result<Bytes, BytesRejection>,
) -> Answer<Json<String>> {
    let bytes = bytes.map_err(|rejection| match rejection.status() {
        status @ StatusCode::PAYLOAD_TOO_LARGE => {
            (status, format!("an upload may have at most {} MiB", limits::UPLOAD_BYTES >> 20))
        }
        status => (status, rejection.body_text()),
    })?;
    aside(move || {
        planner.change(|session| {
            let name = session.shelf.upload(&name, &bytes).map_err(unusable)?;
            session.forget_plans_of(&name);
            Ok(Json(name))
        })
    })
    .await
}

async fn saved(State(planner): Shared, Path(name): Path<String>) -> Answer<impl IntoResponse> {
    let bytes = aside(move || saving::saved(&planner, &name).map_err(unusable)).await?;
    Ok((
        [
            (header::CONTENT_TYPE, "application/octet-stream"),
            (header::CONTENT_DISPOSITION, "attachment"),
        ],
        bytes,
    ))
}
