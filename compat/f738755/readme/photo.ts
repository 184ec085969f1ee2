import { writeFileSync } from 'node:fs';
import { camera } from '@rx-v4l2/core';
import { toJpeg } from '@rx-v4l2/picture';
import { first, skip } from 'rxjs';

camera({ width: 1280, height: 720 })
  .pipe(skip(5), toJpeg(), first())
  .subscribe(({ data }) => writeFileSync('photo.jpg', data));
