# The ARM programs that a board's guest runs, in the folder $userland: Debian's, koffi and sharp.

# The guest's native code must be of the same version as the JavaScript that loads it.
locked_version() { sed -nE "s#^  '?$1@([0-9.]+)'?:\$#\\1#p" "$here/../pnpm-lock.yaml" | sed -n 1p; }

# Only Debian 13 has Node 20, so every guest runs that. Its v4l-utils are from its kernel's release.
fetch_userland() {
  say "unpacking Debian's programs, koffi and sharp for $arch"
  local cpu=arm64 package
  if [[ $arch == armhf ]]; then cpu=arm; fi
  rm -rf "$userland"
  unpack_with_dependencies trixie "$arch" "$userland" bash dash coreutils busybox-static nodejs v4l-utils libatomic1
  if [[ $suite == bookworm ]]; then unpack_alone bookworm "$arch" "$userland" v4l-utils libv4l-0 libv4l2rds0 libv4lconvert0; fi
  if [[ $has_libcamera == 1 ]]; then add_libcamera; fi
  cd "$userland"
  for package in "@koromix/koffi-linux-$cpu" "@img/sharp-linux-$cpu" "@img/sharp-libvips-linux-$cpu"; do
    mkdir -p "node_modules/$package"
    tar -xzf "$(npm pack --silent "$package@$(locked_version "$package")")" -C "node_modules/$package" --strip-components=1
  done
  rm ./*.tgz
  touch ready
}

# The package with `cam` depends on Qt for another program, so it comes alone, after what `cam` itself needs.
add_libcamera() {
  unpack_with_dependencies trixie "$arch" "$userland" libcamera-ipa/trixie-backports libcamera0.7/trixie-backports \
    libdrm2 libevent-2.1-7t64 libevent-pthreads-2.1-7t64 libjpeg62-turbo libsdl2-2.0-0 libtiff6 libyaml-0-2
  unpack_alone trixie "$arch" "$userland" libcamera-tools/trixie-backports
}
