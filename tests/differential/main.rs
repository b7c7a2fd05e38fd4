//! Differential testing: random valid programs must do what an independent interpreter says, however they
//! are built. `docs/testing.md` describes the settings; `scripts/differential` starts a long run.

mod free;
mod generate;
mod initial;
mod judge;
mod kernel;
mod libc;
mod loops;
mod mutate;
mod positions;
#[allow(dead_code, unused_imports, reason = "only the product makes invalid programs, or imports any")]
#[path = "../../src/reference/mod.rs"]
mod reference;
mod rows;
#[path = "../support/mod.rs"]
mod support;
mod template;

use std::collections::{BTreeMap, BTreeSet};
use std::mem::discriminant;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, fs, thread};

use generate::{KERNELS, add_part, dialect_of, generate, with_main};
use judge::{Build, Failure, judge, shrink};
use model::{Dialect, Program};
use random::Random;
use reference::generate::Sample;
use reference::{interpret, model, random, value};

/// A long run stops here, since more failures are most likely the same fault.
const MAX_FAILURES: usize = 5;

/// The interpreter recurses as the program does.
const STACK_BYTES: usize = 256 << 20;

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

fn chosen_dialects() -> Vec<Dialect> {
    let Ok(names) = env::var("CMINUS_DIALECTS") else { return Dialect::ALL.into() };
    names
        .split(',')
        .map(|name| Dialect::named(name).unwrap_or_else(|| panic!("there is no dialect `{name}`")))
        .collect()
}

fn on_workers(count: u64, work: impl Fn() + Sync) {
    thread::scope(|scope| {
        for _ in 0..count {
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, &work)
                .expect("a thread starts");
        }
    });
}

