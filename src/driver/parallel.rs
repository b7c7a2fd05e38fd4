//! Several builds at once, on as many cores as there are.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::{
    Assembly, Error, Meter, Options, Stages, Subject, compile_stages, stack_is_cramped, with_large_stack,
};
use crate::backend;

pub struct Order<'a> {
    pub subject: Subject<'a>,
    pub options: &'a Options,
    pub meter: Meter,
}

/// As [`compile_stages`] for each. LLVM's switches belong to the whole process, so each order must have been built
/// once before, which sets those that last.
pub fn compile_all_stages(orders: &[Order<'_>], assembly: Assembly) -> Result<Vec<Stages>, Error> {
    let build =
        |order: &Order<'_>| compile_stages(order.subject.clone(), order.options, order.meter, assembly);
    if stack_is_cramped() || orders.iter().any(|order| order.options.preferences.needs_own_switches()) {
        return orders.iter().map(build).collect();
    }
    let taken = AtomicUsize::new(0);
    // The later ones are usually the slower, and should not be left for last.
    let next = || orders.len().checked_sub(1 + taken.fetch_add(1, Ordering::Relaxed));
    let work = || Vec::from_iter(std::iter::from_fn(next).map(|at| (at, build(&orders[at]))));
    let helpers = thread::available_parallelism().map_or(1, NonZero::get).min(orders.len()).saturating_sub(1);
    let mut built = backend::with_remarks(|| {
        thread::scope(|scope| {
            // One that cannot start leaves its share to the others.
            let start = |_| thread::Builder::new().spawn_scoped(scope, || with_large_stack(work)).ok();
            let helpers: Vec<_> = (0..helpers).filter_map(start).collect();
            let mut built = work();
            built.extend(helpers.into_iter().filter_map(|helper| helper.join().ok()?.ok()?).flatten());
            built
        })
    });
    if built.len() < orders.len() {
        return Err(Error::Internal("a build ended in a panic".into()));
    }
    built.sort_by_key(|&(at, _)| at);
    built.into_iter().map(|(_, stages)| stages).collect()
}
