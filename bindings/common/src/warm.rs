//! Renderers kept between calls, so that a single item costs no preparation and no allocation.
//!
//! A call takes a renderer out and puts it back. No lock is held in between, so threads render side by side, and a
//! processor may render with the program that called it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use lacevm::Renderer;

use crate::RenderOptions;

/// How many idle renderers a program keeps. Input names can come from requests, so there has to be a bound.
const KEPT: usize = 64;

/// A renderer, and what it was prepared for.
pub(crate) struct Warm {
    pub(crate) renderer: Renderer,
    /// The JSON that its data came from, if from that alone.
    pub(crate) json: Option<String>,
    rule: String,
    inputs: Vec<String>,
    max_recursion_depth: u32,
    compact_json: bool,
}

impl Warm {
    pub(crate) fn new(renderer: Renderer, rule: &str, options: &RenderOptions) -> Box<Self> {
        let RenderOptions { max_recursion_depth, compact_json, .. } = *options;
        let (rule, inputs) = (rule.to_owned(), options.input_names().cloned().collect());
        Box::new(Self { renderer, json: None, rule, inputs, max_recursion_depth, compact_json })
    }

    fn fits(&self, rule: &str, options: &RenderOptions) -> bool {
        self.rule == rule
            && (self.max_recursion_depth, self.compact_json) == (options.max_recursion_depth, options.compact_json)
            && self.inputs.iter().eq(options.input_names())
    }
}

/// Boxed, since a renderer is large and moves twice in each call.
type Idle = Vec<Box<Warm>>;

/// The idle renderers of one program, the last used last.
#[derive(Default)]
pub(crate) struct Pool(Mutex<Idle>);

impl Pool {
    pub(crate) fn take(&self, rule: &str, options: &RenderOptions) -> Option<Box<Warm>> {
        let mut idle = self.lock();
        let position = idle.iter().rposition(|warm| warm.fits(rule, options))?;
        Some(idle.remove(position))
    }

    pub(crate) fn put_back(&self, warm: Box<Warm>) {
        let mut idle = self.lock();
        if idle.len() == KEPT {
            idle.remove(0);
        }
        idle.push(warm);
    }

    fn lock(&self) -> MutexGuard<'_, Idle> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
