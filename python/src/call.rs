//! Long work runs on threads of its own, while the calling thread draws progress and listens for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use spikecast::Progress;

use crate::failure;

/// The time between two looks at the signals, and between two reports of progress.
const TICK: Duration = Duration::from_millis(50);

/// How to run one call.
#[pyclass(frozen, module = "spikecast._native")]
pub(crate) struct Call {
    /// Zero stands for one a core.
    threads: usize,
    /// Takes the stage's name, the steps done, and the steps in all or zero.
    report: Option<Py<PyAny>>,
}

#[pymethods]
impl Call {
    #[new]
    fn new(threads: usize, report: Option<Py<PyAny>>) -> Self {
        Self { threads, report }
    }
}

impl Call {
    /// Runs `work` without the interpreter lock. An exception from a signal or from the report cancels it.
    ///
    /// The pool is made for this call: a global one would ignore a second `threads`, and hang after a fork.
    pub(crate) fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&dyn Progress) -> spikecast::Result<T> + Send,
    ) -> PyResult<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads);
        let pool = pool.build().map_err(|cause| {
            PyOSError::new_err(format!("cannot start the threads: {cause}; lower threads"))
        })?;
        let status = &Status::default();
        let caller = thread::current();
        let mut outcome = None;
        let watched = pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                outcome = Some(catch_unwind(AssertUnwindSafe(|| work(status))));
                status.is_finished.store(true, Ordering::Release);
                caller.unpark();
            });
            self.watch(py, status)
        });
        watched?;
        match outcome.expect("the scope waits for the work") {
            Ok(result) => result.map_err(|error| failure::exception(py, &error)),
            Err(panic) => Err(failure::bug(&*panic)),
        }
    }

    /// Waits for the work to end. It may borrow the caller's arrays, so even cancelled work is waited for.
    fn watch(&self, py: Python<'_>, status: &Status) -> PyResult<()> {
        let mut watched = Ok(());
        while !status.is_finished.load(Ordering::Acquire) {
            py.detach(|| thread::park_timeout(TICK));
            watched = watched.and_then(|()| self.tick(py, status));
            if watched.is_err() {
                status.is_cancelled.store(true, Ordering::Relaxed);
            }
        }
        watched
    }

    fn tick(&self, py: Python<'_>, status: &Status) -> PyResult<()> {
        py.check_signals()?;
        let stage = status.current().clone();
        if let (Some(report), Some(stage)) = (&self.report, stage) {
            let done = status.done.load(Ordering::Relaxed);
            report.call1(py, (stage.name, done, stage.steps))?;
        }
        Ok(())
    }
}

/// What the work and its caller share.
#[derive(Default)]
struct Status {
    stage: Mutex<Option<Stage>>,
    done: AtomicU64,
    is_cancelled: AtomicBool,
    is_finished: AtomicBool,
}

#[derive(Clone)]
struct Stage {
    name: String,
    steps: u64,
}

impl Status {
    fn current(&self) -> MutexGuard<'_, Option<Stage>> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress for Status {
    fn stage(&self, name: &str, steps: u64) {
        let name = name.into();
        *self.current() = Some(Stage { name, steps });
        self.done.store(0, Ordering::Relaxed);
    }

    fn advance(&self, steps: u64) {
        self.done.fetch_add(steps, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}
