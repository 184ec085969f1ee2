# Runs in the lab's guest, in the folder where the tarballs are installed.
# Arguments: the folder of the runtimes, and that of the install from git.
set -euo pipefail
runtimes=$1
tarballs=$PWD

expect_output() {
  local output
  output=$(timeout 400 "${@:2}") || { echo "$output"; echo "${*:2} failed"; exit 1; }
  [[ $output == "$1" ]] || { echo "${*:2} printed: $output"; exit 1; }
}

streams() {
  expect_output 'Streamed' "$@" stream.mjs
  echo "${1#"$runtimes"/} streams from vivid"
}

streams "$runtimes/node20/bin/node"
streams "$runtimes/node22/bin/node"
streams "$runtimes/node24/bin/node"
streams "$runtimes/bun/bin/bun" --no-install
DENO_NO_UPDATE_CHECK=1 streams "$runtimes/deno/deno" run --allow-all --cached-only

for folder in "$tarballs" "$2"; do
  expect_output 'YUYV 1280x720 at 10 fps' "$runtimes/node20/bin/node" "$folder/app.mjs" vivid-000-vid-cap
  expect_output 'YUYV 1280x720 at 10 fps' "$runtimes/node22/bin/node" "$folder/app.cjs" vivid-000-vid-cap
done
echo 'Both installs negotiate on vivid, as ESM and as CommonJS'

# The README's first program, as it is printed. Without vimc, the first camera is vivid.
echo vimc.0 >/sys/bus/platform/drivers/vimc/unbind
cd "$LAB_OUT"
node "$tarballs/photo.mjs"
