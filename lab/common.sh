# What `lab` and `board` share: a kernel unpacked from Debian's packages, an initramfs, and one job in one guest.
# Each sets $cache, and $release once the kernel is there.
here=$(cd "$(dirname "$0")" && pwd)
caches=${LAB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/v4l2-kernel-lab}
user_path=$PATH
PATH=$PATH:/usr/sbin:/sbin # depmod and modprobe, for someone who is not root

say() { echo "${0##*/}: $*" >&2; }

# Two first runs at once would build in the same folder, or both call apt.
lock() { mkdir -p "$caches" && exec 9>"$caches/lock" && flock 9; }
unlock() { exec 9>&-; }

key_of() { cat "$here"/{common.sh,init} "$@" | sha256sum | cut -c1-12; }

# Unpacks the packages in $cache/debs, and the parts of the kernel's source that match the patterns.
unpack_kernel() {
  local headers=$1 deb
  for deb in "$cache"/debs/*.deb; do dpkg-deb -x "$deb" "$cache/root"; done
  mkdir -p "$cache/source"
  tar -xf "$cache"/root/usr/src/linux-source-*.tar.xz -C "$cache/source" --strip-components=1 --wildcards "${@:2}"
  sed -i "s# /usr/src# $cache/root/usr/src#" "$cache/root/usr/src/$headers/Makefile"
  rm -rf "$cache/debs" "$cache"/root/usr/src/*.tar.xz "$cache/root/usr/src/$headers/vmlinux"
}

# Upstream has no switch for the streams API, so a copy of its v4l2-core folder gets one.
add_streams_switch() {
  echo 'module_param_named(streams, v4l2_subdev_enable_streams_api, bool, 0644);' >>"$1/v4l2-subdev.c"
}

make_modules() {
  make -s -j"$(nproc)" -C "$cache/root/usr/src/linux-headers-$release" M="$1" "${@:2}" >"$cache/build.log" 2>&1 ||
    { cat "$cache/build.log" >&2; exit 125; }
}

# Arguments: the file to write, a static busybox for the guest, and the modules that it must hold.
pack_initramfs() {
  local file=$1 busybox=$2 tree=$cache/initramfs
  rm -rf "$tree" && mkdir -p "$tree"/{bin,host,new,proc,sys,dev,"lib/modules/$release"}
  cp "$busybox" "$tree/bin/" && install "$here/init" "$tree/init"
  depmod -b "$cache/root" "$release"
  modprobe -d "$cache/root" -S "$release" --show-depends -a virtio_pci 9pnet_virtio 9p "${@:3}" |
    awk '$1 == "insmod" { print $2 }' | sort -u | xargs cp -t "$tree/lib/modules/$release"
  find "$tree/lib" -name '*.xz' -exec unxz {} +
  depmod -b "$tree" "$release" 2>/dev/null
  (cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$file.part"
  mv "$file.part" "$file"
}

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

# Arguments: more for the kernel's command line, then QEMU's command. That must attach the device "output".
run_job() {
  # Now and then QEMU's two threads race with the kernel as it patches its own code, and the boot panics. A command
  # that has begun is never run again.
  for _ in 1 2 3; do
    timeout "${LAB_TIMEOUT:-1800}" "$2" -serial "file:$job/console" -chardev stdio,id=output,signal=on "${@:3}" \
      -kernel "$cache/root/boot/vmlinuz-$release" -append "quiet panic=-1 mitigations=off cryptomgr.notests $1" \
      -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
      -virtfs "local,path=$job,mount_tag=job,security_model=none" </dev/null || true
    [[ ! -f $job/started ]] && grep -q 'Kernel panic' "$job/console" || break
  done
  [[ -z ${LAB_OUT:-} ]] || { mkdir -p "$LAB_OUT" && cp -r "$job/out/." "$LAB_OUT"; }
  [[ -f $job/status ]] || { say "the guest did not finish; its console:"; cat "$job/console" >&2; exit 125; }
  exit "$(<"$job/status")"
}
