# Sourced from the project's root: installs what the build lacks, and puts cargo on the path.

install_debian_packages() {
    local root=()
    [ "$(id -u)" -eq 0 ] || root=(sudo)
    "${root[@]}" apt-get update -qq
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
}

rust_version=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)

rust_is_recent() {
    local found
    found=$(cargo --version 2>/dev/null | cut -d ' ' -f 2) || return 1
    printf '%s\n' "$rust_version" "$found" | sort --version-sort --check=quiet
}

# Rust needs the C compiler only to link.
command -v cc >/dev/null || install_debian_packages gcc libc6-dev

PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
if ! rust_is_recent; then
    if ! command -v rustup >/dev/null; then
        install_debian_packages ca-certificates curl
        curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs |
            sh -s -- -y --no-modify-path --profile minimal --default-toolchain "$rust_version"
    fi
    rustup toolchain install --profile minimal "$rust_version"
    export RUSTUP_TOOLCHAIN=$rust_version
fi
