//! Several builds at once, on as many cores as there are.

use std::num::NonZero;
use std::sync::Mutex;
use std::thread;

use super::{
    Assembly, Emit, Error, Meter, Options, Stages, Subject, compile, compile_stages, stack_is_cramped,
    with_large_stack,
};
use crate::backend;

pub struct Order<'a> {
    pub subject: Subject<'a>,
    pub options: &'a Options,
    pub meter: Meter,
}

/// As [`compile_stages`] for each.
pub fn compile_all_stages(orders: &[Order<'_>], assembly: Assembly) -> Result<Vec<Stages>, Error> {
    let build =
        |order: &Order<'_>| compile_stages(order.subject.clone(), order.options, order.meter, assembly);
    if !prepare_to_share_llvm(orders.iter().map(|order| order.options))? {
        return orders.iter().map(build).collect();
    }
    backend::with_remarks(|| in_parallel(orders.iter().collect(), build))?.into_iter().collect()
}

/// Whether builds with these options may now optimise at once. LLVM's switches belong to the whole process, so
/// those that last are set here, by building nothing in each way.
pub fn prepare_to_share_llvm<'a>(builds: impl IntoIterator<Item = &'a Options>) -> Result<bool, Error> {
    for options in builds {
        if options.preferences.needs_own_switches() {
            return Ok(false);
        }
        let stock = Options { passes: options.passes.as_ref().map(|_| "verify".into()), ..options.clone() };
        compile(Subject::Ir { name: "nothing", bytes: b"\n" }, &stock, Emit::Ir)?;
    }
    Ok(true)
}

/// The results are in the order of `items`. `work` may use the compiler's phases, but must set none of LLVM's
/// switches, and start no program but the linker.
pub fn in_parallel<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Result<Vec<R>, Error> {
    let count = items.len();
    let cores = if stack_is_cramped() { 1 } else { thread::available_parallelism().map_or(1, NonZero::get) };
    let waiting = Mutex::new(items.into_iter().enumerate());
    // The later ones are usually the slower, and should not be left for last.
    let next = || waiting.lock().ok()?.next_back();
    let take_share = || Vec::from_iter(std::iter::from_fn(next).map(|(at, item)| (at, work(item))));
    let mut done = thread::scope(|scope| {
        // One that cannot start leaves its share to the others.
        let start = |_| thread::Builder::new().spawn_scoped(scope, || with_large_stack(take_share)).ok();
        let helpers: Vec<_> = (1..cores.min(count)).filter_map(start).collect();
        let mut done = take_share();
        done.extend(helpers.into_iter().filter_map(|helper| helper.join().ok()?.ok()?).flatten());
        done
    });
    if done.len() < count {
        return Err(Error::Internal("a build ended in a panic".into()));
    }
    done.sort_by_key(|&(at, _)| at);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}
