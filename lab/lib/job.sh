# One command in one guest. They meet in a folder, which the guest sees as /run/job.

# Arguments: the guest's PATH, then the command.
new_job() {
  job=$(mktemp -d) && trap 'rm -rf "$job"' EXIT && mkdir "$job/out"
  {
    printf 'export PATH=%q HOME=/run TMPDIR=/run LAB_OUT=/run/job/out\ncd %q\n' "$1" "$PWD"
    printf '%q ' "${@:2}"
  } >"$job/command"
}

# Gives init a variable, or a module to load with its parameters.
setting() { printf '%s=%q\n' "$1" "$2" >>"$job/settings"; }
load() { echo "$*" >>"$job/modules"; }

# QEMU translates code once for each address, so programs start much faster if their addresses are not random.
for_speed='mitigations=off cryptomgr.notests init_on_alloc=0 nokaslr norandmaps'

# Arguments: more for the kernel's command line, then QEMU's command. That must attach the device "output".
run_job() {
  # Now and then QEMU's two threads race with the kernel as it patches its own code, and the boot panics. A command
  # that has begun is never run again.
  for _ in 1 2 3; do
    timeout "${LAB_TIMEOUT:-1800}" "$2" -serial "file:$job/console" -chardev stdio,id=output,signal=on "${@:3}" \
      -kernel "$cache/vmlinuz" -append "quiet panic=-1 $for_speed $1" \
      -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
      -virtfs "local,path=$job,mount_tag=job,security_model=none" </dev/null || true
    [[ ! -f $job/started ]] && grep -q 'Kernel panic' "$job/console" || break
  done
  [[ -z ${LAB_OUT:-} ]] || { mkdir -p "$LAB_OUT" && cp -r "$job/out/." "$LAB_OUT"; }
  [[ -f $job/status ]] || { say "the guest did not finish; its console:"; cat "$job/console" >&2; exit 125; }
  exit "$(<"$job/status")"
}
