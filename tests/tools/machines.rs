//! Other people's machines: their limits, their inherited settings and their own assemblers and linkers.
#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

use std::fs;

use wait4::Wait4;

use crate::support::{Outcome, Sandbox, compiler, repository};
use crate::{assert_is_gcd, with_gcd, with_squares};

#[test]
fn a_limit_on_memory_gives_smaller_stacks() {
    let sandbox = with_gcd();
    sandbox.write("deep.cm", "int f(int n) { if (n == 0) return 0; return f(n - 1) / 2 + n; } void main(void) { output(f(input())); }");
    sandbox.shell("ulimit -v 500000; cminus check gcd.cm && cminus gcd.cm").succeeds();
    assert_is_gcd(&sandbox, "gcd");
    for linker in ["auto", "cc"] {
        sandbox.run(&format!("deep.cm --linker {linker}")).succeeds();
        for limit in ["-v 131072", "-v 32768", "-d 65536"] {
            assert_eq!(sandbox.shell(&format!("ulimit {limit}; ./deep <<<100000")).succeeds(), "199998\n");
            let endless = sandbox.shell(&format!("ulimit {limit}; ./deep <<<-1"));
            endless.fails(70, "stack overflow in `f`");
            endless.fails(70, "the system's memory limit");
        }
    }
}

#[test]
fn an_ignored_sigchld_does_no_harm() {
    let sandbox = with_gcd();
    let mut run = sandbox.command("env");
    run.arg("--ignore-signal=CHLD").arg(compiler()).args(["run", "gcd.cm"]);
    assert_eq!(Outcome::of(&mut run, "48 18").succeeds(), "6\n");
}

#[test]
fn the_scratch_folder_is_private() {
    let sandbox = with_gcd();
    sandbox.write_script(
        "linker",
        &format!("stat -c %a . >'{}'; exec cc \"$@\"", sandbox.path("mode").display()),
    );
    sandbox.shell("umask 0; CC=./linker cminus gcd.cm --linker cc").succeeds();
    assert_eq!(sandbox.read("mode"), "700\n");
}

#[test]
fn a_dangling_link_is_followed_and_a_loop_of_links_is_refused() {
    let sandbox = with_gcd();
    sandbox
        .shell("mkdir bin; ln -s bin/next out; ln -s real bin/next; cminus gcd.cm -o out && test -L out")
        .succeeds();
    assert_is_gcd(&sandbox, "bin/real");
    sandbox.shell("ln -s loop loop; cminus gcd.cm -o loop").fails_in_one_line("symbolic links");
}

#[test]
fn a_call_that_the_bare_runtime_lacks_is_left_to_the_c_library() {
    let sandbox = with_gcd();
    let path = std::env::var("PATH").unwrap();
    sandbox.write_script("ld", "echo 'undefined reference to strspn' >&2; exit 1");
    sandbox.write_script("cc", &format!("PATH='{path}' exec cc \"$@\""));
    Outcome::of(sandbox.cminus().arg("gcd.cm").env("PATH", sandbox.path("")).env_remove("CC"), "").succeeds();
    assert_is_gcd(&sandbox, "gcd");
}

#[test]
fn objects_link_with_a_plain_cc_and_assembly_at_fixed_addresses() {
    let source = "int dx[9]; int si; int mod(int n) { if (n == 0) return si; return mod(n - 1) / 2 + dx[n]; }
        void main(void) { si = input(); dx[input()] = 5; output(mod(input())); }";
    let sandbox = Sandbox::with("p.cm", source);
    sandbox
        .shell(&format!("mkdir r && cd r && cc -c -fPIE '{}'/*.c", repository("runtime").display()))
        .succeeds();
    for options in ["-c -o p.o", "-S -g -o p.s", "-S -O0 -g -masm=intel -o p.s", "-S -masm=intel -o p.s"] {
        let file = options.rsplit(' ').next().unwrap();
        let layout = if file == "p.o" { "-pie" } else { "-no-pie" };
        sandbox
            .shell(&format!("cminus -w p.cm {options} && cc {layout} -pthread {file} r/*.o -o p"))
            .succeeds();
        assert_eq!(sandbox.execute("p", "8 1 1").succeeds(), "9\n", "{options}");
    }
}

#[test]
fn gnu_as_reads_the_assembly_of_every_target() {
    let sandbox = with_squares();
    for (target, assembler) in [
        ("x86-64", "as"),
        ("aarch64", "aarch64-linux-gnu-as"),
        ("riscv64", "riscv64-linux-gnu-as"),
        ("riscv32", "riscv64-linux-gnu-as -march=rv32gc -mabi=ilp32d"),
        ("mips", "mips-linux-gnu-as"),
        ("mips64", "mips-linux-gnu-as -64"),
    ] {
        for options in ["-O0 -g", "-O2 -g", "-O2"] {
            sandbox
                .shell(&format!("cminus squares.cm -S --target {target} {options} && {assembler} squares.s"))
                .succeeds();
        }
    }
}

/// Runs a `main` that has 800 MiB of `a`, and gives its output and the most memory that it held, in MiB.
fn output_and_peak(body: &str) -> (String, u64) {
    let source = format!("int a[209715200]; void main(void) {{ int i; int sum; {body} }}");
    let sandbox = Sandbox::with("p.cm", source);
    sandbox.run("-w -O0 p.cm").succeeds();
    let output = fs::File::create(sandbox.path("out")).unwrap();
    #[allow(clippy::zombie_processes, reason = "wait4 collects it")]
    let used = sandbox.command(sandbox.path("p")).stdout(output).spawn().unwrap().wait4().unwrap();
    assert!(used.status.success());
    (sandbox.read("out"), used.rusage.maxrss >> 20)
}

#[test]
fn sparse_stores_into_a_large_global_take_little_memory() {
    let scatter = "i = 0; while (i < 400) { a[i * 524288] = 1; i = i + 1; }";
    let fill_start = "while (i < 2000000) { a[i] = 1; i = i + 1; }";
    let add_up = "i = 0; while (i < 204800) { sum = sum + a[i * 1024]; i = i + 1; } output(sum);";
    for (body, sum) in
        [(format!("{scatter} {add_up}"), "400\n"), (format!("{fill_start} {scatter} {add_up}"), "2350\n")]
    {
        let (output, peak) = output_and_peak(&body);
        assert_eq!(output, sum);
        assert!(peak < 200, "{peak} MiB");
    }
}

#[test]
fn set_up_removes_no_package() {
    let sandbox = Sandbox::new();
    sandbox.write_script("dpkg-query", "exit 1");
    sandbox.write_script("id", "echo 0");
    let apt = r#"case "$*" in *--simulate*) echo 'Remv cargo [0.66]'; echo 'Remv rustc [1.63]';; install*) echo "$*" >installed;; esac"#;
    sandbox.write_script("apt-get", apt);
    let setup = repository("scripts/setup.sh");
    let tried = sandbox.shell(&format!(
        "PATH=$PWD:$PATH; set -eu; source '{}'; install_packages cargo-web",
        setup.display()
    ));
    tried.fails(1, "would remove cargo rustc");
    assert!(!sandbox.path("installed").exists());
}
