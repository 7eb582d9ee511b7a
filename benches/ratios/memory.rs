//! Peak resident memory, where the system tells it.

/// The peak so far of a running process, in KiB. Only Linux answers.
pub fn peak(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok())
}

pub fn show(kibibytes: Option<u64>) -> String {
    kibibytes.map_or_else(|| "unknown".to_owned(), |kibibytes| format!("{:.1} MiB", kibibytes as f64 / 1024.0))
}
