# Sourced from the project's root, after toolchain.sh: installs the programs that the tests drive.

# Installs those of the Debian packages that are missing.
need_debian_packages() {
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -eq 0 ] || install_debian_packages "${missing[@]}"
}

# Graphics: a display, a window manager, a mouse and keyboard, readers of pictures, and fonts.
need_debian_packages xvfb evilwm xdotool x11-apps x11-utils x11-xkb-utils netpbm librsvg2-bin \
    fontconfig-config fonts-dejavu-core fonts-noto-cjk

# The debugger is compared with GNU Prolog's, and driven by an editor's client and by a browser.
need_debian_packages gprolog chromium
command -v npm >/dev/null || need_debian_packages nodejs npm
[ tests/clients/node_modules -nt tests/clients/package-lock.json ] || npm ci --prefix tests/clients --silent

# Random programs are compared with both peers.
need_debian_packages swi-prolog-nox gprolog

# Foreign routines and SQL. The tests start a PostgreSQL server of their own.
need_debian_packages gfortran gnucobol liblapack3 openssl postgresql
