# A kernel from Debian's packages in $cache/root, the modules that are built for it, and an initramfs.

# Arguments: the architecture and the series of Linux. Prints the newest such kernel of Debian 12. Signed images and
# meta-packages reach a mirror days after the headers that they need have left it, so the lab uses neither.
newest_release() {
  local image
  image=$(debian apt-cache bookworm "$1" search -n "^linux-image-${2/./\\.}\\.[0-9]+[-+](deb)?[0-9]+-$1-unsigned\$" |
    cut -d' ' -f1 | sort -V | tail -1)
  [[ $image ]] || { say "Debian 12 has no Linux $2 for $1" && exit 125; }
  image=${image#linux-image-}
  echo "${image%-unsigned}"
}

# Arguments: the release of Debian, the architecture, the series of Linux, and the folder to make.
# Unpacking the source is slow, so kernels of one version share it, through hard links.
link_source() {
  local version shared
  version=$(debian apt-cache "$1" "$2" show --no-all-versions "linux-source-$3" | sed -n 's/^Version: //p')
  shared=$caches/source-$version
  make_once "$shared/ready" "$shared" unpack_source "$@"
  cp -al "$shared/tree" "$4"
}

unpack_source() {
  rm -rf "$shared" && mkdir -p "$shared/tree"
  unpack_alone "$1" "$2" "$shared" "linux-source-$3"
  xz -dc -T0 "$shared/usr/src/linux-source-$3.tar.xz" | tar -x -C "$shared/tree" --strip-components=1 --wildcards \
    '*/drivers/media/*' '*/drivers/staging/media/*' '*/Documentation/userspace-api/media/*'
  rm -rf "${shared:?}/usr"
  touch "$shared/ready"
}

# Debian's headers expect to be in /usr/src.
relocate_headers() {
  sed -i "s# /usr/src# $cache/root/usr/src#" "$cache/root/usr/src/linux-headers-$release/Makefile"
}

# Upstream has no switch for the streams API, so a v4l2-core folder gets one. sed writes a new file, which leaves the
# shared source as it is.
add_streams_switch() {
  sed -i '$a module_param_named(streams, v4l2_subdev_enable_streams_api, bool, 0644);' "$1/v4l2-subdev.c"
}

# Runs a compiler's command. A kernel whose compiler cannot run on the host replaces this.
with_compiler() { "$@"; }

# Arguments: a folder, then targets and variables for make.
make_modules() {
  local headers=$cache/root/usr/src/linux-headers-$release
  # With this file, kbuild would add type information to each module, which needs another tool.
  rm -f "$headers/vmlinux"
  with_compiler make -s -j"$(nproc)" -C "$headers" M="$1" KCFLAGS=-g0 "${@:2}" >"$cache/build.log" 2>&1 ||
    { cat "$cache/build.log" >&2 && exit 125; }
}

# Puts built modules where modprobe prefers them to Debian's.
install_modules() { install -D -m 644 -t "$cache/root/lib/modules/$release/updates" "$@"; }

# Arguments: the file to write, a static busybox for the guest, and the modules that it must hold.
pack_initramfs() {
  local file=$1 busybox=$2 tree=$cache/initramfs
  rm -rf "$tree" && mkdir -p "$tree"/{bin,host,new,proc,sys,dev,"lib/modules/$release"}
  cp "$busybox" "$tree/bin/" && install "$here/init" "$tree/init"
  index_modules
  modprobe -d "$cache/root" -S "$release" --show-depends -a virtio_pci 9pnet_virtio 9p "${@:3}" |
    awk '$1 == "insmod" { print $2 }' | sort -u | xargs cp -t "$tree/lib/modules/$release"
  find "$tree/lib" -name '*.xz' -exec unxz {} +
  depmod -b "$tree" "$release" 2>/dev/null
  (cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$file.part"
  mv "$file.part" "$file"
}

index_modules() { depmod -b "$cache/root" "$release"; }

# depmod reads every module, for each board. These are large families that no camera needs.
drop_unused_modules() {
  local kernel=$cache/root/lib/modules/$release/kernel
  rm -rf "$kernel"/sound/{soc,pci,usb,firewire} "$kernel"/net/{netfilter,ipv4,ipv6,sched,bridge,mac80211,bluetooth} \
    "$kernel"/drivers/{net,scsi,infiniband,iio,hwmon,hid,input,comedi,staging,md,crypto,ata,mtd,bluetooth} \
    "$kernel"/drivers/gpu/drm/*/ "$kernel"/drivers/media/{pci,dvb-frontends,tuners,rc/keymaps}
  find "$kernel/fs" -mindepth 1 -maxdepth 1 ! -name 9p ! -name netfs ! -name fscache -exec rm -rf {} +
}
