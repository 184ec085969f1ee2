# The boards' Linux 6.12, from Debian 12. The host's cross-compiler builds its modules.
suite=bookworm
compiler_packages=(gcc-12-aarch64-linux-gnu make libelf1)

unpack_kernel() {
  local version
  release=$(newest_release arm64 6.12)
  version=${release%-arm64}
  unpack_alone bookworm arm64 "$cache/root" "linux-image-$release-unsigned" "linux-headers-$release" "linux-headers-$version-common"
  unpack_alone bookworm amd64 "$cache/root" "linux-kbuild-$version"
  relocate_headers
  mv "$cache/root/boot/vmlinuz-$release" "$cache/vmlinuz"
}

# Debian leaves out the helper through which newer sensor drivers reach their registers.
build_core() { build "$media/v4l2-core" videodev.ko v4l2-cci.ko CONFIG_V4L2_CCI=m; }
compiler_flags='-g0 -DCONFIG_V4L2_CCI_I2C_MODULE'
