# shellcheck shell=bash
# Sourced. Installs the emulator and the SAM CLI once, and sets $python to the emulator's Python.
# With --release among the script's arguments, it installs cargo-lambda and Zig too.

export CHARTRIER_TOOLS="${CHARTRIER_TOOLS:-$HOME/.cache/chartrier}"

install_tool() {
  local wanted venv="$CHARTRIER_TOOLS/$1"
  wanted="$(dirname "${BASH_SOURCE[0]}")/requirements-$1.txt"
  cmp -s "$wanted" "$venv/requirements.txt" && return
  echo "Installing the $1 tools in $venv" >&2
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --no-compile --requirement "$wanted" >&2
  cp "$wanted" "$venv/requirements.txt"
}

mkdir -p "$CHARTRIER_TOOLS"
(
  if command -v flock >/dev/null; then flock 9; fi
  install_tool emulator
  install_tool sam
  if [[ " $* " == *" --release "* ]]; then install_tool lambda; fi
) 9>"$CHARTRIER_TOOLS/lock"

# shellcheck disable=SC2034
python="$CHARTRIER_TOOLS/emulator/bin/python"
