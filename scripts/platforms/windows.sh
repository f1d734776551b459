# shellcheck shell=bash disable=SC2154  # test-platforms sets $home and $root
# CPython 3.12 for Windows under Wine, with the code page of Simplified Chinese (936).
site_packages="$home/python/Lib/site-packages"
export WINEPREFIX="$home/wine" WINEDEBUG=-all
# No offer to download Mono or Gecko, no debugger that waits after a crash, and Python's own C library.
export WINEDLLOVERRIDES="mscoree,mshtml=;winedbg.exe=d;ucrtbase=n,b"

in_chinese() {
    LOCPATH="$home/locales:/usr/lib/locale" LC_ALL=zh_CN.UTF-8 "$@"
}

set_up() {
    if ! command -v wine >/dev/null || [ ! -e /usr/share/i18n/locales/zh_CN ]; then
        apt-get update -qq && apt-get install -y -qq --no-install-recommends wine wine64 locales binutils
    fi
    micromamba create --quiet --yes --prefix "$home/python" --platform win-64 --channel conda-forge python=3.12
    rm -rf "${home:?}/python/lib" # Windows would confuse it with Lib
    mkdir -p "$home/locales"
    localedef --inputfile zh_CN --charmap UTF-8 "$home/locales/zh_CN.UTF-8"
    in_chinese unshare --net sh -c 'wine wineboot --init && wine winecfg -v win10 && wineserver --wait' &>"$home/wine.log"

    # What Wine 8 lacks: the calls of _wmi, those in wine_gaps.py, and the random numbers of Rust's libraries.
    rm "$home/python/DLLs/_wmi.pyd"
    cp "$root/scripts/platforms/wine_gaps.py" "$site_packages"
    echo 'import wine_gaps' >"$site_packages/wine_gaps.pth"
    printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$home/random.def"
    as -o "$home/empty.o" /dev/null
    objcopy --output-target pe-x86-64 "$home/empty.o" "$home/empty.obj"
    ld -m i386pep --shared -e 0 -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" "$home/random.def" "$home/empty.obj"
}

install_packages() {
    uv pip install --quiet --python-platform x86_64-pc-windows-msvc --python-version 3.12 --target "$site_packages" "$@"
}

add_to_path() {
    echo "Z:$1" >"$site_packages/checkout.pth"
}

# The first Windows program starts services, which would keep its pipe open.
start() {
    wineserver --persistent
    trap 'wineserver --kill' EXIT
    in_chinese wine wineboot &>/dev/null
}

# Python under Wine takes pipes for its standard streams, but no Unix files.
run_python() {
    true | in_chinese wine "$home/python/python.exe" "$@" 2>&1 | cat
}
