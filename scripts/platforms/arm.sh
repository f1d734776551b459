# shellcheck shell=bash disable=SC2154  # test-platforms sets $home
# CPython 3.11 for aarch64 Linux under qemu, which is about ten times slower than the machine.
site_packages="$home/python/lib/python3.11/site-packages"
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE # they would describe the host

set_up() {
    # Unpacked and not installed, since installing qemu changes how the whole system starts programs.
    apt-get update -qq
    (cd "$home" && apt-get download -qq qemu-user-static {libc6,libgcc-s1,libgomp1,libstdc++6}-arm64-cross)
    for package in "$home"/*.deb; do
        dpkg-deb --extract "$package" "$home/debian"
    done
    micromamba create --quiet --yes --prefix "$home/python" --platform linux-aarch64 --channel conda-forge python=3.11

    # Python takes this script for its own program, so its subprocesses are emulated too.
    cat >"$home/python/bin/emulated" <<END
#!/bin/sh
exec "$home/debian/usr/bin/qemu-aarch64-static" -cpu neoverse-n1 -L "$home/debian/usr/aarch64-linux-gnu" \\
    -0 "\$0" "$home/python/bin/python3.11" "\$@"
END
    chmod +x "$home/python/bin/emulated"
}

install_packages() {
    uv pip install --quiet --python-platform aarch64-manylinux_2_35 --python-version 3.11 --target "$site_packages" "$@"
}

add_to_path() {
    echo "$1" >"$site_packages/checkout.pth"
}

start() {
    :
}

run_python() {
    "$home/python/bin/emulated" "$@"
}
