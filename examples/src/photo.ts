// Saves one photo from the first camera, once that has found its exposure, colours and focus.
import { writeFileSync } from 'node:fs';
import { photo } from '@rx-v4l2/picture';

photo({ width: 1280, height: 720 }).subscribe(({ data }) => writeFileSync('photo.jpg', data));
