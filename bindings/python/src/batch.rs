//! Batches, which render without the GIL and take it back now and then to hand over a piece.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lacevm_bindings::guard;
use lacevm_bindings::lacevm::{Batch, ColumnKind, Entry};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use crate::error::Result;

/// The size at which a piece is handed over. Taking the GIL from a busy thread costs milliseconds, so it is not small.
const PIECE_BYTES: usize = 1 << 20;
/// A slow batch hands one over this often, so that Ctrl-C ends it.
const PIECE_TIME: Duration = Duration::from_millis(100);

/// The cells of one column, as Arrow lays out strings.
#[derive(Clone)]
struct Cells {
    text: String,
    /// Where each cell starts, and the last one ends.
    offsets: Vec<usize>,
}

impl Cells {
    fn iter(&self) -> impl Iterator<Item = &str> {
        self.offsets.windows(2).map(|ends| &self.text[ends[0]..ends[1]])
    }

    /// The buffers of a `large_string` array.
    fn buffers<'py>(&self, py: Python<'py>) -> (Bound<'py, PyBytes>, Bound<'py, PyBytes>) {
        let offsets: Vec<_> = self.offsets.iter().map(|&offset| (offset as i64).to_ne_bytes()).collect();
        (PyBytes::new(py, offsets.as_flattened()), PyBytes::new(py, self.text.as_bytes()))
    }
}

pub(crate) fn list<'py>(py: Python<'py>, batch: Batch<'_>) -> Result<Bound<'py, PyList>> {
    let items = PyList::empty(py).unbind();
    in_pieces(py, batch, None, |py, piece| piece[0].iter().try_for_each(|item| items.bind(py).append(item)))?;
    Ok(items.into_bound(py))
}

pub(crate) fn table<'py>(py: Python<'py>, entry: &Entry, batch: Batch<'_>) -> Result<Bound<'py, PyAny>> {
    let columns: Vec<_> = entry.columns().into_iter().map(|column| (column.name, arrow_type(column.kind))).collect();
    let width = entry.is_structured().then_some(columns.len());
    let builder = py.import("lacevm._arrow")?.call_method1("TableBuilder", (columns,))?.unbind();
    in_pieces(py, batch, width, |py, piece| {
        let buffers: Vec<_> = piece.iter().map(|cells| cells.buffers(py)).collect();
        builder.call_method1(py, "add", (buffers,)).map(drop)
    })?;
    Ok(builder.bind(py).call_method0("finish")?)
}

fn arrow_type(kind: ColumnKind) -> &'static str {
    match kind {
        ColumnKind::Integer => "int64",
        ColumnKind::Float => "double",
        ColumnKind::Boolean => "bool",
        ColumnKind::Null => "null",
        _ => "string",
    }
}

/// Runs a batch, and gives `take` whole items: cut into `width` columns, or else as one.
fn in_pieces(
    py: Python<'_>,
    batch: Batch<'_>,
    width: Option<usize>,
    take: impl Fn(Python<'_>, &[Cells]) -> PyResult<()> + Sync,
) -> Result<()> {
    let (is_due, mut last_due) = (&AtomicBool::new(false), Instant::now());
    let batch = batch.progress(move |_| {
        if last_due.elapsed() > PIECE_TIME {
            last_due = Instant::now();
            is_due.store(true, Ordering::Relaxed);
        }
    });
    let mut piece = vec![Cells { text: String::new(), offsets: vec![0] }; width.unwrap_or(1)];
    let mut bytes = 0;
    let mut push = |column: usize, cell: &str| -> Result<()> {
        let cells = &mut piece[column];
        cells.text.push_str(cell);
        cells.offsets.push(cells.text.len());
        bytes += cell.len() + size_of::<usize>();
        if column + 1 == piece.len() && (bytes >= PIECE_BYTES || is_due.load(Ordering::Relaxed)) {
            Python::attach(|py| py.check_signals().and_then(|()| take(py, &piece)))?;
            for cells in &mut piece {
                cells.text.clear();
                cells.offsets.truncate(1);
            }
            bytes = 0;
            is_due.store(false, Ordering::Relaxed);
        }
        Ok(())
    };
    py.detach(|| {
        guard(|| if width.is_some() { batch.for_each_cell(push) } else { batch.for_each(|item| push(0, item)) })
    })?;
    Ok(if bytes > 0 { take(py, &piece) } else { Ok(()) }?)
}
