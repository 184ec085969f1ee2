# The boards' Linux 7.3, from Debian 13's backports.
suite=trixie
compiler_packages=()

unpack_kernel() {
  local binary version
  binary=$(debian apt-cache trixie arm64 search -n '^linux-binary-7\.3\..*deb13-arm64$' | cut -d' ' -f1 | sort -V | tail -1)
  [[ $binary ]] || { say "Debian 13's backports have no Linux 7.3" && exit 125; }
  release=${binary#linux-binary-}
  version=${release%-arm64}
  unpack_with_dependencies trixie amd64 "$cache/root" \
    bash dash coreutils sed grep mawk findutils make gcc-14-aarch64-linux-gnu "linux-kbuild-$version"
  mkdir -p "$cache/root"/{tmp,dev}
  touch "$cache/root/dev/null"
  ln -s mawk "$cache/root/usr/bin/awk"
  unpack_alone trixie arm64 "$cache/root" linux-{base,binary,modules,headers}-"$release" "linux-headers-$version-common"
  mv "$cache/root/lib/modules/$release/vmlinuz" "$cache/vmlinuz"
}

# Debian 13's compiler needs its own C library, so it runs with the unpacked folder as its root, and paths lose that
# prefix. Someone who is not root gets the right to do that from a user namespace.
with_compiler() {
  local enter=(unshare --root="$cache/root")
  [[ $EUID -eq 0 ]] || enter+=(--map-root-user)
  TMPDIR=/tmp "${enter[@]}" "${@//"$cache/root"/}"
}

build_core() { build "$media/v4l2-core" videodev.ko; }
compiler_flags=-g0
