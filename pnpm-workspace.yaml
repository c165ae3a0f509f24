packages:
  - packages/*
  - apps/*

engineStrict: true
# Optional peers, such as the GPU build of TensorFlow.js, are the user's choice.
autoInstallPeers: false
# These ship prebuilt binaries and need no install script.
ignoredBuiltDependencies:
  - '@parcel/watcher'
  - '@swc/core'
  - core-js
  - esbuild
  - koffi
  - unrs-resolver
