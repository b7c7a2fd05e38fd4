# shellcheck shell=bash
# Finds or installs what the other scripts need. They source this file.
# All messages go to standard error, and nothing here reads standard input.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Newest first. CMINUS_LLVM=19 insists on one of them.
read -ra llvm_versions <<<"${CMINUS_LLVM:-22 19}"

say() {
    printf 'cminus: %s\n' "$*" >&2
}

die() {
    say "$@"
    exit 1
}

has() {
    command -v "$1" >/dev/null
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif has sudo; then
        sudo "$@"
    else
        die "this needs root, and there is no sudo. As root, run: $*"
    fi </dev/null >&2
}

is_installed() {
    [ "$(dpkg-query --show --showformat '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

refresh_package_lists() {
    if [ -z "${lists_are_fresh:-}" ]; then
        say "some packages are missing; updating apt's lists first"
        # One broken source must not stop us: the install says whether it mattered.
        as_root apt-get update -qq || true
        lists_are_fresh=1
    fi
}

is_offered() {
    refresh_package_lists
    [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) =~ Candidate:\ [0-9] ]]
}

install_packages() {
    local package removed missing=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    refresh_package_lists
    removed=$(LC_ALL=C apt-get install --simulate --no-install-recommends "${missing[@]}" 2>/dev/null |
        sed -n 's/^Remv \([^ ]*\).*/\1/p' | xargs) || true
    if [ -n "$removed" ]; then
        say "installing ${missing[*]} would remove $removed, so nothing was installed"
        say "if you agree, run as root: apt-get install ${missing[*]}"
        die "a current Rust can also stand beside the system's: see https://rustup.rs"
    fi
    say "installing ${missing[*]}"
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-remove --no-install-recommends "${missing[@]}"
}

# need COMMAND PACKAGE...: installs the first package on offer, unless the command is there already.
need() {
    local command=$1 package
    shift
    has "$command" && return
    if has apt-get; then
        for package in "$@"; do
            if is_offered "$package"; then
                install_packages "$package"
                return
            fi
        done
    fi
    die "please install $command (the package is usually called $1), then try again"
}

rust_is_recent() {
    local wanted found
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")
    has cargo && found=$(rustc --version 2>/dev/null) || return 1
    printf '%s\n' "$wanted" "${found#rustc }" | sort --version-sort --check=quiet
}

need_rust() {
    rust_is_recent && return
    PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    rust_is_recent && return
    if ! has rustup && has apt-get; then
        if is_offered rustup; then
            install_packages rustup ca-certificates
        elif is_offered cargo-web; then
            install_packages cargo-web rustc-web ca-certificates
        fi
    fi
    if has rustup; then
        say "installing the stable Rust toolchain with rustup"
        rustup toolchain install stable </dev/null >&2
        export RUSTUP_TOOLCHAIN=stable
    fi
    rust_is_recent || die "please install a current Rust (see https://rustup.rs), then try again"
}

need_rust_linters() {
    { cargo fmt --version && cargo clippy --version; } &>/dev/null && return
    if has rustup; then
        say "installing rustfmt and clippy with rustup"
        rustup component add rustfmt clippy </dev/null >&2
    elif has apt-get && is_installed cargo-web; then
        install_packages rustfmt-web rust-web-clippy
    else
        die "please install rustfmt and clippy, then try again"
    fi
}

# Whether LLVM of this major version is there, with the libraries to link statically.
has_llvm() {
    local prefix=LLVM_SYS_${1}1_PREFIX config
    for config in "${!prefix:-/nonexistent}/bin/llvm-config" "llvm-config-$1" llvm-config; do
        if [[ $("$config" --version 2>/dev/null) == "$1".* ]] && "$config" --link-static --libs &>/dev/null; then
            return
        fi
    done
    return 1
}

# Installs one version of LLVM, or fails if the system does not offer it.
provide_llvm() {
    if ! has apt-get; then
        has_llvm "$1"
    elif is_installed "llvm-$1-dev" || { ! has_llvm "$1" && is_offered "llvm-$1-dev"; }; then
        install_packages "llvm-$1-dev" "libpolly-$1-dev" libzstd-dev zlib1g-dev || die "could not install LLVM $1"
    else
        has_llvm "$1"
    fi
}

# Provides all that a build needs, and sets `llvm` to LLVM's major version.
prepare_build() {
    if has apt-get; then
        install_packages gcc g++ libc6-dev binutils
    else
        need cc gcc
        need c++ g++
    fi
    need_rust
    for llvm in "${llvm_versions[@]}"; do
        provide_llvm "$llvm" && return
    done
    say "found no LLVM to build with (tried: ${llvm_versions[*]})"
    say "please install its development files and static libraries, with those of Polly, zlib and zstd"
    die "if its llvm-config is not on PATH, set LLVM_SYS_${llvm_versions[0]}1_PREFIX to the folder that holds its bin and lib"
}

# with_features COMMAND...: runs a command of Cargo's with the options for the LLVM that `llvm` names. With none for
# the default, a plain `cargo build` shares our work.
with_features() {
    if [ "$llvm" = 22 ]; then
        "$@"
    else
        "$1" "$2" --no-default-features --features "llvm$llvm" "${@:3}"
    fi
}

# in_project SUBCOMMAND ARGUMENT...: runs cargo on this checkout.
in_project() {
    local subcommand=$1
    shift
    with_features cargo "$subcommand" --manifest-path "$root/Cargo.toml" --locked "$@"
}
