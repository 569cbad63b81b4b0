# Sourced from the project's root, after toolchain.sh: installs the pinned Python tools into $python_tools.

python_tools=$PWD/target/python/bin
if ! cmp -s python/requirements.txt target/python/requirements.txt; then
    python3 -c 'import ensurepip' 2>/dev/null || install_debian_packages python3 python3-venv
    python3 -m venv target/python
    "$python_tools/pip" install --quiet --disable-pip-version-check -r python/requirements.txt
    cp python/requirements.txt target/python/
fi
