// Jest records 100 calls in each error's stack, where Node records 10. A search meets thousands of the kernel's refusals.
Error.stackTraceLimit = 10;
