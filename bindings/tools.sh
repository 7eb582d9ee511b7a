# What the test scripts share. Each one sources this file.

set -euo pipefail

bindings=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(dirname "$bindings")
target=$(realpath -m "${CARGO_TARGET_DIR:-$bindings/target}")
export CARGO_TARGET_DIR=$target

# Installs those of the Debian packages that are missing.
apt_install() {
    local package missing=() sudo=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *" ok installed" ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || sudo=(sudo)
    "${sudo[@]}" apt-get update
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-remove --no-install-recommends "${missing[@]}"
}

# Installs a package, the second argument, unless there is a command named as the first.
need() {
    command -v "$1" >/dev/null || apt_install "$2"
}

# Prints the first block of README.md that has this word after its fence.
readme_block() {
    awk -v fence='```'"$1" '$0 == fence { inside = 1; next } inside && $0 == "```" { exit } inside' README.md
}
