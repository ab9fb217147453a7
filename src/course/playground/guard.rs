//! What every request goes through first.
//!
//! Any site that the user visits can make the browser send requests to the loopback address. Such a
//! request has that site as its Origin, or as its Host if the site's name was made to point here.

use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

/// No request may take longer, from its first byte of body to its answer.
const LONGEST_REQUEST: Duration = Duration::from_secs(45);

/// The page runs only its own scripts, talks only to this server, and cannot be put in a frame. The hash is that of the
/// import map in `play.html`.
const POLICY: &str = "default-src 'none'; script-src 'self' 'sha256-S+vuLiMJE35D7oH7fnEXGYf6RJSYqu+iOZhWHGVSpa0='; \
                      style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; \
                      frame-ancestors 'none'";

pub(super) async fn guard(State(port): State<u16>, request: Request, next: Next) -> Response {
    if !is_own(request.headers()) {
        let why = format!("the playground answers only its own page. Open http://127.0.0.1:{port}/\n");
        return (StatusCode::FORBIDDEN, why).into_response();
    }
    let Ok(mut response) = tokio::time::timeout(LONGEST_REQUEST, next.run(request)).await else {
        return (StatusCode::REQUEST_TIMEOUT, "the request took too long. Try again\n").into_response();
    };
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

fn is_own(headers: &HeaderMap) -> bool {
    let Some(host) = headers.get(header::HOST).and_then(|host| host.to_str().ok()) else {
        return false;
    };
    // Any port will do, as an ssh tunnel may have another. A page at another port shows in the Origin.
    let name =
        host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    ["127.0.0.1", "localhost", "[::1]"].contains(&name)
        && headers.get_all(header::ORIGIN).iter().all(|origin| *origin == *format!("http://{host}"))
}
