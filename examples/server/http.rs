//! The half of the server that knows no template engine: it answers requests, and swaps in each good edit of a file.

use std::collections::BTreeMap;
use std::error::Error;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, RwLock};
use std::time::{Duration, SystemTime};
use std::{env, thread};

use axum::Router;
use axum::extract::{Query, State};
use axum::http::{StatusCode, Uri};
use axum::routing::get;
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

const MAX_QUERY_BYTES: usize = 2048;
const MAX_INPUTS: usize = 16;
const POLL: Duration = Duration::from_millis(100);

pub type Inputs = BTreeMap<String, String>;

/// A compiled file.
pub trait Engine: Sized + Send + Sync + 'static {
    /// Compiles the file, to take the place of `old`.
    fn load(path: &Path, old: Option<&Self>) -> Result<Self, Box<dyn Error>>;

    /// The text of a reply, or what to tell the client in its place.
    fn render(&self, inputs: Inputs, seed: Option<u64>) -> Result<String, String>;
}

/// The version being served. The lock is held only to copy or swap the pointer.
type Current<E> = Arc<RwLock<Arc<E>>>;

async fn answer<E: Engine>(State(current): State<Current<E>>, uri: Uri) -> Result<String, (StatusCode, String)> {
    let bad_request = |message: String| (StatusCode::BAD_REQUEST, message);
    if uri.query().is_some_and(|query| query.len() > MAX_QUERY_BYTES) {
        return Err((StatusCode::URI_TOO_LONG, format!("the query is over {MAX_QUERY_BYTES} bytes")));
    }
    let Query(mut inputs) = Query::<Inputs>::try_from_uri(&uri).map_err(|error| bad_request(error.body_text()))?;
    let seed = inputs.remove("seed").map(|seed| seed.parse()).transpose();
    let seed = seed.map_err(|_| bad_request("seed has to be a whole number from 0 to 2^64 - 1".into()))?;
    if inputs.len() > MAX_INPUTS {
        return Err(bad_request(format!("there are more than {MAX_INPUTS} inputs")));
    }
    let engine = current.read().unwrap().clone();
    engine.render(inputs, seed).map_err(|message| (StatusCode::UNPROCESSABLE_ENTITY, message))
}

/// What changes when a file does.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Compiles each edit beside the version being served, for as long as the server runs.
fn watch<E: Engine>(path: &Path, mut loaded: Stamp, current: &Current<E>) {
    let mut last = loaded;
    while Arc::strong_count(current) > 1 {
        thread::sleep(POLL);
        let now = stamp(path);
        // A file that is still changing may be half written.
        if now == last && now != loaded {
            loaded = now;
            let old = current.read().unwrap().clone();
            match E::load(path, Some(&old)) {
                Ok(new) => {
                    *current.write().unwrap() = Arc::new(new);
                    eprintln!("reloaded {}", path.display());
                }
                Err(error) => eprintln!("kept the old program:\n{error}"),
            }
        }
        last = now;
    }
}

/// Serves `path` until the runtime is dropped. Port 0 is any that is free.
pub fn start<E: Engine>(path: PathBuf, port: u16) -> Result<(Runtime, SocketAddr), Box<dyn Error>> {
    let loaded = stamp(&path);
    let current = Arc::new(RwLock::new(Arc::new(E::load(&path, None)?)));
    let runtime = Builder::new_multi_thread().enable_all().build()?;
    let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, port)));
    let listener = listener.map_err(|error| format!("cannot listen on port {port}: {error}"))?;
    let address = listener.local_addr()?;
    let router = Router::new().route("/", get(answer::<E>)).with_state(current.clone());
    runtime.spawn(axum::serve(listener, router).into_future());
    thread::spawn(move || watch(&path, loaded, &current));
    Ok((runtime, address))
}

/// Serves the file and the port that the command line names.
pub fn main<E: Engine>() -> ExitCode {
    let mut arguments = env::args_os().skip(1);
    let path = arguments.next().unwrap_or("examples/story.conf".into());
    let port = arguments.next().map_or(Some(8080), |port| port.to_str()?.parse().ok());
    let port = port.filter(|_| arguments.next().is_none()).ok_or("usage: server [FILE [PORT]]".into());
    match port.and_then(|port| start::<E>(path.into(), port)) {
        Ok((runtime, address)) => {
            println!("listening on http://{address}");
            runtime.block_on(std::future::pending())
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