#[test]
fn random_programs_agree_with_the_oracle() {
    let (first, count) = (setting("CMINUS_FIRST_SEED", 0), setting("CMINUS_PROGRAMS", 40));
    let builds = setting("CMINUS_BUILDS", u64::MAX);
    let kernel = env::var("CMINUS_KERNEL").ok();
    let dialects = chosen_dialects();
    let cores = thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
    let [started, finished, faulting] = [0; 3].map(AtomicU64::new);
    let failures = Mutex::new(vec![]);
    let fired = Mutex::new(BTreeMap::<String, u64>::new());
    let failures_so_far = || failures.lock().expect("no worker panicked");
    on_workers(setting("CMINUS_JOBS", cores), || {
        while failures_so_far().len() < MAX_FAILURES {
            let number = started.fetch_add(1, Ordering::Relaxed);
            if number >= count {
                break;
            }
            let sample = generate(first + number, &dialects, kernel.as_deref());
            faulting.fetch_add(sample.ends_early().into(), Ordering::Relaxed);
            match check(first + number, sample, builds) {
                Ok(names) => {
                    let mut fired = fired.lock().expect("no worker panicked");
                    names.into_iter().for_each(|name| *fired.entry(name).or_default() += 1);
                }
                Err(report) => {
                    println!("{report}");
                    failures_so_far().push(report);
                }
            }
            let done = finished.fetch_add(1, Ordering::Relaxed) + 1;
            if done % 100 == 0 {
                println!("{done} of {count} programs");
            }
        }
    });
    for (name, count) in fired.into_inner().expect("no worker panicked") {
        println!("{name} was seen to fire in {count} programs");
    }
    let failures = failures_so_far();
    println!(
        "{finished:?} programs from seed {first}, {faulting:?} ending in a fault: {} failed",
        failures.len()
    );
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Tries at most `limit` builds, and gives the transformations seen to fire. A failure is shrunk and saved.
fn check(seed: u64, sample: Sample, limit: u64) -> Result<BTreeSet<String>, String> {
    let random = &mut Random::new(!seed);
    let mut builds = Build::all(random);
    while builds.len() as u64 > limit {
        // The low levels come first, and are the likelier to go, but each level stays as long as it can.
        let victim = random.below(builds.len()).min(random.below(builds.len()));
        let is_last_of_level = builds.iter().filter(|build| build.level == builds[victim].level).count() == 1;
        if !is_last_of_level || builds.len() <= support::LEVELS.len() {
            builds.remove(victim);
        }
    }
    let mut fired = BTreeSet::new();
    let mut attempt = |build| judge(&sample, build).map(|names| fired.extend(names)).err();
    let Some((build, first)) = builds.iter().find_map(|&build| Some((build, attempt(build)?))) else {
        return Ok(fired);
    };
    let fails_alike =
        |smaller: &Sample| judge(smaller, build).is_err_and(|new| discriminant(&new) == discriminant(&first));
    let sample = shrink(sample, fails_alike);
    let (Failure::Build(problem) | Failure::Behaviour(problem)) =
        judge(&sample, build).err().unwrap_or(first);
    let path = save(seed, &sample, build);
    Err(format!(
        "seed {seed}, {} {}: {problem}\n  shrunk to {}",
        build.level,
        build.flags(&sample),
        path.display()
    ))
}

/// Writes a case that is ready for `tests/cases/`.
fn save(seed: u64, sample: &Sample, build: Build) -> PathBuf {
    let Sample { source, expected, .. } = sample;
    let case = format!(
        "# Failed at {}.\n[seed-{seed}]\nsource = '''\n{source}'''\nflags = {:?}\nstdin = {:?}\nstdout = {:?}\nstatus = {}\nfault = {:?}\n",
        build.level,
        build.flags(sample),
        expected.stdin,
        expected.stdout,
        expected.status,
        build.fault_texts(expected),
    );
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential");
    let path = folder.join(format!("seed-{seed}.toml"));
    fs::create_dir_all(&folder).and_then(|()| fs::write(&path, case)).expect("the case can be saved");
    path
}

/// A kernel that never gave a usable program would test nothing, and nobody would notice.
#[test]
fn every_kernel_often_runs_to_its_end() {
    on_workers(1, || {
        for (name, text) in KERNELS.iter() {
            let finished = (0..40).filter(|&seed| {
                let random = &mut Random::new(seed);
                let dialect = dialect_of(name).unwrap_or_else(|| random.pick(&Dialect::ALL));
                let mut program = Program::new(dialect);
                let entry = add_part(&mut program, Some(text), random);
                Sample::new(with_main(program, &[entry], random)).is_some_and(|sample| !sample.ends_early())
            });
            assert_eq!(finished.take(6).count(), 6, "{name} seldom runs to its end");
        }
    });
}

/// A transformation that no program sets off is not being tested. Give it a kernel.
#[test]
fn every_transformation_fires_in_some_program() {
    let names = support::transformations().into_iter();
    // These only prepare for the others, in every program, and make no remark.
    let unseen = Mutex::new(
        names.filter(|name| name != "separate-effects" && name != "simplify").collect::<BTreeSet<_>>(),
    );
    let unseen = || unseen.lock().expect("no worker panicked");
    assert!(unseen().len() > 1);
    on_workers(1, || {
        for (seed, (kernel, _)) in (0..600).zip(KERNELS.iter().cycle()).take_while(|_| !unseen().is_empty()) {
            let fired = judge(&generate(seed, &Dialect::ALL, Some(kernel)), Build::WATCHED);
            let fired = fired.unwrap_or_else(|failure| panic!("{kernel}, seed {seed}: {failure:?}"));
            unseen().retain(|name| !fired.contains(name));
        }
    });
    assert_eq!(*unseen(), BTreeSet::new());
}

#[test]
fn a_wrong_result_is_noticed() {
    on_workers(1, || {
        let build = Build::PLAIN;
        let right = (0..)
            .map(|seed| generate(seed, &Dialect::ALL, None))
            .find(|sample| sample.expected.fault.is_some());
        let right = right.expect("some program faults");
        let corruptions: [fn(&mut interpret::Behaviour); 4] = [
            |expected| expected.stdout += "1\n",
            |expected| expected.status = 0,
            |expected| expected.fault = None,
            |expected| expected.fault = expected.fault.map(|(fault, line)| (fault, line + 1)),
        ];
        for corrupt in corruptions {
            let mut wrong = right.clone();
            corrupt(&mut wrong.expected);
            assert!(matches!(judge(&wrong, build), Err(Failure::Behaviour(_))));
        }
    });
}

#[test]
fn shrinking_keeps_the_failure_and_little_else() {
    on_workers(1, || {
        let faults = |sample: &Sample| sample.expected.fault.is_some();
        let large = (0..)
            .map(|seed| generate(seed, &Dialect::ALL, None))
            .find(|sample| faults(sample) && sample.source.lines().count() > 60);
        let small = shrink(large.expect("some program faults"), faults);
        assert!(faults(&small) && small.source.lines().count() < 20, "{}", small.source);
    });
}

/// `reduce` is given invalid programs too, whose brackets and quotes may not match.
#[test]
fn any_text_can_be_shrunk() {
    let pieces = "( ) [ ] { } ; , = - if else while return int f x 1 \" ' /* */ // é \n".split(' ');
    let pieces: Vec<_> = pieces.chain(["int f(int x) {", "f(1);", "x = 2;"]).collect();
    for seed in 0..1000 {
        let random = &mut Random::new(seed);
        let text: String = (0..random.below(30)).map(|_| format!("{} ", random.pick(&pieces))).collect();
        let mut last_accepted = text.clone();
        let Ok(shrunk) = reference::shrink::shrink(&text, "output", |smaller| {
            let accepts = random.percent(3);
            if accepts {
                last_accepted = smaller.to_owned();
            }
            Ok::<_, std::convert::Infallible>(accepts)
        });
        assert_eq!(shrunk, last_accepted);
    }
}
