// The table of what each code holds is in `ioctl`, where the `picture` package can read it too.
import { traitsOf, type Code, type Traits } from '@rx-v4l2/ioctl';

export { traitsOf };
export type Family = Traits['family'];

export const familyOf = (code: Code): Family => traitsOf(code).family;
