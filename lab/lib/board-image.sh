# What a board boots from, in the folder $image: an initramfs with its drivers, and its device tree.
media=$cache/root/source/drivers/media
symbols=$cache/root/symbols

fetch_kernel() {
  say "unpacking Debian's Linux $series for arm64"
  rm -rf "$cache" && mkdir -p "$symbols"
  unpack_kernel
  link_source "$suite" arm64 "$series" "$cache/root/source"
  drop_unused_modules
  index_modules
  add_streams_switch "$media/v4l2-core"
  build_core
  cp "$media/v4l2-core/Module.symvers" "$symbols/core"
  echo "$release" >"$cache/release"
}

# Arguments: a folder, then the modules in it to make, and any variables for make.
build() {
  local target
  make_modules "$@" KCFLAGS="$compiler_flags"
  for target in "${@:2}"; do
    if [[ $target == *.ko ]]; then install_modules "$1/$target"; fi
  done
}

# A driver is FOLDER/MODULE under drivers/media. Those that Debian does not ship are built as they are.
build_driver() {
  local folder name=${1##*/} option
  if modinfo -b "$cache/root" -k "$release" "$name" &>/dev/null; then return; fi
  say "building $name"
  folder=$(realpath -s "$media/${1%/*}")
  option=$(grep -E "^obj-.*\s$name\.o" "$folder/Makefile" | grep -oE 'CONFIG_\w+') ||
    { say "Linux $series has no driver $1" && exit 2; }
  # A driver may call one that was built before it.
  build "$folder" "$name.ko" "$option=m" KBUILD_EXTRA_SYMBOLS="$(echo "$symbols"/*)"
  cp "$folder/Module.symvers" "$symbols/$name"
}

# Builds one of the lab's own modules. Each version of their source has a folder, because checkouts share the cache.
build_own() {
  local folder
  folder=$cache/root/modules-$(key_of "$here"/modules/*)
  if [[ -f $folder/$1.ko ]]; then
    install_modules "$folder/$1.ko"
    return
  fi
  mkdir -p "$folder" && cp "$here"/modules/* "$folder"
  printf 'obj-m := lab.o sensor-bench.o\nlab-y := stand-ins.o dma.o heartbeat.o light.o\n' >"$folder/Kbuild"
  build "$folder" "$1.ko"
}

build_image() {
  local driver
  rm -rf "$image" && mkdir -p "$image"
  build_own lab
  for driver in $drivers; do
    if [[ $driver == */* ]]; then build_driver "$driver"; else build_own "$driver"; fi
  done
  pack_initramfs "$image/initrd" "$userland/bin/busybox" lab $modules
  "${qemu[@]}" -machine dumpdtb="$image/virt.dtb" 2>/dev/null
  {
    dtc -q -I dtb "$image/virt.dtb"
    cpp -P -undef -x assembler-with-cpp -DLINUX_MAJOR="${series%.*}" -include "$here/boards/parts.h" "$board"
  } | dtc -q -o "$image/board.dtb"
  touch "$image/ready"
}
