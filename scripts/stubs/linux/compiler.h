/* Kernel-only annotations: user space needs none. */
