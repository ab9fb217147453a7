//! The HTTP server: the page's files, and one route for each question that the page asks.

use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{DefaultBodyLimit, State};
use axum::http::{StatusCode, header};
use axum::response::Html;
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use super::guard::guard;
use super::setup::Setup;
use super::{export, files, level, opening, verify, view};
use crate::error::{Error, Result, refuse};
use crate::input::machine::cannot_start;
use crate::simulation::monitor::Monitor;

/// Enough for the longest text and the longest history.
const LARGEST_REQUEST: usize = 2 << 20;
/// How many clicks, and how many searches, are worked on at once.
const CLICKS_AT_ONCE: usize = 4;
const SEARCHES_AT_ONCE: usize = 2;
const LONGEST_SEARCH: Duration = Duration::from_secs(30);
/// How often the server looks whether it has been asked to stop.
const GLANCE: Duration = Duration::from_millis(50);

/// A playground that is listening. Requests wait until [`serve`](Self::serve) is called.
#[derive(Debug)]
pub struct Server {
    listener: TcpListener,
    port: u16,
    first: Setup,
}

/// All that requests share. None of it is any page's state.
struct Shared {
    clicks: Arc<Semaphore>,
    searches: Arc<Semaphore>,
}

type Answer = Result<Json<Value>, (StatusCode, String)>;

impl Server {
    pub(super) fn bind(first: Setup, port: u16) -> Result<Self> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|listener| {
            listener.set_nonblocking(true)?;
            Ok(Self { port: listener.local_addr()?.port(), listener, first })
        });
        match bound {
            Ok(server) => Ok(server),
            Err(error) if error.kind() == ErrorKind::AddrInUse => refuse!(
                "port {port} is in use, perhaps by another `netknit play`. Stop that, or choose another with --port; \
                 --port 0 takes any free one"
            ),
            Err(error) => {
                refuse!("cannot listen on port {port}: {error}. Choose another with --port, above 1023")
            }
        }
    }

    /// The address of the page.
    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Answers requests until the monitor is interrupted. It blocks, and starts a runtime of its own.
    ///
    /// # Errors
    /// If the runtime cannot be started, or the caller is already inside one.
    pub fn serve(self, monitor: &Monitor) -> Result<()> {
        if tokio::runtime::Handle::try_current().is_ok() {
            refuse!("`serve` blocks, and starts a runtime of its own. Call it on a thread of its own");
        }
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(cannot_start)?;
        let served = runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            tokio::spawn(axum::serve(listener, routes(self.first, self.port)).into_future());
            while !monitor.is_interrupted() {
                tokio::time::sleep(GLANCE).await;
            }
            Ok(())
        });
        runtime.shutdown_background();
        served.map_err(|error: std::io::Error| Error::Failed(format!("the server broke down: {error}")))
    }
}

fn routes(first: Setup, port: u16) -> Router {
    let shared = Shared {
        clicks: Arc::new(Semaphore::new(CLICKS_AT_ONCE)),
        searches: Arc::new(Semaphore::new(SEARCHES_AT_ONCE)),
    };
    let style = ([(header::CONTENT_TYPE, "text/css; charset=utf-8")], files::style());
    let with_module = |router: Router<Arc<Shared>>, (name, text): (String, &'static str)| {
        router.route(
            &format!("/{name}"),
            get(([(header::CONTENT_TYPE, "text/javascript; charset=utf-8")], text)),
        )
    };
    files::modules()
        .fold(Router::new(), with_module)
        .route("/", get(Html(files::page())))
        .route("/play.css", get(style))
        .route("/start", get(Json(files::start(&first))))
        .route("/view", post(|State(shared), Json(asked)| click(shared, move || view::answer(&asked))))
        .route(
            "/schedule",
            post(|State(shared), Json(asked)| click(shared, move || export::schedule(&asked))),
        )
        .route("/replay", post(|State(shared), Json(asked)| click(shared, move || export::replay(&asked))))
        .route(
            "/verify",
            post(|State(shared), Json(asked)| search(shared, move |it| verify::answer(&asked, it))),
        )
        .route(
            "/check",
            post(|State(shared), Json(asked)| search(shared, move |it| level::check(&asked, it))),
        )
        .route(
            "/open",
            post(|State(shared), Json(asked)| search(shared, move |it| opening::answer(&asked, it))),
        )
        .route("/save", post(|State(shared), Json(asked)| click(shared, move || export::work(&asked))))
        .route("/levels", get(async || level::describe(&level::built_in()).map(Json).map_err(broke_down)))
        .layer(DefaultBodyLimit::max(LARGEST_REQUEST))
        .layer(middleware::from_fn_with_state(port, guard))
        .with_state(Arc::new(shared))
}

async fn click(shared: Arc<Shared>, work: impl FnOnce() -> Value + Send + 'static) -> Answer {
    in_turn(&shared.clicks, work).await
}

/// Waits for a turn, and does the work on another thread, so that this one goes on answering.
async fn in_turn(turns: &Arc<Semaphore>, work: impl FnOnce() -> Value + Send + 'static) -> Answer {
    let turn = Arc::clone(turns).acquire_owned().await;
    let working = tokio::task::spawn_blocking(move || {
        let _held_until_done = turn;
        work()
    });
    working.await.map(Json).map_err(broke_down)
}

fn broke_down(error: impl std::fmt::Display) -> (StatusCode, String) {
    (StatusCode::INTERNAL_SERVER_ERROR, format!("the request broke down: {error}"))
}

/// Stops a search when its request is dropped, as happens when the page cancels it or is closed.
struct InterruptOnDrop(Monitor);

impl Drop for InterruptOnDrop {
    fn drop(&mut self) {
        self.0.interrupt();
    }
}

async fn search(shared: Arc<Shared>, work: impl FnOnce(&Monitor) -> Value + Send + 'static) -> Answer {
    let stopper = InterruptOnDrop(Monitor::new());
    let monitor = stopper.0.clone();
    let searching = in_turn(&shared.searches, move || work(&monitor));
    tokio::time::timeout(LONGEST_SEARCH, searching).await.unwrap_or_else(|_| {
        let text =
            format!("the search was stopped after {LONGEST_SEARCH:?}. Use a smaller n, or `netknit verify`");
        Ok(Json(json!(verify::Verified::undecided(text))))
    })
}
