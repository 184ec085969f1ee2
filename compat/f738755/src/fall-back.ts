// Tries several wishes in turn. One that cannot be met changes nothing, so the next starts clean.
import { describeFormat, negotiate, OverconstrainedError, type Constraints } from '@rx-v4l2/core';
import { ov5640 } from '@rx-v4l2/testing';
import { catchError, concatMap, EMPTY, first, from } from 'rxjs';
import { chooseDevice, report, withTarget } from './support/device';

const wishes: Constraints[] = [
  { width: { min: 7680 } },
  { width: { min: 1920 }, frameRate: { min: 60 } },
  { width: { min: 1920 }, frameRate: { min: 30 } },
  {},
];

withTarget(chooseDevice(ov5640(), '/dev/v4l-subdev0'), (target) =>
  from(wishes).pipe(
    concatMap((wish) =>
      negotiate(target, wish).pipe(
        catchError((error: unknown) => {
          // A busy or missing device would not do better with the next wish.
          if (!(error instanceof OverconstrainedError)) throw error;
          console.log(`No: ${error.message}`);
          return EMPTY;
        }),
      ),
    ),
    first(),
  ),
).subscribe({ next: (settings) => console.log(`Yes: ${describeFormat(settings)}`), error: report });
