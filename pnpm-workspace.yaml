packages:
  - packages/*
  - bench
  - examples
  - compat/*

# `pnpm start` in a fresh clone installs first.
verifyDepsBeforeRun: install

# These ship their binaries as optional dependencies, so their install scripts have nothing to do.
ignoredBuiltDependencies:
  - '@parcel/watcher'
  - '@swc/core'
  - esbuild
  - koffi
  - unrs-resolver
