// What `program` gives each program, as one file. RxJS's own hundreds take the guest half a minute to read.
export * as v4l2 from '@rx-v4l2/core';
export * as rx from 'rxjs';
