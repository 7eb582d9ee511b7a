//! Random seeds that differ between a process and its forks, as a server's workers need.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering};

/// Changes in each fork, which inherits the keys of `RandomState`.
static SALT: AtomicU64 = AtomicU64::new(0);

pub(crate) fn random() -> u64 {
    #[cfg(unix)]
    {
        static WATCH: std::sync::Once = std::sync::Once::new();
        // SAFETY: the handler makes only calls that are safe after a fork.
        WATCH.call_once(|| _ = unsafe { libc::pthread_atfork(None, None, Some(change_salt)) });
    }
    RandomState::new().hash_one(SALT.load(Ordering::Relaxed))
}

#[cfg(unix)]
extern "C" fn change_salt() {
    // The time as well, since process ids come round again.
    let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
    SALT.store(now ^ (u64::from(std::process::id()) << 40), Ordering::Relaxed);
}
