# shellcheck shell=bash disable=SC2154 # scripts/setup.sh sets `llvm`.
# Gathers the licences of everything in a package. scripts/package sources this file.

own_copyright() {
    cat <<END
cminus is under the MIT licence (LICENSE-MIT) or the Apache License 2.0 (LICENSE-APACHE), as you choose.

The folder licences/ holds the terms of what comes with it:

  crates/    the Rust crates that are linked in; INDEX lists them
  rust/      Rust's standard library
  system/    what was taken from the system's packages, LLVM among them; INDEX names their source packages
  common/    the texts that those refer to as /usr/share/common-licenses
END
}

package_of() {
    local file
    file=$(readlink -f "$1")
    # dpkg may know a file in /usr/lib by its other name in /lib.
    { dpkg --search "$file" 2>/dev/null || dpkg --search "${file#/usr}"; } | cut -d: -f1
}

# copy_package_licence FOLDER PACKAGE
copy_package_licence() {
    local copy=$1/system/$2 name
    [ ! -e "$copy" ] || return 0
    install -D -m 644 "/usr/share/doc/$2/copyright" "$copy" || die "found no licence for the package $2"
    dpkg-query --show --showformat '${Package}: source package ${source:Package} ${source:Version}\n' \
        "$2:$(dpkg --print-architecture)" >>"$1/system/INDEX"
    for name in /usr/share/common-licenses/*; do
        if grep -qF "$name" "$copy"; then install -D -m 644 -t "$1/common" "$name"; fi
    done
}

# copy_crate_licences FOLDER METADATA
copy_crate_licences() {
    local linked name version terms manifest
    linked=$(in_project tree --edges normal,no-proc-macro --prefix none --format '{p}' | cut -d' ' -f1,2)
    mkdir -p "$1/crates"
    jq -r '.packages[] | select(.source) | [.name, .version, .manifest_path, .license] | @tsv' "$2" |
        while IFS=$'\t' read -r name version manifest terms; do
            grep -qxF "$name v$version" <<<"$linked" || continue
            echo "$name $version: $terms" >>"$1/crates/INDEX"
            find "$(dirname "$manifest")" -maxdepth 1 -type f -iregex '.*/\(licen[cs]e\|copying\|copyright\|notice\)[^/]*' \
                -exec install -D -m 644 -t "$1/crates/$name-$version" {} +
            # Without a text of its own, a crate can be passed on only under the one that names no author.
            [ -d "$1/crates/$name-$version" ] && continue
            [[ $terms == *Apache-2.0* ]] || die "the crate $name does not carry its licence, $terms"
            install -D -m 644 -t "$1/crates/$name-$version" /usr/share/common-licenses/Apache-2.0
        done
}

copy_rust_licence() {
    local notes
    notes=$(rustc --print sysroot)/share/doc/rust
    if [ -d "$notes/licenses" ]; then
        mkdir -p "$1/rust"
        cp -r "$notes/COPYRIGHT-library.html" "$notes/licenses" "$1/rust"
    else
        copy_package_licence "$1" "$(package_of "$(command -v rustc)")"
    fi
}

# collect_licences FOLDER METADATA
collect_licences() {
    copy_crate_licences "$1" "$2"
    copy_rust_licence "$1"
    copy_package_licence "$1" "llvm-$llvm-dev"
}
